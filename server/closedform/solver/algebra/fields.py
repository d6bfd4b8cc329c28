"""Coefficient fields: what all of them offer, and the rational numbers.

A field is Q, or Q(parameters), or a tower of simple algebraic extensions over one of those. Equal
fields are one object. Elements support + - * / ** == hash and truth, also with integers and with
elements of other fields. Those of Q are FLINT's `fmpq`, and its polynomials wrap `fmpq_poly`.
"""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, cmp_to_key, lru_cache, reduce
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_poly, fmpz, nmod, nmod_poly

from closedform.solver.algebra.poly import Poly, divided_by_gcd

Element = Any


@dataclass(frozen=True)
class Reduction:
    """A homomorphism to the integers modulo a large prime, with parameters at random values.

    What is nonzero or independent after reduction was so before; the converse is only very likely.
    """

    prime: int
    apply: Callable[[Element], nmod]

    def __call__(self, element: Element) -> nmod:
        return self.apply(element)


class Field(ABC):
    parameters: tuple[sp.Expr, ...] = ()
    """The transcendental generators: symbols, or constants such as pi."""

    def __init__(self) -> None:
        # Algebraic values that turned out to lie in this field without being its generator.
        self.aliases: dict[sp.Expr, Element] = {}

    @abstractmethod
    def __call__(self, value: Element) -> Element:
        """An integer, or an element of a subfield, as an element of this field."""

    @abstractmethod
    def poly(self, coefficients: Iterable[Element]) -> Poly:
        """The polynomial with these coefficients, from the constant term up."""

    @abstractmethod
    def to_sympy(self, element: Element) -> sp.Expr: ...

    @abstractmethod
    def gcd(self, a: Element, b: Element) -> Element:
        """The greatest common divisor of two contents of polynomials."""

    @abstractmethod
    def rational_part(self, element: Element) -> fmpq:
        """A rational number that grows by q when the rational q is added to the element."""

    @abstractmethod
    def reduction(self, attempt: int = 0) -> Reduction:
        """A map to a prime field; each `attempt` gives another."""

    @cached_property
    def zero(self) -> Element:
        return self(0)

    @cached_property
    def one(self) -> Element:
        return self(1)

    @cached_property
    def constant_one(self) -> Poly:
        return self.poly([1])

    @cached_property
    def x(self) -> Poly:
        return self.poly([0, 1])

    @property
    def tower(self) -> tuple[Any, ...]:
        """The algebraic extensions that lead to this field, lowest first."""
        return ()

    @property
    def is_faithful(self) -> bool:
        """Whether nonzero elements surely stand for nonzero values.

        Constants such as sin 1 and cos 1 are treated as independent. A relation found over them is
        true, but a search may miss one, so its failure proves nothing.
        """
        constants = [p for p in self.parameters if not p.is_Symbol]
        return constants in ([], [sp.pi], [sp.E])

    def lift(self, poly: Poly) -> Poly:
        return self.poly(poly.coeffs())

    def root(self, value: sp.Expr) -> Element | None:
        """The element for an algebraic value that was adjoined to this field, if it was."""
        return self.aliases.get(value)

    def contains(self, other: Field) -> bool:
        return other is self or (
            all(p in self.parameters for p in other.parameters)
            and all(self.root(step.value) is not None for step in other.tower)
        )

    def join(self, other: Field) -> Field:
        """The smallest field known to hold both."""
        if other is self or other is QQ:
            return self
        if self is QQ:
            return other
        from closedform.solver.algebra.towers import compositum  # it builds on this module

        return compositum(self, other)

    def holding(self, *elements: Element) -> Field:
        """This field, enlarged by those of the elements."""
        field = self
        for element in elements:
            field = field.join(getattr(element, "field", QQ))
        return field

    def _from_extension(self, element: Element) -> Element:
        """An element of an algebraic extension that this field contains."""
        root = self.root(element.field.value)
        if root is None:
            raise ValueError(f"{element} does not lie in {self}")
        return self.poly(element.coordinates)(root)


def field_of(element: Element) -> Field:
    return getattr(element, "field", QQ)


def as_rational(element: Element) -> fmpq | None:
    """The element as a rational number, if it is one."""
    field = field_of(element)
    part = field.rational_part(element)
    return part if field is QQ or element == part else None


