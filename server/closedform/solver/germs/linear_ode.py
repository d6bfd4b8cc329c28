"""Functions that a linear differential equation with rational coefficients defines near a point."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, factorial, floor
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from closedform.core.limits import ORDER
from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element, as_rational, to_sympy
from closedform.solver.algebra.linear import nullspace
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.errors import NoSolution, Unsupported
from closedform.solver.expansions.constants import constant
from closedform.solver.expansions.expansion import Expansion, Scale, T
from closedform.solver.expansions.local import LocalSeries
from closedform.solver.expansions.puiseux import Puiseux
from closedform.solver.expansions.truncated import truncated
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.frobenius import ExponentialPart, FrobeniusSeries, exponential_parts
from closedform.solver.germs.germ import Germ, LocalEquation
from closedform.solver.holonomic.conversion import theta_form
from closedform.solver.operators.ore import DifferentialOperator


def linear_parts(expr: sp.Expr, y: sp.Expr) -> tuple[list[sp.Expr], sp.Expr] | None:
    """The coefficients of y, y', ... and the rest, if derivatives occur and all occur linearly."""
    orders = {d: int(d.derivative_count) for d in expr.atoms(sp.Derivative) if d.expr == y}
    if not orders:
        return None
    ORDER.check(max(orders.values()))
    letters = [sp.Dummy() for _ in range(max(orders.values()) + 1)]
    flat = expr.xreplace({y: letters[0], **{d: letters[i] for d, i in orders.items()}})
    weights = [flat.diff(letter) for letter in letters]
    if flat.has(y.func, sp.Integral) or any(weight.has(*letters) for weight in weights):
        return None
    return weights, flat.xreplace(dict.fromkeys(letters, sp.S.Zero))


@dataclass(frozen=True)
class LinearODE:
    """operator(y) = right, near a point."""

    operator: DifferentialOperator
    right: sp.Expr
    variable: sp.Symbol
    point: sp.Expr

    @staticmethod
    def read(expr: sp.Expr, y: sp.Expr, point: sp.Expr) -> LinearODE | None:
        """`expr = 0`, if it is such an equation for y, an unknown function of one variable."""
        (x,) = y.args
        parts = linear_parts(expr, y)
        if parts is None or not all(weight.is_rational_function(x) for weight in parts[0]):
            return None
        coeffs, denominator = common_denominator([rational_function(weight, x) for weight in parts[0]])
        right = -parts[1] * denominator.factored(x)
        operator = DifferentialOperator(coeffs)
        return LinearODE(operator, right, x, point) if operator.order > 0 else None

    @cached_property
    def local(self) -> LinearODE:
        """The same equation in the local variable, which keeps the letter."""
        x, zero = self.variable, sp.S.Zero
        if self.point is not sp.oo:
            operator = DifferentialOperator(c.shift(constant(self.point)) for c in self.operator.coeffs)
            return LinearODE(operator, self.right.subs(x, x + self.point), x, zero)
        degree, operator = self.operator.degree, DifferentialOperator([])
        power = DifferentialOperator([1])
        for c in self.operator.coeffs:
            operator += power.__rmul__(c.field.poly(c[degree - i] for i in range(degree + 1)))
            power = DifferentialOperator([0, -(QQ.x**2)]) * power
        return LinearODE(operator, self.right.subs(x, 1 / x) * x**degree, x, zero)

    @cached_property
    def homogeneous(self) -> LinearODE:
        return LinearODE(self.operator, sp.S.Zero, self.variable, self.point)

    @cached_property
    def annihilator(self) -> DifferentialOperator:
        if self.right == 0:
            return self.operator.primitive()
        return (FormulaGerm(self.right, self.variable, self.point).operator * self.operator).primitive()


class _Forcing:
    """The coefficients of the right side, as far as they are asked for."""

    def __init__(self, equation: LinearODE) -> None:
        self._formula = FormulaGerm(equation.local.right, equation.variable)
        self._series = self._expanded(16)
        self.first = self._series.first_index

    def _expanded(self, order: int) -> LocalSeries:
        series = self._formula.series(order)
        if series.may_have_logs or not series.is_laurent:
            raise Unsupported("the right side has logarithms or fractional powers there")
        return series

    def __call__(self, power: int) -> Element:
        if power >= self._series.order:
            self._series = self._expanded(2 * power)
        return self._series.coefficient(power)


