"""Holonomic power series: a linear differential equation, and the coefficients it does not fix."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.ore import DifferentialOperator
from closedform.solver.algebra.poly import Poly
from closedform.solver.holonomic.conversion import coefficient_recurrence, generating_ode, homogeneous
from closedform.solver.holonomic.sequence import HolonomicSequence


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

    @staticmethod
    def of_polynomial(poly: Poly) -> HolonomicSeries:
        return HolonomicSeries(homogeneous(DifferentialOperator([1]), poly), 0, poly.__getitem__)

    @cached_property
    def coefficients(self) -> HolonomicSequence:
        return HolonomicSequence(coefficient_recurrence(self.operator)[0], self.start, self._given)

    def __getitem__(self, n: int) -> Element:
        return self.coefficients[n] if n >= self.start else QQ.zero

    __iter__ = None  # indexing never ends, so iterating must fail

    @property
    def is_zero(self) -> bool:
        return self.coefficients.is_zero

    def __add__(self, other: HolonomicSeries) -> HolonomicSeries:
        operator = self.operator.lclm(other.operator)
        return HolonomicSeries(operator, min(self.start, other.start), lambda n: self[n] + other[n])

    def __neg__(self) -> HolonomicSeries:
        return HolonomicSeries(self.operator, self.start, lambda n: -self[n])

    def __sub__(self, other: HolonomicSeries) -> HolonomicSeries:
        return self + -other

    def __mul__(self, other: HolonomicSeries) -> HolonomicSeries:
        """The Cauchy product."""

        def coefficient(n: int) -> Element:
            return sum((self[k] * other[n - k] for k in range(self.start, n - other.start + 1)), QQ.zero)

        operator = self.operator.symmetric_product(other.operator)
        return HolonomicSeries(operator, self.start + other.start, coefficient)

    def derivative(self) -> HolonomicSeries:
        operator = self.operator.image_annihilator([QQ.poly([]), QQ.poly([1])])
        return HolonomicSeries(operator, self.start - 1 if self.start else 0, lambda n: (n + 1) * self[n + 1])

    def integral(self) -> HolonomicSeries:
        """The antiderivative without a constant term. The series must have no term in 1/x."""
        if self[-1]:
            raise ValueError("the integral has a logarithm")
        operator = self.operator * DifferentialOperator([0, 1])
        return HolonomicSeries(operator, self.start + 1, lambda n: self[n - 1] / n if n else QQ.zero)
