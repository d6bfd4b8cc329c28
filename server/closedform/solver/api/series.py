"""Series, estimates, equations and identities: SymPy expressions in, SymPy expressions out.

Branches are the principal ones just right of the point, or for large |x| at `oo` or `-oo`. Symbols other than
the variable are generic parameters, taken as positive where a branch depends on them.
`Unsupported` tells why there is no answer.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import index

import sympy as sp

from closedform.solver.asymptotics.functions import coefficient_growth
from closedform.solver.asymptotics.growth import expression_estimate
from closedform.solver.expansions.constants import constant
from closedform.solver.expansions.expansion import Scale
from closedform.solver.expansions.local import LocalSeries
from closedform.solver.germs.coefficients import coefficient_recurrence as _recurrence
from closedform.solver.germs.coefficients import fastest_series
from closedform.solver.germs.equations import (
    algebraic_expression,
    differential_expression,
    nonlinear_expression,
    recurrence_expression,
)
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ
from closedform.solver.germs.implicit import solved
from closedform.solver.germs.linear_ode import Solutions
from closedform.solver.germs.nonlinear import nonlinear_equation
from closedform.solver.identities.functions import common_equation
from closedform.solver.series.convolutions import convolution_recurrence as _convolution
from closedform.solver.series.general_terms import formal_series
from closedform.solver.series.typesetting import scale_formula, series_formula
from closedform.solver.telescoping.definite import resolve_sums


def _formula(expr: sp.Expr, x: sp.Symbol, point: sp.Expr | int) -> FormulaGerm:
    return FormulaGerm(sp.sympify(expr, strict=True), x, sp.sympify(point, strict=True))


def taylor(expr: sp.Expr, x: sp.Symbol, point: sp.Expr | int = 0, order: int = 8) -> sp.Expr:
    """The Taylor, Laurent, Puiseux or logarithmic terms of `expr` at `point`.

    What is left out is O((x - point)^order), or O(x^-order) at `oo`.

    >>> from sympy import sin
    >>> from sympy.abc import x
    >>> taylor(1 / sin(x), x, order=4)
    7*x**3/360 + x/6 + 1/x
    """
    return fastest_series(_formula(expr, x, point), index(order)).to_sympy(x)


def differential_equation(expr: sp.Expr, y: sp.Expr, point: sp.Expr | int = 0) -> sp.Eq:
    """A homogeneous linear equation with polynomial coefficients for `y`, such as y(x), that `expr` solves.

    Its order is the least possible, unless an integral or a special function in `expr` reduces to
    simpler ones in a way that the solver does not know.

    >>> from sympy import Function, asin, exp
    >>> from sympy.abc import x
    >>> differential_equation(exp(asin(x)), Function("y")(x))
    Eq(x*Derivative(y(x), x) + (x - 1)*(x + 1)*Derivative(y(x), (x, 2)) + y(x), 0)
    """
    (x,) = y.args
    return sp.Eq(differential_expression(_formula(expr, x, point).operator, y), 0, evaluate=False)


def coefficient_recurrence(
    expr: sp.Expr, x: sp.Symbol, a: sp.Expr, point: sp.Expr | int = 0
) -> tuple[sp.Eq, int]:
    """A recurrence for `a`, such as a(n), and the least n from which it is known to hold.

    a(n) is the coefficient of (x - point)^n in `expr`, or of x^-n at `oo`.

    >>> from sympy import Function, sqrt
    >>> from sympy.abc import n, x
    >>> coefficient_recurrence((1 - sqrt(1 - 4 * x)) / (2 * x), x, Function("a")(n))
    (Eq((n + 2)*a(n + 1) - 2*(2*n + 1)*a(n), 0), 0)
    """
    operator, start = _recurrence(_formula(expr, x, point))
    return sp.Eq(recurrence_expression(operator, a), 0, evaluate=False), start


def power_series(expr: sp.Expr, x: sp.Symbol, point: sp.Expr | int = 0) -> sp.Expr:
    """The whole series of `expr` at `point`, with general terms. At `oo` it may be only asymptotic.

    >>> from sympy import sin
    >>> from sympy.abc import x
    >>> power_series(sin(x), x)
    Sum((-1)**_k*x**(2*_k + 1)/factorial(2*_k + 1), (_k, 0, oo))
    """
    function = _formula(expr, x, point)
    return series_formula(formal_series(function), x, function.point)


def nonlinear_differential_equation(expr: sp.Expr, y: sp.Expr) -> sp.Eq:
    """An equation that is polynomial in `y` and its derivatives; a quadratic one if that is found.

    >>> from sympy import Function, tan
    >>> from sympy.abc import x
    >>> nonlinear_differential_equation(tan(x), Function("y")(x))
    Eq(-y(x)**2 + Derivative(y(x), x) - 1, 0)
    """
    (x,) = y.args
    return sp.Eq(nonlinear_expression(nonlinear_equation(_formula(expr, x, 0).expr, x), y), 0, evaluate=False)


def convolution_recurrence(
    expr: sp.Expr, x: sp.Symbol, a: sp.Expr, point: sp.Expr | int = 0
) -> tuple[sp.Eq, int]:
    """As `coefficient_recurrence`, with sums over earlier coefficients, for a function that is not holonomic.

    >>> from sympy import Function, tan
    >>> from sympy.abc import n, x
    >>> convolution_recurrence(tan(x), x, Function("a")(n))
    (Eq((n + 1)*a(n + 1) - Sum(a(_k)*a(-_k + n), (_k, 0, n)), 0), 1)
    """
    found = _convolution(_formula(expr, x, point), a)
    return sp.Eq(found.expr, 0, evaluate=False), found.start


def algebraic_equation(expr: sp.Expr, y: sp.Expr) -> sp.Eq:
    """A polynomial equation for `y`, such as y(x), that the formula in radicals solves.

    >>> from sympy import Function, sqrt
    >>> from sympy.abc import x
    >>> algebraic_equation((1 - sqrt(1 - 4 * x)) / (2 * x), Function("y")(x))
    Eq(x*y(x)**2 - y(x) + 1, 0)
    """
    (x,) = y.args
    return sp.Eq(algebraic_expression(_formula(expr, x, 0).minimal_polynomial(), y), 0, evaluate=False)


def series_solutions(
    equation: sp.Expr,
    y: sp.Expr,
    *,
    values: Sequence[sp.Expr | int] = (),
    point: sp.Expr | int = 0,
    order: int = 8,
) -> list[sp.Expr]:
    """The solutions near `point` of a differential, polynomial or functional equation, cut as by `taylor`.

    `values` are y, y', ... at the point. A polynomial equation gives all branches that have them. A linear
    differential equation that they do not settle gives its general solution, in the symbols C1, C2, ...

    >>> from sympy import Function
    >>> from sympy.abc import x
    >>> y = Function("y")(x)
    >>> series_solutions(y**2 - x - x**2, y, order=2)
    [x**(3/2)/2 + sqrt(x), -x**(3/2)/2 - sqrt(x)]
    """
    equation, point = sp.sympify(equation, strict=True), sp.sympify(point, strict=True)
    expr = equation.lhs - equation.rhs if isinstance(equation, sp.Eq) else equation
    conditions = {k: constant(sp.sympify(value, strict=True)) for k, value in enumerate(values)}
    found = solved(expr, y, point, conditions)
    if not isinstance(found, Solutions):
        return [_cut(germ, index(order)) for germ in found]
    members = (sp.Symbol(f"C{i}") * _cut(germ, index(order)) for i, germ in enumerate(found.basis, 1))
    return [sp.Add(*members, _cut(found.particular, index(order)) if found.particular else 0)]


def _cut(germ: Germ, order: int) -> sp.Expr:
    """An exponential, or a power whose exponent is not rational, stays a factor."""
    expansion = germ.expansion(order)
    exponent, x = next(iter(expansion.parts)).exponent, germ.variable
    series = LocalSeries.of(expansion.shifted(0, Scale(0, -exponent)), germ.point, order)
    return scale_formula(Scale(0, exponent), x, germ.point) * series.to_sympy(x)


@dataclass(frozen=True)
class FunctionProof:
    """Both sides make `equation` zero, and begin with `terms`, which no other solution does."""

    equation: sp.Expr
    terms: sp.Expr


def prove_function_identity(left: sp.Expr, right: sp.Expr, y: sp.Expr) -> FunctionProof:
    """A proof that two holonomic formulas agree just right of 0. `y` is such as y(x).

    Raises `Unsupported` if they differ or no proof is found.

    >>> x, y = sp.Symbol("x"), sp.Function("y")
    >>> prove_function_identity(sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x), y(x))
    FunctionProof(equation=4*y(x) + Derivative(y(x), (x, 2)), terms=2*x)
    """
    (x,) = y.args
    found = common_equation(sp.S(left), sp.S(right), x, sp.S.Zero)
    return FunctionProof(differential_expression(found.operator, y), found.series.to_sympy(x))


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
    return coefficient_growth(FormulaGerm(expr, x), n).expr
