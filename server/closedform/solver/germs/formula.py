"""A function given by a formula.

Its differential equation is the first linear dependency among the coordinates of f, f', f'', ...
(Koepf, Power series in computer algebra, 1992; Teguia Tabuguia, Power series representations of
hypergeometric type and non-holonomic functions in computer algebra, 2020, chapter 4). Its order is
the least possible if the generators are independent. Where they may not be, as when an integral or a
hypergeometric function happens to be elementary, a shorter equation is looked for as well. It is guessed
from the expansion and then proved, as in Bostan, Rivoal and Salvy, Minimization of differential equations
and algebraic values of E-functions (2024), but with a fixed bound on the degree: a failure does not prove
that the order is least.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, islice, repeat
from math import ceil
from operator import mul

import sympy as sp

from closedform.core.limits import DEGREE
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import first_dependency, nullspace
from closedform.solver.algebra.poly import Poly
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import is_finite
from closedform.solver.expansions.expansion import Expansion
from closedform.solver.expansions.local import expansion_at, from_local
from closedform.solver.germs.coordinates import Coordinates
from closedform.solver.germs.differential_algebra import UNIT, Combination
from closedform.solver.germs.germ import Germ, LocalEquation, inhomogeneous_equations
from closedform.solver.holonomic.conversion import theta_form
from closedform.solver.operators.ore import DifferentialOperator

_STEP = sp.Rational(1, 10**30)
_MOST_ALGEBRAIC_DEGREE = 16
_MOST_UNKNOWNS = 80
_SPARE = 6


class FormulaGerm(Germ):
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
    def local(self) -> FormulaGerm:
        """The same function of the local variable."""
        if self.point == 0:
            return self
        t = sp.Dummy("t")
        return FormulaGerm(self.expr.subs(self.variable, from_local(t, self.point)), t)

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


def minimized(function: Germ, operator: DifferentialOperator) -> DifferentialOperator:
    """A right factor of the operator, in the local variable, that still kills the function."""
    try:
        while operator.order > 1 and (guess := _guessed(function, operator)):
            factor = operator.gcrd(guess)
            if not _kills(factor, function, operator):
                break
            operator = factor
    except Unsupported:  # there is no expansion to guess from
        return operator
    return operator


def _derivatives(function: Germ, count: int, order: int) -> list[Expansion]:
    """f and its next derivatives, each up to t^order."""
    found = [function.expansion(order + count).require_powers()]
    while len(found) < count:
        found.append(found[-1].derivative())
    return found


def _guessed(function: Germ, operator: DifferentialOperator) -> DifferentialOperator | None:
    count = operator.order
    width = min(operator.degree + count + 2, _MOST_UNKNOWNS // count)
    order = count * width + _SPARE
    rows: dict[object, list[Element]] = defaultdict(lambda: [QQ.zero] * (count * width))
    for i, derivative in enumerate(_derivatives(function, count, order + 1)):
        for scale, series in derivative.parts.items():
            for power, c in series.split(order)[0]:
                for j in range(min(width, int(order - power) + 1)):
                    rows[scale, power.numerator + j * power.denominator, power.denominator][i * width + j] = c
    for vector in nullspace(list(rows.values()), count * width)[:1]:
        field = QQ.holding(*vector)
        return DifferentialOperator(field.poly(vector[i * width : (i + 1) * width]) for i in range(count))
    return None


def _kills(factor: DifferentialOperator, function: Germ, operator: DifferentialOperator) -> bool:
    """The image of the function solves a known equation, so it is 0 if it starts at no exponent of that."""
    parts = theta_form(operator.image_annihilator(factor.coeffs))
    exponents = [Fraction(int(root.p), int(root.q)) for root in parts[min(parts)].rational_roots()]
    order = ceil(max(exponents, default=0))
    derivatives = _derivatives(function, factor.order + 1, order + 1)
    image = Expansion(
        part
        for p, derivative in zip(factor.coeffs, derivatives, strict=True)
        for j, c in enumerate(p.coeffs())
        for part in derivative.shifted(j).scaled(c).parts.items()
    )
    return image.valuation > order
