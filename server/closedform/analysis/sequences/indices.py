"""Index expressions such as `3n + 1`, and the sets of indices that conditions describe."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from closedform.core.tree import (
    Add,
    Call,
    Const,
    Div,
    Group,
    Listing,
    Mul,
    Neg,
    Node,
    Num,
    Relation,
    Sym,
    free_names,
)

_WIDEST_SCAN = 5_000
_COMPARISONS: dict[str, Callable[[Fraction, int], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Affine(NamedTuple):
    """`slope * index + offset`."""

    slope: Fraction
    offset: Fraction

    @property
    def is_whole(self) -> bool:
        return self.slope.denominator == self.offset.denominator == 1

    def times(self, factor: Fraction | int) -> Affine:
        return Affine(self.slope * factor, self.offset * factor)


def affine(node: Node, index: str) -> Affine | None:
    """The node as an affine function of the index with rational coefficients, if it is one."""
    match node:
        case Num(value):
            return Affine(Fraction(0), Fraction(value))
        case Sym(name) if name == index:
            return Affine(Fraction(1), Fraction(0))
        case Group(body):
            return affine(body, index)
        case Neg(operand):
            inner = affine(operand, index)
            return inner and inner.times(-1)
        case Add(terms):
            parts = [part for term in terms if (part := affine(term, index))]
            if len(parts) == len(terms):
                return Affine(*(sum(column, Fraction(0)) for column in zip(*parts, strict=True)))
        case Mul(factors):
            parts = [part for factor in factors if (part := affine(factor, index))]
            if len(parts) == len(factors) and sum(part.slope != 0 for part in parts) < 2:
                *numbers, last = sorted(parts, key=lambda part: part.slope != 0)
                return last.times(math.prod(number.offset for number in numbers))
        case Div(numerator, denominator):
            top, bottom = affine(numerator, index), affine(denominator, index)
            if top and bottom and bottom.offset and not bottom.slope:
                return top.times(1 / bottom.offset)
    return None


def whole(node: Node) -> int | None:
    """The integer that the node spells, if any."""
    if isinstance(node, Num):
        return node.value
    form = affine(node, "")
    return int(form.offset) if form and form.is_whole else None


def shift(node: Node, index: str) -> int | None:
    """The integer k, if the node is `index + k`."""
    match node:  # the usual spellings need no fractions
        case Add((Sym(name), Num(k))) if name == index:
            return k
        case Add((Sym(name), Neg(Num(k)))) if name == index:
            return -k
    form = affine(node, index)
    return int(form.offset) if form and form.is_whole and form.slope == 1 else None


@dataclass(frozen=True)
class IndexSet:
    """The integers up to `head`, those in `middle`, and those from `tail` on. None is no such ray."""

    head: int | None = None
    middle: tuple[int, ...] = ()
    tail: int | None = None


class _NotAnIndexSet(Exception):
    pass


def index_set(conditions: Sequence[Node], index: str) -> IndexSet | None:
    """The integers that meet conditions which compare the index with numbers.

    Conditions on parameters alone are passed over. Where nothing restricts the index, the result is
    `IndexSet()`. Any other condition, such as a parity, gives None.
    """
    breaks: list[Fraction] = []
    try:
        tests = [_test(c, index, breaks) for c in conditions if index in free_names(c)]
    except _NotAnIndexSet:
        return None
    if not breaks:
        return IndexSet()
    low, high = math.floor(min(breaks)) - 1, math.ceil(max(breaks)) + 1
    if high - low > _WIDEST_SCAN:
        return None
    members = [k for k in range(low, high + 1) if all(test(k) for test in tests)]
    if not members:
        return None
    if len(members) > high - low:
        return IndexSet()
    head = tail = None
    while members and members[-1] == (high if tail is None else tail - 1):
        tail = members.pop()
    while members and members[0] == (low if head is None else head + 1):
        head = members.pop(0)
    return IndexSet(head, tuple(members), tail)


def _test(condition: Node, index: str, breaks: list[Fraction]) -> Callable[[int], bool]:
    """The condition as a predicate. The points where its truth may change are added to `breaks`."""
    match condition:
        case Group(body):
            return _test(body, index, breaks)
        case Call("integer", (Sym(),)):
            return lambda k: True
        case Call("Not", (inner,)):
            negated = _test(inner, index, breaks)
            return lambda k: not negated(k)
        case Call("And" | "Or" as name, args):
            tests, join = [_test(arg, index, breaks) for arg in args], all if name == "And" else any
            return lambda k: join(test(k) for test in tests)
        case Relation((left, Listing(items)), ("in",)):
            return _test(Call("Or", tuple(Relation((left, item), ("=",)) for item in items)), index, breaks)
        case Relation((_, Const("oo")), ("<" | "<=",)):
            return lambda k: True
        case Relation((left, right), (sign,)) if sign in _COMPARISONS:
            if gap := affine(Add((left, Neg(right))), index):
                breaks += [-gap.offset / gap.slope] if gap.slope else []
                return lambda k: _COMPARISONS[sign](gap.slope * k + gap.offset, 0)
        case Relation(sides, signs) if len(signs) > 1:
            links = (Relation(pair, (sign,)) for pair, sign in zip(pairwise(sides), signs, strict=True))
            return _test(Call("And", tuple(links)), index, breaks)
    raise _NotAnIndexSet
