"""Polynomials in one variable over any coefficient field.

Each kind of field has its own subclass, which does the arithmetic in FLINT. Operands over different
fields meet in their compositum.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

import sympy as sp
from flint import fmpq, fmpq_poly, nmod_poly

from closedform.core.limits import DEGREE, NUMBER_BITS

if TYPE_CHECKING:
    from closedform.solver.algebra.fields import Element, Field, Reduction


class Poly:  # no `ABC`, whose `isinstance` is slow
    """An immutable polynomial. Make one with `field.poly(coefficients)` or from `field.x`."""

    __slots__ = ()
    field: Field

    @property
    @abstractmethod
    def degree(self) -> int:
        """The degree; -1 for zero."""

    @abstractmethod
    def coeffs(self) -> list[Element]:
        """The coefficients from the constant term up; none for zero."""

    @abstractmethod
    def derivative(self) -> Poly: ...

    @abstractmethod
    def content(self) -> Element:
        """The scalar that leaves integral coefficients with no common factor when divided out."""

    @abstractmethod
    def components(self) -> list[fmpq_poly]:
        """Polynomials over Q that all vanish at a rational point exactly when this one does."""

    @abstractmethod
    def _add(self, other: Any) -> Poly: ...

    @abstractmethod
    def _mul(self, other: Any) -> Poly: ...

    @abstractmethod
    def _divmod(self, other: Any) -> tuple[Poly, Poly]: ...

    @abstractmethod
    def _gcd(self, other: Any) -> Poly:
        """A greatest common divisor, in whatever scaling is cheapest."""

    @abstractmethod
    def _equals(self, other: Any) -> bool: ...

    @abstractmethod
    def _irreducible_factors(self) -> list[tuple[Poly, int]]: ...

    @abstractmethod
    def __neg__(self) -> Poly: ...

    def _divide_exactly(self, other: Any) -> Poly:
        quotient, remainder = self._divmod(other)
        if remainder:
            raise ArithmeticError("the division of polynomials is not exact")
        return quotient

    def _compose(self, inner: Any) -> Poly:
        return reduce(lambda total, c: total * inner + c, reversed(self.coeffs()), self.field.poly([]))

    def _evaluate(self, point: Element) -> Element:
        return reduce(lambda total, c: total * point + c, reversed(self.coeffs()), self.field.zero)

    def _with(self, other: Poly | Element) -> tuple[Poly, Poly]:
        """Both operands as polynomials over one field."""
        if type(other) is type(self) and other.field is self.field:
            return self, other
        if isinstance(other, Poly):
            field = self.field.join(other.field)
            return self.over(field), other.over(field)
        field = self.field.holding(other)
        return self.over(field), field.poly([other])

    def over(self, field: Field) -> Poly:
        """The same polynomial over a larger field."""
        return self if field is self.field else field.lift(self)

    def __add__(self, other: Poly | Element) -> Poly:
        if _outranks(other):
            return NotImplemented
        a, b = self._with(other)
        return a._add(b)

    __radd__ = __add__

    def __sub__(self, other: Poly | Element) -> Poly:
        return self + -other

    def __rsub__(self, other: Element) -> Poly:
        return (-self).__add__(other)

    def __mul__(self, other: Poly | Element) -> Poly:
        if _outranks(other):
            return NotImplemented
        a, b = self._with(other)
        return a._mul(b)

    __rmul__ = __mul__

    def __truediv__(self, other: Poly | Element) -> Poly:
        """Division by a scalar, or by a polynomial that divides this one."""
        if _outranks(other):
            return NotImplemented
        a, b = self._with(other)
        if not b:
            raise ZeroDivisionError("division of a polynomial by zero")
        return a._divide_exactly(b)

    def __divmod__(self, other: Poly) -> tuple[Poly, Poly]:
        a, b = self._with(other)
        return a._divmod(b)

    def __floordiv__(self, other: Poly) -> Poly:
        return divmod(self, other)[0]

    def __mod__(self, other: Poly) -> Poly:
        return divmod(self, other)[1]

    def __pow__(self, exponent: int) -> Poly:
        if exponent < 0:
            raise ValueError("a negative power is not a polynomial")
        DEGREE.check(self.degree * exponent)
        if exponent < 2:
            return self if exponent else self.field.poly([1])
        half = self ** (exponent // 2)
        return half._mul(half)._mul(self) if exponent % 2 else half._mul(half)

    def __eq__(self, other: object) -> bool:
        if _outranks(other) or other is None:
            return NotImplemented
        a, b = self._with(other)
        return a._equals(b)

    def __hash__(self) -> int:
        return hash(tuple(self.coeffs()))

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __repr__(self) -> str:
        return str(self.to_sympy(sp.Symbol("X")))

    @abstractmethod
    def __getitem__(self, power: int) -> Element: ...

    __iter__ = None  # indexing never ends, so iterating must fail

    def __call__(self, point: Element) -> Element:
        field = self.field.holding(point)
        return self.over(field)._evaluate(field(point))

    @property
    def leading(self) -> Element:
        return self[self.degree]

    @property
    def valuation(self) -> int:
        """The lowest power that occurs; 0 for zero."""
        return next((i for i, c in enumerate(self.coeffs()) if c), 0)

    def compose(self, inner: Poly) -> Poly:
        a, b = self._with(inner)
        return a._compose(b)

    def shift(self, step: Element = 1) -> Poly:
        """p(x + step)."""
        if not step or self.degree < 1:
            return self
        return self.compose(self.field.holding(step).poly([step, 1]))

    @abstractmethod
    def truncate(self, length: int) -> Poly:
        """The terms below x^length."""

    def integral(self) -> Poly:
        """The antiderivative that is 0 at 0."""
        return self.field.poly([0, *(c / (i + 1) for i, c in enumerate(self.coeffs()))])

    def monic(self) -> Poly:
        return self / self.leading if self else self

    def gcd(self, other: Poly) -> Poly:
        """The monic greatest common divisor."""
        a, b = self._with(other)
        return a._gcd(b).monic()

    def cofactors(self, other: Poly) -> tuple[Poly, Poly]:
        """Both polynomials, divided by one greatest common divisor."""
        a, b = self._with(other)
        common = a._gcd(b)
        return a._divide_exactly(common), b._divide_exactly(common)

    def split_power(self, factor: Poly) -> tuple[int, Poly]:
        """(e, q) with self = factor^e q for the largest e: x³ + x² has (2, x + 1) for the factor x."""
        exponent, rest = 0, self
        while not (division := divmod(rest, factor))[1]:
            exponent, rest = exponent + 1, division[0]
        return exponent, rest

    def inverse_modulo(self, modulus: Poly) -> Poly:
        """The inverse by the extended Euclidean algorithm: x has x - 1 modulo x² - x - 1."""
        a, b = modulus._with(self % modulus)
        u, v = a.field.poly([]), a.field.poly([1])
        while b.degree > 0:
            quotient, remainder = divmod(a, b)
            a, b, u, v = b, remainder, v, u - quotient * v
        return v / b

    def power_modulo(self, exponent: int, modulus: Poly) -> Poly:
        """By doubling, for any integer exponent: x^10 modulo x² - x - 1 is 55x + 34."""
        base, power = self if exponent >= 0 else self.inverse_modulo(modulus), modulus.field.constant_one
        for bit in f"{abs(exponent):b}":
            power = (power * power * base if bit == "1" else power * power) % modulus
            for part in power.components():
                NUMBER_BITS.check(max(part.numer().height_bits(), part.denom().bit_length()))
        return power

    def trace_modulo(self, monic: Poly) -> Element:
        """The sum of the values at the roots of `monic`: x² has the trace 3 modulo x² - x - 1."""
        return (self * monic.derivative() % monic)[monic.degree - 1]

    def factor(self) -> list[tuple[Poly, int]]:
        """The monic irreducible factors with their multiplicities, by degree. The unit is `leading`."""
        if self.degree < 2:
            return [(self.monic(), 1)] if self.degree == 1 else []
        return sorted(((f.monic(), e) for f, e in self._irreducible_factors()), key=lambda fe: fe[0].degree)

    def roots(self) -> list[tuple[Element, int]]:
        """The roots that lie in the field, with their multiplicities."""
        return [(-f[0], e) for f, e in self.factor() if f.degree == 1]

    def rational_roots(self) -> list[fmpq]:
        """The distinct roots in Q, ascending. Parameters count as indeterminates."""
        if self.degree < 1:
            return []
        common = reduce(fmpq_poly.gcd, self.components())
        return sorted(root for root, _ in common.roots())

    def integer_roots(self) -> list[int]:
        return [int(root.p) for root in self.rational_roots() if root.q == 1]

    def modular(self, reduction: Reduction) -> nmod_poly:
        return nmod_poly([reduction(c) for c in self.coeffs()], reduction.prime)

    def to_sympy(self, x: sp.Expr) -> sp.Expr:
        """As a sum of powers of x."""
        return sp.Add(*(self.field.to_sympy(c) * x**i for i, c in enumerate(self.coeffs()) if c))

    def sympy_factors(
        self, x: sp.Expr, content: Callable[[Poly], Element] | None = None
    ) -> tuple[Element, list[sp.Expr]]:
        """A scalar, and powers of irreducible factors without denominators, whose product this is."""
        unit, powers = self.leading, []
        for factor, multiplicity in self.factor():
            scale = content(factor) if content else factor.content()
            unit *= scale**multiplicity
            powers.append((factor / scale).to_sympy(x) ** multiplicity)
        return unit, powers

    def factored(self, x: sp.Expr) -> sp.Expr:
        """As a product of irreducible factors."""
        unit, powers = self.sympy_factors(x)
        return sp.Mul(self.field.to_sympy(unit), *powers)

    @classmethod
    def _primitive(cls, polys: list[Any]) -> list[Poly]:
        """`primitive` for polynomials over one field, not all zero."""
        common, *others = sorted(filter(None, polys), key=lambda p: p.degree)
        for p in others:
            if common.degree > 0:
                common = common._gcd(p)
        return without_content([p / common for p in polys] if common.degree > 0 else polys)


def _outranks(operand: object) -> bool:
    """Whether the operand is built from polynomials, and so does the arithmetic itself."""
    return hasattr(operand, "built_from_polynomials")


def over_one_field(polys: Sequence[Poly]) -> list[Poly]:
    field = reduce(lambda f, p: f.join(p.field), polys, polys[0].field)
    return [p.over(field) for p in polys]


def common_content(polys: Sequence[Poly]) -> Element:
    """The greatest common divisor of the contents: that of 4x + 6 and 2x/3 is 2/3."""
    nonzero = over_one_field([p for p in polys if p])
    return reduce(nonzero[0].field.gcd, (p.content() for p in nonzero))


def without_content(polys: Sequence[Poly]) -> list[Poly]:
    """One scalar multiple of all: integral, with no common scalar factor, the last one positive."""
    polys = over_one_field(polys)
    nonzero = [p for p in polys if p]
    if not nonzero:
        return polys
    lead = nonzero[-1].leading
    polys = [p / lead for p in polys]
    scale = common_content(polys)
    return [p / scale for p in polys]


def primitive(polys: Sequence[Poly]) -> list[Poly]:
    """As `without_content`, with the common polynomial factor divided out too."""
    polys = over_one_field(polys)
    return polys[0]._primitive(polys) if any(polys) else polys


def divided_by_gcd(entries: list[Any]) -> list[Any]:
    """FLINT's integral polynomials without their common factor, the last nonzero one positive."""
    nonzero = [entry for entry in entries if not entry.is_zero()]
    common, *others = sorted(nonzero, key=len)
    for entry in others:
        if not common.is_one():
            common = common.gcd(entry)
    if (common.leading_coefficient() < 0) != (nonzero[-1].leading_coefficient() < 0):
        common = -common
    return entries if common.is_one() else [entry / common for entry in entries]


def past_roots(poly: Poly, index: int) -> int:
    """The least index from this one on that lies past all integer roots: 4 for x - 3 and 0."""
    return max([index, *(root + 1 for root in poly.integer_roots())])
