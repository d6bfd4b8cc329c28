"""The kind of number that words give a letter: "for all positive integers n", "x and y are real".

A description is the run of such words that touches the letter. It becomes conditions, here
`n ∈ ℤ, n ≥ 1` and `x ∈ ℝ, y ∈ ℝ`. In "x is a real root of f" a noun ends the run, so it describes nothing.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from closedform.core.tree import Call, Listing, Node, Num, NumberSet, Relation, Sym, children, holds
from closedform.reader.meaning.conditions import Conditions, compare, is_kind
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.shapes import INDEX_LETTERS, is_closed, is_readable

_SETS = {Cue.NATURAL: "N", Cue.INTEGER: "Z", Cue.RATIONAL: "Q", Cue.COMPLEX: "C", Cue.REAL: "R"}
_SIGNS = {Cue.NONNEGATIVE: ">=", Cue.POSITIVE: ">", Cue.BELOW_ZERO: "<", Cue.NONZERO: "!="}
_QUALITIES = (*_SETS, *_SIGNS, Cue.EVERY, Cue.NEUTRAL)
_LONGEST = 8  # words


class Description(NamedTuple):
    qualities: frozenset[Cue] = frozenset()
    is_plural: bool = False
    is_narrowed: bool = False  # Words that are not read go on, as in "all real x for which it converges".

    def __bool__(self) -> bool:
        return not self.qualities.isdisjoint((*_SETS, *_SIGNS))


def descriptions(items: Sequence[Item], cues: Cues) -> dict[Item, Description]:
    """Those of a sentence's items. One description may cover a row of letters: "integers a, b and c"."""
    before = {item: _before(item, cues) for item in items if _subjects(item.node)}
    after = {item: _after(item, cues) for item in before}
    joined = [(a, b) for a, b in pairwise(items) if a in before and b in before and _joins(b.lead, cues)]
    for first, second in joined:
        if _extends(before[first], first, second):
            before[second] = before[first]
    for first, second in reversed(joined):
        if _extends(after[second], second, first):
            after[first] = after[second]
    narrowed = any(before[item] and not after[item] and _goes_on(item, cues) for item in before)
    both = {
        item: Description(before[item].qualities | after[item].qualities, False, narrowed) for item in before
    }
    return {item: found for item, found in both.items() if found}


def described_conditions(node: Node, description: Description, stated: Conditions) -> Conditions:
    """What the description adds to the conditions that the node has `stated` in symbols."""
    found = [c for letter in _subjects(node) for c in _conditions(letter, description.qualities)]
    if description.is_narrowed:
        found = [c for c in found if not holds(c, NumberSet)]
    return tuple(c for c in found if not (is_kind(c) and any(map(is_kind, stated))))


def _conditions(letter: Sym, qualities: frozenset[Cue]) -> Iterator[Node]:
    numbers = next((name for cue, name in _SETS.items() if cue in qualities), None)
    sign = next((sign for cue, sign in _SIGNS.items() if cue in qualities), None)
    is_whole = numbers in ("N", "Z")
    if is_whole:
        yield Call("integer", (letter,))
    if numbers and not (is_whole and sign) and (numbers != "Z" or Cue.EVERY in qualities):
        yield compare(letter, "in", NumberSet(numbers))
    if sign:
        yield compare(letter, ">=", Num(1)) if is_whole and sign == ">" else compare(letter, sign, Num(0))


def _subjects(node: Node) -> list[Sym]:
    """The letters that words beside the node describe: n in "integers 0 ≤ n < m", and both in "n, k ≥ 1"."""
    if isinstance(node, Relation) and node.operators[0] not in ("=", ":=", "to"):
        return next(filter(None, map(_subjects, node.sides)), [])
    members = node.items if isinstance(node, Listing) else (node,)
    found = [member for member in members if isinstance(member, Sym)]
    return found if len(found) == len(members) else []


def _before(item: Item, cues: Cues) -> Description:
    words = item.lead.split()[: -_LONGEST - 1 : -1]
    if not words or not words[0][-1].isalpha():
        return Description()
    run = _run(words, cues)
    is_denied = any(cues.opens(Cue.NOT_QUITE, word) for word in words[len(run) : len(run) + 1])
    return Description() if is_denied else _description(run, words, cues)


def _after(item: Item, cues: Cues) -> Description:
    words = item.trail.split()[:_LONGEST]
    run = _run(words, cues, up_to_stop=True)
    rest = words[len(run) :]
    is_stopped = bool(run) and not words[len(run) - 1][-1].isalpha()
    # With no word after it, the run may as well describe the next letter: "for n ≥ 0 real x".
    ends = is_stopped or (cues.opens(Cue.CLAUSE, " ".join(rest)) if rest else _is_last(item))
    return _description(run, words, cues) if ends else Description()


def _goes_on(item: Item, cues: Cues) -> bool:
    """Whether words after the letter narrow it, other than by a plain inequality."""
    trail = item.trail.lstrip(", ")
    if not cues.opens(Cue.NARROWS, trail):
        return False
    node = next((other.node for other in item.sentence.items[item.position + 1 :]), item.node)
    is_range = isinstance(node, Relation) and "=" not in node.operators and len(trail.split()) <= 2
    return not (is_range and all(is_readable(s) and is_closed(s) for s in children(node)))


def _is_last(item: Item) -> bool:
    following = item.sentence.items[item.position + 1 : item.position + 2]
    return not any(_subjects(other.node) for other in following)


def _run(words: Iterable[str], cues: Cues, up_to_stop: bool = False) -> list[Cue]:
    run: list[Cue] = []
    for word in words:
        quality = next((cue for cue in _QUALITIES if cues.opens(cue, word.lstrip("("))), None)
        is_stop = not word[-1].isalpha()
        if quality is None or (is_stop and not up_to_stop):
            break
        run.append(quality)
        if is_stop:
            break
    return run


def _description(run: Sequence[Cue], words: Sequence[str], cues: Cues) -> Description:
    return Description(frozenset(run), cues.within(Cue.PLURAL, " ".join(words[: len(run)])))


def _joins(lead: str, cues: Cues) -> bool:
    return not cues.without(Cue.AND, lead).strip(" ,、，")


def _extends(description: Description, source: Item, target: Item) -> bool:
    """In "all real x and n ≥ 1" the word is not about n. In "integers n ≥ 0 and r ≥ 1" it is about r."""
    is_whole = not description.qualities.isdisjoint((Cue.INTEGER, Cue.NATURAL))
    if description.is_plural and is_whole:
        return not any(letter.name in "xyzt" for letter in _subjects(target.node)) or _is_bare(target)
    indices = {letter.name in INDEX_LETTERS for item in (source, target) for letter in _subjects(item.node)}
    return bool(description) and len(indices) == 1 and _is_bare(source) and _is_bare(target)


def _is_bare(item: Item) -> bool:
    return not isinstance(item.node, Relation)
