"""How the solutions of a recurrence can behave at infinity: like Γ(x)^slope · base^x · x^exponent.

The slopes are those of the Newton polygon, the bases are the roots of its edge polynomials, and the
exponents are the roots of an indicial polynomial (van Hoeij 1999; Weixlbaumer 2001, section 6.2).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb

from closedform.solver.algebra.dispersion import shift_classes
from closedform.solver.algebra.fields import Element, Field
from closedform.solver.algebra.newton_polygon import Edge, edges
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.towers import any_root
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.polynomial import falling_sum


@dataclass(frozen=True)
class LocalType:
    """It stands for its conjugates too: `field` is the operator's, with the base and exponent adjoined."""

    slope: int
    base: Element
    exponent: Element  # the largest of its class modulo the integers
    capacity: int  # at most this many independent solutions without logarithms have this type
    field: Field


def newton_polygon(operator: ShiftOperator) -> list[Edge]:
    """Solutions with y(x + 1) / y(x) ~ c · x^slope have c among the roots of that edge's polynomial."""
    points = {i: (-c.degree, c.leading) for i, c in enumerate(operator.coeffs) if c}
    return list(edges(points, operator.field))


def local_types(operator: ShiftOperator) -> Iterator[LocalType]:
    """The types with an integer slope. A hypergeometric solution has one of them."""
    for edge in newton_polygon(operator):
        if edge.slope.denominator > 1:
            continue
        slope = int(edge.slope)
        for minimal, multiplicity in edge.polynomial.factor():
            base = any_root(minimal)
            indicial = indicial_polynomial(operator, slope, base, multiplicity)
            for representative, steps in shift_classes(indicial).items():
                exponent = any_root(representative.shift(min(steps)))
                yield LocalType(slope, base, exponent, len(steps), indicial.field.holding(exponent))


def indicial_polynomial(operator: ShiftOperator, slope: int, base: Element, multiplicity: int) -> Poly:
    """Its roots are the exponents for a base that is a root of this multiplicity on its edge."""
    field, tops = operator.field.holding(base), _top_terms(operator, slope, multiplicity + 1)
    powers = [field.one]
    for _ in range(operator.order):
        powers.append(powers[-1] * base)

    def coefficient(j: int, depth: int) -> Element:
        """That of Δ^j, this far below the highest degree."""
        terms = (powers[i] * (top[depth] * comb(i, j)) for i, top in enumerate(tops) if top[depth])
        return sum(terms, field.zero)

    candidates = ([coefficient(j, level - j) for j in range(level + 1)] for level in range(multiplicity + 1))
    return falling_sum(next(filter(any, candidates)), field)


def _top_terms(operator: ShiftOperator, slope: int, length: int) -> list[Poly]:
    """coeffs[i] · (Γ(x + i) / Γ(x))^slope as series in t = 1/x, all divided by one power of x."""
    field = operator.field
    highest = max(c.degree + slope * i for i, c in enumerate(operator.coeffs) if c)
    tops, gamma = [], field.poly([1])
    for i, c in enumerate(operator.coeffs):
        top = highest - slope * i
        series = field.poly(c[top - depth] if top >= depth else 0 for depth in range(length))
        tops.append((series * gamma).truncate(length))
        step = field.poly([1, i] if slope >= 0 else [(-i) ** depth for depth in range(length)])
        for _ in range(abs(slope)):
            gamma = (gamma * step).truncate(length)
    return tops
