"""The generalized exponents of a recurrence at infinity, after Birkhoff and Trjitzinsky.

A recurrence of order r has r formal solutions

    (n/e)^(κn) zⁿ exp(Σ s n^e) n^α (1 + O(n^(-1/ρ))) log(n)^j,   with 0 < e < 1.

Newton polygons give κ and z, then each s and e, and an indicial polynomial gives α. See Wimp and
Zeilberger, Resurrecting the asymptotics of linear recurrences (1985), and Kauers, A Mathematica package
for computing asymptotic expansions of solutions of P-finite recurrence equations (2011).
The local types of van Hoeij (1999; Weixlbaumer 2001, section 6.2) are those with a whole κ and no s.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import lcm

from flint import fmpq

from closedform.solver.algebra.fields import QQ, Element, Field
from closedform.solver.algebra.newton_polygon import Edge, edges
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.sigma import SHIFT, difference_form, falling_sum
from closedform.solver.algebra.towers import any_root
from closedform.solver.operators.ore import ShiftOperator


@dataclass(frozen=True)
class GrowthFactor:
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

    part: GrowthFactor
    indicial: Poly
    drop: int

    @property
    def field(self) -> Field:
        return self.indicial.field


@dataclass(frozen=True)
class LocalType:
    """The growth Γ(n)^slope baseⁿ n^exponent and its conjugates. `field` holds the base and the exponent."""

    slope: int
    base: Element
    exponent: Element  # the largest of its class modulo the integers
    capacity: int  # at most this many independent solutions without logarithms have this type
    field: Field


def newton_polygon(operator: ShiftOperator) -> list[Edge]:
    """Solutions with y(n + 1) / y(n) ~ c · n^slope have c among the roots of that edge's polynomial."""
    points = {i: (-c.degree, c.leading) for i, c in enumerate(operator.coeffs) if c}
    return list(edges(points, operator.field))


def local_types(operator: ShiftOperator) -> Iterator[LocalType]:
    """The types that a hypergeometric solution can have: n! has the slope 1, base 1 and exponent 1."""
    for slope, edge in newton_polygon(operator):
        for base, count in _roots(edge) if slope.denominator == 1 else ():
            found, _ = _formal_class(operator, GrowthFactor(slope, base), count, count)
            # By Stirling's formula, Γ(n) is (n/e)ⁿ over √n but for a constant.
            for f, steps in SHIFT.orbits(found.indicial.shift(fmpq(-int(slope), 2))).items():
                exponent = any_root(f.shift(min(steps)))
                yield LocalType(int(slope), base, exponent, len(steps), found.field.holding(exponent))


def formal_classes(operator: ShiftOperator) -> list[FormalClass]:
    """The classes of all formal solutions, up to conjugates. The operator must hold y(n) itself."""
    return [
        found
        for slope, edge in newton_polygon(operator)
        for base, multiplicity in _roots(edge)
        for found in _refined(operator, GrowthFactor(slope, base), multiplicity, multiplicity)
    ]


def _roots(edge: Poly) -> list[tuple[Element, int]]:
    """One root of each set of conjugates, with its multiplicity."""
    return [(any_root(factor), multiplicity) for factor, multiplicity in edge.factor()]


def _refined(operator: ShiftOperator, part: GrowthFactor, count: int, depth: int) -> Iterator[FormalClass]:
    """The classes of the `count` solutions that begin with this part."""
    found, polygon = _formal_class(operator, part, count, depth)
    for slope, edge in polygon:
        for c, multiplicity in _roots(edge) if (e := 1 + slope) > 0 else ():
            longer = (*part.stretched, (e, c / fmpq(e.numerator, e.denominator)))
            yield from _refined(operator, replace(part, stretched=longer), multiplicity, depth)
    if found.indicial.degree > 0:
        yield found


def _formal_class(
    operator: ShiftOperator, part: GrowthFactor, count: int, depth: int
) -> tuple[FormalClass, Iterator[Edge]]:
    """The solutions with just this part, and the polygon on which those with Δy/y ~ c n^s have the slope s.

    `depth` is the multiplicity of the base. No higher power of 1/n can touch the polygon.
    """
    root, field = part.ramification, operator.field.holding(part.base, *(s for _, s in part.stretched))
    twisted = [_twisted(operator, part, i, root * depth + 1) for i in range(operator.order + 1)]
    differences = enumerate(difference_form(twisted, count + 1))
    points = {j: (Fraction(d.valuation, root), d[d.valuation]) for j, d in differences if d}
    least = min(height + j for j, (height, _) in points.items())
    tops = {j: lowest for j, (height, lowest) in points.items() if height + j == least}
    indicial = falling_sum([tops.get(j, 0) for j in range(count + 1)], field)
    return FormalClass(part, indicial, int(least * root)), edges(points, field)


def _twisted(operator: ShiftOperator, part: GrowthFactor, shift: int, length: int) -> Poly:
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


def at_infinity(operator: ShiftOperator, part: GrowthFactor, shift: int, length: int) -> list[Element]:
    """The coefficient of S^shift times n^(κ·shift), in powers of t; the largest of them starts at t⁰."""
    root, coefficient = part.ramification, operator.coeffs[shift]
    slope = int(part.factorials * root)
    top = max(c.degree * root + slope * i for i, c in enumerate(operator.coeffs) if c) - slope * shift
    degrees = (divmod(top - place, root) for place in range(length))
    return [QQ.zero if rest or degree < 0 else coefficient[degree] for degree, rest in degrees]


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
