"""A function near a point, however it is defined: what general terms and proofs are built on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import tee
from math import floor
from typing import Any, NamedTuple

import sympy as sp

from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.expansion import Expansion
from closedform.solver.expansions.local import LocalSeries
from closedform.solver.operators.ore import DifferentialOperator


class LocalEquation(NamedTuple):
    """operator(f) = right_side, in the local variable."""

    operator: DifferentialOperator
    right_side: Poly


def inhomogeneous_equations(
    derivatives: Iterator[Mapping[Any, RationalFunction]], unit: Hashable
) -> Iterator[LocalEquation]:
    """The least operator that takes a function to a polynomial, unless that is 0.

    The function's derivatives come as coordinates over K(x), with the key `unit` for 1.
    """
    derivatives, again = tee(derivatives)
    operator = DifferentialOperator.annihilating(
        {key: c for key, c in d.items() if key != unit} for d in derivatives
    )
    parts = (d[unit] * c for c, d in zip(operator.coeffs, again, strict=False) if unit in d)
    if rest := sum(parts, RationalFunction.of(0)):
        yield LocalEquation(DifferentialOperator(c * rest.den for c in operator.coeffs), rest.num)


class Germ(ABC):
    """The local variable t is x - point, or 1/x at infinity. Branches are those for a small t > 0."""

    def __init__(self, variable: sp.Symbol, point: sp.Expr) -> None:
        self.variable, self.point = variable, point

    @abstractmethod
    def expansion(self, order: Fraction | int) -> Expansion:
        """Up to t^order at least. It may hold exponentials and powers with any constant exponent."""

    @abstractmethod
    def _annihilator(self) -> DifferentialOperator: ...

    @abstractmethod
    def local_equations(self) -> list[LocalEquation]:
        """The homogeneous equation in t, and then any inhomogeneous ones of lower order."""

    def minimal_polynomial(self) -> list[Poly]:
        """The coefficients of 1, f, f², ... in an algebraic equation."""
        raise Unsupported("the function is not known to be algebraic")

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
