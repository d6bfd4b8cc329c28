"""Nonlinear recurrences and divide and conquer, in SymPy's terms."""

from __future__ import annotations

import sympy as sp

from closedform.solver.api.recurrences import Solution, Values
from closedform.solver.nonlinear.closed_form import closed_form
from closedform.solver.nonlinear.divide import Division, Growth
from closedform.solver.nonlinear.iteration import Iteration


def solve_nonlinear_recurrence(equation: sp.Eq, unknown: sp.Expr, values: Values) -> Solution:
    """The closed form of a Riccati, multiplicative, periodic or solvable quadratic recurrence.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> solve_nonlinear_recurrence(sp.Eq(a(n + 1), a(n) ** 2), a(n), {0: 3})
    Solution(expr=3**(2**n), start=0)
    """
    return closed_form(Iteration.read(equation.lhs, equation.rhs, unknown, _exact(values), None))


def solve_on_powers(equation: sp.Eq, unknown: sp.Expr, values: Values, k: sp.Symbol) -> Solution:
    """T(b^k), for a rule that divides its index by b.

    >>> T, (n, k) = sp.Function("T"), sp.symbols("n k")
    >>> solve_on_powers(sp.Eq(T(n), 2 * T(n / 2) + n), T(n), {1: 0}, k)
    Solution(expr=2**k*k, start=0)
    """
    return Division.read(equation.lhs, equation.rhs, unknown, _exact(values), None).on_powers(k)


def order_of_growth(equation: sp.Eq, unknown: sp.Expr, values: Values | None = None) -> Growth:
    """Of a rule that divides its index. Parameters, and first values that are left out, count as positive.

    >>> T, n = sp.Function("T"), sp.Symbol("n")
    >>> order_of_growth(sp.Eq(T(n), T(n / 3) + T(2 * n / 3) + n), T(n))
    Growth(expr=n*log(n), is_tight=True)
    """
    return Division.read(equation.lhs, equation.rhs, unknown, _exact(values or {}), None).growth()


def _exact(values: Values) -> dict[int, sp.Expr]:
    return {int(index): sp.sympify(value, strict=True) for index, value in values.items()}
