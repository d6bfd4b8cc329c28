"""Recurrences, with SymPy expressions in and out.

The functions for linear recurrences all take the same description:

- `equation`: an `Eq`, or an expression that is zero. It is linear in the unknown's shifts, and its
  coefficients are rational functions of the index. Other symbols are parameters with generic values.
- `unknown`: the unknown at its index, such as `a(n)`.
- `values`: given terms at any indices, as `{0: 1, 10: 89}`.
- `start`: the least n for which the equation holds. By default it gives each term after the first
  run of given values.

They raise `Unsupported` where no method applies. `NoSolution` is a proof: the values contradict the
equation, or nothing was found and no sum of hypergeometric terms can be the answer.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import Element, to_sympy
from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.asymptotics.growth import growth
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.far_terms import far_term
from closedform.solver.nonlinear.closed_form import closed_form
from closedform.solver.nonlinear.divide import Division, Growth
from closedform.solver.nonlinear.iteration import NonlinearRecurrence
from closedform.solver.operators import polynomial, rational, van_hoeij
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.families import SolutionSpace, without_constant
from closedform.solver.recurrences.solving import Solution, Values, read_problem, read_recurrence, solve
from closedform.solver.special.sequences import special_basis, special_form
from closedform.solver.sums.strategy import finished


class GeneralSolution(NamedTuple):
    """From `start` on, `particular` plus any combination of `basis` solves the recurrence.

    The basis is complete if it is as long as the order. `particular` is 0 for a homogeneous recurrence,
    and None if none was found.
    """

    basis: tuple[sp.Expr, ...]
    particular: sp.Expr | None
    start: int


def solve_recurrence(
    equation: sp.Expr, unknown: sp.Expr, values: Values, *, start: int | None = None
) -> Solution:
    """The closed form of the sequence with these values.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> solve_recurrence(sp.Eq(a(n), 2 * a(n - 1) + 1), a(n), {0: 0})
    Solution(expr=2**n - 1, start=0)
    """
    return finished(solve(equation, unknown, values, start=start), unknown.args[0])


def general_solution(equation: sp.Expr, unknown: sp.Expr, *, start: int | None = None) -> GeneralSolution:
    """Independent solutions of the homogeneous equation, and a particular solution.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> general_solution(a(n + 2) - 4 * a(n + 1) + 4 * a(n) - 1, a(n))
    GeneralSolution(basis=(2**n, 2**n*n), particular=1, start=0)
    """
    recurrence = read_recurrence(equation, unknown, {}, start)
    return _general(ladder.solution_space(recurrence), recurrence, unknown)


def polynomial_solutions(equation: sp.Expr, unknown: sp.Expr) -> GeneralSolution:
    """All polynomial solutions, for a rational right side. What is missing is proved not to exist.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> polynomial_solutions(3 * a(n + 2) - n * a(n + 1) + (n - 1) * a(n), a(n))
    GeneralSolution(basis=(n**2 - 11*n + 27,), particular=0, start=0)
    """
    recurrence, right = _with_rational_side(equation, unknown)
    found = polynomial.polynomial_solutions(recurrence.operator.__rmul__(right.den), [right.num])
    return _from_functions(
        [(RationalFunction(each.y), each.constants[0]) for each in found], recurrence, unknown
    )


def rational_solutions(equation: sp.Expr, unknown: sp.Expr) -> GeneralSolution:
    """All rational solutions, for a rational right side. What is missing is proved not to exist.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> rational_solutions((n + 2) * a(n + 1) - n * a(n) - 2, a(n))
    GeneralSolution(basis=(1/(n*(n + 1)),), particular=1, start=1)
    """
    recurrence, right = _with_rational_side(equation, unknown)
    found = rational.rational_solutions(recurrence.operator, [right])
    return _from_functions([(each.y, each.constants[0]) for each in found], recurrence, unknown)


def hypergeometric_solutions(equation: sp.Expr, unknown: sp.Expr) -> GeneralSolution:
    """A basis of all sums of hypergeometric terms that solve the recurrence, with algebraic numbers too.

    The right side may be such a sum. A search that cannot be completed raises `Unsupported`.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> hypergeometric_solutions(a(n + 2) - (n + 1) * (a(n + 1) + a(n)), a(n)).basis
    (factorial(n),)
    """
    recurrence = read_recurrence(equation, unknown, {}, None)
    if not van_hoeij.hypergeometric_solutions(recurrence.operator).is_complete:
        raise Unsupported("the search for hypergeometric solutions could not be completed")
    return _general(ladder.search(recurrence, ladder.HYPERGEOMETRIC, ladder.TERMS), recurrence, unknown)


def interlaced_solutions(equation: sp.Expr, unknown: sp.Expr) -> GeneralSolution:
    """The hypergeometric solutions, and those that are hypergeometric on each residue class (m-fold).

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> interlaced_solutions((n + 2) * a(n + 2) - 2 * a(n), a(n)).basis[0]
    Piecewise((1/factorial(n/2), Eq(Mod(n, 2), 0)), (0, True))
    """
    recurrence = read_recurrence(equation, unknown, {}, None)
    return _general(ladder.search(recurrence, ladder.PRODUCTS, ladder.TERMS), recurrence, unknown)


def dalembertian_solutions(equation: sp.Expr, unknown: sp.Expr) -> GeneralSolution:
    """The solutions that are nested sums over hypergeometric terms.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> dalembertian_solutions((n + 2) * a(n + 2) - (2 * n + 3) * a(n + 1) + (n + 1) * a(n), a(n)).basis
    (1, harmonic(n))
    """
    recurrence = read_recurrence(equation, unknown, {}, None)
    return _general(ladder.search(recurrence, ladder.DALEMBERTIAN, ladder.PARTICULAR), recurrence, unknown)


def recurrence_terms(
    equation: sp.Expr, unknown: sp.Expr, values: Values, count: int, *, start: int | None = None
) -> dict[int, sp.Expr]:
    """The first `count` terms, by index.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> recurrence_terms(a(n + 2) - a(n + 1) - a(n), a(n), {0: 2, 4: 7}, 4)
    {0: 2, 1: 1, 2: 3, 3: 4}
    """
    problem = read_problem(equation, unknown, values, start)
    return {index: to_sympy(problem.term(index)) for index in range(problem.start, problem.start + count)}


def recurrence_term(
    equation: sp.Expr, unknown: sp.Expr, values: Values, index: int, *, start: int | None = None
) -> sp.Expr:
    """One term, however far: by doubling or binary splitting.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> recurrence_term(a(n + 2) - a(n + 1) - a(n), a(n), {0: 0, 1: 1}, 100)
    354224848179261915075
    """
    problem = read_problem(equation, unknown, values, start)
    return to_sympy(far_term(problem.sequence, index) if problem.sequence else problem.term(index))


def recurrence_growth(
    equation: sp.Expr, unknown: sp.Expr, values: Values, *, start: int | None = None
) -> sp.Expr:
    """An estimate by which the terms, divided, tend to 1.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> recurrence_growth((n + 2) * a(n + 1) - (4 * n + 2) * a(n), a(n), {0: 1})
    4**n/(sqrt(pi)*n**(3/2))
    """
    return growth(read_problem(equation, unknown, values, start), unknown.args[0])


def _general(space: SolutionSpace, recurrence: LinearRecurrence, unknown: sp.Expr) -> GeneralSolution:
    n = unknown.args[0]
    particular = space.particular_expr(n) if recurrence.forcing else sp.S.Zero
    return GeneralSolution(tuple(space.basis(n)), particular, space.start)


def _with_rational_side(equation: sp.Expr, unknown: sp.Expr) -> tuple[LinearRecurrence, RationalFunction]:
    recurrence = read_recurrence(equation, unknown, {}, None)
    right = recurrence.forcing.expr if recurrence.forcing else sp.S.Zero
    return recurrence, rational_function(right, unknown.args[0])


def _from_functions(
    found: list[tuple[RationalFunction, Element]], recurrence: LinearRecurrence, unknown: sp.Expr
) -> GeneralSolution:
    """Each function comes with the multiple of the right side that it gives: 0 or 1."""
    n = unknown.args[0]
    basis = tuple(without_constant(y.factored(n), n) for y, multiple in found if not multiple)
    particular = next((y.factored(n) for y, multiple in found if multiple), None)
    start = max([recurrence.start, *(past_roots(y.den, recurrence.start) for y, _ in found)])
    return GeneralSolution(basis, particular, start)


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


def solve_nonlinear_recurrence(equation: sp.Eq, unknown: sp.Expr, values: Values) -> Solution:
    """The closed form of a Riccati, multiplicative, periodic or solvable quadratic recurrence.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> solve_nonlinear_recurrence(sp.Eq(a(n + 1), a(n) ** 2), a(n), {0: 3})
    Solution(expr=3**(2**n), start=0)
    """
    return closed_form(NonlinearRecurrence.read(equation.lhs, equation.rhs, unknown, _exact(values), None))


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
