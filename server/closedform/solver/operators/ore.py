"""Ore operators with polynomial coefficients: recurrences and differential equations.

A recurrence operator carries its σ as a value, so all its arithmetic serves the shift and a q-shift alike.
Closure operations look for the first linear dependency among the images of 1, ∂, ∂², ... in a
quotient module (Bronstein and Petkovšek, An introduction to pseudo-linear algebra, 1996).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, zip_longest
from math import comb, prod
from typing import Self, TypeVar

from flint import nmod_poly

from closedform.core.limits import ORDER
from closedform.solver.algebra.fields import QQ, Element, Field
from closedform.solver.algebra.linear import Dependencies, Entry, Vector
from closedform.solver.algebra.poly import Poly, over_one_field, primitive, without_content
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.algebra.sigma import SHIFT, Sigma

E = TypeVar("E", Poly, RationalFunction)
P = TypeVar("P", Poly, nmod_poly)
_ZERO = QQ.poly([])


class OreOperator(ABC):
    """Σ coeffs[i](x) ∂^i. The product is composition, so `p * L` multiplies from the left."""

    __slots__ = ("coeffs",)
    built_from_polynomials = True
    sigma: Sigma | None  # None where ∂ is the derivative

    def __init__(self, coeffs: Iterable[Poly | Element]) -> None:
        polys = [c if isinstance(c, Poly) else _ZERO + c for c in coeffs]
        while polys and not polys[-1]:
            polys.pop()
        self.coeffs: tuple[Poly, ...] = tuple(over_one_field(polys)) if polys else ()

    def like(self, coeffs: Iterable[Poly | Element]) -> Self:
        """The operator in the same ∂ with these coefficients."""
        return type(self)(coeffs)

    @classmethod
    def cleared(cls, coeffs: Sequence[Entry | Element]) -> Self:
        """The primitive operator that is a left multiple of one with rational coefficients."""
        return cls(common_denominator([RationalFunction.of(c) for c in coeffs])[0]).primitive()

    @classmethod
    def annihilating(cls, images: Iterable[Vector]) -> Self:
        """The least operator that kills y, given y, ∂y, ∂²y, ... in coordinates over K(x)."""
        return cls(_relation(images))

    @abstractmethod
    def _advanced(self, coeffs: Sequence[E]) -> list[E]:
        """The coefficients of ∂ · Σ coeffs[i] ∂^i."""

    @abstractmethod
    def symmetric_product(self, other: Self) -> Self:
        """The least operator that kills the product of any solutions of the two."""

    @property
    def order(self) -> int:
        """The highest power of ∂; -1 for zero."""
        return len(self.coeffs) - 1

    @property
    def degree(self) -> int:
        return max(c.degree for c in self.coeffs)

    @property
    def leading(self) -> Poly:
        return self.coeffs[-1]

    @property
    def field(self) -> Field:
        return self.leading.field if self else QQ

    @property
    def ratio(self) -> RationalFunction:
        """∂y / y for the solutions of an operator of order 1."""
        return RationalFunction(-self.coeffs[0], self.leading)

    def over(self, field: Field) -> Self:
        return self.like(c.over(field) for c in self.coeffs)

    def primitive(self) -> Self:
        """With the coefficients' common factor divided out. A recurrence may then fail at its roots."""
        return self.like(primitive(self.coeffs)) if self else self

    def normalized(self) -> Self:
        """With only the common scalar factor divided out."""
        return self.like(without_content(self.coeffs)) if self else self

    def __bool__(self) -> bool:
        return bool(self.coeffs)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and (self.sigma, self.coeffs) == (other.sigma, other.coeffs)

    def __hash__(self) -> int:
        return hash(self.coeffs)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self.coeffs)})"

    def __add__(self, other: Self) -> Self:
        return self.like(a + b for a, b in zip_longest(self.coeffs, other.coeffs, fillvalue=_ZERO))

    def __neg__(self) -> Self:
        return self.like(-c for c in self.coeffs)

    def __sub__(self, other: Self) -> Self:
        return self + -other

    def __rmul__(self, scalar: Poly | Element) -> Self:
        return self.like(c * scalar for c in self.coeffs)

    def __mul__(self, other: Self) -> Self:
        total, image = self.like([]), list(other.coeffs)
        for c in self.coeffs if other else ():
            if c:
                total += self.like(c * p for p in image)
            image = self._advanced(image)
        return total

    def __call__(self, function: E) -> E:
        """The operator applied to a polynomial or rational function."""
        total = function * 0
        for c in self.coeffs:
            total += function * c
            function = self._acting(function)
        return total

    @abstractmethod
    def _acting(self, function: E) -> E:
        """∂ applied to a function."""

    def right_divide(self, divisor: Self) -> tuple[Poly, Self, Self]:
        """(d, Q, R) with d·self = Q·divisor + R, and R of lower order than the divisor."""
        multiples = [divisor]
        while multiples[-1].order < self.order:
            multiples.append(self.like(self._advanced(multiples[-1].coeffs)))
        scale, quotient, rest = _ZERO + 1, self.like([]), self
        while rest.order >= divisor.order:
            power = rest.order - divisor.order
            keep, remove = multiples[power].leading.cofactors(rest.leading)
            rest = rest.__rmul__(keep) - multiples[power].__rmul__(remove)
            quotient = quotient.__rmul__(keep) + self.like([*[_ZERO] * power, remove])
            scale *= keep
        return scale, quotient, rest

    def divides(self, multiple: Self) -> bool:
        """Whether this operator is a right factor of the other."""
        return not multiple.right_divide(self)[2]

    def gcrd(self, other: Self) -> Self:
        """The greatest common right divisor: its solutions are those that both share."""
        a, b = self, other
        while b:
            a, b = b, a.right_divide(b)[2].primitive()
        return a.primitive()

    def lclm(self, *others: Self) -> Self:
        """The least common left multiple: its solutions are the sums of solutions."""
        result = self.primitive()
        for other in others:
            if other.order > result.order:
                result, other = other, result
            # The cofactor kills the image of the smaller operator's solutions under the larger one.
            result = (other.image_annihilator(result.coeffs) * result).primitive()
        return result

    def images(self, coeffs: Sequence[Entry] = (_ZERO + 1,)) -> Iterator[list[RationalFunction]]:
        """For z = Σ coeffs[i] ∂^i y and a solution y: z, ∂z, ∂²z, ... in the basis y, ∂y, ..."""
        top = [RationalFunction(-c, self.leading) for c in self.coeffs[:-1]]
        vector = [RationalFunction.of(c) for c in coeffs]
        vector += [RationalFunction(_ZERO)] * (self.order - len(vector))
        rules = [[*top, RationalFunction.of(-1)]]
        while len(rules) < len(vector) - self.order:
            rules.append(self._advanced(rules[-1]))
        while True:
            while len(vector) > self.order:
                rule, excess = rules[len(vector) - 1 - self.order], vector.pop()
                if excess:
                    vector = [v + excess * r if r else v for v, r in zip(vector, rule, strict=False)]
            yield list(vector)
            vector = self._advanced(vector) if vector else vector

    def image_annihilator(self, coeffs: Sequence[Entry]) -> Self:
        """The least operator that kills Σ coeffs[i] ∂^i y for every solution y."""
        return self.like(_relation(self.images(coeffs)))


