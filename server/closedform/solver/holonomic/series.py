"""Holonomic power series: a linear differential equation, and the coefficients it does not fix.

See Kauers and Paule, The Concrete Tetrahedron, chapter 7.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.holonomic.conversion import coefficient_recurrence, generating_ode, homogeneous
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator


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
