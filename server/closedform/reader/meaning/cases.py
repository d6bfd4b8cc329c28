"""Splits a sequence's rule by cases into one rule a case, and into given values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from closedform.reader.meaning.conditions import Conditions, compare, normalized
from closedform.reader.meaning.shapes import is_fixed, letters, refs, whole_number
from closedform.reader.model import Equation
from closedform.reader.tree import (
    Add,
    Call,
    Cases,
    Node,
    Num,
    Ref,
    Relation,
    Sym,
    free_names,
    integer,
    map_children,
    substitute,
    ungrouped,
)

_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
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
        recursive = any(refs(branch.value))
        conditions = own or _otherwise(earlier, recursive)
        yield replace(equation, rhs=branch.value, conditions=(*conditions, *equation.conditions))
        earlier.append(own)


def _otherwise(earlier: Sequence[Conditions], recursive: bool) -> Conditions:
    """Where none of the earlier branches applies."""
    excluded = [part for conditions in earlier for part in _negated(conditions)]
    holes: dict[Node, set[int]] = {}
    for condition in excluded:
        if (hole := _bound(condition, "!=")) is not None:
            holes.setdefault(hole[0], set()).add(hole[1])
    for letter, values in holes.items():
        # A recurrence goes on from its first values, and not below them.
        first, last = min(values), max(values)
        if len(values) == last - first + 1 and (first == 0 or recursive):
            excluded = [c for c in excluded if (_bound(c, "!=") or (None,))[0] != letter]
            excluded.append(compare(letter, ">=", integer(last + 1)))
    return tuple(excluded)


def _negated(conditions: Conditions) -> Conditions:
    if len(conditions) != 1:
        return (Call("Not", (Call("And", conditions),)),) if conditions else ()
    (condition,) = conditions
    if isinstance(condition, Call) and condition.name == "Or":
        return tuple(part for arg in condition.args for part in _negated(normalized(arg)))
    if not (isinstance(condition, Relation) and condition.operators[0] in _OPPOSITE):
        return (Call("Not", conditions),)
    left, right = condition.sides
    parity = isinstance(left, Call) and left.name == "Mod" and left.args[1] == Num(2)
    if parity and condition.operators == ("=",) and right in (Num(0), Num(1)):
        return (compare(left, "=", Num(int(right == Num(0)))),)
    return (compare(left, _OPPOSITE[condition.operators[0]], right),)


def _bound(condition: Node, operator: str) -> tuple[Sym, int] | None:
    """The letter and number of `n <operator> 3`."""
    if isinstance(condition, Relation) and condition.operators == (operator,):
        letter, value = condition.sides[0], whole_number(condition.sides[1])
        if isinstance(letter, Sym) and value is not None:
            return letter, value
    return None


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
    if not isinstance(equation.lhs, Ref) or len(equation.lhs.args) != 1 or any(refs(equation.rhs)):
        return []
    first, last = 0, None
    for condition in equation.conditions:
        operator = condition.operators[0] if isinstance(condition, Relation) else ""
        bound = _bound(condition, operator)
        if bound is None or bound[0] != equation.lhs.args[0] or operator not in ("<", "<=", ">", ">="):
            return []
        if operator[0] == "<":
            last = bound[1] - (operator == "<")
        else:
            first = bound[1] + (operator == ">")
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
