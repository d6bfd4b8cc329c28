"""Series and equations of functions: SymPy expressions in, SymPy expressions out.

Branches are the principal ones just right of the point, or for large x at `oo`. Symbols other than
the variable are generic parameters, taken as positive where a branch depends on them.
`Unsupported` tells why there is no answer.
"""

from __future__ import annotations

from operator import index

import sympy

from closedform.solver.series.coefficients import coefficient_recurrence as _recurrence
from closedform.solver.series.equations import differential_expression, recurrence_expression
from closedform.solver.series.formula import Formula


def _formula(expr: sympy.Expr, x: sympy.Symbol, point: sympy.Expr | int) -> Formula:
    return Formula(sympy.sympify(expr, strict=True), x, sympy.sympify(point, strict=True))


def taylor(expr: sympy.Expr, x: sympy.Symbol, point: sympy.Expr | int = 0, order: int = 8) -> sympy.Expr:
    """The Taylor, Laurent, Puiseux or logarithmic terms of `expr` at `point`.

    What is left out is O((x - point)^order), or O(x^-order) at `oo`.

    >>> from sympy import sin
    >>> from sympy.abc import x
    >>> taylor(1 / sin(x), x, order=4)
    7*x**3/360 + x/6 + 1/x
    """
    return _formula(expr, x, point).series(index(order)).to_sympy(x)


def differential_equation(expr: sympy.Expr, y: sympy.Expr, point: sympy.Expr | int = 0) -> sympy.Eq:
    """A homogeneous linear equation with polynomial coefficients for `y`, such as y(x), that `expr` solves.

    Its order is the least possible, unless an integral or a special function in `expr` reduces to
    simpler ones in a way that the solver does not know.

    >>> from sympy import Function, asin, exp
    >>> from sympy.abc import x
    >>> differential_equation(exp(asin(x)), Function("y")(x))
    Eq(x*Derivative(y(x), x) + (x - 1)*(x + 1)*Derivative(y(x), (x, 2)) + y(x), 0)
    """
    (x,) = y.args
    return sympy.Eq(differential_expression(_formula(expr, x, point).operator, y), 0, evaluate=False)


def coefficient_recurrence(
    expr: sympy.Expr, x: sympy.Symbol, a: sympy.Expr, point: sympy.Expr | int = 0
) -> tuple[sympy.Eq, int]:
    """A recurrence for `a`, such as a(n), and the least n from which it is known to hold.

    a(n) is the coefficient of (x - point)^n in `expr`, or of x^-n at `oo`.

    >>> from sympy import Function, sqrt
    >>> from sympy.abc import n, x
    >>> coefficient_recurrence((1 - sqrt(1 - 4 * x)) / (2 * x), x, Function("a")(n))
    (Eq((n + 2)*a(n + 1) - 2*(2*n + 1)*a(n), 0), 0)
    """
    operator, start = _recurrence(_formula(expr, x, point))
    return sympy.Eq(recurrence_expression(operator, a), 0, evaluate=False), start
