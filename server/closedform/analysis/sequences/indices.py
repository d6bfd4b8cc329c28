"""The sets of indices that conditions describe: `n ≥ 2, n ≠ 4` is 2, 3 and all from 5 on."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from closedform.core.affine import Affine
from closedform.core.relations import RELATIONS
from closedform.core.tree import (
    Call,
    Const,
    Group,
    Listing,
    Node,
    Relation,
    Sym,
    free_names,
)

_WIDEST_SCAN = 5_000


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
        case Relation((left, right), (sign,)) if sign in RELATIONS and (allowed := RELATIONS[sign].signs):
            gap = Affine.expanded(left) - Affine.expanded(right)
            if gap.multiples.keys() <= {Sym(index)}:
                slope = gap.slope(Sym(index))
                breaks += [-gap.constant / slope] if slope else []
                return lambda k: ((value := slope * k + gap.constant) > 0) - (value < 0) in allowed
        case Relation(sides, signs) if len(signs) > 1:
            links = (Relation(pair, (sign,)) for pair, sign in zip(pairwise(sides), signs, strict=True))
            return _test(Call("And", tuple(links)), index, breaks)
    raise _NotAnIndexSet
