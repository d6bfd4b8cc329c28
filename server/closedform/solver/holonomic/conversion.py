"""Holonomic power series: from a differential equation to the recurrence of the coefficients, and back.

Both directions rest on x^i D^j x^n = n(n-1)...(n-j+1) x^(n+i-j) (Kauers and Paule, theorem 7.1).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator, ShiftOperator


def theta_form(ode: DifferentialOperator) -> dict[int, Poly]:
    """The nonzero q[k] with ode = Σ x^k q[k](xD), so that ode(x^n) = Σ q[k](n) x^(n+k).

    The one with the least k is the indicial polynomial at 0.
    """
    parts: dict[int, Poly] = defaultdict(lambda: ode.field.poly([]))
    falling = ode.field.poly([1])
    for j, coefficient in enumerate(ode.coeffs):
        for i, c in enumerate(coefficient.coeffs()):
            if c:
                parts[i - j] += falling * c
        falling *= QQ.x - j
    return {k: parts[k] for k in sorted(parts)}


def coefficient_recurrence(ode: DifferentialOperator) -> tuple[ShiftOperator, int]:
    """(L, k) such that L a(n) is the coefficient of x^(n+k) in ode(Σ a(n) x^n), for every n.

    Common factors stay in L: their roots tell where a series solution can start.
    """
    parts = theta_form(ode)
    top = max(parts)
    zero = QQ.poly([])
    return ShiftOperator(parts.get(top - i, zero).shift(i) for i in range(top - min(parts) + 1)), top


def from_theta_form(parts: dict[int, Poly]) -> DifferentialOperator:
    """Σ x^k parts[k](xD), for k ≥ 0."""
    coeffs = [QQ.poly([])] * (max(q.degree for q in parts.values()) + 1)
    for k, q in parts.items():
        for j in range(q.degree + 1):  # Newton's form gives the falling factorials
            q, digit = divmod(q, QQ.x - j)
            coeffs[j] += QQ.x ** (k + j) * digit
    return DifferentialOperator(coeffs)


def generating_ode(sequence: HolonomicSequence) -> tuple[DifferentialOperator, Poly]:
    """(L, p) with L f = p for f = Σ a(n) x^n, summed from the sequence's start. They share no factor."""
    start, order = sequence.start, sequence.order
    coeffs = sequence.operator.coeffs
    ode = from_theta_form({order - i: c.shift(-i) for i, c in enumerate(coeffs) if c})

    def term(n: int) -> Element:
        return sequence[n] if n >= start else QQ.zero

    # The coefficient of x^(n+order) on the right is what the recurrence leaves over at n.
    left_over = [sequence.operator.residual(term, n) for n in range(start - order, sequence.holds_from)]
    right = sequence.field.poly(left_over) * QQ.x ** max(start, 0)
    scale = QQ.x ** max(-start, 0)
    right, *left = primitive([right, *(c * scale for c in ode.coeffs)])
    return DifferentialOperator(left), right


def homogeneous(ode: DifferentialOperator, right: Poly) -> DifferentialOperator:
    """An operator that kills every solution of ode(y) = right, one order higher unless that is 0."""
    return (DifferentialOperator([-right.derivative(), right]) * ode).primitive() if right else ode


class HolonomicSeries:
    """The Laurent series Σ a(n) x^n, from n = `start`, that `operator` kills."""

    def __init__(
        self, operator: DifferentialOperator, start: int, coefficient: Callable[[int], Element]
    ) -> None:
        """`coefficient` is asked only for those that the equation leaves free, and the first few."""
        self.operator = operator.primitive()
        self.start = start
        self._given = coefficient

    @staticmethod
    def of_sequence(sequence: HolonomicSequence) -> HolonomicSeries:
        """The ordinary generating function."""
        series = HolonomicSeries(homogeneous(*generating_ode(sequence)), sequence.start, sequence.__getitem__)
        series.coefficients = sequence
        return series

    @cached_property
    def coefficients(self) -> HolonomicSequence:
        return HolonomicSequence(coefficient_recurrence(self.operator)[0], self.start, self._given)

    def __getitem__(self, n: int) -> Element:
        return self.coefficients[n] if n >= self.start else QQ.zero

    __iter__ = None  # indexing never ends, so iterating must fail

    def __mul__(self, other: HolonomicSeries) -> HolonomicSeries:
        """The Cauchy product."""

        def coefficient(n: int) -> Element:
            return sum((self[k] * other[n - k] for k in range(self.start, n - other.start + 1)), QQ.zero)

        operator = self.operator.symmetric_product(other.operator)
        return HolonomicSeries(operator, self.start + other.start, coefficient)
