"""Conditions that stand in for a rule's missing values: `3 = a_0`, `a_0 + a_1 = 5`, `p_N = 1`."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from closedform.core.task import Equation, Kind
from closedform.core.tree import (
    Add,
    Decimal,
    Div,
    Group,
    Mul,
    Neg,
    Node,
    Num,
    Ref,
    Relation,
    Sym,
    free_names,
    holds,
    integer,
    letters,
    refs,
    terms_of,
)
from closedform.reader.meaning.bindings import Draft
from closedform.reader.meaning.conditions import bound
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.rules import CandidateRule, values_needed
from closedform.reader.meaning.shapes import (
    INDEX_LETTERS,
    is_closed,
    is_fixed,
    is_readable,
    shift,
    whole_number,
)

_MOST_ZEROS = 64


def conditions_in(relation: Relation, draft: Draft) -> list[Equation]:
    """The relation as values of the draft, if it is linear in single terms of it."""
    terms, last = refs(relation), relation.sides[-1]
    if set(relation.operators) != {"="} or not all(map(is_readable, relation.sides)):
        return []
    if not terms or not all(term.name == draft.name and draft.fits(term) for term in terms):
        return []
    if free_names(relation) & set(draft.variables):
        return []
    first, *others = relation.sides
    if is_closed(first) and not free_names(first) and all(map(is_fixed, others)):
        return [Equation(term, first, span=relation.span) for term in others]
    if draft.kind is not Kind.SEQUENCE or draft.arity != 1:
        return []
    if not all(map(is_fixed, terms)):
        named = relation.sides[:-1]
        is_boundary = is_closed(last) and all(isinstance(side, Ref) for side in named)
        return [Equation(term, last, span=relation.span) for term in named] if is_boundary else []
    if len(others) > 1 or holds(relation, Decimal) or (free_names(first) and not refs(first)):
        return []
    is_linear = all(whole_number(term.args[0]) is not None for term in terms) and _is_linear(
        Add((first, last))
    )
    return [Equation(first, last, span=relation.span)] if is_linear else []


def width(condition: Equation) -> int:
    """How far apart the terms are that it ties."""
    places = [whole_number(term.args[0]) or 0 for term in refs(condition)]
    return max(places) - min(places)


def far_letters(condition: Equation) -> set[str]:
    """The N of `p_N = 1`."""
    return letters(refs(condition.lhs))


def is_parameter(letter: str, draft: Draft) -> bool:
    """Whether the letter is a fixed size beside the rule's index, and not another index."""
    if letter not in INDEX_LETTERS or letter == "N":
        return True
    return any(letter in free_names(item.node) for item in draft.sentence.items if not refs(item.node))


def unbounded(rule: Equation, sizes: set[str]) -> Equation:
    """The rule carried on past the boundary, which changes no term before it."""
    ends = [c for c in rule.conditions if isinstance(c, Relation) and c.operators[0] in ("<", "<=")]
    dropped = [end for end in ends if free_names(end.sides[1]) == sizes]
    return replace(rule, conditions=tuple(c for c in rule.conditions if c not in dropped))


def last_zero(rule: CandidateRule, item: Item, draft: Draft, cues: Cues) -> int | None:
    """The -1 of `a_n = 0` for n < 0, beside a recurrence that steps through one index."""
    equation = rule.equation
    if equation.rhs != Num(0) or not (
        isinstance(equation.lhs, Ref) and isinstance(equation.lhs.args[0], Sym)
    ):
        return None
    if (
        draft.kind is not Kind.SEQUENCE
        or draft.arity != 1
        or not (draft.lacks_values and draft.is_near(item))
    ):
        return None
    terms = (ref for ref in refs(*(old for old, _ in draft.rules)) if ref.name == draft.name)
    if any(shift(term.args[0]) is None for term in terms):
        return None
    if cues.opens(Cue.NEGATIVE, item.trail):
        return -1
    ends = [
        end[1] - (sign == "<") for c in equation.conditions for sign in ("<", "<=") if (end := bound(c, sign))
    ]
    return ends[0] if len(ends) == len(equation.conditions) == 1 and ends[0] in (-1, 0) else None


def fill_with_zeros(draft: Draft, last: int, item: Item) -> None:
    """As many as are missing, from the last one down, if the given values or a right side go on from them."""
    is_forced = any(
        not refs(term) for rule, _ in draft.rules for term in terms_of(rule.rhs) if term != Num(0)
    )
    places = [whole_number(ref.args[0]) for ref in refs(*(value.lhs for value, _ in draft.values))]
    if not ({last, last + 1} & set(places) if places else is_forced):
        return
    missing = values_needed(draft.name, [rule for rule, _ in draft.rules]) - len(draft.values)
    given = [value.lhs for value, _ in draft.values]
    terms = (Ref(draft.name, (integer(k),), draft.subscripts) for k in range(last, last - _MOST_ZEROS, -1))
    for term in islice((term for term in terms if term not in given), max(missing, 0)):
        draft.values.append((Equation(term, Num(0), span=item.span), item))


def _is_linear(node: Node) -> bool:
    match node:
        case Add(terms):
            return all(map(_is_linear, terms))
        case Group(inner) | Neg(inner):
            return _is_linear(inner)
        case Mul(factors):
            return sum(holds(factor, Ref) for factor in factors) < 2 and all(map(_is_linear, factors))
        case Div(numerator, denominator):
            return is_closed(denominator) and _is_linear(numerator)
    return isinstance(node, Ref) or is_closed(node)
