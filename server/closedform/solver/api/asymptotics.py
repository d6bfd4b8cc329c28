"""Asymptotic estimates, with SymPy expressions in and out. They raise `Unsupported` where there is none."""

from __future__ import annotations

import sympy as sp

from closedform.solver.asymptotics.functions import coefficient_growth
from closedform.solver.asymptotics.growth import expression_estimate
from closedform.solver.germs.formula import Formula
from closedform.solver.telescoping.definite import resolve_sums


def asymptotic(expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """An elementary formula by which `expr`, divided, tends to 1 as the integer n grows.

    A constant that is only known numerically is a `Float`.

    >>> n = sp.Symbol("n")
    >>> asymptotic(sp.harmonic(n) * sp.binomial(2 * n, n), n)
    4**n*log(n)/(sqrt(pi)*sqrt(n))
    """
    return expression_estimate(expr, n, resolve_sums).expr


def coefficient_asymptotic(expr: sp.Expr, x: sp.Symbol, n: sp.Symbol) -> sp.Expr:
    """Likewise for the coefficient of xⁿ in the expansion of `expr` at 0.

    >>> x, n = sp.symbols("x n")
    >>> coefficient_asymptotic(1 / (2 - sp.exp(x)), x, n)
    log(2)**(-n - 1)/2
    """
    return coefficient_growth(Formula(expr, x), n).expr
