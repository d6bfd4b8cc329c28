"""Solutions in special functions, with SymPy expressions in and out.

A recurrence is described as for `solve_recurrence`. Both functions raise `Unsupported` if they find
nothing, which proves nothing.
"""

from __future__ import annotations

import sympy as sp

from closedform.solver.api.recurrences import GeneralSolution, Solution, Values, read_problem, read_recurrence
from closedform.solver.errors import Unsupported
from closedform.solver.special.sequences import special_basis, special_form


def special_function_solutions(equation: sp.Expr, unknown: sp.Expr) -> GeneralSolution:
    """One or two solutions of the homogeneous equation in Bessel, Kummer or Gauss functions.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> special_function_solutions(a(n + 2) - (n + 1) * a(n + 1) + a(n), a(n))
    GeneralSolution(basis=(besselj(n, 2), bessely(n, 2)), particular=0, start=0)
    """
    recurrence = read_recurrence(equation, unknown, {}, None)
    if (found := special_basis(recurrence, unknown.args[0])) is None:
        raise Unsupported("no solution in special functions was found")
    return GeneralSolution(tuple(found[0]), None if recurrence.forcing else sp.S.Zero, found[1])


def special_function_form(
    equation: sp.Expr, unknown: sp.Expr, values: Values, *, start: int | None = None
) -> Solution:
    """The sequence with these values, in special functions or orthogonal polynomials.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> special_function_form(n * a(n) - 3 * (2 * n - 1) * a(n - 1) + (n - 1) * a(n - 2), a(n), {0: 1, 1: 3})
    Solution(expr=legendre(n, 3), start=0)
    """
    sequence = read_problem(equation, unknown, values, start).sequence
    if sequence is None or (found := special_form(sequence, unknown.args[0])) is None:
        raise Unsupported("no formula in special functions was found")
    return Solution(*found)
