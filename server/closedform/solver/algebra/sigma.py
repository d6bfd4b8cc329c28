"""The substitution σ by which a recurrence steps: x → x + 1, or another such as x → qx.

The algorithms in `operators` ask a σ only what `Sigma` lists. For the ordinary shift the degrees are
bounded as by Abramov (1989), and the dispersion is read off factorisations (Man and Wright, 1994).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from math import comb
from typing import TypeVar

from closedform.solver.algebra.fields import QQ, Element, Field, integer_and_rest
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction

F = TypeVar("F", Poly, RationalFunction)


class Sigma(ABC):
    """An automorphism of K[x] of infinite order. Below, L is the operator Σ coeffs[i] σ^i."""

    @abstractmethod
    def image(self, power: int) -> Poly:
        """σ^power(x), for any integer power: x + power for the shift."""

    @abstractmethod
    def orbit(self, factor: Poly) -> tuple[Poly, int] | None:
        """(f, h) such that the monic irreducible factor is σ^h(f) up to a scalar, with one f for each orbit.

        None is for a factor that σ only scales, as x → qx does x.
        """

    @abstractmethod
    def degrees(self, coeffs: Sequence[Poly]) -> tuple[int, list[int]]:
        """(b, roots) such that L x^k has the degree k + b, but a lower one for the k among the roots."""

    @abstractmethod
    def fixed_denominator(self, coeffs: Sequence[Poly]) -> Poly:
        """A bound on the factors without an orbit in the denominator of y, where L y is a polynomial."""

    def __call__(self, function: F, power: int = 1) -> F:
        return function.compose(self.image(power))

    def orbits(self, poly: Poly) -> dict[Poly, dict[int, int]]:
        """`orbits[f][h]` is the multiplicity of σ^h(f): x (x + 3)² has {x: {0: 1, 3: 2}} under the shift."""
        found: dict[Poly, dict[int, int]] = defaultdict(dict)
        for factor, multiplicity in poly.factor():
            if place := self.orbit(factor):
                found[place[0]][place[1]] = multiplicity
        return dict(found)


class OrdinaryShift(Sigma):
    """x → x + 1. Its one instance is `SHIFT`."""

    def image(self, power: int) -> Poly:
        return QQ.x + power

    def orbit(self, factor: Poly) -> tuple[Poly, int]:
        return shift_class(factor)

    def degrees(self, coeffs: Sequence[Poly]) -> tuple[int, list[int]]:
        differences, field = difference_form(coeffs), coeffs[0].field
        excess = max(q.degree - j for j, q in enumerate(differences) if q)
        tops = [q[excess + j] if excess + j >= 0 else field.zero for j, q in enumerate(differences)]
        return excess, falling_sum(tops, field).integer_roots()

    def fixed_denominator(self, coeffs: Sequence[Poly]) -> Poly:
        return coeffs[0].field.constant_one

    def __call__(self, function: F, power: int = 1) -> F:
        return function.shift(power)


SHIFT = OrdinaryShift()


def difference_form(coeffs: Sequence[Poly], count: int | None = None) -> list[Poly]:
    """The first `count` coefficients of Σ coeffs[i] S^i in powers of Δ = S - 1, or all of them."""
    columns = ([c * comb(i, j) for i, c in enumerate(coeffs[j:], j)] for j in range(count or len(coeffs)))
    return [sum(others, first) for first, *others in columns]


def falling_sum(weights: Sequence[Element], field: Field) -> Poly:
    """Σ weights[j] x (x - 1) ... (x - j + 1)."""

    def part(low: int, high: int) -> tuple[Poly, Poly]:
        if high - low == 1:
            return field.poly([weights[low]]), field.x - low
        (left, below), (right, above) = part(low, (low + high) // 2), part((low + high) // 2, high)
        return left + below * right, below * above

    return part(0, len(weights))[0] if weights else field.poly([])


def shift_class(monic: Poly) -> tuple[Poly, int]:
    """(f, h) with monic(x) = f(x + h), where f is the same for all integer shifts of the polynomial."""
    step, _ = integer_and_rest(monic[monic.degree - 1] / monic.degree)
    return monic.shift(-step), step
