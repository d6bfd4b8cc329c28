"""A function given by a formula.

Its differential equation is the first linear dependency among the coordinates of f, f', f'', ...
(Koepf, Power series in computer algebra, 1992; Teguia Tabuguia, Power series representations of
hypergeometric type and non-holonomic functions in computer algebra, 2020, chapter 4). Its order is
the least possible if the generators are independent. Where they may not be, as when an integral or a
hypergeometric function happens to be elementary, a shorter equation is looked for as well.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from itertools import accumulate, islice, repeat
from operator import mul

import sympy as sp

from closedform.core.limits import DEGREE
from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.linear import first_dependency
from closedform.solver.algebra.poly import Poly
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import is_finite
from closedform.solver.expansions.expansion import Expansion
from closedform.solver.expansions.local import expansion_at, from_local
from closedform.solver.germs.coordinates import Coordinates
from closedform.solver.germs.differential_algebra import UNIT, Combination
from closedform.solver.germs.germ import Germ, LocalEquation, inhomogeneous_equations
from closedform.solver.germs.minimization import minimized
from closedform.solver.operators.ore import DifferentialOperator

_STEP = sp.Rational(1, 10**30)
_MOST_ALGEBRAIC_DEGREE = 16


class Formula(Germ):
    def __init__(self, expr: sp.Expr, variable: sp.Symbol, point: sp.Expr = sp.S.Zero) -> None:
        if variable in point.free_symbols or not (point in (sp.oo, -sp.oo) or is_finite(point)):
            raise Unsupported("the point of expansion must be a constant, +∞ or -∞")
        super().__init__(variable, point)
        self.expr = expr.replace(lambda e: isinstance(e, _COMPOUND), self._spelled_out)
        if point.is_infinite and expr.has(sp.erf):  # 1 - erf would lose the small part
            self.expr = self.expr.replace(lambda e: e.is_Add, _with_complement)

    def _spelled_out(self, expr: sp.Expr) -> sp.Expr:
        """A finite sum or product term by term; of cases, the one that holds near the point."""
        if isinstance(expr, sp.Derivative | sp.Subs):
            return expr.doit(deep=isinstance(expr, sp.Subs), integrals=False)
        if isinstance(expr, sp.Piecewise):
            near = from_local(_STEP, self.point)
            return sp.Piecewise(*((e, c.subs(self.variable, near)) for e, c in expr.args))
        *inner, (index, lower, upper) = expr.limits
        if not (count := upper - lower + 1).is_Integer or count < 0:
            return expr
        DEGREE.check(count)
        body = expr.func(expr.function, *inner) if inner else expr.function
        parts = (body.subs(index, lower + k) for k in range(count))
        total = sp.Add(*parts) if isinstance(expr, sp.Sum) else sp.Mul(*parts)
        return total.replace(lambda e: isinstance(e, _COMPOUND), self._spelled_out)

    def expansion(self, order: Fraction | int) -> Expansion:
        return expansion_at(self.expr, self.variable, self.point, order)

    @cached_property
    def _coordinates(self) -> tuple[Combination, DifferentialOperator]:
        quick = Coordinates(self.variable, self.point)
        function, operator = _with_operator(quick.of(self.expr))
        if operator.order > 1 and (quick.mixes_real_radicals(function) or self.expr.has(sp.I)):
            # With these constants among its coefficients, the equation may be shorter.
            other = _with_operator(Coordinates(self.variable, self.point, adjoin=True).of(self.expr))
            if other[1].order < operator.order:
                function, operator = other
        # Long expansions with parameters would cost far more than all else.
        if quick.may_hide_relations and self.point == 0 and self.expr.free_symbols == {self.variable}:
            operator = minimized(self, operator)
        return function, operator

    def _annihilator(self) -> DifferentialOperator:
        return self._coordinates[1]

    @cached_property
    def local(self) -> Formula:
        """The same function of the local variable."""
        if self.point == 0:
            return self
        t = sp.Dummy("t")
        return Formula(self.expr.subs(self.variable, from_local(t, self.point)), t)

    def local_equations(self) -> list[LocalEquation]:
        function, operator = self.local._coordinates
        lower = inhomogeneous_equations((d.terms for d in function.derivatives()), UNIT)
        return [LocalEquation(operator, QQ.poly([])), *lower]

    def minimal_polynomial(self) -> list[Poly]:
        if self._coordinates[0].is_algebraic:
            function = Coordinates(self.variable, self.point, adjoin=True).of(self.expr)
            powers = accumulate(repeat(function), mul, initial=function.algebra.one)
            if relation := first_dependency(p.terms for p in islice(powers, _MOST_ALGEBRAIC_DEGREE + 1)):
                return relation
        return super().minimal_polynomial()


_COMPOUND = (sp.Sum, sp.Product, sp.Piecewise, sp.Derivative, sp.Subs)


def _with_complement(total: sp.Expr) -> sp.Expr:
    constant, rest = total.as_coeff_Add()
    weight, call = rest.as_coeff_Mul()
    return constant * sp.erfc(*call.args) if call.func is sp.erf and weight == -constant else total


def _with_operator(function: Combination) -> tuple[Combination, DifferentialOperator]:
    if not function:
        return function, DifferentialOperator([1])
    return function, DifferentialOperator.annihilating(d.terms for d in function.derivatives())
