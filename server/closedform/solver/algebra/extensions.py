"""Simple algebraic extensions K(α), and polynomials over them.

A polynomial is kept as Σ α^i f_i(x) with each f_i over K, so that FLINT does its long products.
Factors are found through the norm (Trager, Algebraic factoring and rational function integration, 1976).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, reduce
from itertools import count
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_poly, nmod

from closedform.solver.algebra.element import FieldElement
from closedform.solver.algebra.fields import Element, Field, Reduction, field_of
from closedform.solver.algebra.poly import Poly


def extend(minimal_polynomial: Poly, value: sp.Expr | None = None) -> Extension:
    """Adjoin a root of an irreducible polynomial of degree 2 or more.

    `value` says which root. Without it the root is a new dummy symbol that stands for any of them.
    """
    return _extension(minimal_polynomial.field, minimal_polynomial.monic(), value)


@cache
def _extension(base: Field, minimal_polynomial: Poly, value: sp.Expr | None) -> Extension:
    return Extension(base, minimal_polynomial, sp.Dummy("r") if value is None else value)


class Extension(Field):
    def __init__(self, base: Field, minimal_polynomial: Poly, value: sp.Expr) -> None:
        super().__init__()
        self.base, self.minimal_polynomial, self.value = base, minimal_polynomial, value
        self.parameters = base.parameters
        self.degree = minimal_polynomial.degree
        self.generator: Element = Algebraic(self, base.x)
        self._reductions: list[Reduction] = []
        self._attempts = count()

    def __repr__(self) -> str:
        return f"{self.base}({self.value})"

    @property
    def tower(self) -> tuple[Any, ...]:
        return (*self.base.tower, self)

    def root(self, value: sp.Expr) -> Element | None:
        if value == self.value:
            return self.generator
        found = self.aliases[value] if value in self.aliases else self.base.root(value)
        return None if found is None else self(found)

    def __call__(self, value: Element) -> Element:
        source = field_of(value)
        if source is self:
            return value
        if isinstance(value, Algebraic) and not self.base.contains(source):
            return self(value.residue[0]) if value.residue.degree < 1 else self._from_extension(value)
        return Algebraic(self, self.base.poly([value]))

    def poly(self, coefficients: Iterable[Element]) -> Poly:
        residues = [self(c).residue for c in coefficients]
        return ExtensionPoly(self, [self.base.poly([r[i] for r in residues]) for i in range(self.degree)])

    def lift(self, poly: Poly) -> Poly:
        if not self.base.contains(poly.field):
            return super().lift(poly)
        return ExtensionPoly(self, [poly.over(self.base), *[self.base.poly([])] * (self.degree - 1)])

    def to_sympy(self, element: Element) -> sp.Expr:
        expr = self(element).residue.to_sympy(self.value)
        return expr if self.parameters else sp.expand(expr)

    def gcd(self, a: Element, b: Element) -> Element:
        return self(self.base.gcd(a.residue[0], b.residue[0]))

    def rational_part(self, element: Element) -> fmpq:
        return self.base.rational_part(self(element).residue[0])

    def reduction(self, attempt: int = 0) -> Reduction:
        while len(self._reductions) <= attempt:  # only some primes give the minimal polynomial a root
            below = self.base.reduction(next(self._attempts))
            if roots := self.minimal_polynomial.modular(below).roots():
                self._reductions.append(self._reduction_at(below, roots[0][0]))
        return self._reductions[attempt]

    def _reduction_at(self, below: Reduction, root: nmod) -> Reduction:
        return Reduction(below.prime, lambda element: self(element).residue.modular(below)(root))

    @cached_property
    def _relation(self) -> list[tuple[int, Poly]]:
        """α^degree as a combination of lower powers."""
        return [(i, self.base.poly([-c])) for i, c in enumerate(self.minimal_polynomial.coeffs()[:-1]) if c]

    def reduced(self, parts: list[Poly]) -> ExtensionPoly:
        """Σ α^i parts[i], for any number of parts from `degree` up."""
        while len(parts) > self.degree:
            if top := parts.pop():
                for i, c in self._relation:
                    parts[len(parts) - self.degree + i] += top * c
        return ExtensionPoly(self, parts)

    def trace(self, element: Element) -> Element:
        """The sum of the element's conjugates over the base."""
        return self(element).residue.trace_modulo(self.minimal_polynomial)


class Algebraic(FieldElement):
    """An element of K(α), as a polynomial in α of less than the extension's degree."""

    __slots__ = ("field", "residue")
    field: Extension

    def __init__(self, field: Extension, residue: Poly) -> None:
        self.field, self.residue = field, residue

    @property
    def coordinates(self) -> list[Element]:
        return self.residue.coeffs()

    def _add(self, other: Any) -> Element:
        return Algebraic(self.field, self.residue + other.residue)

    def _mul(self, other: Any) -> Element:
        product = self.residue * other.residue
        if product.degree >= self.field.degree:
            product %= self.field.minimal_polynomial
        return Algebraic(self.field, product)

    def _equals(self, other: Any) -> bool:
        return bool(self.residue == other.residue)

    def inverse(self) -> Element:
        return Algebraic(self.field, self.residue.inverse_modulo(self.field.minimal_polynomial))

    def __neg__(self) -> Element:
        return Algebraic(self.field, -self.residue)

    def __bool__(self) -> bool:
        return bool(self.residue)

    def __hash__(self) -> int:
        return hash(self.residue[0] if self.residue.degree < 1 else self.residue)


