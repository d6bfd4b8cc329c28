"""The growth of a function's coefficients: from its formula if it has one, and from their recurrence."""

from __future__ import annotations

import sympy as sp

from closedform.solver.asymptotics.estimate import Estimate
from closedform.solver.asymptotics.growth import first_estimate, sequence_estimate
from closedform.solver.asymptotics.transfer import coefficient_estimate
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences.problem import InitialValueProblem
from closedform.solver.series.coefficients import coefficient_sequence
from closedform.solver.series.formula import Formula
from closedform.solver.series.germ import Germ

_FIRST_TERMS = 12


def coefficient_growth(function: Germ, n: sp.Symbol) -> Estimate:
    series = function.series(_FIRST_TERMS)
    if series.may_have_logs or not series.is_laurent:
        raise Unsupported("the expansion has logarithms or fractional powers, so no one list of coefficients")

    def by_formula() -> Estimate | None:
        if not isinstance(function, Formula):
            return None
        x = function.variable
        local = function.expr.xreplace({x: 1 / x if function.point is sp.oo else function.point + x})
        return coefficient_estimate(local, x, n)

    try:
        problem = InitialValueProblem.of(coefficient_sequence(function))
    except Unsupported:
        return first_estimate([by_formula])
    return sequence_estimate(problem, n, known=by_formula)
