"""The recurrence of a holonomic function's coefficients, and the index from which it holds.

The differential equation of least order need not give the shortest recurrence. A right factor that
is no longer to write is therefore guessed from the terms, and kept if it can be proved.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import nmod_mat

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import nullspace
from closedform.solver.algebra.ore import ShiftOperator
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic import conversion
from closedform.solver.holonomic.sequence import HolonomicSequence, past_roots
from closedform.solver.series.germ import Germ, LocalEquation

_FIRST_TERMS = 12
_LAST_TERM_TRIED = 60
_MOST_UNKNOWNS = 40
_SPARE = 6


class CoefficientRecurrence(NamedTuple):
    """operator(a)(n) = 0 for n ≥ start, where a(n) is the coefficient of t^n."""

    operator: ShiftOperator
    start: int


def coefficient_recurrence(function: Germ) -> CoefficientRecurrence:
    """The shortest that was found, from the earliest index."""
    equations = function.local_equations()
    series = function.series(_FIRST_TERMS)
    if series.may_have_logs or not series.is_laurent:
        raise Unsupported("the expansion has logarithms or fractional powers, so no one list of coefficients")
    first = series.first_index
    candidates = (_translated(equation, first) for equation in equations)
    operator, start = min(candidates, key=lambda r: (r.operator.order, r.operator.degree, r.start))
    if (regular := past_roots(operator.leading, start)) > _LAST_TERM_TRIED:
        return CoefficientRecurrence(operator, start)
    if regular + operator.order > series.order:
        series = function.series(regular + operator.order)
    sequence = HolonomicSequence(operator, first, series.coefficient, start)
    found = _shortened(sequence) if sequence.field is QQ else None
    return found or CoefficientRecurrence(sequence.operator, sequence.holds_from)


def _translated(equation: LocalEquation, first: int) -> CoefficientRecurrence:
    full, offset = conversion.coefficient_recurrence(equation.operator)
    operator = full.primitive()
    start = past_roots(full.leading / operator.leading, first)
    if equation.right_side:
        start = max(start, equation.right_side.degree - offset + 1)
    return CoefficientRecurrence(operator, start)


def _shortened(sequence: HolonomicSequence) -> CoefficientRecurrence | None:
    size = min((sequence.order + 1) * (sequence.operator.degree + 1), _MOST_UNKNOWNS)
    for order in range(1, min(sequence.order, size // 2)):
        operator, start = _guessed(sequence, order, size // (order + 1)), sequence.regular_from
        if operator and operator.coeffs[0] and sequence.satisfies(operator, start):
            while start > sequence.start and not operator.residual(sequence.__getitem__, start - 1):
                start -= 1
            return CoefficientRecurrence(operator, start)
    return None


def _guessed(sequence: HolonomicSequence, order: int, width: int) -> ShiftOperator | None:
    """An operator of this order at most, with `width` coefficients in each polynomial."""
    unknowns, first = (order + 1) * width, sequence.regular_from
    terms, image = sequence.terms(2 * unknowns + _SPARE + order, first), QQ.reduction()

    def rows(values: list[Element]) -> list[list[Element]]:
        return [
            [values[k + i] * (first + k) ** j for j in range(width) for i in range(order + 1)]
            for k in range(len(values) - order)
        ]

    if nmod_mat(rows(list(map(image, terms))), image.prime).rank() == unknowns:
        return None
    for vector in nullspace(rows(terms), unknowns)[:1]:
        return ShiftOperator(QQ.poly(vector[i :: order + 1]) for i in range(order + 1)).primitive()
    return None
