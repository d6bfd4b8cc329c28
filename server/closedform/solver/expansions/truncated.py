"""Power series known up to a length: the arithmetic under all expansions.

Over Q it is FLINT's, in quasi-linear time. Over other fields each function is unrolled from its
differential equation (Knuth, The Art of Computer Programming, volume 2, section 4.7).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from flint import ctx, fmpq_poly, fmpq_series

from closedform.solver.algebra.fields import QQ, Element, Field, field_of
from closedform.solver.expansions.constants import simplest


class Truncated:
    """c_0 + c_1 t + ... + O(t^length), over any field. Make one with `truncated`."""

    def __init__(self, field: Field, coefficients: list[Element]) -> None:
        self.field, self.length = field, len(coefficients)
        self._coefficients = coefficients

    def __getitem__(self, index: int) -> Element:
        return self._coefficients[index]

    def _over(self, field: Field) -> Truncated:
        return self if field is self.field else Truncated(field, list(map(field, self.coefficients())))

    def __add__(self, other: Truncated) -> Truncated:
        field = self.field.join(other.field)
        return self._over(field)._add(other._over(field))

    def __mul__(self, other: Truncated) -> Truncated:
        field = self.field.join(other.field)
        return self._over(field)._mul(other._over(field))

    def scaled(self, factor: Element) -> Truncated:
        field = self.field.join(field_of(factor))
        return self._over(field)._scaled(field(factor))

    def power(self, exponent: Element) -> Truncated:
        """A power of a series that starts with 1."""
        field = self.field.join(field_of(exponent))
        return self._over(field)._power(field(exponent))

    def coefficients(self) -> list[Element]:
        return [self[i] for i in range(self.length)]

    def valuation(self) -> int:
        """The index of the first term that is not zero, or the length."""
        return next((i for i in range(self.length) if self[i]), self.length)

    def inflated(self, step: int) -> Truncated:
        """The series at t^step."""
        if step == 1:
            return self
        spread = [self.field.zero] * (self.length * step)
        spread[::step] = self.coefficients()
        return truncated(spread, len(spread))

    def _like(self, coefficients: list[Element]) -> Truncated:
        return Truncated(self.field, coefficients)

    def _support(self, first: int) -> list[tuple[int, Element]]:
        return [(i, c) for i, c in enumerate(self._coefficients) if i >= first and c]

    def _convolve(self, terms: list[tuple[int, Element]], known: list[Element], index: int) -> Element:
        products = (c * known[index - i] for i, c in terms if i <= index and known[index - i])
        return sum(products, self.field.zero)

    def _add(self, other: Any) -> Truncated:
        return self._like([a + b for a, b in zip(self._coefficients, other._coefficients, strict=False)])

    def _mul(self, other: Any) -> Truncated:
        terms, length = self._support(0), min(self.length, other.length)
        return self._like([self._convolve(terms, other._coefficients, n) for n in range(length)])

    def _scaled(self, factor: Element) -> Truncated:
        return self._like([c * factor for c in self._coefficients])

    def shifted(self, places: int, length: int) -> Truncated:
        """The product with t^places, less its negative powers, cut to `length`."""
        zeros = [self.field.zero] * min(places, length)
        return self._like((zeros + self._coefficients[max(0, -places) :])[:length])

    def inverse(self) -> Truncated:
        terms, found = self._support(1), [self.field.one / self[0]]
        for n in range(1, self.length):
            found.append(-self._convolve(terms, found, n) * found[0])
        return self._like(found)

    def log(self) -> Truncated:
        """The logarithm of a series that starts with 1."""
        slope = self._like([c * n for n, c in enumerate(self._coefficients)])._mul(self.inverse())
        return self._like([c / n if n else c for n, c in enumerate(slope._coefficients)])

    def _power(self, exponent: Element) -> Truncated:
        terms, found = self._support(1), [self.field.one]
        weighted = [(i, c * (exponent + 1) * i) for i, c in terms]
        for n in range(1, self.length):
            found.append(self._convolve(weighted, found, n) / n - self._convolve(terms, found, n))
        return self._like(found)

    def exp(self) -> Truncated:
        """The exponential of a series that starts with 0."""
        terms, found = [(i, c * i) for i, c in self._support(1)], [self.field.one]
        for n in range(1, self.length):
            found.append(self._convolve(terms, found, n) / n)
        return self._like(found)

    def _sine_and_cosine(self) -> tuple[list[Element], list[Element]]:
        terms = [(i, c * i) for i, c in self._support(1)]
        sine, cosine = [self.field.zero], [self.field.one]
        for n in range(1, self.length):
            sine.append(self._convolve(terms, cosine, n) / n)
            cosine.append(-self._convolve(terms, sine, n) / n)
        return sine, cosine

    def sin(self) -> Truncated:
        """The sine of a series that starts with 0."""
        return self._like(self._sine_and_cosine()[0])

    def cos(self) -> Truncated:
        """The cosine of a series that starts with 0."""
        return self._like(self._sine_and_cosine()[1])


def truncated(coefficients: Sequence[Element], length: int) -> Truncated:
    """The series with these first coefficients, then zeros up to `length`."""
    known = [simplest(c) for c in coefficients[:length]]
    field = QQ.holding(*known)
    if field is QQ:
        return _OverQ(fmpq_poly(known), length)
    return Truncated(field, [*map(field, known)] + [field.zero] * (length - len(known)))


class _OverQ(Truncated):
    """A series over Q, whose arithmetic is FLINT's."""

    def __init__(self, polynomial: Any, length: int) -> None:
        self.field, self.length = QQ, length
        self._polynomial = polynomial.truncate(length)

    def __getitem__(self, index: int) -> Element:
        return self._polynomial[index]

    def _add(self, other: Any) -> _OverQ:
        return _OverQ(self._polynomial + other._polynomial, min(self.length, other.length))

    def _mul(self, other: Any) -> _OverQ:
        length = min(self.length, other.length)
        return _OverQ(self._polynomial.mul_low(other._polynomial, length), length)

    def _scaled(self, factor: Element) -> _OverQ:
        return _OverQ(self._polynomial * factor, self.length)

    def shifted(self, places: int, length: int) -> _OverQ:
        if places < 0:
            return _OverQ(self._polynomial.right_shift(-places), length)
        return _OverQ(self._polynomial.left_shift(min(places, length)), length)

    def _through(self, function: Callable[[Any], Any]) -> _OverQ:
        cap, ctx.cap = ctx.cap, self.length  # FLINT cuts every result to this global length
        try:
            result = function(
                fmpq_series(self._polynomial.numer(), self._polynomial.denom(), prec=self.length)
            )
        finally:
            ctx.cap = cap
        return _OverQ(fmpq_poly(result.numer().coeffs(), result.denom()), self.length)

    def inverse(self) -> _OverQ:
        return self._through(fmpq_series.inv)

    def log(self) -> _OverQ:
        return self._through(fmpq_series.log)

    def _power(self, exponent: Element) -> _OverQ:
        if 2 * exponent in (1, -1):
            return self._through(fmpq_series.sqrt if exponent > 0 else fmpq_series.rsqrt)
        return self.log()._scaled(exponent).exp()

    def exp(self) -> _OverQ:
        return self._through(fmpq_series.exp)

    def sin(self) -> _OverQ:
        return self._through(fmpq_series.sin)

    def cos(self) -> _OverQ:
        return self._through(fmpq_series.cos)
