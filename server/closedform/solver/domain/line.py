"""The intervals into which finitely many points cut the real line, and a sample from each.

±1 and ±√3 leave five intervals, on each of which |x² - 2| < 1 is true or false throughout. An irrational
point is a fraction with 70 correct digits, and points that share 40 are one.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import count, pairwise
from typing import NamedTuple

from flint import arb, ctx, fmpq

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.poly import Poly
from closedform.solver.errors import Unsupported

DIGITS = 70
CLOSE = fmpq(1, 10**40)
_LARGEST_DENOMINATOR = 10**15


class Interval(NamedTuple):
    """An open interval. An end that is None is infinite."""

    low: fmpq | None
    high: fmpq | None

    def __contains__(self, value: object) -> bool:
        return (self.low is None or self.low < value) and (self.high is None or value < self.high)

    @property
    def sample(self) -> fmpq:
        """A fraction with a small denominator near the middle, or a few steps from the one finite end."""
        low, high = self
        if low is None or high is None:
            return fmpq(low.floor() + 2 if low is not None else 1 if high is None else high.ceil() - 2)
        middle = Interval((3 * low + high) / 4, (low + 3 * high) / 4)
        tries = (fmpq((middle.low * 2**i).floor() + 1, 2**i) for i in count())
        return next(value for value in tries if value in middle)


def distinct(points: Iterable[fmpq]) -> list[fmpq]:
    """The points from left to right, each once."""
    ordered = sorted(points)
    return [*ordered[:1], *(b for a, b in pairwise(ordered) if b - a > CLOSE)]


def intervals(points: Iterable[fmpq]) -> list[Interval]:
    """The open intervals into which the points cut the line."""
    return [Interval(*ends) for ends in pairwise([None, *distinct(points), None])]


def samples(points: Iterable[fmpq]) -> list[fmpq]:
    """One value from each interval, and then the points themselves."""
    points = distinct(points)
    return [*(each.sample for each in intervals(points)), *points]


def is_exact(point: fmpq) -> bool:
    """Whether the point is a fraction of its own, and no approximation."""
    return bool(point.q <= _LARGEST_DENOMINATOR)


def real_roots(poly: Poly) -> list[fmpq]:
    if poly.field is not QQ:
        raise Unsupported("the branch points are not known")
    with ctx.workdps(DIGITS):
        roots = poly.components()[0].complex_roots()
        return [fraction(root.real) for root, _ in roots if root.imag == 0]


def fraction(number: arb) -> fmpq:
    """The middle of a narrow ball, or the simple fraction that it stands for."""
    mantissa, exponent = number.mid().man_exp()
    value = mantissa * fmpq(2) ** int(exponent)
    near = Fraction(int(value.p), int(value.q)).limit_denominator(_LARGEST_DENOMINATOR)
    simple = fmpq(near.numerator, near.denominator)
    return simple if abs(simple - value) < CLOSE else value