def _relation(images: Iterable[Vector]) -> list[Poly]:
    dependencies = Dependencies()
    for order, image in enumerate(images):
        ORDER.check(order)
        if relation := dependencies.add(image):
            return relation
    raise AssertionError("the images must go on until they are dependent")


def twisted_coefficients(coeffs: Sequence[P], num: P, den: P, sigma: Callable[[P, int], P]) -> list[P]:
    """The operator of y / h, where σh / h = num / den. It takes no gcd, which is slow in extensions."""
    order = len(coeffs) - 1
    above, below = [num**0], [num**0]
    for i in range(order):
        above.append(above[-1] * sigma(num, i))
        below.append(below[-1] * sigma(den, order - 1 - i))
    return [c * above[i] * below[order - i] for i, c in enumerate(coeffs)]


class RecurrenceOperator(OreOperator):
    """Σ coeffs[i](x) S^i, where S y = σ(y). For σ(x) = qx, the coefficients [-q, 1] kill y = x."""

    __slots__ = ("sigma",)
    sigma: Sigma

    def __init__(self, coeffs: Iterable[Poly | Element], sigma: Sigma) -> None:
        super().__init__(coeffs)
        self.sigma = sigma

    def like(self, coeffs: Iterable[Poly | Element]) -> Self:
        return type(self)(coeffs, self.sigma)

    def _advanced(self, coeffs: Sequence[E]) -> list[E]:
        return [coeffs[0] * 0] + [self.sigma(c) for c in coeffs]

    def _acting(self, function: E) -> E:
        return self.sigma(function)

    @property
    def valuation(self) -> int:
        """The lowest power of S that occurs."""
        return next(i for i, c in enumerate(self.coeffs) if c)

    def trimmed(self) -> Self:
        """The same equation with its lowest term at y(n). It holds from `valuation` indices later."""
        low = self.valuation
        return self.like(self.sigma(c, -low) for c in self.coeffs[low:])

    def adjoint(self) -> Self:
        """S^order Σ S^-i coeffs[i]. Its right factors mirror this operator's left factors."""
        return self.like(self.sigma(c, i) for i, c in enumerate(reversed(self.coeffs)))

    def twisted(self, ratio: RationalFunction) -> Self:
        """The operator of h·y, for a solution y and a term with σh / h = ratio."""
        return self.like(twisted_coefficients(self.coeffs, ratio.den, ratio.num, self.sigma)).primitive()

    def symmetric_product(self, other: Self) -> Self:
        for a, b in ((self, other), (other, self)):
            if a.order == 1 and a.coeffs[0]:
                return b.twisted(a.ratio)
        pairs = zip(self.images(), other.images(), strict=True)
        return self.like(_relation([a * b for a in u for b in v] for u, v in pairs))

    def symmetric_power(self, exponent: int) -> Self:
        """The least operator that kills y^exponent for every solution y."""
        ORDER.check(comb(self.order + exponent - 1, exponent) if self.order else 0)
        monomials = list(combinations_with_replacement(range(self.order), exponent))
        one = RationalFunction.of(1)
        return self.like(
            _relation([prod((v[i] for i in m), start=one) for m in monomials] for v in self.images())
        )


