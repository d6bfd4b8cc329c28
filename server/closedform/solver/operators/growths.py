"""Hypergeometric solutions with a given valuation growth at each finite singularity, for any σ.

Such a choice, and a factor in front, fix a solution up to a polynomial (van Hoeij 1999). The front is a
constant for the shift, and a constant times a power of x for a q-shift.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import prod

from flint import nmod_poly

from closedform.solver.algebra.fields import Reduction
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction, from_factors
from closedform.solver.algebra.sigma import Sigma
from closedform.solver.operators.ore import RecurrenceOperator, twisted_coefficients
from closedform.solver.operators.polynomial import has_modular_solution, polynomial_solutions
from closedform.solver.operators.valuations import FiniteSingularity


@dataclass(frozen=True, eq=False)
class ValuationGrowth:
    """A valuation growth at the roots of `factor`, with the least valuations that it allows."""

    sigma: Sigma
    factor: Poly
    growth: int
    bounds: Sequence[int]

    @cached_property
    def jumps(self) -> dict[int, int]:
        """A term with just these valuations has the ratio Π σ^-k(factor)^jumps[k]."""
        steps = pairwise([0, *self.bounds, self.growth])
        return {k: after - before for k, (before, after) in enumerate(steps, -1) if after != before}

    @cached_property
    def ratio(self) -> RationalFunction:
        return from_factors({self.sigma(self.factor, -k): e for k, e in self.jumps.items()})

    @property
    def rational_part(self) -> RationalFunction:
        """The term with that ratio, divided by the one whose ratio is factor^growth."""
        powers = {k: bound - self.growth * (k > 0) for k, bound in enumerate(self.bounds)}
        return from_factors({self.sigma(self.factor, -k): e for k, e in powers.items() if e})


Choice = tuple[ValuationGrowth, ...]


def growths_at(singularity: FiniteSingularity, factor: Poly) -> list[ValuationGrowth]:
    """The possible growths at the roots of a factor of the singularity's polynomial."""
    sigma = singularity.operator.sigma
    return [ValuationGrowth(sigma, factor, g, singularity.bounds(g)) for g in singularity.growths]


def solutions_with(
    operator: RecurrenceOperator, front: RationalFunction, choice: Choice
) -> tuple[RationalFunction, list[RationalFunction]]:
    """The kernel front · Π factor^growth, and a basis of the c such that c · Π kernel is a solution."""
    ratio = _product(each.ratio for each in choice) * front
    coeffs = twisted_coefficients(operator.coeffs, ratio.num, ratio.den, operator.sigma)
    rational = _product(each.rational_part for each in choice)
    kernel = _product(RationalFunction(each.factor) ** each.growth for each in choice) * front
    return kernel, [rational * each.y for each in polynomial_solutions(operator.like(coeffs))]


def _product(functions: Iterable[RationalFunction]) -> RationalFunction:
    return prod(functions, start=RationalFunction.of(1))


class Sieve:
    """Rules out, modulo a prime, nearly all choices for which `solutions_with` would find nothing."""

    def __init__(self, operator: RecurrenceOperator, front: RationalFunction, image: Reduction) -> None:
        self._image, self._coeffs = image, [c.modular(image) for c in operator.coeffs]
        self._lines = [operator.sigma.image(i).modular(image) for i in range(operator.order + 1)]
        self._front = front.num.modular(image), front.den.modular(image)
        self._ratios: dict[ValuationGrowth, tuple[nmod_poly, nmod_poly]] = {}

    def passes(self, choice: Choice, degree: int) -> bool:
        """False proves that no polynomial up to this degree completes the choice."""
        num, den = self._front
        for each in choice:
            if each not in self._ratios:
                self._ratios[each] = each.ratio.num.modular(self._image), each.ratio.den.modular(self._image)
            num, den = num * self._ratios[each][0], den * self._ratios[each][1]
        coeffs = twisted_coefficients(self._coeffs, num, den, lambda p, i: p.compose(self._lines[i]))
        return has_modular_solution(coeffs, self._lines, degree)
