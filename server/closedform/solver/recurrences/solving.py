"""From an equation in SymPy's terms to its closed form: a(n + 1) = 2a(n) with a(0) = 1 gives 2^n."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.conditions import Condition, determined, recurrence_in_range
from closedform.solver.recurrences.equation import LinearRecurrence, linear_rule
from closedform.solver.recurrences.problem import InitialValueProblem

Values = Mapping[int, sp.Expr | int]
_Answer = TypeVar("_Answer")


class Solution(NamedTuple):
    """`expr` is the term at every index from `start` on."""

    expr: sp.Expr
    start: int


def first_answer(*methods: Callable[[], _Answer | None]) -> _Answer | None:
    """The answer of the first method that has one. If none has, the first reason for giving up is raised."""
    reasons = []
    for method in methods:
        try:
            if (found := method()) is not None:
                return found
        except SolverError as reason:
            reasons.append(reason)
    if reasons:
        raise reasons[0]
    return None


def solution_of(problem: InitialValueProblem, n: sp.Symbol) -> Solution:
    found = ladder.closed_form(problem)
    return Solution(found.expr(n), found.start)


def solve(equation: sp.Expr, unknown: sp.Expr, values: Values, *, start: int | None) -> Solution:
    return solution_of(read_problem(equation, unknown, values, start), unknown.args[0])


def read_recurrence(
    equation: sp.Expr, unknown: sp.Expr, values: Values, start: int | None
) -> LinearRecurrence:
    zero = equation.lhs - equation.rhs if isinstance(equation, sp.Eq) else equation
    rule = linear_rule(zero, unknown.func, unknown.args[0])
    if rule is None:
        raise Unsupported("the equation is not a linear recurrence with rational coefficients")
    return recurrence_in_range(rule, start, map(int, values))


def read_problem(
    equation: sp.Expr, unknown: sp.Expr, values: Values, start: int | None
) -> InitialValueProblem:
    conditions = [Condition({int(i): QQ.one}, element(sp.sympify(v, strict=True))) for i, v in values.items()]
    problem = determined(read_recurrence(equation, unknown, values, start), conditions)
    if problem is None:
        raise Unsupported("the values do not single out one solution")
    return problem
