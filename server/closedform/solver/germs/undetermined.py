"""The power series that a nonlinear, integral or functional equation forces, one coefficient at a time.

The unknown enters as its known terms, one undetermined coefficient and an error term. All that is left
of the equation above its own error must vanish, so each coefficient found is the only possible one.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, factorial

import sympy as sp

from closedform.core.limits import DEGREE
from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.towers import parameter
from closedform.solver.errors import NoSolution, Unsupported
from closedform.solver.expansions.constants import simplest
from closedform.solver.expansions.elementary import Elementary
from closedform.solver.expansions.expander import FormulaExpander
from closedform.solver.expansions.expansion import PLAIN, Expansion, PrecisionLost
from closedform.solver.expansions.puiseux import Puiseux
from closedform.solver.expansions.truncated import truncated
from closedform.solver.germs.differential_algebra import NotHolonomic
from closedform.solver.germs.germ import Germ, LocalEquation
from closedform.solver.germs.linear_ode import Solutions, linear_parts
from closedform.solver.operators.ore import DifferentialOperator

_NOT_UNIQUE = "the equation and the values given do not single out one power series"
_NEXT = sp.Dummy("c")
_SLACK = 8  # terms of the known parts of the equation, beyond those of the unknown


class ImplicitSeries(Germ):
    """The solution y of `equation = 0` whose derivatives of the given orders have the given values."""

    def __init__(
        self, equation: sp.Expr, y: sp.Expr, point: sp.Expr, conditions: Mapping[int, Element]
    ) -> None:
        super().__init__(y.args[0], point)
        if point is sp.oo:
            raise Unsupported("such an equation is not solved at infinity")
        self.equation, self.unknown = equation, y
        self._given = {k: value / factorial(k) for k, value in conditions.items()}
        self._known: list[Element] = []
        order = max((d.derivative_count for d in equation.atoms(sp.Derivative)), default=0)
        self._linear_from = max([2 * order, *conditions]) + 3

    def expansion(self, order: Fraction | int) -> Expansion:
        DEGREE.check(ceil(order))
        while (n := len(self._known)) < max(order, self._linear_from):
            self._known.append(self._given[n] if n in self._given else simplest(self._next()))
        return Expansion.plain(Puiseux(truncated(self._known, len(self._known))))

    def _residual(self, following: Element) -> Puiseux:
        arithmetic, coefficients = Elementary(len(self._known) + _SLACK), [*self._known, following]
        centre = arithmetic.constant(self.point)

        def unknown(argument: Expansion) -> Expansion:
            offset, small = arithmetic.split(argument + centre.scaled(-1))
            if offset:
                raise Unsupported("the equation ties the function to its values at another point")
            return arithmetic.compose(coefficients, small)

        x = centre + arithmetic.number(1).shifted(1)
        try:
            found = FormulaExpander(arithmetic, self.variable, x, {self.unknown.func: unknown}).expand(
                self.equation
            )
        except PrecisionLost:
            raise Unsupported(_NOT_UNIQUE) from None
        if not found.is_plain:
            raise Unsupported("the equation has logarithms or exponential growth at the point")
        return found.parts[PLAIN]

    def _next(self) -> Element:
        if len(self._known) >= self._linear_from:  # its square lies beyond the error: two numbers will do
            base = self._residual(QQ.zero)
            if not (change := self._residual(QQ.one) + base.scaled(-1)):
                raise Unsupported(_NOT_UNIQUE)
            if base.valuation >= change.valuation:
                return -base.coefficient(change.valuation) / change.body[0]
        elif not (residual := self._residual(parameter(_NEXT))):
            raise Unsupported(_NOT_UNIQUE)
        else:
            if not (lead := to_sympy(residual.body[0])).is_rational_function(_NEXT):
                raise Unsupported(_NOT_UNIQUE)
            if (condition := rational_function(lead, _NEXT).num).degree > 0:
                (factor, _), *others = condition.factor()
                if others or factor.degree > 1:
                    raise Unsupported(_NOT_UNIQUE)
                return -factor[0]
        raise NoSolution("no power series solves the equation with these values")

    def _annihilator(self) -> DifferentialOperator:
        raise NotHolonomic("is not linear with rational coefficients", "equation")

    def local_equations(self) -> list[LocalEquation]:
        return [LocalEquation(self.operator, QQ.poly([]))]


def linear_solutions(equation: sp.Expr, y: sp.Expr, point: sp.Expr) -> Solutions | None:
    """At an ordinary point, of a linear differential equation with any functions as coefficients."""
    if (parts := linear_parts(equation, y)) is None:
        return None
    order, homogeneous = len(parts[0]) - 1, equation - parts[1]
    zeros = dict.fromkeys(range(order), QQ.zero)
    particular = ImplicitSeries(equation, y, point, zeros) if parts[1] != 0 else None
    return Solutions(particular, [ImplicitSeries(homogeneous, y, point, zeros | {k: QQ.one}) for k in zeros])