def poly_of(coefficients: Sequence[Element]) -> Poly:
    """The polynomial over the least field that holds its coefficients."""
    return QQ.holding(*coefficients).poly(coefficients)


def over_rationals(poly: Poly) -> Poly | None:
    """The same polynomial over Q, if all its coefficients are rational."""
    rationals = [as_rational(c) for c in poly.coeffs()]
    return None if any(c is None for c in rationals) else QQ.poly(rationals)


def as_integer(element: Element) -> int | None:
    value = as_rational(element)
    return int(value.p) if value is not None and value.q == 1 else None


def integer_and_rest(element: Element) -> tuple[int, Element]:
    """A rest that is the same for all elements that differ by integers: a + 7/2 has (3, a + 1/2)."""
    whole = int(field_of(element).rational_part(element).floor())
    return whole, element - whole


def to_sympy(element: Element) -> sp.Expr:
    return field_of(element).to_sympy(element)


def is_negative(value: Element) -> bool:
    """Whether a real number such as 1 - √2 is negative, or another element is written with a minus."""
    expr = to_sympy(value)
    return bool(expr.could_extract_minus_sign() if expr.is_negative is None else expr.is_negative)


@cache
def large_prime(index: int) -> int:
    """The primes below 2^61, descending."""
    candidate = large_prime(index - 1) - 2 if index else 2**61 - 1
    while not fmpz(candidate).is_prime():
        candidate -= 2
    return candidate


class RationalField(Field):
    def __call__(self, value: Element) -> Element:
        if isinstance(value, fmpq):
            return value
        rational = as_rational(value)
        if rational is None:
            raise ValueError(f"{value} is not rational")
        return rational

    def __repr__(self) -> str:
        return "QQ"

    def poly(self, coefficients: Iterable[Element]) -> Poly:
        return RationalPoly(fmpq_poly([c if type(c) in _RATIONALS else self(c) for c in coefficients]))

    def to_sympy(self, element: Element) -> sp.Expr:
        value = fmpq(element)
        p, q = int(value.p), int(value.q)
        return _short_rational(p, q) if value.height_bits() < _SHORT else sp.Rational.from_coprime_ints(p, q)

    def gcd(self, a: Element, b: Element) -> Element:
        return fmpq(a.p.gcd(b.p), a.q.lcm(b.q))

    def rational_part(self, element: Element) -> fmpq:
        return fmpq(element)

    def reduction(self, attempt: int = 0) -> Reduction:
        prime = large_prime(attempt)
        return Reduction(prime, lambda element: nmod(element, prime))


QQ = RationalField()

_RATIONALS = frozenset([int, fmpz, fmpq])
_SHORT = 64  # bits
# SymPy deduces the sign and kind of each new number again, so short ones are used twice.
_short_rational = lru_cache(maxsize=4096)(sp.Rational.from_coprime_ints)
_SYMPY_ORDER = cmp_to_key(sp.Basic.compare)


