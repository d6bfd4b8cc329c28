"""Holonomic sequences: a linear recurrence with polynomial coefficients, and enough values.

The closure properties carry values past every singular index, so a result that is zero at its
stored values is zero everywhere (Kauers and Paule, The Concrete Tetrahedron, section 7.2).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from closedform.core.limits import TERMS
from closedform.solver.algebra.fields import QQ, Element, Field
from closedform.solver.algebra.linear import Entry
from closedform.solver.algebra.poly import Poly, past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.operators.ore import ShiftOperator

_DIFFERENCE = ShiftOperator([-1, 1])


class HolonomicSequence:
    """The sequence a(start), a(start + 1), ... that `operator` kills at every n ≥ `holds_from`.

    The operator is primitive and holds a(n) itself. From `regular_from` on its leading coefficient
    is nonzero too. Order 0 means that the sequence ends in zeros.
    """

    def __init__(
        self,
        operator: ShiftOperator,
        start: int,
        term: Callable[[int], Element],
        holds_from: int | None = None,
    ) -> None:
        """`term` is asked only for the values that the recurrence does not give."""
        holds_from = max(start, (start if holds_from is None else holds_from) + operator.valuation)
        given = operator.trimmed()
        self.operator = given.primitive()
        self.start = start
        holds_from = past_roots(given.leading / self.operator.leading, holds_from)
        self.regular_from = past_roots(self.operator.leading, holds_from)
        TERMS.check(self.regular_from - start)
        self._values: list[Element] = []
        for index in range(start, self.regular_from + self.order):
            n = index - self.order
            given_by_rule = n >= holds_from and self.operator.leading(n)
            self._values.append(self._next_value() if given_by_rule else QQ.zero + term(index))
        self.field: Field = self.operator.field.holding(*self._values)
        while holds_from > start and not self.operator.residual(self.__getitem__, holds_from - 1):
            holds_from -= 1
        self.holds_from = holds_from

    @staticmethod
    def from_values(operator: ShiftOperator, start: int, values: Sequence[Element]) -> HolonomicSequence:
        """The sequence that begins with these values, and goes on by the recurrence."""

        def term(n: int) -> Element:
            if n - start >= len(values):
                raise Unsupported(f"the recurrence does not determine the term at index {n}")
            return values[n - start]

        return HolonomicSequence(operator, start, term, start + max(0, len(values) - operator.order))

    @staticmethod
    def rational(function: Entry | Element, start: int) -> HolonomicSequence:
        """A constant, polynomial or rational function of the index."""
        f = RationalFunction.of(function)
        _refuse_poles(f, start)
        operator = ShiftOperator.first_order(f.shift() / f) if f else ShiftOperator([1])
        return HolonomicSequence(operator, start, f)

    @staticmethod
    def geometric(ratio: Element, start: int) -> HolonomicSequence:
        return HolonomicSequence(ShiftOperator([-ratio, 1]), start, lambda n: ratio**n)

    @staticmethod
    def interlaced(parts: Sequence[HolonomicSequence], start: int) -> HolonomicSequence:
        """The sequence that is parts[r](k) at the index len(parts)·k + r."""
        m = len(parts)
        first, *others = spread = [part.operator.spread(m, r) for r, part in enumerate(parts)]
        past = max(m * part.regular_from + r for r, part in enumerate(parts))
        for operator in spread:  # it can also be singular between its own indices
            past = past_roots(operator.leading, past)
        return HolonomicSequence(first.lclm(*others), start, lambda n: parts[n % m][n // m], past)

    def __repr__(self) -> str:
        return f"HolonomicSequence({self.operator}, from {self.start}: {self.initial_values})"

    @property
    def order(self) -> int:
        return self.operator.order

    @property
    def size(self) -> int:
        """The number of coefficients of the recurrence: 4 for a(n + 1) = (n + 1) a(n)."""
        return (self.order + 1) * (self.operator.degree + 1)

    @property
    def initial_values(self) -> list[Element]:
        """The values from `start` that, with the recurrence, fix all others."""
        return self._values[: self.regular_from + self.order - self.start]

    @property
    def is_zero(self) -> bool:
        return not any(self.initial_values)

    def _next_value(self) -> Element:
        values, coeffs = self._values, self.operator.coeffs
        first = len(values) - self.order
        n = self.start + first
        total = sum((c(n) * values[first + i] for i, c in enumerate(coeffs[:-1]) if c), QQ.zero)
        return -total / coeffs[-1](n)

    def __getitem__(self, n: int) -> Element:
        if n < self.start:
            raise Unsupported(f"the sequence has no term at index {n}")
        TERMS.check(n - self.start)
        while len(self._values) <= n - self.start:
            self._values.append(self._next_value())
        return self._values[n - self.start]

    __iter__ = None  # indexing never ends, so iterating must fail

    def terms(self, count: int, first: int | None = None) -> list[Element]:
        first = self.start if first is None else first
        return [self[n] for n in range(first, first + count)]

    def starting_at(self, start: int, before: Callable[[int], Element] | None = None) -> HolonomicSequence:
        """The tail from a later index, or the sequence extended backwards by `before`."""

        def term(n: int) -> Element:
            return before(n) if before and n < self.start else self[n]

        return self if start == self.start else HolonomicSequence(self.operator, start, term, self.holds_from)

    def shifted(self, step: int) -> HolonomicSequence:
        """a(n + step)."""
        operator = self.operator.at_shift(step)
        return HolonomicSequence(
            operator, self.start - step, lambda n: self[n + step], self.holds_from - step
        )

    def section(self, modulus: int, residue: int = 0) -> HolonomicSequence:
        """a(modulus·n + residue), for a positive modulus."""
        if modulus == 1:
            return self.shifted(residue)
        start, past = (-((residue - n) // modulus) for n in (self.start, self.regular_from))
        operator = self.operator.section(modulus, residue)
        return HolonomicSequence(operator, start, lambda n: self[modulus * n + residue], past)

    def partial_sums(self) -> HolonomicSequence:
        """a(start) + ... + a(n), from the empty sum at n = start - 1 on."""
        low = self.start
        operator = self.operator.at_shift(1) * _DIFFERENCE
        sums = [QQ.zero]

        def term(n: int) -> Element:
            while len(sums) <= n - low + 1:
                sums.append(sums[-1] + self[low + len(sums) - 1])
            return sums[n - low + 1]

        return HolonomicSequence(operator, low - 1, term, max(self.holds_from, low) - 1)

    def transformed(self, coeffs: Sequence[Entry], start: int | None = None) -> HolonomicSequence:
        """Σ coeffs[i](n) a(n + i), of no higher order than a."""
        start = self.start if start is None else start
        functions = [RationalFunction.of(c) for c in coeffs]
        for f in functions:
            _refuse_poles(f, start)

        def term(n: int) -> Element:
            return sum((f(n) * self[n + i] for i, f in enumerate(functions) if f), QQ.zero)

        return HolonomicSequence(self.operator.image_annihilator(functions), start, term, self.regular_from)

    def __add__(self, other: HolonomicSequence) -> HolonomicSequence:
        same = self.operator == other.operator
        operator = self.operator if same else self.operator.lclm(other.operator)
        return self._combined(other, operator, lambda n: self[n] + other[n])

    def __neg__(self) -> HolonomicSequence:
        return self * -1

    def __sub__(self, other: HolonomicSequence) -> HolonomicSequence:
        return self + -other

    def __mul__(self, other: HolonomicSequence | Entry | Element) -> HolonomicSequence:
        """The termwise product."""
        if isinstance(other, Poly | RationalFunction):
            other = self.rational(other, self.start)
        if not isinstance(other, HolonomicSequence):
            return HolonomicSequence(self.operator, self.start, lambda n: self[n] * other, self.holds_from)
        operator = self.operator.symmetric_product(other.operator)
        return self._combined(other, operator, lambda n: self[n] * other[n])

    def __pow__(self, exponent: int) -> HolonomicSequence:
        """A termwise power; a negative one only of a hypergeometric term without zeros."""
        if self.order != 1 and exponent < 0:
            raise Unsupported("the reciprocal of this sequence is not known to be holonomic")
        if self.order != 1:
            operator = self.operator.symmetric_power(exponent)
        else:
            low = self.operator.coeffs[0]
            if exponent < 0 and not all(self.terms(past_roots(low, self.regular_from) + 1 - self.start)):
                raise Unsupported("a term divides by zero")
            operator = ShiftOperator.first_order(self.operator.ratio**exponent)
        return HolonomicSequence(operator, self.start, lambda n: self[n] ** exponent, self.regular_from)

    def _combined(
        self, other: HolonomicSequence, operator: ShiftOperator, term: Callable[[int], Element]
    ) -> HolonomicSequence:
        # The operator was derived by dividing by both leading coefficients.
        past = max(self.regular_from, other.regular_from)
        return HolonomicSequence(operator, max(self.start, other.start), term, past)

    def first_difference(self, other: HolonomicSequence) -> int | None:
        """The first index at which the sequences differ; None proves that they never do."""
        difference = self - other
        return next((n for n, v in enumerate(difference.initial_values, difference.start) if v), None)

    def satisfies(self, operator: ShiftOperator, first: int) -> bool:
        """Whether the operator kills the sequence at every n ≥ first. Either answer is a proof."""
        if any(operator.residual(self.__getitem__, n) for n in range(first, first + 3)):
            return False
        return self.transformed(operator.coeffs, first).is_zero


def _refuse_poles(function: RationalFunction, start: int) -> None:
    if (pole := past_roots(function.den, start) - 1) >= start:
        raise Unsupported(f"the term at index {pole} divides by zero")
