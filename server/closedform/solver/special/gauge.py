"""Finds the term and gauge transformation from a system V(n + 1) = M(n) V(n) to a second-order operator.

The determinants fix the term h up to its sign (Cha, van Hoeij and Levy 2010, Theorem 2.11). The row c
with y = h c·V is rational. Its denominator is bounded as by Abramov and Barkatou (1998), and its
numerators are sought modulo a prime first. Their degree is estimated, so a failure proves nothing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from math import prod
from typing import Any, NamedTuple

from flint import nmod_mat, nmod_poly

from closedform.solver.algebra.fields import QQ, Element, Field
from closedform.solver.algebra.linear import nullspace
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction, from_factors
from closedform.solver.algebra.sigma import shift_class
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.rational import universal_denominator
from closedform.solver.special.functions import StepMatrix
from closedform.solver.special.numbers import in_least_field, square_root
from closedform.solver.terms.hypergeometric import factor_counts

_FAR = 5
_SPARE_DEGREE = 6
_HIGHEST_DEGREE = 200


class Transformation(NamedTuple):
    """y = h (row·V), where h(n + 1) / h(n) = ratio."""

    ratio: RationalFunction
    row: tuple[RationalFunction, RationalFunction]


def companion(operator: ShiftOperator) -> StepMatrix:
    """The system of V = (y(n), y(n + 1))."""
    low, middle, high = operator.coeffs
    return StepMatrix(high * 0, high, -low, -middle, high)


class Sketch(NamedTuple):
    """A transformation that exists modulo a prime. `row` is its direction, reduced from `field`."""

    ratio: RationalFunction
    twisted: StepMatrix
    operator: ShiftOperator
    field: Field
    denominator: Poly
    degree: int
    row: tuple[nmod_poly, nmod_poly]

    def exact(self) -> Transformation | None:
        field, denominator = self.field, self.denominator
        rows = _equations(self.twisted, self.operator.coeffs, denominator, self.degree, field.x, Poly.shift)
        if not (solutions := nullspace(rows, 2 * self.degree + 2)):
            return None
        first, second = (in_least_field(field.poly(solutions[0][i::2])) for i in (0, 1))
        row = RationalFunction(first, denominator), RationalFunction(second, denominator)
        return Transformation(self.ratio, row)


def sketch(system: StepMatrix, operator: ShiftOperator, ground: Field = QQ, slack: int = 0) -> Sketch | None:
    """Its field holds `ground`. `slack` is added to the estimate of the degree."""
    low, _, high = operator.coeffs
    cross, den = in_least_field(system.cross.monic()), in_least_field(system.den.monic())
    if (found := _shift_normal_root(RationalFunction(low * den * den, high * cross))) is None:
        return None
    root, excess = found
    scale = square_root(low.leading * system.den.leading**2 / (high.leading * system.cross.leading))
    poles = den * root.den
    zeros = RationalFunction(cross * root.num, den * root.den).num
    denominator = universal_denominator(ShiftOperator([low * poles, high * zeros]))
    degree = denominator.degree + excess + operator.degree + slack + _SPARE_DEGREE
    ground = ground.join(operator.field).join(denominator.field)
    for constant in (scale, -scale) if degree <= _HIGHEST_DEGREE else ():
        ratio = root * constant
        twisted = system @ StepMatrix(ratio.num, 0, 0, ratio.num, ratio.den)
        field = ground.join(twisted.a.field).join(twisted.den.field)
        if shape := _shape(field, twisted, operator, denominator, degree):
            return Sketch(ratio, twisted, operator, field, *shape)
    return None


def _shift_normal_root(square: RationalFunction) -> tuple[RationalFunction, int] | None:
    """The monic r for which square / r² is a multiple of R(n + 1) / R(n), and the size of R's degree."""
    totals: Counter[Poly] = Counter()
    degree = 0
    for factor, exponent in factor_counts(square).items():
        representative, step = shift_class(factor)
        if step > _FAR and exponent % 2 == 0:  # moving it would take a polynomial of that degree
            representative, step = factor, 0
        elif not representative[0]:  # n + 1 lets the term begin at 0
            representative, step = representative.shift(), step - 1
        totals[representative] += exponent
        degree += exponent * step * factor.degree
    if any(total % 2 for total in totals.values()):
        return None
    return from_factors({f: total // 2 for f, total in totals.items()}), abs(degree)


def _shape(
    field: Field, system: StepMatrix, operator: ShiftOperator, denominator: Poly, degree: int
) -> tuple[Poly, int, tuple[nmod_poly, nmod_poly]] | None:
    """The true denominator, the degree of the numerators, and their ratio, as they are modulo a prime."""
    image = field.reduction()

    def reduced(poly: Poly) -> nmod_poly:
        return poly.over(field).modular(image)

    x = reduced(field.x)
    coeffs, bound = [reduced(c) for c in operator.coeffs], reduced(denominator)
    rows = _equations(StepMatrix(*map(reduced, system)), coeffs, bound, degree, x, lambda p: p.compose(x + 1))
    kernel, nullity = nmod_mat(rows, image.prime).nullspace()
    if not nullity:
        return None
    first, second = (
        nmod_poly([kernel[2 * j + i, 0] for j in range(degree + 1)], image.prime) for i in (0, 1)
    )
    common, degree = first.gcd(second), max(first.degree(), second.degree())
    row = first // common, second // common
    for factor, multiplicity in denominator.factor():
        for _ in range(multiplicity):
            quotient, remainder = divmod(common, reduced(factor))
            if remainder.is_zero():
                common, denominator, degree = quotient, denominator / factor, degree - factor.degree
    return denominator, degree, row


def _equations(
    system: StepMatrix,
    coeffs: Sequence[Any],
    denominator: Any,
    degree: int,
    x: Any,
    shift: Callable[[Any], Any],
) -> list[list[Element]]:
    """Σ coeffs[i] c(n + i) M(n + i - 1)···M(n) = 0, for the two numerators' coefficients in turn."""
    products = [StepMatrix.identity(x**0), system, StepMatrix(*map(shift, system)) @ system]
    dens = [denominator, shift(denominator), shift(shift(denominator))]
    rests = [products[2].den, shift(system.den), x**0]
    weights = [prod(dens[:i] + dens[i + 1 :], start=c * rests[i]) for i, c in enumerate(coeffs)]
    parts = [[entry * w for entry in matrix[:4]] for matrix, w in zip(products, weights, strict=True)]
    columns = []
    for _ in range(degree + 1):
        sums = [(u + v + w).coeffs() for u, v, w in zip(*parts, strict=True)]
        columns += [sums[:2], sums[2:]]
        parts = [[entry * (x + i) for entry in part] for i, part in enumerate(parts)]
    length = max(len(half) for column in columns for half in column)
    padded = [[c for half in column for c in (*half, *[0] * (length - len(half)))] for column in columns]
    return [list(row) for row in zip(*padded, strict=True)]
