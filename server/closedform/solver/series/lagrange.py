"""The general term of the solution of u = t φ(u), by Lagrange's inversion formula.

The coefficient of t^n is that of u^(n-1) in φ(u)^n, divided by n (Flajolet and Sedgewick, Analytic
Combinatorics, 2009, A.6).
"""

from __future__ import annotations

from fractions import Fraction

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.expansion import PLAIN
from closedform.solver.germs.formula import Formula
from closedform.solver.germs.undetermined import ImplicitSeries
from closedform.solver.series.formal import FormalSeries, K, PowerSum, at_index

_U, _N = sp.Dummy("u", positive=True), sp.Dummy("n")


def inverse_series(function: ImplicitSeries) -> FormalSeries:
    """Of an equation that is linear in the variable, where φ is a binomial's power or an exponential."""
    x, y, value = function.variable, function.unknown, function.series(1).coefficient(0)
    flat = function.equation.xreplace({y: to_sympy(value) + _U}).subs(x, x + function.point)
    slope, rest = flat.diff(x), flat.subs(x, 0)
    if flat.has(y.func, sp.Derivative, sp.Integral) or slope.has(x) or rest == 0:
        raise Unsupported("no general term was found for the solution of this equation")
    lead, term = _coefficient_of_power(sp.powsimp(-_U * slope / rest))
    coefficient = at_index(lead**K * term.xreplace({_N: K}), K + 1)
    return FormalSeries([((PLAIN, Fraction(0)), value)], [PowerSum(coefficient, Fraction(1), Fraction(1))])


def _coefficient_of_power(phi: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """φ(0), and the coefficient of u^(n-1) in (φ/φ(0))^n, divided by n."""
    lead = to_sympy(Formula(phi, _U).series(1).coefficient(0))
    base, exponent = phi.as_independent(_U, as_Add=False)[1].as_base_exp()
    if lead != 0 and not base.has(_U) and not (rate := exponent.diff(_U) * sp.log(base)).has(_U):
        return lead, (rate * _N) ** (_N - 1) / sp.factorial(_N)
    if lead != 0 and not exponent.has(_U) and not (rate := base.diff(_U)).has(_U):
        return lead, (rate / base.subs(_U, 0)) ** (_N - 1) * sp.binomial(exponent * _N, _N - 1) / _N
    raise Unsupported("no general term was found for the solution of this equation")
