"""In the text, "for every odd prime p" is a range, and a displayed `6 ∣ n³ - n` is a claim."""

from __future__ import annotations

import re

from closedform.core.tree import Call, Node, Num, Pow, Relation, Sym, free_names, holds
from closedform.core.walks import is_prime
from closedform.reader.meaning.cues import Cue
from closedform.reader.meaning.layout import Item

_PRIME = r"(?:prime(?: number)?s?|nombres? premiers?|primzahl(?:en)?|(?:números? )?primos?)"
_BEFORE = re.compile(rf"(?<!relatively )(?<!non-)(?<!co-)\b(odd )?{_PRIME}\s*$", re.IGNORECASE)
_AFTER = re.compile(
    rf"\s*(?:(?:is|be|denotes?|an?|any|fixed)\s+)*(odd )?{_PRIME}\b(?![ -](?:to|power|ideal|factor|with))",
    re.IGNORECASE,
)


def primality(item: Item) -> tuple[Node, ...]:
    """The conditions that the words beside a letter, or beside its range, lay on it."""
    names = free_names(item.node)
    words = _BEFORE.search(item.lead[-40:]) or _AFTER.match(item.trail)
    if len(names) != 1 or not words or not names <= {"p", "q", "ell", "l"}:
        return ()
    letter = Sym(names.pop())
    return (is_prime(letter), *((Relation((letter, Num(3)), (">=",)),) if words[1] else ()))


def claims_divisibility(item: Item) -> bool:
    """Whether `m ∣ a` is what its sentence says, and no condition on something else."""
    match item.node:
        case Relation((_, multiple), ("|",)) if holds(multiple, Pow, Call) and item.mood is not Cue.SUPPOSE:
            return item.formula.display and item.formula.parts[0].span == item.node.span
    return False
