"""The finite singularities of a recurrence, and how the valuations of solutions grow across them.

For a root α of an irreducible f, solutions are followed along α + ε + Z. One that has no pole in ε far
to the left can gain zeros or poles only where an end coefficient vanishes (van Hoeij, Finite
singularities and hypergeometric solutions of linear recurrence equations, 1999). The computation is
exact and needs no algebraic number: the point α + ε is x, and the valuation is the power of f(x).
For another σ than the shift, α + k stands for the image of α under k steps, such as q^k α.

A valuation growth at each singularity, and a factor in front, fix a hypergeometric solution up to a
polynomial. The front is a constant for the shift, and a constant times a power of x for a q-shift.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

from flint import nmod_poly

from closedform.core.limits import DEGREE
from closedform.solver.algebra.fields import Reduction
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction, from_factors
from closedform.solver.algebra.sigma import Sigma
from closedform.solver.operators.ore import RecurrenceOperator, twisted_coefficients
from closedform.solver.operators.polynomial import has_modular_solution, polynomial_solutions

_SLACK, _SMALL_DEGREE = 4, 40


@dataclass(frozen=True, eq=False)
class FiniteSingularity:
    """The points α + k, for the roots α of `factor` and all integers k.

    `trailing[k]` and `leading[k]` are the multiplicities of α + k in the two end coefficients. The least
    k in either is 0.
    """

    operator: RecurrenceOperator
    factor: Poly
    trailing: Counter[int]
    leading: Counter[int]

    @property
    def width(self) -> int:
        """The equations at α + k are regular unless 0 ≤ k < width."""
        return max([*self.trailing, *self.leading]) + 1

    @property
    def growths(self) -> range:
        """From the least to the greatest valuation growth of a solution."""
        order = self.operator.order
        return range(min(self._from_left[-order:]), 1 - min(self._from_right[:order]))

    def bounds(self, growth: int) -> list[int]:
        """Least valuations at α, α + 1, ... of a solution that has 0 far left and `growth` far right."""
        return [max(a, growth + b) for a, b in zip(self._from_left, self._from_right, strict=True)]

    @cached_property
    def _equations(self) -> list[Sequence[Poly]]:
        DEGREE.check(self.width)
        return [[self.operator.sigma(c, k) for c in self.operator.coeffs] for k in range(self.width)]

    @cached_property
    def _from_left(self) -> list[int]:
        poles = [self.leading[k] for k in range(self.width)]
        return _least_valuations(self._equations, self.factor, poles, self.trailing.total())

    @cached_property
    def _from_right(self) -> list[int]:
        poles = [self.trailing[k] for k in reversed(range(self.width))]
        mirrored = [equation[::-1] for equation in reversed(self._equations)]
        return _least_valuations(mirrored, self.factor, poles, self.leading.total())[::-1]


def singularities(operator: RecurrenceOperator) -> list[FiniteSingularity]:
    """One for each orbit of σ among the factors of the end coefficients, both nonzero."""
    sigma = operator.sigma
    trailing, leading = sigma.orbits(operator.coeffs[0]), sigma.orbits(operator.leading)
    found = []
    for f in {**trailing, **leading}:
        ends: list[Mapping[int, int]] = [trailing.get(f, {}), leading.get(f, {})]
        top = max(step for end in ends for step in end)
        low, high = (Counter({top - step: times for step, times in end.items()}) for end in ends)
        found.append(FiniteSingularity(operator, sigma(f, top).monic(), low, high))
    return found


def _least_valuations(
    equations: Sequence[Sequence[Poly]], factor: Poly, poles: Sequence[int], zeros: int
) -> list[int]:
    """At each point, the least valuation among the solutions that begin with the unit vectors."""
    order = len(equations[0]) - 1
    # The determinant's valuation limits that of the best solution, so more digits would tell nothing.
    precision = sum(poles) + max(0, zeros - sum(poles)) // order + 1
    vectors = (_PackedSeries if factor.degree == 1 else _Residues)(factor, order, precision)
    one = factor.field.poly([1])
    # Denominators are left out. To share the newest one's, a member of the window needs its scale.
    window, scales, found, lost = vectors.units(), [one] * order, [0] * order, 0
    for equation, pole in zip(equations, poles, strict=True):
        *lower, leading = map(vectors.local, equation)
        new = vectors.combined([-c * scale for c, scale in zip(lower, scales, strict=True)], window)
        window, scales = [*window[1:], new], [*(vectors.reduced(s * leading) for s in scales[1:]), one]
        lost += pole
        found.append(vectors.valuation(new) - lost)
    return found


class _PackedSeries:
    """Vectors of power series in ε at a root in the field, each packed as Σ x^j u[j](x^order)."""

    def __init__(self, factor: Poly, order: int, precision: int) -> None:
        self._root, self._x, self._order, self._precision = -factor[0], factor.field.x, order, precision

    def units(self) -> list[Any]:
        return [self._x**j for j in range(self._order)]

    def local(self, poly: Poly) -> Poly:
        return self.reduced(poly.shift(self._root))

    def reduced(self, poly: Poly) -> Poly:
        return poly.truncate(self._precision)

    def combined(self, weights: Sequence[Poly], vectors: Sequence[Any]) -> Any:
        stride = self._x**self._order
        terms = (self.reduced(w).compose(stride) * u for w, u in zip(weights, vectors, strict=True) if w)
        return sum(terms, self._x * 0).truncate(self._precision * self._order)

    def valuation(self, vector: Any) -> int:
        return int(vector.valuation // self._order) if vector else self._precision


class _Residues:
    """Vectors of polynomials modulo a power of the factor."""

    def __init__(self, factor: Poly, order: int, precision: int) -> None:
        self._factor, self._order, self._precision = factor, order, precision
        self._modulus = factor**precision

    def units(self) -> list[Any]:
        return [
            [self._factor.field.poly([int(i == j)]) for i in range(self._order)] for j in range(self._order)
        ]

    def local(self, poly: Poly) -> Poly:
        return poly

    def reduced(self, poly: Poly) -> Poly:
        """A remainder has far longer coefficients, so it is taken late."""
        return poly % self._modulus if poly.degree > _SLACK * self._modulus.degree + _SMALL_DEGREE else poly

    def combined(self, weights: Sequence[Poly], vectors: Sequence[Any]) -> Any:
        zero = self._factor * 0
        return [
            self.reduced(sum((w * u for w, u in zip(weights, column, strict=True) if u), zero))
            for column in zip(*vectors, strict=True)
        ]

    def valuation(self, vector: Any) -> int:
        least = self._precision
        for entry in filter(None, vector):
            count = 0
            while count < least and entry.gcd(self._factor).degree:
                entry, count = entry / self._factor, count + 1
            least = count
        return least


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