class LocalSolution(Germ):
    def __init__(self, equation: LinearODE, series: FrobeniusSeries, part: ExponentialPart) -> None:
        super().__init__(equation.variable, equation.point)
        self.equation, self._series, self._part = equation, series, part

    def expansion(self, order: Fraction | int) -> Expansion:
        q, first = self._part.ramification, self._series.exponent
        exponent = sp.Add(*(to_sympy(c) * T ** sp.Rational(p) for p, c in self._part.terms))
        if (rational := as_rational(first)) is None:
            exponent, rational = exponent + to_sympy(first / q) * sp.log(T), QQ.zero
        start = Fraction(int(rational.p), int(rational.q) * q)
        rows = self._series.coefficients(max(floor((order - start) * q) + 1, 1))
        parts = []
        for j in range(max(1, *map(len, rows))):
            weight = fmpq(1, factorial(j) * q**j)
            body = truncated([u[j] * weight if j < len(u) else QQ.zero for u in rows], len(rows))
            parts.append((Scale(j, sp.expand_mul(exponent)), Puiseux(body, 0, q).shifted(start)))
        return Expansion(parts)

    def _annihilator(self) -> DifferentialOperator:
        return self.equation.annihilator

    def local_equations(self) -> list[LocalEquation]:
        local = self.equation.local
        found = [LocalEquation(local.annihilator, QQ.poly([]))]
        if local.right != 0 and local.right.is_rational_function(self.variable):
            right: RationalFunction = rational_function(local.right, self.variable)
            found.append(LocalEquation(local.operator.__rmul__(right.den), right.num))
        return found


class Solutions(NamedTuple):
    """The particular solution, or zero, plus any combination of the basis."""

    particular: Germ | None
    basis: Sequence[Germ]


def local_solutions(equation: LinearODE) -> Solutions:
    """All formal solutions."""
    whole = ExponentialPart(equation.local.operator)
    basis = [
        LocalSolution(equation.homogeneous, FrobeniusSeries(part.operator, root, {(0, j): QQ.one}), part)
        for part in exponential_parts(whole)
        for root, multiplicity in sorted(part.exponents(), key=lambda each: as_rational(each[0]) or 0)
        for j in range(multiplicity)
    ]
    if equation.right == 0:
        return Solutions(None, basis)
    right = _Forcing(equation)
    series = FrobeniusSeries(whole.operator, QQ(right.first - min(theta_form(whole.operator))), {}, right)
    return Solutions(LocalSolution(equation, series, whole), basis)


def power_series_solutions(equation: LinearODE, conditions: Mapping[int, Element]) -> Solutions:
    """The power series solutions whose derivatives of these orders have these values at the point."""
    whole, right = ExponentialPart(equation.local.operator), _Forcing(equation)
    parts = theta_form(whole.operator)
    lowest = min(parts)
    count = max([0, *conditions, *parts[lowest].integer_roots()]) + 1
    ORDER.check(ceil(count / 5))
    rows = [
        [*(parts[m - n](n) if m - n in parts else QQ.zero for n in range(count)), -right(m)]
        for m in range(min(lowest, right.first), lowest + count)
    ]
    rows += [[*(QQ(factorial(k) * (n == k)) for n in range(count)), -v] for k, v in conditions.items()]
    *homogeneous, last = nullspace(rows, count + 1) or [[QQ.zero]]
    if not last[-1]:
        raise NoSolution("no power series solves the equation with these values")

    def solution(vector: list[Element]) -> LocalSolution:
        free, forced = {(n, 0): c for n, c in enumerate(vector[:-1])}, bool(vector[-1])
        series = FrobeniusSeries(whole.operator, QQ.zero, free, right if forced else None)
        return LocalSolution(equation if forced else equation.homogeneous, series, whole)

    is_zero = equation.right == 0 and not any(last[:-1])
    return Solutions(None if is_zero and homogeneous else solution(last), list(map(solution, homogeneous)))