class RationalPoly(Poly):
    """A polynomial over Q. `raw` is FLINT's, for inner loops that want it.

    Most arithmetic stays within Q, and goes to FLINT without the search for a common field.
    """

    __slots__ = ("_hash", "raw")
    field = QQ

    def __init__(self, raw: fmpq_poly) -> None:
        self.raw = raw

    @property
    def degree(self) -> int:
        return len(self.raw) - 1

    def coeffs(self) -> list[Element]:
        return list(self.raw.coeffs())

    def __bool__(self) -> bool:
        return bool(self.raw)

    def __add__(self, other: Poly | Element) -> Poly:
        if type(other) is RationalPoly:
            return RationalPoly(self.raw + other.raw)
        return RationalPoly(self.raw + other) if type(other) in _RATIONALS else super().__add__(other)

    __radd__ = __add__

    def __mul__(self, other: Poly | Element) -> Poly:
        if type(other) is RationalPoly:
            return RationalPoly(self.raw * other.raw)
        return RationalPoly(self.raw * other) if type(other) in _RATIONALS else super().__mul__(other)

    __rmul__ = __mul__

    def __truediv__(self, other: Poly | Element) -> Poly:
        if type(other) in _RATIONALS and other:
            return RationalPoly(self.raw / other)
        return super().__truediv__(other)

    def __eq__(self, other: object) -> bool:
        return bool(self.raw == other.raw) if type(other) is RationalPoly else super().__eq__(other)

    def __hash__(self) -> int:
        if not hasattr(self, "_hash"):
            self._hash = self._hash_of_coefficients()
        return self._hash

    def _hash_of_coefficients(self) -> int:
        """FLINT would find it by making a `Fraction` of each."""
        modulus = sys.hash_info.modulus
        if not (denominator := int(self.raw.denom()) % modulus):
            return super().__hash__()
        inverse, numerators = pow(denominator, -1, modulus), map(int, self.raw.numer().coeffs())
        return hash(tuple([c * inverse for c in numerators]))

    def shift(self, step: Element = 1) -> Poly:
        if type(step) in _RATIONALS:
            return RationalPoly(self.raw(fmpq_poly([step, 1]))) if step and len(self.raw) > 1 else self
        return super().shift(step)

    def cofactors(self, other: Poly) -> tuple[Poly, Poly]:
        if type(other) is not RationalPoly:
            return super().cofactors(other)
        if len(common := self.raw.gcd(other.raw)) == 1:
            return self, other
        return RationalPoly(self.raw // common), RationalPoly(other.raw // common)

    def rational_roots(self) -> list[fmpq]:
        return [-self.raw[0] / self.raw[1]] if len(self.raw) == 2 else super().rational_roots()

    def to_sympy(self, x: sp.Expr) -> sp.Expr:
        if not x.is_Symbol or len(self.raw) < 2:
            return super().to_sympy(x)
        # Nothing combines, so the terms are only put in the order that SymPy would give them.
        constant, *others = map(QQ.to_sympy, self.raw.coeffs())
        powers = ((c, x**i if i > 1 else x) for i, c in enumerate(others, 1) if c.p)
        terms = (power if c is sp.S.One else sp.Mul(c, power, evaluate=False) for c, power in powers)
        return sp.Add(*[constant] * bool(constant.p), *sorted(terms, key=_SYMPY_ORDER), evaluate=False)

    def __getitem__(self, power: int) -> Element:
        return self.raw[power]

    def __call__(self, point: Element) -> Element:
        return self.raw(point) if isinstance(point, int | fmpq) else super().__call__(point)

    def __neg__(self) -> Poly:
        return RationalPoly(-self.raw)

    def derivative(self) -> Poly:
        return RationalPoly(self.raw.derivative())

    def truncate(self, length: int) -> Poly:
        return RationalPoly(self.raw.truncate(length))

    def content(self) -> Element:
        return fmpq(self.raw.numer().content(), self.raw.denom())

    def components(self) -> list[fmpq_poly]:
        return [self.raw]

    def modular(self, reduction: Reduction) -> nmod_poly:
        return nmod_poly(self.raw.numer(), reduction.prime) * nmod(self.raw.denom(), reduction.prime) ** -1

    def _add(self, other: Any) -> Poly:
        return RationalPoly(self.raw + other.raw)

    def _mul(self, other: Any) -> Poly:
        return RationalPoly(self.raw * other.raw)

    def _divmod(self, other: Any) -> tuple[Poly, Poly]:
        quotient, remainder = divmod(self.raw, other.raw)
        return RationalPoly(quotient), RationalPoly(remainder)

    def _divide_exactly(self, other: Any) -> Poly:
        quotient, remainder = divmod(self.raw, other.raw)
        if remainder:
            raise ArithmeticError("the division of polynomials is not exact")
        return RationalPoly(quotient)

    def _gcd(self, other: Any) -> Poly:
        return RationalPoly(self.raw.gcd(other.raw))

    def _equals(self, other: Any) -> bool:
        return bool(self.raw == other.raw)

    def _compose(self, inner: Any) -> Poly:
        return RationalPoly(self.raw(inner.raw))

    def _irreducible_factors(self) -> list[tuple[Poly, int]]:
        return [(RationalPoly(f), int(e)) for f, e in self.raw.factor()[1]]

    @classmethod
    def _primitive(cls, polys: list[Any]) -> list[Poly]:
        scale = reduce(fmpz.lcm, (p.raw.denom() for p in polys))
        return [RationalPoly(fmpq_poly(p)) for p in divided_by_gcd([(p.raw * scale).numer() for p in polys])]
