"""Splits a sequence's rule by cases into one rule a case, and into given values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from closedform.core.task import Equation
from closedform.core.tree import (
    Add,
    Call,
    Cases,
    Node,
    Ref,
    Relation,
    Sym,
    free_names,
    holds,
    integer,
    letters,
    map_children,
    substitute,
    ungrouped,
)
from closedform.reader.meaning.conditions import Conditions, bound, normalized, otherwise
from closedform.reader.meaning.shapes import is_fixed, whole_number

_MOST_VALUES = 12
_MOST_PIECES = 64


def split_cases(equation: Equation) -> list[Equation]:
    pieces: list[Equation] = []
    pending = list(_branches(equation))[::-1]
    while pending and len(pieces) + len(pending) <= _MOST_PIECES:
        piece = pending.pop()
        finer = _alternatives(piece) or _pinned(piece) or _enumerated(piece)
        if finer:
            pending += reversed(finer)
        else:
            pieces.append(piece)
    return [equation] if pending else pieces


def _branches(equation: Equation) -> Iterator[Equation]:
    cases = ungrouped(equation.rhs)
    if not isinstance(cases, Cases):
        yield equation
        return
    earlier: list[Conditions] = []
    for branch in cases.branches:
        own = tuple(part for condition in branch.conditions for part in normalized(condition))
        recursive = holds(branch.value, Ref)
        conditions = own or otherwise(earlier, recursive)
        yield replace(equation, rhs=branch.value, conditions=(*conditions, *equation.conditions))
        earlier.append(own)


def _without(equation: Equation, condition: Node) -> Conditions:
    return tuple(other for other in equation.conditions if other is not condition)


def _alternatives(equation: Equation) -> list[Equation]:
    for condition in equation.conditions:
        if isinstance(condition, Call) and condition.name == "Or":
            rest = _without(equation, condition)
            return [replace(equation, conditions=(*normalized(arg), *rest)) for arg in condition.args]
    return []


def _pinned(equation: Equation) -> list[Equation]:
    """`a(n, k) = 1 if k = 0` is `a(n, 0) = 1`."""
    for condition in equation.conditions:
        if isinstance(condition, Relation) and condition.operators == ("=",):
            letter, value = condition.sides
            if isinstance(letter, Sym) and letter.name in free_names(equation.lhs) - free_names(value):
                return [_at(replace(equation, conditions=_without(equation, condition)), letter, value)]
    return []


def _enumerated(equation: Equation) -> list[Equation]:
    """`a(n) = n if n < 2` is two values."""
    if not isinstance(equation.lhs, Ref) or len(equation.lhs.args) != 1 or holds(equation.rhs, Ref):
        return []
    first, last = 0, None
    for condition in equation.conditions:
        operator = condition.operators[0] if isinstance(condition, Relation) else ""
        limit = bound(condition, operator)
        if limit is None or limit[0] != equation.lhs.args[0] or operator not in ("<", "<=", ">", ">="):
            return []
        if operator[0] == "<":
            last = limit[1] - (operator == "<")
        else:
            first = limit[1] + (operator == ">")
    letter = equation.lhs.args[0]
    if last is None or last - first >= _MOST_VALUES or not isinstance(letter, Sym):
        return []
    return [_at(replace(equation, conditions=()), letter, integer(n)) for n in range(first, last + 1)]


def _at(equation: Equation, letter: Sym, value: Node) -> Equation:
    placed = _folded(substitute(equation, {letter.name: value}))
    assert isinstance(placed, Equation)
    names = set() if is_fixed(placed.lhs) else free_names(placed.lhs)
    return replace(placed, conditions=tuple(c for c in placed.conditions if letters([c]) & names))


def _folded(node: Node) -> Node:
    """`a_{0+1}` as `a_1`."""
    if isinstance(node, Ref):
        return replace(node, args=tuple(map(_summed, node.args)))
    return map_children(node, _folded)


def _summed(node: Node) -> Node:
    numbers = [whole_number(term) for term in node.terms] if isinstance(node, Add) else [None]
    return node if None in numbers else integer(sum(number or 0 for number in numbers))
