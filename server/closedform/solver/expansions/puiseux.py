"""Truncated Puiseux series, each with the exact order of its error."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import floor, lcm

from flint import fmpq

from closedform.core.limits import TERMS
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.expansions.truncated import Truncated, truncated


class Puiseux:
    """s^start body(s) with s = t^(1/ramification). The body is empty or starts with a non-zero term."""

    __slots__ = ("body", "ramification", "start")

    def __init__(self, body: Truncated, start: int = 0, ramification: int = 1) -> None:
        zeros = body.valuation()
        self.body = body.shifted(-zeros, body.length - zeros) if zeros else body
        self.start = start + zeros
        self.ramification = ramification

    @classmethod
    def error(cls, order: Fraction) -> Puiseux:
        """O(t^order)."""
        return cls(truncated((), 0), order.numerator, order.denominator)

    @property
    def valuation(self) -> Fraction:
        """The least power that may occur."""
        return Fraction(self.start, self.ramification)

    @property
    def precision(self) -> Fraction:
        return Fraction(self.start + self.body.length, self.ramification)

    def __bool__(self) -> bool:
        """Whether any term is known not to be zero."""
        return self.body.length > 0

    def terms(self) -> Iterator[tuple[Fraction, Element]]:
        for place, coefficient in enumerate(self.body.coefficients(), self.start):
            if coefficient:
                yield Fraction(place, self.ramification), coefficient

    def coefficient(self, power: Fraction | int) -> Element:
        """The coefficient of t^power. It is given as zero past the precision."""
        place = power * self.ramification - self.start
        known = place.denominator == 1 and 0 <= place < self.body.length
        return self.body[int(place)] if known else QQ.zero

    def ramified(self, multiple: int) -> Puiseux:
        """The same series, in a root of t whose degree `multiple` divides."""
        step = lcm(self.ramification, multiple) // self.ramification
        if step == 1:
            return self
        TERMS.check(self.body.length * step)
        return Puiseux(self.body.inflated(step), self.start * step, self.ramification * step)

    def with_body(self, body: Truncated, start: int) -> Puiseux:
        return Puiseux(body, start, self.ramification)

    def __add__(self, other: Puiseux) -> Puiseux:
        a, b = self.ramified(other.ramification), other.ramified(self.ramification)
        start = min(a.start, b.start)
        length = min(a.start + a.body.length, b.start + b.body.length) - start
        total = a.body.shifted(a.start - start, length) + b.body.shifted(b.start - start, length)
        return a.with_body(total, start)

    def __mul__(self, other: Puiseux) -> Puiseux:
        a, b = self.ramified(other.ramification), other.ramified(self.ramification)
        return a.with_body(a.body * b.body, a.start + b.start)

    def scaled(self, factor: Element) -> Puiseux:
        return self.with_body(self.body.scaled(factor), self.start)

    def shifted(self, power: Fraction | int) -> Puiseux:
        """The product with t^power."""
        fine = self.ramified(power.denominator)
        return fine.with_body(fine.body, fine.start + int(power * fine.ramification))

    def split(self, power: Fraction | int) -> tuple[list[tuple[Fraction, Element]], Puiseux]:
        """The terms up to t^power, and the rest."""
        count = min(max(0, floor(power * self.ramification) + 1 - self.start), self.body.length)
        head = self.with_body(self.body.shifted(0, count), self.start)
        rest = self.body.shifted(-count, self.body.length - count)
        return list(head.terms()), self.with_body(rest, self.start + count)

    def _weighted(self, weight: Callable[[int], Element]) -> Puiseux:
        """The series with the coefficient of each s^p multiplied by weight(p)."""
        terms = [c * weight(p) for p, c in enumerate(self.body.coefficients(), self.start)]
        return self.with_body(truncated(terms, len(terms)), self.start)

    def derivative(self) -> Puiseux:
        return self._weighted(lambda p: fmpq(p, self.ramification)).shifted(-1)

    def integral(self) -> Puiseux:
        """Term by term, leaving out the term in 1/t."""
        return self.shifted(1)._weighted(lambda p: fmpq(self.ramification, p) if p else QQ.zero)
