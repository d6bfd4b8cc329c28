"""The formulas of the function records by SymPy's heads, and the parts of calls that expansions need."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy import Expr

from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.records import Z, instance, rules


def _hypergeometric_equation(upper: Any, lower: Any, z: Expr) -> list[Expr]:
    """θ ∏(θ + b - 1) - z ∏(θ + a), divided by z, with θ^k = Σ S(k, j) z^j D^j."""
    theta = sp.Dummy()
    left = sp.Poly(theta * sp.prod(theta + b - 1 for b in lower), theta)
    right = sp.Poly(sp.prod(theta + a for a in upper), theta)
    stirling = sp.functions.combinatorial.numbers.stirling
    order = max(left.degree(), right.degree())
    return [
        sum(stirling(k, j) * (left.nth(k) * z ** (j - 1) - right.nth(k) * z**j) for k in range(j, order + 1))
        for j in range(order + 1)
    ]


SYNONYMS, LOGARITHMIC, BY_DERIVATIVE = rules("rewrite"), rules("logarithmic"), rules("by_derivative")
AT_ZERO, AT_INFINITY = rules("at_zero"), rules("at_infinity")
EQUATIONS = rules("equation") | {sp.hyper: _hypergeometric_equation}
PRIMITIVES = rules("derivative").keys() - EQUATIONS.keys()
"""The functions that are integrals of simpler ones."""


def derivative(function: Any, parameters: tuple[Any, ...]) -> Expr:
    """The derivative of a function in `PRIMITIVES`, in Z."""
    if function is sp.polylog and not (parameters[0].is_Integer and parameters[0] > 1):
        raise Unsupported("the polylogarithm's order is not a whole number")
    if function is sp.polylog and parameters[0] == 2:
        return -sp.log(1 - Z) / Z
    return instance(rules("derivative")[function], parameters)


def description(expr: Expr) -> str:
    """What to call a part of a formula that has the variable in a place where no method reaches."""
    if isinstance(expr, sp.Sum | sp.Product):
        return f"a {type(expr).__name__.lower()} with no fixed number of terms"
    if isinstance(expr, sp.Piecewise):
        return "cases that depend on a parameter"
    return f"{'a parameter of ' if expr.is_Function else ''}{expr.func.__name__}"


def integral_parts(integral: Expr, variable: sp.Symbol) -> tuple[Expr, Expr | None, Expr]:
    """The integrand in Z and the bounds. An indefinite integral has no lower bound."""
    bound, *ends = integral.limits[-1]
    inner = integral.limits[:-1]
    integrand = (sp.Integral(integral.function, *inner) if inner else integral.function).subs(bound, Z)
    if variable != Z and variable in integrand.free_symbols:
        raise Unsupported("the variable occurs under the integral sign")
    return (integrand, *ends) if len(ends) == 2 else (integrand, None, ends[0] if ends else bound)
