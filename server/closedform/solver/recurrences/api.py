"""Linear recurrences, with SymPy expressions in and out.

Every function takes the same description of a recurrence:

- `equation`: an `Eq`, or an expression that is zero. It is linear in the unknown's shifts, and its
  coefficients are rational functions of the index. Other symbols are parameters with generic values.
- `unknown`: the unknown at its index, such as `a(n)`.
- `values`: given terms at any indices, as `{0: 1, 10: 89}`.
- `start`: the least n for which the equation holds. By default it gives each term after the first
  run of given values.

They raise `Unsupported` where no method applies, and `NoSolution` if the values contradict the equation.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, to_sympy
from closedform.solver.asymptotics.growth import growth
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.conditions import Condition, determined, recurrence_in_range
from closedform.solver.recurrences.equation import LinearRecurrence, linear_rule
from closedform.solver.recurrences.problem import InitialValueProblem

Values = Mapping[int, sp.Expr | int]


class Solution(NamedTuple):
    """`expr` is the term at every index from `start` on."""

    expr: sp.Expr
    start: int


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
    found = ladder.closed_form(_problem(equation, unknown, values, start))
    return Solution(found.expr(unknown.args[0]), found.start)


def general_solution(equation: sp.Expr, unknown: sp.Expr, *, start: int | None = None) -> GeneralSolution:
    """Independent solutions of the homogeneous equation, and a particular solution.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> general_solution(a(n + 2) - 4 * a(n + 1) + 4 * a(n) - 1, a(n))
    GeneralSolution(basis=(2**n, 2**n*n), particular=1, start=0)
    """
    recurrence, n = _recurrence(equation, unknown, {}, start), unknown.args[0]
    space = ladder.solution_space(recurrence)
    particular = space.particular_expr(n) if recurrence.forcing else sp.S.Zero
    return GeneralSolution(tuple(space.basis(n)), particular, space.start)


def recurrence_terms(
    equation: sp.Expr, unknown: sp.Expr, values: Values, count: int, *, start: int | None = None
) -> dict[int, sp.Expr]:
    """The first `count` terms, by index.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> recurrence_terms(a(n + 2) - a(n + 1) - a(n), a(n), {0: 2, 4: 7}, 4)
    {0: 2, 1: 1, 2: 3, 3: 4}
    """
    problem = _problem(equation, unknown, values, start)
    return {index: to_sympy(problem.term(index)) for index in range(problem.start, problem.start + count)}


def generating_function(
    equation: sp.Expr,
    unknown: sp.Expr,
    values: Values,
    x: sp.Symbol,
    *,
    start: int | None = None,
    exponential: bool = False,
) -> sp.Expr:
    """Σ a(n) xⁿ, or Σ a(n) xⁿ/n!, over the sequence's indices that are not negative.

    >>> a, (n, x) = sp.Function("a"), sp.symbols("n x")
    >>> generating_function(a(n + 1) - 3 * a(n), a(n), {0: 1}, x, exponential=True)
    exp(3*x)
    """
    sequence = _problem(equation, unknown, values, start).c_finite
    if sequence is None:
        raise Unsupported("no closed form of the generating function was found")
    return sequence.egf(x) if exponential else sequence.ogf().factored(x)


def recurrence_growth(
    equation: sp.Expr, unknown: sp.Expr, values: Values, *, start: int | None = None
) -> sp.Expr:
    """An estimate by which the terms, divided, tend to 1.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> recurrence_growth((n + 2) * a(n + 1) - (4 * n + 2) * a(n), a(n), {0: 1})
    4**n/(sqrt(pi)*n**(3/2))
    """
    return growth(_problem(equation, unknown, values, start), unknown.args[0])


def _recurrence(equation: sp.Expr, unknown: sp.Expr, values: Values, start: int | None) -> LinearRecurrence:
    zero = equation.lhs - equation.rhs if isinstance(equation, sp.Eq) else equation
    rule = linear_rule(zero, unknown.func, unknown.args[0])
    if rule is None:
        raise Unsupported("the equation is not a linear recurrence with rational coefficients")
    return recurrence_in_range(rule, start, map(int, values))


def _problem(equation: sp.Expr, unknown: sp.Expr, values: Values, start: int | None) -> InitialValueProblem:
    conditions = [Condition({int(i): QQ.one}, element(sp.sympify(v, strict=True))) for i, v in values.items()]
    problem = determined(_recurrence(equation, unknown, values, start), conditions)
    if problem is None:
        raise Unsupported("the values do not single out one solution")
    return problem
