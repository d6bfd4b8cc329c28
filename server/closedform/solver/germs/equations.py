"""The left sides of equations, with factored coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.operators.ore import DifferentialOperator, ShiftOperator


def combination(terms: Iterable[tuple[Poly, sp.Expr]], x: sp.Symbol) -> sp.Expr:
    products = []
    for c, unknown in terms:
        if c:
            unit, powers = c.sympy_factors(x)
            scale = to_sympy(unit)
            products.append(sp.Mul(scale if scale.is_Rational else sp.factor(scale), *powers, unknown))
    return sp.Add(*products)


def _derivative(y: sp.Expr, order: int) -> sp.Expr:
    return sp.Derivative(y, (y.args[0], order)) if order else y


def differential_expression(operator: DifferentialOperator, y: sp.Expr) -> sp.Expr:
    """The operator applied to y, an unknown function of one variable."""
    return combination(((c, _derivative(y, i)) for i, c in enumerate(operator.coeffs)), y.args[0])


def recurrence_expression(operator: ShiftOperator, a: sp.Expr) -> sp.Expr:
    """The operator applied to a, an unknown function of one index."""
    (n,) = a.args
    return combination(((c, a.func(n + i)) for i, c in enumerate(operator.coeffs)), n)


def algebraic_expression(polynomial: Sequence[Poly], y: sp.Expr) -> sp.Expr:
    return combination(((c, y**i) for i, c in enumerate(polynomial)), y.args[0])


def nonlinear_expression(polynomial: Mapping[tuple[int, ...], Poly], y: sp.Expr) -> sp.Expr:
    """The sum of c·y⁽ⁱ⁾y⁽ʲ⁾⋯ for the coefficient c of each (i, j, ...)."""
    products = ((c, sp.Mul(*(_derivative(y, i) for i in orders))) for orders, c in polynomial.items())
    return combination(products, y.args[0])
