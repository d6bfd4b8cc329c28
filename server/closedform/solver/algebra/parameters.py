"""Fields Q(a, b, ...) of rational functions in parameters, and polynomials over them.

Both are quotients of FLINT's multivariate integer polynomials in one ring, whose first variable is
the polynomial's. Products, gcds and factors are then single FLINT calls.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, reduce
from typing import Any, Self

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, nmod

from closedform.solver.algebra.element import FieldElement
from closedform.solver.algebra.fields import QQ, Element, Field, RationalPoly, Reduction, large_prime
from closedform.solver.algebra.poly import Poly, divided_by_gcd


def parameter_field(parameters: Iterable[sp.Expr]) -> Field:
    """Q(parameters)."""
    distinct = frozenset(parameters)
    return _parameter_field(distinct) if distinct else QQ


@cache
def _parameter_field(parameters: frozenset[sp.Expr]) -> Field:
    return ParameterField(tuple(sorted(parameters, key=sp.default_sort_key)))


def factorization(polynomial: fmpz_mpoly) -> tuple[Any, list[tuple[fmpz_mpoly, int]]]:
    """The content, and the irreducible factors with their multiplicities."""
    try:
        content, factors = polynomial.factor()
    except OverflowError:  # python-flint cannot sort factors with large coefficients, except over Q
        ring = polynomial.context()
        content, found = (
            fmpq_mpoly_ctx.get(ring.names(), ring.ordering()).from_dict(polynomial.to_dict()).factor()
        )
        return content.p, [(ring.from_dict({k: c.p for k, c in f.terms()}), e) for f, e in found]
    return content, factors


def _cancelled(num: fmpz_mpoly, den: fmpz_mpoly) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    if den.is_one():
        return num, den
    common = num.gcd(den)
    if den.leading_coefficient() < 0:
        common = -common
    return (num, den) if common.is_one() else (num / common, den / common)


def _sum(a: Any, b: Any) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    if a.den == b.den:
        return _cancelled(a.num + b.num, a.den)
    if a.den.is_one() or b.den.is_one():
        return a.num * b.den + b.num * a.den, a.den * b.den
    common = a.den.gcd(b.den)
    left, right = a.den / common, b.den / common
    # Henrici: only the shared part of the denominators can cancel.
    num, common = _cancelled(a.num * right + b.num * left, common)
    return (num, common) if num.is_zero() else (num, common * left * right)


def _common_denominator(quotients: list[Any]) -> tuple[list[fmpz_mpoly], fmpz_mpoly]:
    den = reduce(lambda d, q: d if q.den == d else d * (q.den / d.gcd(q.den)), quotients, quotients[0].den)
    return [q.num if q.den == den else q.num * (den / q.den) for q in quotients], den


class ParameterField(Field):
    def __init__(self, parameters: tuple[sp.Expr, ...]) -> None:
        super().__init__()
        self.parameters = parameters
        self.ring = fmpz_mpoly_ctx.get(("v", len(parameters) + 1), "lex")
        self.unit = self.ring.constant(1)
        self.generators = self.ring.gens()

    def __repr__(self) -> str:
        return f"QQ({', '.join(map(str, self.parameters))})"

    def __call__(self, value: Element) -> Element:
        if type(value) is Quotient:
            source = value.field
            return value if source is self else Quotient(self, *self._projected(value, source))
        if isinstance(value, fmpq):
            return Quotient(self, self.unit * value.p, self.unit * value.q)
        if isinstance(value, (int, fmpz)):
            return Quotient(self, self.unit * value, self.unit)
        return self._from_extension(value)

    def _projected(self, value: Any, source: ParameterField) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        """Numerator and denominator in this field's ring, which must have all parameters they use."""
        mapping = {0: 0}
        for i, parameter in enumerate(source.parameters, 1):
            if parameter in self.parameters:
                mapping[i] = self.position(parameter)
            elif value.num.degrees()[i] > 0 or value.den.degrees()[i] > 0:
                raise ValueError(f"{value} does not lie in {self}")
        images = [self.ring.gen(mapping.get(i, 0)) for i in range(len(source.parameters) + 1)]
        return value.num.compose(*images, ctx=self.ring), value.den.compose(*images, ctx=self.ring)

    def position(self, parameter: sp.Expr) -> int:
        """The number of the parameter's variable in `ring`."""
        return self.parameters.index(parameter) + 1

    def generator(self, parameter: sp.Expr) -> Element:
        return Quotient(self, self.ring.gen(self.position(parameter)), self.unit)

    def quotient(self, num: fmpz_mpoly, den: fmpz_mpoly) -> Element:
        return Quotient(self, *_cancelled(num, den))

    def poly(self, coefficients: Iterable[Element]) -> Poly:
        nums, den = _common_denominator([self(c) for c in coefficients] or [self.zero])
        x = self.generators[0]
        return ParameterPoly(self, reduce(lambda total, c: total * x + c, reversed(nums)), den)

    def lift(self, poly: Poly) -> Poly:
        if isinstance(poly, ParameterPoly):
            return ParameterPoly(self, *self._projected(poly, poly.field))
        if isinstance(poly, RationalPoly):
            if poly.degree < 1:
                scalar = self(poly[0])
                return ParameterPoly(self, scalar.num, scalar.den)
            rest = (0,) * len(self.parameters)
            terms = {(i, *rest): c for i, c in enumerate(poly.raw.numer().coeffs()) if c}
            return ParameterPoly(self, self.ring.from_dict(terms), self.ring.constant(poly.raw.denom()))
        return super().lift(poly)

    def expanded(self, polynomial: fmpz_mpoly) -> sp.Expr:
        return sp.Add(
            *(
                sp.Mul(int(c), *(p ** int(e) for p, e in zip(self.parameters, powers[1:], strict=True) if e))
                for powers, c in polynomial.terms()
            )
        )

    def to_sympy(self, element: Element) -> sp.Expr:
        element = self(element)
        (top, above), (bottom, below) = factorization(element.num), factorization(element.den)
        return sp.Mul(
            sp.Rational(int(top), int(bottom)),
            *(self.expanded(f) ** int(e) for f, e in above),
            *(self.expanded(f) ** -int(e) for f, e in below),
        )

    def gcd(self, a: Element, b: Element) -> Element:
        return Quotient(self, a.num.gcd(b.num), a.den * (b.den / a.den.gcd(b.den)))

    def rational_part(self, element: Element) -> fmpq:
        element = self(element)
        constant = (0,) * self.ring.nvars()
        if element.den.is_constant():
            return fmpq(element.num[constant], element.den[constant])
        ring = fmpq_mpoly_ctx.from_context(self.ring)
        return (ring.from_dict(element.num.to_dict()) // ring.from_dict(element.den.to_dict()))[constant]

    def reduction(self, attempt: int = 0) -> Reduction:
        prime = large_prime(attempt)
        point = [0, *(random.Random(f"{p} {attempt}").getrandbits(40) for p in self.parameters)]

        def apply(element: Element) -> nmod:
            element = self(element)
            return nmod(element.num(*point), prime) / nmod(element.den(*point), prime)

        return Reduction(prime, apply)


class _Fraction:
    """The arithmetic of `num / den` in lowest terms, which scalars and polynomials share."""

    __slots__ = ("den", "field", "num")

    def __init__(self, field: ParameterField, num: fmpz_mpoly, den: fmpz_mpoly) -> None:
        self.field, self.num, self.den = field, num, den

    def _add(self, other: Any) -> Self:
        return type(self)(self.field, *_sum(self, other))

    def _mul(self, other: Any) -> Self:
        if self.den.is_one() and other.den.is_one():
            return type(self)(self.field, self.num * other.num, self.den)
        (p, s), (r, q) = _cancelled(self.num, other.den), _cancelled(other.num, self.den)
        return type(self)(self.field, p * r, q * s)

    def _equals(self, other: Any) -> bool:
        return bool(self.num == other.num and self.den == other.den)

    def __neg__(self) -> Self:
        return type(self)(self.field, -self.num, self.den)

    def __bool__(self) -> bool:
        return not self.num.is_zero()


class Quotient(_Fraction, FieldElement):
    """An element of Q(parameters), in lowest terms with a positive denominator."""

    __slots__ = ()
    field: ParameterField

    def __add__(self, other: Element) -> Element:
        if type(other) is int:
            return Quotient(self.field, self.num + self.den * other, self.den)
        return super().__add__(other)

    __radd__ = __add__

    def __mul__(self, other: Element) -> Element:
        if type(other) is int and self.den.is_one():
            return Quotient(self.field, self.num * other, self.den)
        return super().__mul__(other)

    __rmul__ = __mul__

    def inverse(self) -> Element:
        if not self:
            raise ZeroDivisionError("division by zero")
        sign = -1 if self.num.leading_coefficient() < 0 else 1
        return Quotient(self.field, self.den * sign, self.num * sign)

    def __hash__(self) -> int:
        if self.num.is_constant() and self.den.is_constant():
            return hash(self.field.rational_part(self))
        return hash((*self.num.coeffs(), *self.den.coeffs()))


class ParameterPoly(_Fraction, Poly):
    """`num / den` in lowest terms, where only `num` holds the variable."""

    __slots__ = ("_numerators",)
    field: ParameterField

    def __init__(self, field: ParameterField, num: fmpz_mpoly, den: fmpz_mpoly) -> None:
        self.field, self.num, self.den = field, num, den
        self._numerators: list[fmpz_mpoly] | None = None

    def _with(self, other: Poly | Element) -> tuple[Poly, Poly]:
        # Operands of the same field are so frequent that they skip the search for a common one.
        if type(other) is ParameterPoly and other.field is self.field:
            return self, other
        if type(other) in (int, fmpq) or (type(other) is Quotient and other.field is self.field):
            scalar = self.field(other)
            return self, ParameterPoly(self.field, scalar.num, scalar.den)
        return super()._with(other)

    def _quotient(self, num: fmpz_mpoly, den: fmpz_mpoly) -> Poly:
        return ParameterPoly(self.field, *_cancelled(num, den))

    @property
    def degree(self) -> int:
        return -1 if self.num.is_zero() else int(self.num.monomial(0)[0])

    def numerators(self) -> list[fmpz_mpoly]:
        """The coefficients of `num`."""
        if self._numerators is None:
            x, rest = self.field.generators[0], self.num
            self._numerators = []
            while not rest.is_zero():
                rest, coefficient = divmod(rest, x)
                self._numerators.append(coefficient)
        return self._numerators

    def coeffs(self) -> list[Element]:
        return [self.field.quotient(c, self.den) for c in self.numerators()]

    def __getitem__(self, power: int) -> Element:
        if not 0 <= power <= self.degree:
            return self.field.zero
        return self.field.quotient(self.numerators()[power], self.den)

    @property
    def leading(self) -> Element:
        return self.field.quotient(self.num // self.field.generators[0] ** max(self.degree, 0), self.den)

    def __call__(self, point: Element) -> Element:
        if isinstance(point, int):
            return self.field.quotient(self.num.subs({0: point}), self.den)
        return super().__call__(point)

    def _evaluate(self, point: Element) -> Element:
        if not point.den.is_one():
            return super()._evaluate(point)
        return self.field.quotient(self._at(point.num), self.den)

    def _at(self, inner: fmpz_mpoly) -> fmpz_mpoly:
        return self.num.compose(inner, *self.field.generators[1:])

    def shift(self, step: Element = 1) -> Poly:
        if type(step) is not int or not step:
            return super().shift(step)
        return ParameterPoly(self.field, self._at(self.field.generators[0] + step), self.den)

    def derivative(self) -> Poly:
        return self._quotient(self.num.derivative(0), self.den)

    def truncate(self, length: int) -> Poly:
        return self._quotient(self.num % self.field.ring.gen(0) ** length, self.den)

    def content(self) -> Element:
        return Quotient(self.field, reduce(fmpz_mpoly.gcd, self.numerators(), self.num * 0), self.den)

    def components(self) -> list[fmpq_poly]:
        rows: dict[tuple[int, ...], list[fmpz]] = defaultdict(lambda: [fmpz(0)] * (self.degree + 1))
        for powers, c in self.num.terms():
            rows[powers[1:]][powers[0]] = c
        return [fmpq_poly(row) for row in rows.values()]

    def _divmod(self, other: Any) -> tuple[Poly, Poly]:
        if self.degree < other.degree:
            return self.field.poly([]), self
        scale = other.numerators()[-1] ** (self.degree - other.degree + 1)  # pseudo-division
        quotient, remainder = divmod(self.num * scale, other.num)
        den = self.den * scale
        return self._quotient(quotient * other.den, den), self._quotient(remainder, den)

    def _divide_exactly(self, other: Any) -> Poly:
        num, rest = _cancelled(self.num, other.num)
        if rest.degrees()[0] > 0:
            raise ArithmeticError("the division of polynomials is not exact")
        top, den = _cancelled(other.den, self.den)
        return ParameterPoly(self.field, num * top, rest * den)

    def _gcd(self, other: Any) -> Poly:
        return ParameterPoly(self.field, self.num.gcd(other.num), self.field.unit)

    def _compose(self, inner: Any) -> Poly:
        if not inner.den.is_one():
            return super()._compose(inner)
        return self._quotient(self._at(inner.num), self.den)

    def _irreducible_factors(self) -> list[tuple[Poly, int]]:
        factors = [
            (ParameterPoly(self.field, f, self.field.unit), int(e)) for f, e in factorization(self.num)[1]
        ]
        return [(f, e) for f, e in factors if f.degree > 0]

    @classmethod
    def _primitive(cls, polys: list[Any]) -> list[Poly]:
        field = polys[0].field
        return [cls(field, num, field.unit) for num in divided_by_gcd(_common_denominator(polys)[0])]
