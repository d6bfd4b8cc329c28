"""What a function's definition fixes: one function, the solutions of a linear equation, or several roots."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.facts import Message
from closedform.analysis.functions import power_sums
from closedform.analysis.functions.formulas import explicit_body, inlined, with_real_roots
from closedform.analysis.sequences.catalogue import scope_of
from closedform.core.task import Definition, Task
from closedform.core.tree import Num, Ref
from closedform.solver.algebra.fields import Element
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.expansions.constants import constant, imaginary_part
from closedform.solver.germs.algebraic import AlgebraicFunction
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ
from closedform.solver.germs.implicit import solved
from closedform.solver.germs.linear_ode import LocalSolution, Solutions, power_series_solutions


@dataclass(frozen=True)
class Defined:
    point: sp.Expr
    germ: Germ | None = None
    solutions: Solutions | None = None
    branches: Sequence[AlgebraicFunction] = ()  # the germ may be one of them
    is_explicit: bool = False  # whether there is no better formula than the document's
    remark: Message = ()  # on the choice of the germ


def defined(task: Task, subject: Definition) -> Defined:
    if len(subject.variables) != 1:
        raise Unsupported("only functions of one variable are expanded")
    x = sp.Symbol(subject.variables[0])
    point = None if task.options.point is None else inlined(task.options.point, task.uses)
    if (body := explicit_body(subject)) is not None:
        body = with_real_roots(body, x, sp.S.Zero if point is None else point)
        return _by_formula(inlined(body, task.uses, subject.variables), x, point, task)
    if len(subject.rules) != 1:
        raise Unsupported("the function is not given by one formula or one equation")
    others, (rule,) = [d for d in task.uses if d.name != subject.name], subject.rules
    place, conditions = _conditions(subject, others)
    if place is not None and point is not None and place != point:
        raise Unsupported("the equation's values are given at another point")
    point = next((p for p in (place, point) if p is not None), sp.S.Zero)
    left, right = (with_real_roots(side, x, point) for side in (rule.lhs, rule.rhs))
    equation = inlined(left, others, subject.variables) - inlined(right, others, subject.variables)
    y = sp.Function(subject.name)(x)
    _require_known(equation, x, y.func)
    if isinstance(found := solved(equation, y, point, conditions), Solutions):
        if conditions:
            return Defined(point, solutions=found, remark=("the power series with the values given",))
        only = _only_power_series(found)
        return Defined(point, only, found, remark=("the power series solution",) if only else ())
    roots = [germ for germ in found if isinstance(germ, AlgebraicFunction)]
    if roots:
        return _by_roots(roots, point, bool(conditions), _evident_value(equation, y))
    (germ,) = found
    is_only_one = isinstance(germ, LocalSolution) and germ.equation.local.operator.leading[0]
    return Defined(point, germ, remark=() if is_only_one else ("the power series solution",))


def _require_known(expr: sp.Expr, x: sp.Symbol, unknown: object = None) -> None:
    for call in sorted(expr.atoms(AppliedUndef), key=str):
        if x in call.free_symbols and call.func != unknown:
            raise Unsupported(f"{call.name} is not given by a formula")


def _by_formula(expr: sp.Expr, x: sp.Symbol, point: sp.Expr | None, task: Task) -> Defined:
    _require_known(expr, x)
    if (sums := power_sums.infinite_sums(expr, x)) and point != -sp.oo:
        scope = scope_of(task)
        with suppress(Unsupported):  # The sum may still be expanded term by term.
            point = power_sums.centre(expr, x, scope) if point is None else point
            series = power_sums.power_series(expr, x, point, scope) if sums == [expr] else None
            return Defined(point, series or FormulaGerm(power_sums.summed(expr, x, point, scope), x, point))
    point = sp.S.Zero if point is None else point
    return Defined(point, FormulaGerm(expr, x, point), is_explicit=True)


def _conditions(subject: Definition, uses: Sequence[Definition]) -> tuple[sp.Expr | None, dict[int, Element]]:
    """The point, and the value of each derivative that is given there."""
    places, values = set(), {}
    for given in subject.values:
        term = given.lhs
        if not (isinstance(term, Ref) and isinstance(order := term.order or Num(0), Num)):
            raise Unsupported("a condition is no value of the function or of a derivative")
        places.add(inlined(term.args[0], uses))
        values[order.value] = constant(inlined(given.rhs, uses))
    if len(places) > 1:
        raise Unsupported("the conditions are given at different points")
    return next(iter(places), None), values


def _only_power_series(solutions: Solutions) -> Germ | None:
    """Of an inhomogeneous equation that needs no value to single it out, such as x²y' + y = x."""
    if isinstance(particular := solutions.particular, LocalSolution) and particular.point == 0:
        with suppress(SolverError):
            only, others = power_series_solutions(particular.equation, {})
            return None if others else only
    return None


def _evident_value(equation: sp.Expr, y: sp.Expr) -> sp.Expr | None:
    """The value at 0, where the equation is linear there as it is written: y = x/(1 - y²) has y(0) = 0."""
    letter = sp.Dummy()
    at_zero = equation.xreplace({y: letter}).subs(y.args[0], 0)
    slope = at_zero.diff(letter)
    return -at_zero.subs(letter, 0) / slope if slope.is_Rational and slope != 0 else None


def _by_roots(
    roots: list[AlgebraicFunction], point: sp.Expr, has_values: bool, evident: sp.Expr | None
) -> Defined:
    series = [root for root in roots if root.is_power_series]
    if len(series) > 1 and not has_values and point == 0 and evident is not None:
        series = [root for root in series if root.meets({0: constant(evident)})]
    if len(series) > 1 and not has_values:  # y + y³ = x means the real one
        real = [root for root in series if not imaginary_part(root.series(1).coefficient(0))]
        series = real if len(real) == 1 and not real[0].series(1).terms else series
    if len(series) != 1 or not (has_values or point == 0):
        return Defined(point, branches=roots)
    remark = () if len(roots) == 1 else ("the power series branch",)
    return Defined(point, series[0], branches=roots, remark=remark)
