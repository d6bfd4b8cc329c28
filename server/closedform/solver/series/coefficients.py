"""The recurrence of a holonomic function's coefficients, and the index from which it holds."""

from __future__ import annotations

from typing import NamedTuple

from closedform.solver.algebra.ore import ShiftOperator
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic import conversion
from closedform.solver.series.germ import Germ, LocalEquation

_FIRST_TERMS = 12
_LAST_TERM_TRIED = 60


class CoefficientRecurrence(NamedTuple):
    """operator(a)(n) = 0 for n ≥ start, where a(n) is the coefficient of t^n."""

    operator: ShiftOperator
    start: int


def coefficient_recurrence(function: Germ) -> CoefficientRecurrence:
    """The shortest that the function's differential equations give, from the earliest index."""
    equations = function.local_equations()
    series = function.series(_FIRST_TERMS)
    if series.may_have_logs or not series.is_laurent:
        raise Unsupported(
            "the expansion has logarithms or fractional powers, so no one sequence of coefficients"
        )
    first = series.first_index
    candidates = (_translated(equation, first) for equation in equations)
    operator, start = min(candidates, key=lambda r: (r.operator.order, r.operator.degree, r.start))
    if first < start <= _LAST_TERM_TRIED:
        if start + operator.order > series.order:
            series = function.series(start + operator.order)
        while start > first and not operator.residual(series.coefficient, start - 1):
            start -= 1
    return CoefficientRecurrence(operator, start)


def _translated(equation: LocalEquation, first: int) -> CoefficientRecurrence:
    full, offset = conversion.coefficient_recurrence(equation.operator)
    operator = full.primitive()
    exceptions = (full.leading / operator.leading).integer_roots()
    if equation.right_side:
        exceptions.append(equation.right_side.degree - offset)
    return CoefficientRecurrence(operator, max([first, *(n + 1 for n in exceptions)]))
