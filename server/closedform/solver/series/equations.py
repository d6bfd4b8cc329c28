"""Operators as the left sides of equations, with factored coefficients."""

from __future__ import annotations

from collections.abc import Callable

import sympy

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.algebra.ore import DifferentialOperator, OreOperator, ShiftOperator


def _left_side(operator: OreOperator, x: sympy.Symbol, unknown: Callable[[int], sympy.Expr]) -> sympy.Expr:
    terms = []
    for i, c in enumerate(operator.coeffs):
        if c:
            unit, powers = c.sympy_factors(x)
            terms.append(sympy.Mul(sympy.factor(to_sympy(unit)), *powers, unknown(i)))
    return sympy.Add(*terms)


def differential_expression(operator: DifferentialOperator, y: sympy.Expr) -> sympy.Expr:
    """The operator applied to y, an unknown function of one variable."""
    (x,) = y.args
    return _left_side(operator, x, lambda i: sympy.Derivative(y, (x, i)) if i else y)


def recurrence_expression(operator: ShiftOperator, a: sympy.Expr) -> sympy.Expr:
    """The operator applied to a, an unknown function of one index."""
    (n,) = a.args
    return _left_side(operator, n, lambda i: a.func(n + i))