class ExtensionPoly(Poly):
    """Σ α^i parts[i](x)."""

    __slots__ = ("field", "parts")
    field: Extension

    def __init__(self, field: Extension, parts: Sequence[Poly]) -> None:
        self.field, self.parts = field, tuple(parts)

    @property
    def degree(self) -> int:
        return max(part.degree for part in self.parts)

    @property
    def in_base(self) -> Poly | None:
        """The same polynomial over the base field, if it does not hold α."""
        return None if any(self.parts[1:]) else self.parts[0]

    def __getitem__(self, power: int) -> Element:
        return Algebraic(self.field, self.field.base.poly([part[power] for part in self.parts]))

    def coeffs(self) -> list[Element]:
        return [self[i] for i in range(self.degree + 1)]

    def __call__(self, point: Element) -> Element:
        if isinstance(point, int | fmpq):
            return Algebraic(self.field, self.field.base.poly([part(point) for part in self.parts]))
        return super().__call__(point)

    def __neg__(self) -> Poly:
        return ExtensionPoly(self.field, [-part for part in self.parts])

    def derivative(self) -> Poly:
        return ExtensionPoly(self.field, [part.derivative() for part in self.parts])

    def truncate(self, length: int) -> Poly:
        return ExtensionPoly(self.field, [part.truncate(length) for part in self.parts])

    def content(self) -> Element:
        return self.field(reduce(self.field.base.gcd, (part.content() for part in self.parts)))

    def components(self) -> list[fmpq_poly]:
        return [c for part in self.parts if part for c in part.components()]

    def _add(self, other: Any) -> Poly:
        return ExtensionPoly(self.field, [a + b for a, b in zip(self.parts, other.parts, strict=True)])

    def _mul(self, other: Any) -> Poly:
        parts = [self.field.base.poly([])] * (2 * self.field.degree - 1)
        right = [(j, b) for j, b in enumerate(other.parts) if b]
        for i, a in enumerate(self.parts):
            for j, b in right if a else ():
                parts[i + j] += a * b
        return self.field.reduced(parts)

    def _divmod(self, other: Any) -> tuple[Poly, Poly]:
        if (divisor := other.in_base) is not None:
            quotients, remainders = zip(*(divmod(part, divisor) for part in self.parts), strict=True)
            return ExtensionPoly(self.field, quotients), ExtensionPoly(self.field, remainders)
        inverse = other.leading.inverse()
        if other.degree == 0:
            return self * inverse, self.field.poly([])
        rest, divisor = self.coeffs(), other.coeffs()[:-1]
        quotient = []
        while len(rest) > len(divisor):
            quotient.append(c := rest.pop() * inverse)
            for i, d in enumerate(divisor if c else (), len(rest) - len(divisor)):
                rest[i] -= c * d
        return self.field.poly(reversed(quotient)), self.field.poly(rest)

    def _gcd(self, other: Any) -> Poly:
        a: Poly = self
        b: Poly = other
        if not (a and b):
            return a or b
        if self.in_base is not None and other.in_base is not None:
            return self.in_base._gcd(other.in_base).over(self.field)
        image = self.field.reduction()
        if (
            a.degree == 0
            or b.degree == 0
            or (image(a.leading) and a.modular(image).gcd(b.modular(image)) == 1)
        ):
            return self.field.poly([1])
        while b:
            b = b.monic()
            a, b = b, a % b
        return a

    def _equals(self, other: Any) -> bool:
        return bool(self.parts == other.parts)

    def _compose(self, inner: Any) -> Poly:
        if inner.in_base is None:
            return super()._compose(inner)
        return ExtensionPoly(self.field, [part.compose(inner.in_base) for part in self.parts])

    def norm(self) -> Poly:
        """The product of the conjugates: the determinant of multiplication, by Bareiss's elimination."""
        zero = self.field.base.poly([])
        rows = [
            list(self.field.reduced([zero] * i + list(self.parts)).parts) for i in range(self.field.degree)
        ]
        previous, sign = zero + 1, 1
        while len(rows) > 1:
            position = next(i for i, row in enumerate(rows) if row[0])
            pivot = rows.pop(position)
            rows = [
                [(pivot[0] * a - row[0] * b) / previous for a, b in zip(row[1:], pivot[1:], strict=True)]
                for row in rows
            ]
            previous, sign = pivot[0], -sign if position % 2 else sign
        return rows[0][0] * sign

    def _irreducible_factors(self) -> list[tuple[Poly, int]]:
        if self.in_base is not None:
            coarse = [(f.over(self.field), e) for f, e in self.in_base.factor()]
            return [(g, e) for f, e in coarse for g in _trager(f)]
        squarefree = self / self.gcd(self.derivative())
        return [(factor, self.split_power(factor)[0]) for factor in _trager(squarefree)]


def _trager(squarefree: Any) -> list[Poly]:
    """Shift by multiples of α until the norm is squarefree: then its factors mirror ours."""
    if squarefree.degree == 1:
        return [squarefree]
    for multiple in count(0 if squarefree.in_base is None else 1):
        step = squarefree.field.generator * multiple
        shifted = squarefree.shift(step)
        factors = shifted.norm().factor()
        if all(multiplicity == 1 for _, multiplicity in factors):
            break
    return [squarefree] if len(factors) == 1 else [shifted.gcd(f).shift(-step) for f, _ in factors]
