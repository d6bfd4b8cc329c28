"""The remainder of an asymptotic expansion at n, 2n, 4n, …, in units of its error term.

A true expansion keeps it bounded, or with `o` lets it die away. A mistaken coefficient makes it settle at a
constant or grow like a power of n. A slower drift, as from a logarithm, decides nothing.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq

from closedform.analysis.claims.links import Link
from closedform.analysis.claims.readings import Reading
from closedform.analysis.claims.valuation import Valuation
from closedform.core.tree import Add, Const, Div, Neg, Node, Num, Order, map_children, substitute, walk
from closedform.evaluator import numbers

INDICES = (16, 32, 64, 128, 256)
USUAL_CONSTANTS = {"gamma": Const("EulerGamma")}
MOST_WORK = 150_000
_NEGLIGIBLE = 1e-25
_SHRINKS = 0.75  # as n doubles; 1/√n just does
_GROWS = 1.35
_STEADY = 0.97  # the last ratio of steps against the one before

Trend = list[float]


@dataclass(frozen=True)
class Watch:
    """Of a link whose right side holds one error term, under one reading."""

    link: Link
    reading: Reading
    letter: str
    valuation: Valuation

    @property
    def vanishes(self) -> bool:
        """Whether the remainder is claimed to."""
        return any(isinstance(node, Order) and node.symbol == "o" for node in walk(self.link.right))

    def value(self, node: Node, index: int) -> float | None:
        usual = {k: v for k, v in USUAL_CONSTANTS.items() if k in self.valuation.scope.letters_of(node)}
        value = self.valuation.value(substitute(node, usual), {self.letter: fmpq(index)})
        if value is None:
            return None
        with numbers.precision(numbers.PRECISIONS[0]):
            ball = numbers.ball(value)
            sharp = ball.is_finite() and ball.rad() < _NEGLIGIBLE + abs(ball.mid()) / 10**9
            return float(ball.real) if sharp and ball.imag.contains(0) and abs(ball) < 1e100 else None

    def remainder(self, right: Node, index: int) -> float | None:
        """In units of the error term as it was written, which no edit of the right side may widen."""
        left, right, written = (self.reading.side(side) for side in (self.link.left, right, self.link.right))
        unit = Add((_with_error(written, True), Neg(_with_error(written, False))))
        return self.value(Div(Add((left, Neg(_with_error(right, False)))), unit), index)

    def trends(self, right: Node) -> list[Trend]:
        """At powers of 2, and just below them if there are values, since a sign may alternate."""
        first = self._trend(right, 0)
        return [first, *filter(None, (self._trend(right, back) for back in (1, 2)))] if first else []

    def _trend(self, right: Node, back: int) -> Trend:
        found: Trend = []
        before = self.valuation.work
        for index in INDICES:
            value = self.remainder(right, index - back)
            if value is None or self.valuation.work - before > MOST_WORK:
                return []
            found.append(value)
        return found

    def holds(self, trends: list[Trend]) -> bool:
        return bool(trends) and all(map(_dies_away if self.vanishes else _is_bounded, trends))

    def fails(self, trends: list[Trend], is_limit: bool) -> bool:
        """A sequence that still grows may yet come down to its limit."""
        return bool(trends) and all(
            (self.vanishes and _settles(trend)) or (not is_limit and _grows(trend)) for trend in trends
        )


def _with_error(node: Node, kept: bool) -> Node:
    if isinstance(node, Order):
        return node.operand if kept else Num(0)
    return map_children(node, lambda child: _with_error(child, kept))


def shrinks(values: Trend) -> bool:
    return all(abs(b) < _SHRINKS * abs(a) for a, b in pairwise(values))


def _dies_away(trend: Trend) -> bool:
    a, b, c = trend[-3:]
    if abs(c) < _NEGLIGIBLE:
        return True
    # By Aitken's extrapolation, what it shrinks to is 0 and no small constant.
    to_zero = 10 * abs(a * c - b * b) < abs(c * (a - 2 * b + c))
    return shrinks([a, b, c]) and (to_zero or abs(c) < 0.3 * abs(b))


def _is_bounded(trend: Trend) -> bool:
    return abs(trend[-1]) <= max(abs(trend[-2]), _NEGLIGIBLE) or _converges(trend)


def _grows(trend: Trend) -> bool:
    growth = [b / a if a else 0 for a, b in pairwise(trend[-4:])]
    return min(growth) > _GROWS and max(growth) < 1.5 * min(growth)


def _converges(trend: Trend) -> bool:
    """Whether the steps shrink geometrically."""
    steps = [abs(b - a) for a, b in pairwise(trend[-4:])]
    return all(b <= _SHRINKS * a + 1e-12 * abs(trend[-1]) for a, b in pairwise(steps))


def _settles(trend: Trend) -> bool:
    """Whether it is close to a limit other than 0."""
    a, b, c = (later - earlier for earlier, later in pairwise(trend[-4:]))
    # Before a maximum, as of ln(n)/n^(1/6), the steps shrink too, but ever faster.
    is_steady = 1000 * abs(c) < abs(b) or abs(c) < 1e-9 * abs(trend[-1]) or a * c > _STEADY * b * b
    return _converges(trend) and is_steady and 12 * abs(c) < abs(trend[-1])