class ShiftOperator(RecurrenceOperator):
    """Σ coeffs[i](n) S^i, where S y(n) = y(n + 1): the coefficients [-n - 1, 1] kill n!."""

    __slots__ = ()

    def __init__(self, coeffs: Iterable[Poly | Element]) -> None:
        super().__init__(coeffs, SHIFT)

    def like(self, coeffs: Iterable[Poly | Element]) -> Self:
        return type(self)(coeffs)

    @classmethod
    def first_order(cls, ratio: RationalFunction) -> Self:
        """The operator of a term with y(n + 1) / y(n) = ratio."""
        return cls([-ratio.num, ratio.den]).normalized()

    def at_shift(self, step: Element) -> Self:
        """The operator of y(n + step): each coefficient at n + step."""
        return self.like(c.shift(step) for c in self.coeffs)

    def residual(self, term: Callable[[int], Element], n: int) -> Element:
        """The operator applied to a sequence, at the index n."""
        return sum((c(n) * term(n + i) for i, c in enumerate(self.coeffs) if c), QQ.zero)

    def section(self, modulus: int, residue: int = 0) -> Self:
        """The operator of y(modulus·n + residue)."""
        line = QQ.poly([residue, modulus])
        every = (v for i, v in enumerate(self.images()) if i % modulus == 0)
        return self.like(_relation([c.compose(line) for c in vector] for vector in every))

    def spread(self, modulus: int, residue: int = 0) -> Self:
        """The operator of the sequence that is y(k) at n = modulus·k + residue and else 0."""
        line = QQ.poly([-residue, 1]) / modulus
        coeffs = [_ZERO] * (modulus * self.order + 1)
        coeffs[::modulus] = [c.compose(line) for c in self.coeffs]
        return self.like(coeffs).normalized()


class DifferentialOperator(OreOperator):
    """Σ coeffs[i](x) D^i, where D y = y'."""

    __slots__ = ()
    sigma = None

    def _advanced(self, coeffs: Sequence[E]) -> list[E]:
        result: list[E] = [coeffs[0] * 0]
        result += coeffs
        for i, c in enumerate(coeffs):
            result[i] += c.derivative()
        return result

    def _acting(self, function: E) -> E:
        return function.derivative()

    def symmetric_product(self, other: Self) -> Self:
        def leibniz() -> Iterator[list[RationalFunction]]:
            us, vs = [], []
            zero = RationalFunction(_ZERO)
            for k, (u, v) in enumerate(zip(self.images(), other.images(), strict=True)):
                us.append(u)
                vs.append(v)
                yield [
                    sum((us[j][a] * vs[k - j][b] * comb(k, j) for j in range(k + 1)), zero)
                    for a in range(self.order)
                    for b in range(other.order)
                ]

        return self.like(_relation(leibniz()))

    def substituted(self, inner: RationalFunction) -> Self:
        """The operator of y(inner(x)), for a rational function that is not constant."""
        speed, outer = inner.derivative(), [RationalFunction(c).compose(inner) for c in self.coeffs]
        return self._with_derivative(outer, lambda power: [p / speed for p in self._advanced(power)])

    def twisted(self, slope: RationalFunction) -> Self:
        """The operator of h·y, for a solution y and a function with h'/h = slope."""

        def step(power: list[RationalFunction]) -> list[RationalFunction]:
            *lower, top = self._advanced(power)
            return [*(a - p * slope for a, p in zip(lower, power, strict=True)), top]

        return self._with_derivative(self.coeffs, step)

    def _with_derivative(
        self, coeffs: Sequence[Entry], step: Callable[[list[RationalFunction]], list[RationalFunction]]
    ) -> Self:
        """Σ coeffs[i] E^i, where `step` multiplies by the operator E from the left."""
        total, power = [RationalFunction(_ZERO)] * len(coeffs), [RationalFunction.of(1)]
        for c in coeffs:
            for j, p in enumerate(power):
                total[j] += p * c
            power = step(power)
        return self.cleared(total)
