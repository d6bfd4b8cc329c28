"""Conditions that stand in for a rule's missing values: `3 = a_0`, `a_0 + a_1 = 5`, `p_N = 1`."""

from __future__ import annotations

from dataclasses import replace

from closedform.reader.meaning.bindings import Draft
from closedform.reader.meaning.shapes import INDEX_LETTERS, is_closed, is_fixed, is_readable, whole_number
from closedform.reader.meaning.survey import free_names, holds, letters, refs
from closedform.reader.model import Equation, Kind
from closedform.reader.tree import Add, Decimal, Div, Group, Mul, Neg, Node, Ref, Relation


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
