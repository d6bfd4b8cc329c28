"""The recurrence of a holonomic function's coefficients, and the index from which it holds.

The differential equation of least order need not give the shortest recurrence. A right factor that
is no longer to write is therefore guessed from the terms, and kept if it can be proved.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.poly import past_roots
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.expansion import PLAIN
from closedform.solver.expansions.local import LocalSeries
from closedform.solver.germs.germ import Germ, LocalEquation
from closedform.solver.holonomic import conversion
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator

_FIRST_TERMS = 12
_LAST_TERM_TRIED = 60
_MOST_UNKNOWNS = 40
_LONGEST_SHOWN = 60
_UNROLLED_FROM = 50
_LONGEST_UNROLLED = 3
_NO_LIST = "the expansion has logarithms or fractional powers, so no one list of coefficients"


class CoefficientRecurrence(NamedTuple):
    """operator(a)(n) = 0 for n ≥ start, where a(n) is the coefficient of t^n."""

    operator: ShiftOperator
    start: int


def coefficient_recurrence(function: Germ) -> CoefficientRecurrence:
    """The shortest recurrence of the coefficients that was found, from the earliest index."""
    _, (operator, start) = _first_recurrence(function)
    if past_roots(operator.leading, start) > _LAST_TERM_TRIED:
        return CoefficientRecurrence(operator, start)
    sequence = coefficient_sequence(function)
    return CoefficientRecurrence(sequence.operator, sequence.holds_from)


def lower_recurrence(function: Germ) -> CoefficientRecurrence | None:
    """A recurrence of lower order than the shortest, if there is one that is at most thrice as long."""
    _, (operator, start) = _first_recurrence(function)
    if past_roots(operator.leading, start) > _LAST_TERM_TRIED:
        return None
    if (sequence := coefficient_sequence(function)).field is not QQ or sequence.order < 3:
        return None
    lower = minimized(sequence, min(3 * sequence.size, _LONGEST_SHOWN))
    return CoefficientRecurrence(lower.operator, lower.holds_from) if lower.order < sequence.order else None


@lru_cache(maxsize=8)
def coefficient_sequence(function: Germ) -> HolonomicSequence:
    """The coefficients of a Laurent series, from index 0 or from its pole."""
    first, (operator, start) = _first_recurrence(function)
    series = function.series(past_roots(operator.leading, start) + operator.order + 1)
    if not series.is_laurent:
        raise Unsupported(_NO_LIST)
    sequence = HolonomicSequence(operator, first, series.coefficient, start)
    most = _MOST_UNKNOWNS // (1 + len(sequence.field.parameters))
    return minimized(sequence, min(sequence.size, most))


@lru_cache(maxsize=8)
def _first_recurrence(function: Germ) -> tuple[int, CoefficientRecurrence]:
    equations = function.local_equations()
    series = function.series(_FIRST_TERMS)
    if series.may_have_logs or not series.is_laurent:
        raise Unsupported(_NO_LIST)
    candidates = (_translated(equation, series.first_index) for equation in equations)
    return series.first_index, min(candidates, key=lambda r: (r.operator.order, r.operator.degree, r.start))


def fastest_series(function: Germ, order: int) -> LocalSeries:
    """As `function.series`, by unrolling a short recurrence where that beats series arithmetic."""
    if order >= _UNROLLED_FROM:
        start = function.expansion(_FIRST_TERMS)
        with suppress(Unsupported):
            if start.is_plain and start.parts[PLAIN].ramification == 1:
                # Arithmetic is quasi-linear over Q, but quadratic over any other field.
                most = _LONGEST_UNROLLED if start.parts[PLAIN].body.field is QQ else _LAST_TERM_TRIED
                if _first_recurrence(function)[1].operator.order <= most:
                    sequence = coefficient_sequence(function)
                    terms = {(Fraction(n), 0): c for n in range(sequence.start, order) if (c := sequence[n])}
                    return LocalSeries(function.point, terms, Fraction(order), may_have_logs=False)
    return function.series(order)


def _translated(equation: LocalEquation, first: int) -> CoefficientRecurrence:
    full, offset = conversion.coefficient_recurrence(equation.operator)
    operator = full.primitive()
    start = past_roots(full.leading / operator.leading, first)
    if equation.right_side:
        start = max(start, equation.right_side.degree - offset + 1)
    return CoefficientRecurrence(operator, start)
