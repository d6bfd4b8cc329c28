"""The remainder of an asymptotic expansion at n, 2n, 4n, …, in units of its error term.

A true expansion keeps it bounded, or with `o` lets it die away. Such a trend is a test, like that of an
identity at a few points. It proves nothing, and its failure refutes nothing.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from flint import fmpq

from closedform.analysis.claims.expansions import error_parts
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.readings import Reading
from closedform.analysis.claims.valuation import Valuation
from closedform.core.tree import Add, Const, Div, Neg, Node, Order, substitute, walk
from closedform.evaluator import numbers

INDICES = (16, 32, 64, 128, 256)
USUAL_CONSTANTS = {"gamma": Const("EulerGamma")}
MOST_WORK = 150_000
_NEGLIGIBLE = 1e-25
_SHRINKS = 0.75  # as n doubles; 1/√n just does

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

    def read(self, node: Node) -> Node:
        """The node under the reading, with Euler's constant for a free γ."""
        usual = {k: v for k, v in USUAL_CONSTANTS.items() if k in self.valuation.scope.letters_of(node)}
        return substitute(self.reading.side(node), usual)

    def value(self, node: Node, index: int) -> float | None:
        value = self.valuation.value(self.read(node), {self.letter: fmpq(index)})
        if value is None:
            return None
        with numbers.precision(numbers.PRECISIONS[0]):
            ball = numbers.ball(value)
            sharp = ball.is_finite() and ball.rad() < _NEGLIGIBLE + abs(ball.mid()) / 10**9
            return float(ball.real) if sharp and ball.imag.contains(0) and abs(ball) < 1e100 else None

    def remainder(self, right: Node, index: int) -> float | None:
        """In units of the error term as it was written, which no edit of the right side may widen."""
        left, right, written = (self.reading.side(side) for side in (self.link.left, right, self.link.right))
        return self.value(Div(Add((left, Neg(error_parts(right)[0]))), error_parts(written)[1]), index)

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


def _converges(trend: Trend) -> bool:
    """Whether the steps shrink geometrically."""
    steps = [abs(b - a) for a, b in pairwise(trend[-4:])]
    return all(b <= _SHRINKS * a + 1e-12 * abs(trend[-1]) for a, b in pairwise(steps))
