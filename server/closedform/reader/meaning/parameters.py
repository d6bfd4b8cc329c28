"""Letters of a rule that look like parameters and depend on its variable: "where m = ⌊n/2⌋"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.core.tree import (
    Group,
    Listing,
    Matrix,
    Node,
    Ref,
    Relation,
    Sym,
    free_names,
    holds,
    letters,
    substitute,
)
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.rules import CandidateRule
from closedform.reader.meaning.shapes import is_closed, is_readable

_REACH = 24  # items
_DESCRIPTION = 90  # characters


def _parameters(rule: CandidateRule) -> set[str]:
    return free_names(rule.equation) - set(rule.variables) - letters(rule.pattern.args)


def with_abbreviations(rule: CandidateRule, item: Item) -> CandidateRule:
    """The rule with the formulas that the rest of its sentence gives for such letters."""
    names, equation = _parameters(rule), rule.equation
    for other in item.sentence.items[item.position + 1 : item.position + _REACH] if names else ():
        match other.node:
            case Relation((Sym(name) | Ref(name, (Sym(),), 0, None), value), ("=" | ":=",)) if name in names:
                if other.mood not in (Cue.CONCLUDE, Cue.SUPPOSE) and _abbreviates(name, value, rule):
                    sides = (substitute(side, {name: Group(value)}) for side in (equation.lhs, equation.rhs))
                    equation = replace(equation, lhs=next(sides), rhs=next(sides))
    return rule if equation is rule.equation else replace(rule, equation=equation)


def _abbreviates(name: str, value: Node, rule: CandidateRule) -> bool:
    names = free_names(value)
    usable = is_readable(value) and is_closed(value) and not holds(value, Listing, Matrix)
    return usable and name not in names and not names.isdisjoint(rule.variables)


def described_as_varying(rule: CandidateRule, item: Item, before: Sequence[Item], cues: Cues) -> str | None:
    """A parameter that the words call a function, in the rule's sentence or in the one `before` it."""
    names = _parameters(rule)
    items = [*before[-_REACH:], *item.sentence.items[:_REACH]] if names else []
    for position, other in enumerate(items):
        if isinstance(other.node, Sym | Listing) and (found := names & free_names(other.node)):
            words = other.around(before=0, after=_DESCRIPTION)
            following = [later.node for later in items[position + 1 : position + 2]]
            on_variable = any(Sym(variable) in following for variable in rule.variables)
            if cues.opens(Cue.IS_FUNCTION, words) or (on_variable and cues.opens(Cue.DEPENDS, words)):
                return min(found)
    return None
