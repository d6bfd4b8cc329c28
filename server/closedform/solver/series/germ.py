"""A function near a point, however it is defined: what general terms and proofs are built on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from math import floor
from typing import NamedTuple

import sympy

from closedform.solver.algebra.ore import DifferentialOperator
from closedform.solver.algebra.poly import Poly
from closedform.solver.series.expansion import Expansion
from closedform.solver.series.local import LocalSeries


class LocalEquation(NamedTuple):
    """operator(f) = right_side, in the local variable."""

    operator: DifferentialOperator
    right_side: Poly


class Germ(ABC):
    """The local variable t is x - point, or 1/x at infinity. Branches are those for a small t > 0."""

    def __init__(self, variable: sympy.Symbol, point: sympy.Expr) -> None:
        self.variable, self.point = variable, point

    @abstractmethod
    def expansion(self, order: Fraction | int) -> Expansion:
        """Up to t^order at least. It may hold exponentials and powers with any constant exponent."""

    @abstractmethod
    def _annihilator(self) -> DifferentialOperator: ...

    @abstractmethod
    def local_equations(self) -> list[LocalEquation]:
        """The homogeneous equation in t, and then any inhomogeneous ones of lower order."""

    @cached_property
    def operator(self) -> DifferentialOperator:
        """A linear differential operator in x that kills the function."""
        return self._annihilator()

    def series(self, order: Fraction | int) -> LocalSeries:
        return LocalSeries.of(self.expansion(order), self.point, order)

    def leading_terms(self, order: int) -> LocalSeries:
        """As `series`, but if no term lies below the order, that is counted from the first term."""
        expansion = self.expansion(order).require_powers()
        if not expansion:
            expansion = self.expansion(4 * order)
        if expansion and expansion.valuation >= order:
            order += floor(expansion.valuation)
        if expansion.precision <= order:
            return self.series(order)
        return LocalSeries.of(expansion, self.point, order)
