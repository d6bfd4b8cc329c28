"""The growth of a function's coefficients: from its formula if it has one, and from their recurrence."""

from __future__ import annotations

from math import gcd

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.asymptotics.estimate import Estimate
from closedform.solver.asymptotics.growth import first_estimate, sequence_estimate
from closedform.solver.asymptotics.transfer import coefficient_estimate
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.local import LocalSeries, from_local
from closedform.solver.germs.coefficients import coefficient_sequence
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ
from closedform.solver.recurrences.problem import InitialValueProblem

_FIRST_TERMS = 12
_LONGEST_PERIOD = 8
_NEAR = sp.Rational(1, 10**6)


def coefficient_growth(function: Germ, n: sp.Symbol) -> Estimate:
    series = function.series(_FIRST_TERMS)
    if series.may_have_logs or not series.is_laurent:
        raise Unsupported("the expansion has logarithms or fractional powers, so no one list of coefficients")

    def by_formula() -> Estimate | None:
        if not isinstance(function, FormulaGerm):
            return None
        x = function.variable
        local = function.expr.xreplace({x: from_local(x, function.point)})
        return coefficient_estimate(local, x, n) if _holds_all_around(local, x, series) else None

    try:
        problem = InitialValueProblem.of(coefficient_sequence(function))
    except Unsupported:
        return first_estimate([by_formula])
    if gcd(*(i for i, c in enumerate(coefficient_sequence(function).operator.coeffs) if c)) > _LONGEST_PERIOD:
        raise Unsupported("the coefficients vanish with too long a period for one estimate")
    return sequence_estimate(problem, n, known=by_formula)


def _holds_all_around(formula: sp.Expr, t: sp.Symbol, series: LocalSeries) -> bool:
    """Whether it equals its series off the positive axis too, as √(t² + t³) and arcsin(1 - t²) do not."""
    if formula.is_rational_function(t) or formula.free_symbols != {t} or not series.terms:
        return True
    if formula.has(sp.Integral):  # quadrature would take seconds
        return False
    place = _NEAR * (-1 + 2 * sp.I)
    terms = [to_sympy(c) * place ** int(power) for (power, _), c in sorted(series.terms.items())[:4]]
    ratio = (formula.xreplace({t: place.evalf(120)}) / sp.Add(*terms).evalf(120)).evalf(30)
    return not ratio.is_number or bool(abs(ratio - 1).evalf() < _NEAR / 100) or len(terms) < 2
