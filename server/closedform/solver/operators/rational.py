"""Rational solutions of L y = Σ c[i] f[i], where the constants c[i] are unknown too.

A multiple of every denominator leaves a search for polynomials. It is Abramov's universal denominator
(Rational solutions of linear difference and q-difference equations, 1995), lowered where it is large by
van Hoeij's bound (Rational solutions of linear difference equations, 1998).
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, prod

from closedform.core.limits import DEGREE
from closedform.solver.algebra.linear import Entry
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.operators.ore import RecurrenceOperator
from closedform.solver.operators.polynomial import Solved, polynomial_solutions
from closedform.solver.operators.valuations import FiniteSingularity, singularities

_WORTH_SHARPENING = 6


def rational_solutions(
    operator: RecurrenceOperator, rights: Sequence[Entry] = (), *, highest_root: float = inf
) -> list[Solved[RationalFunction]]:
    """A basis of all pairs (y, c), arranged as by `polynomial_solutions`."""
    low, sigma = operator.valuation, operator.sigma
    (*polys, _), scale = common_denominator(
        [*(sigma(RationalFunction.of(f), -low) for f in rights), operator.field.poly([1])]
    )
    operator = operator.trimmed().__rmul__(scale)
    denominator = universal_denominator(operator, homogeneous=not any(polys))
    fractions = [RationalFunction(c, sigma(denominator, i)) for i, c in enumerate(operator.coeffs)]
    coeffs, common = common_denominator(fractions)
    return [
        Solved(RationalFunction(each.y, denominator), each.constants)
        for each in polynomial_solutions(
            operator.like(coeffs), [f * common for f in polys], highest_root=highest_root
        )
    ]


def rational_solution(operator: RecurrenceOperator, right: Entry) -> RationalFunction | None:
    """One rational y with L y = right. None proves that there is none."""
    return next((each.y for each in rational_solutions(operator, [right]) if each.constants[0]), None)


def universal_denominator(operator: RecurrenceOperator, *, homogeneous: bool = False) -> Poly:
    """A multiple of the denominator of every rational y for which L y is a polynomial, or is zero."""
    if operator.order == 0:
        return operator.leading.monic()
    factors = []
    for singularity in singularities(operator):
        poles = _abramov_poles(singularity)
        if homogeneous and sum(poles.values()) > _WORTH_SHARPENING:
            bounds = singularity.bounds(0)
            poles = {k: min(times, -bounds[k]) for k, times in poles.items()}
        factors += [
            operator.sigma(singularity.factor, -k) ** times for k, times in poles.items() if times > 0
        ]
    DEGREE.check(sum(factor.degree for factor in factors))
    return prod(factors, start=operator.sigma.fixed_denominator(operator.coeffs))


def _abramov_poles(singularity: FiniteSingularity) -> dict[int, int]:
    """A pole must be made by the leading coefficient on its left, and undone by the trailing one."""
    order, trailing, leading = singularity.operator.order, singularity.trailing, singularity.leading
    if not (trailing and leading):
        return {}
    points = range(min(leading) + order, max(trailing) + 1)
    DEGREE.check(len(points))
    return {
        k: min(
            sum(times for j, times in leading.items() if j + order <= k),
            sum(times for j, times in trailing.items() if j >= k),
        )
        for k in points
    }
