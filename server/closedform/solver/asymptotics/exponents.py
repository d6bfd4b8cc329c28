"""The generalized exponents of a recurrence at infinity, after Birkhoff and Trjitzinsky.

A recurrence of order r has r formal solutions

    (n/e)^(κn) zⁿ exp(Σ s n^e) n^α (1 + O(n^(-1/ρ))) log(n)^j,   with 0 < e < 1.

Newton polygons give κ and z, then each s and e, and an indicial polynomial gives α. See Wimp and
Zeilberger, Resurrecting the asymptotics of linear recurrences (1985), and Kauers, A Mathematica package
for computing asymptotic expansions of solutions of P-finite recurrence equations (2011).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import comb, lcm

from flint import fmpq

from closedform.solver.algebra.fields import QQ, Element, Field, field_of
from closedform.solver.algebra.newton_polygon import edges
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.towers import any_root
from closedform.solver.operators.local_types import newton_polygon
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.polynomial import falling_sum


@dataclass(frozen=True)
class ExponentialPart:
    """(n/e)^(factorials·n) baseⁿ exp(Σ s n^e), over the pairs (e, s) of `stretched`, by falling e."""

    factorials: Fraction
    base: Element
    stretched: tuple[tuple[Fraction, Element], ...] = ()

    @property
    def ramification(self) -> int:
        """The ρ for which the solutions with this part are series in n^(-1/ρ)."""
        return lcm(self.factorials.denominator, *(e.denominator for e, _ in self.stretched))


@dataclass(frozen=True)
class FormalClass:
    """The solutions with one exponential part. The roots of `indicial` are their exponents α.

    A generator that `field` adds to the operator's stands for any root of its minimal polynomial, and
    each choice gives another class. The twisted operator lowers n^α by `drop` powers of n^(-1/ρ).
    """

    part: ExponentialPart
    indicial: Poly
    drop: int

    @property
    def field(self) -> Field:
        return self.indicial.field


def formal_classes(operator: ShiftOperator) -> list[FormalClass]:
    """All of them, up to conjugates. The operator must hold y(n) itself."""
    return [
        found
        for slope, edge in newton_polygon(operator)
        for base, multiplicity in _roots(edge)
        for found in _refined(operator, ExponentialPart(slope, base), multiplicity, multiplicity)
    ]


def _roots(edge: Poly) -> list[tuple[Element, int]]:
    """One of each set of conjugates, with its multiplicity."""
    return [(any_root(factor), multiplicity) for factor, multiplicity in edge.factor()]


def _refined(operator: ShiftOperator, part: ExponentialPart, count: int, depth: int) -> Iterator[FormalClass]:
    """The `count` solutions that begin with this part. A solution with Δy/y ~ c n^-s has the slope -s.

    `depth` is the multiplicity of the base. No higher power of 1/n can touch the polygon.
    """
    root = part.ramification
    field = operator.field.join(field_of(part.base)).holding(*(s for _, s in part.stretched))
    twisted = [_twisted(operator, part, i, root * depth + 1) for i in range(operator.order + 1)]
    differences = [
        sum((c * comb(i, j) for i, c in enumerate(twisted) if i >= j), field.poly([]))
        for j in range(count + 1)
    ]
    heights = {j: Fraction(d.valuation, root) for j, d in enumerate(differences) if d}
    lowest = {j: differences[j][differences[j].valuation] for j in heights}
    for slope, edge in edges({j: (heights[j], lowest[j]) for j in heights}, field):
        if slope > -1:
            e = 1 + slope
            for c, multiplicity in _roots(edge):
                longer = (*part.stretched, (e, c / fmpq(e.numerator, e.denominator)))
                yield from _refined(operator, replace(part, stretched=longer), multiplicity, depth)
    least = min(height + j for j, height in heights.items())
    tops = {j: lowest[j] for j, height in heights.items() if height + j == least}
    indicial = falling_sum([tops.get(j, 0) for j in range(count + 1)], field)
    if indicial.degree > 0:
        yield FormalClass(part, indicial, int(least * root))


def _twisted(operator: ShiftOperator, part: ExponentialPart, shift: int, length: int) -> Poly:
    """The coefficient of S^shift after the part is divided out, as a series in t = n^(-1/ρ)."""
    root, zero = part.ramification, QQ.poly([])
    logarithm = QQ.poly(factorial_step(part.factorials, shift, root, length))
    logarithm += sum((QQ.poly(power_step(e, shift, root, length)) * s for e, s in part.stretched), zero)
    total = power = zero + 1
    for k in range(1, length):
        if not (power := (power * logarithm).truncate(length) / k):
            break
        total += power
    coefficient: Poly = operator.field.poly(at_infinity(operator, part, shift, length)) * part.base**shift
    return (coefficient * total).truncate(length)


def at_infinity(operator: ShiftOperator, part: ExponentialPart, shift: int, length: int) -> list[Element]:
    """The coefficient of S^shift times n^(κ·shift), in powers of t; the largest of them starts at t⁰."""
    root = part.ramification
    top = max(c.degree + part.factorials * i for i, c in enumerate(operator.coeffs) if c)
    series = [QQ.zero] * length
    for degree, c in enumerate(operator.coeffs[shift].coeffs()):
        if (place := int((top - degree - part.factorials * shift) * root)) < length:
            series[place] = c
    return series


@cache
def factorial_step(factorials: Fraction, shift: int, root: int, length: int) -> tuple[fmpq, ...]:
    """κ ((n + shift) log(1 + shift/n) - shift), in powers of t = n^(-1/root)."""
    series = [QQ.zero] * length
    for k, place in enumerate(range(root, length, root), 1):
        series[place] = fmpq(factorials.numerator * (-shift) ** (k + 1), factorials.denominator * k * (k + 1))
    return tuple(series)


@cache
def power_step(exponent: Fraction, shift: int, root: int, length: int) -> tuple[fmpq, ...]:
    """(n + shift)^exponent - n^exponent, in powers of t = n^(-1/root)."""
    series, term = [QQ.zero] * length, QQ.one
    for k, place in enumerate(range(int((1 - exponent) * root), length, root)):
        term *= (fmpq(exponent.numerator, exponent.denominator) - k) * shift / (k + 1)
        series[place] = term
    return tuple(series)
