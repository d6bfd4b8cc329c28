"""The recurrence of a holonomic function's coefficients, and the index from which it holds.

The differential equation of least order need not give the shortest recurrence. A right factor that
is no longer to write is therefore guessed from the terms, and kept if it can be proved.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from closedform.solver.algebra.ore import ShiftOperator
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic import conversion
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence, past_roots
from closedform.solver.series.germ import Germ, LocalEquation

_FIRST_TERMS = 12
_LAST_TERM_TRIED = 60
_MOST_UNKNOWNS = 40
_NO_LIST = "the expansion has logarithms or fractional powers, so no one list of coefficients"


class CoefficientRecurrence(NamedTuple):
    """operator(a)(n) = 0 for n ≥ start, where a(n) is the coefficient of t^n."""

    operator: ShiftOperator
    start: int


def coefficient_recurrence(function: Germ) -> CoefficientRecurrence:
    """The shortest that was found, from the earliest index."""
    _, (operator, start) = _first_recurrence(function)
    if past_roots(operator.leading, start) > _LAST_TERM_TRIED:
        return CoefficientRecurrence(operator, start)
    sequence = coefficient_sequence(function)
    return CoefficientRecurrence(sequence.operator, sequence.holds_from)


@lru_cache(maxsize=8)
def coefficient_sequence(function: Germ) -> HolonomicSequence:
    """The coefficients of a Laurent series, from index 0 or from its pole."""
    first, (operator, start) = _first_recurrence(function)
    series = function.series(past_roots(operator.leading, start) + operator.order + 1)
    if not series.is_laurent:
        raise Unsupported(_NO_LIST)
    sequence = HolonomicSequence(operator, first, series.coefficient, start)
    return minimized(sequence, min((sequence.order + 1) * (sequence.operator.degree + 1), _MOST_UNKNOWNS))


@lru_cache(maxsize=8)
def _first_recurrence(function: Germ) -> tuple[int, CoefficientRecurrence]:
    equations = function.local_equations()
    series = function.series(_FIRST_TERMS)
    if series.may_have_logs or not series.is_laurent:
        raise Unsupported(_NO_LIST)
    candidates = (_translated(equation, series.first_index) for equation in equations)
    return series.first_index, min(candidates, key=lambda r: (r.operator.order, r.operator.degree, r.start))


def _translated(equation: LocalEquation, first: int) -> CoefficientRecurrence:
    full, offset = conversion.coefficient_recurrence(equation.operator)
    operator = full.primitive()
    start = past_roots(full.leading / operator.leading, first)
    if equation.right_side:
        start = max(start, equation.right_side.degree - offset + 1)
    return CoefficientRecurrence(operator, start)
