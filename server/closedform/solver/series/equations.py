"""The left sides of equations, with factored coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import sympy

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.algebra.ore import DifferentialOperator, ShiftOperator
from closedform.solver.algebra.poly import Poly


def _factored(constant: sympy.Expr) -> sympy.Expr:
    return constant if constant.is_Rational else sympy.factor(constant)


def combination(terms: Iterable[tuple[Poly, sympy.Expr]], x: sympy.Symbol) -> sympy.Expr:
    products = []
    for c, unknown in terms:
        if c:
            unit, powers = c.sympy_factors(x)
            products.append(sympy.Mul(_factored(to_sympy(unit)), *powers, unknown))
    return sympy.Add(*products)


def _derivative(y: sympy.Expr, order: int) -> sympy.Expr:
    return sympy.Derivative(y, (y.args[0], order)) if order else y


def differential_expression(operator: DifferentialOperator, y: sympy.Expr) -> sympy.Expr:
    """The operator applied to y, an unknown function of one variable."""
    return combination(((c, _derivative(y, i)) for i, c in enumerate(operator.coeffs)), y.args[0])


def recurrence_expression(operator: ShiftOperator, a: sympy.Expr) -> sympy.Expr:
    """The operator applied to a, an unknown function of one index."""
    (n,) = a.args
    return combination(((c, a.func(n + i)) for i, c in enumerate(operator.coeffs)), n)


def algebraic_expression(polynomial: Sequence[Poly], y: sympy.Expr) -> sympy.Expr:
    return combination(((c, y**i) for i, c in enumerate(polynomial)), y.args[0])


def nonlinear_expression(polynomial: Mapping[tuple[int, ...], Poly], y: sympy.Expr) -> sympy.Expr:
    """The sum of c·y⁽ⁱ⁾y⁽ʲ⁾⋯ for the coefficient c of each (i, j, ...)."""
    products = ((c, sympy.Mul(*(_derivative(y, i) for i in orders))) for orders, c in polynomial.items())
    return combination(products, y.args[0])
