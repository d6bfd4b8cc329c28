"""Rational functions in one variable over any coefficient field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from math import prod

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, Field, field_of
from closedform.solver.algebra.poly import Poly, primitive


class RationalFunction:
    """`num / den` in lowest terms, with `den` monic."""

    __slots__ = ("den", "num")
    built_from_polynomials = True

    def __init__(self, num: Poly, den: Poly | None = None) -> None:
        if den is None:
            den = num.field.constant_one
        else:
            num, den = num.cofactors(den) if den.degree > 0 else num._with(den)
            if (lead := den.leading) != den.field.one:
                num, den = num / lead, den / lead
        self.num: Poly = num
        self.den: Poly = den

    @staticmethod
    def of(value: RationalFunction | Poly | Element) -> RationalFunction:
        if isinstance(value, RationalFunction):
            return value
        return RationalFunction(value if isinstance(value, Poly) else field_of(value).poly([value]))

    @staticmethod
    def _coprime(num: Poly, den: Poly) -> RationalFunction:
        result = RationalFunction.__new__(RationalFunction)
        result.num, result.den = num._with(den)
        return result

    @property
    def field(self) -> Field:
        return self.num.field

    @property
    def degree(self) -> int:
        """That of the numerator less that of the denominator."""
        return self.num.degree - self.den.degree

    @property
    def is_polynomial(self) -> bool:
        return self.den.degree == 0

    @property
    def is_constant(self) -> bool:
        return self.den.degree == 0 and self.num.degree < 1

    def over(self, field: Field) -> RationalFunction:
        return self._coprime(self.num.over(field), self.den.over(field))

    def __add__(self, other: RationalFunction | Poly | Element) -> RationalFunction:
        b = self.of(other)
        if self.is_polynomial or b.is_polynomial:
            return self._coprime(self.num * b.den + b.num * self.den, self.den * b.den)
        left, right = self.den.cofactors(b.den)
        return RationalFunction(self.num * right + b.num * left, self.den * right)

    __radd__ = __add__

    def __neg__(self) -> RationalFunction:
        return self._coprime(-self.num, self.den)

    def __sub__(self, other: RationalFunction | Poly | Element) -> RationalFunction:
        return self + -other

    def __rsub__(self, other: Poly | Element) -> RationalFunction:
        return -self + other

    def __mul__(self, other: RationalFunction | Poly | Element) -> RationalFunction:
        b = self.of(other)
        if self.is_constant or b.is_constant:
            product = self.num * b.num
            return self._coprime(product, self.den * b.den) if product else RationalFunction(product)
        return RationalFunction(self.num * b.num, self.den * b.den)

    __rmul__ = __mul__

    def __truediv__(self, other: RationalFunction | Poly | Element) -> RationalFunction:
        b = self.of(other)
        return RationalFunction(self.num * b.den, self.den * b.num)

    def __rtruediv__(self, other: Poly | Element) -> RationalFunction:
        return self.of(other) / self

    def __pow__(self, exponent: int) -> RationalFunction:
        if exponent < 0:
            return RationalFunction(self.den, self.num) ** -exponent
        return self._coprime(self.num**exponent, self.den**exponent)

    def __eq__(self, other: object) -> bool:
        if other is None:
            return False
        b = self.of(other)
        return self.num == b.num and self.den == b.den

    def __hash__(self) -> int:
        return hash((self.num, self.den))

    def __bool__(self) -> bool:
        return bool(self.num)

    def __repr__(self) -> str:
        return f"({self.num})/({self.den})"

    def __call__(self, point: Element) -> Element:
        """The value at a point; ZeroDivisionError at a pole."""
        return self.num(point) / self.den(point)

    def shift(self, step: Element = 1) -> RationalFunction:
        return self._coprime(self.num.shift(step), self.den.shift(step))

    def derivative(self) -> RationalFunction:
        if self.is_polynomial:
            return RationalFunction(self.num.derivative())
        squarefree, slope = self.den.cofactors(self.den.derivative())
        return RationalFunction(self.num.derivative() * squarefree - self.num * slope, self.den * squarefree)

    def compose(self, inner: RationalFunction | Poly) -> RationalFunction:
        if isinstance(inner, Poly):
            return RationalFunction(self.num.compose(inner), self.den.compose(inner))
        zero = self.of(0)
        num, den = (
            reduce(lambda total, c: total * inner + c, reversed(p.coeffs()), zero)
            for p in (self.num, self.den)
        )
        return num / den

    def partial_fractions(self) -> tuple[Poly, list[tuple[Poly, Poly, int]]]:
        """The polynomial part, and (c, f, e) for each fraction c / f^e: f irreducible, deg c < deg f."""
        whole, rest = divmod(self.num, self.den)
        fractions = []
        for factor, multiplicity in self.den.factor():
            power = factor**multiplicity
            digits = rest * (self.den / power).inverse_modulo(power) % power
            for exponent in range(multiplicity, 0, -1):
                digits, digit = divmod(digits, factor)
                if digit:
                    fractions.append((digit, factor, exponent))
        return whole, fractions

    def factored(self, x: sp.Expr) -> sp.Expr:
        """As a product of powers of irreducible polynomials."""
        (top, above), (bottom, below) = self.num.sympy_factors(x), self.den.sympy_factors(x)
        return sp.Mul(self.field.to_sympy(top / bottom), *above, *(1 / power for power in below))


def common_denominator(functions: Sequence[RationalFunction | Poly]) -> tuple[list[Poly], Poly]:
    """The numerators over the least common denominator, and that denominator."""
    fractions = [RationalFunction.of(f) for f in functions]
    den = fractions[0].den
    for f in fractions[1:]:
        if not f.is_polynomial:
            den *= f.den.cofactors(den)[0]
    if den.degree == 0 and all(f.field is den.field for f in fractions):
        return [f.num for f in fractions], den
    return [f.num * (den / f.den) if f else f.num for f in fractions], den


def common_factor(functions: Sequence[RationalFunction]) -> tuple[RationalFunction, list[Poly]]:
    """(g, p) with functions[i] = g p[i] for coprime p, the first nonzero: 2/x and 4 have (2/x, [1, 2x])."""
    polys = primitive(common_denominator(functions)[0])
    return functions[0] / polys[0], polys


def from_factors(counts: Mapping[Poly, int]) -> RationalFunction:
    """Π f^counts[f]: {x: 2, x + 1: -1} gives x²/(x + 1)."""
    powers = ([f ** (sign * e) for f, e in counts.items() if sign * e > 0] for sign in (1, -1))
    return RationalFunction(*(prod(each, start=QQ.constant_one) for each in powers))
