"""The holonomic sequence that a list of terms most likely begins.

A recurrence, a differential equation and an algebraic equation each fix all later terms. Of those that
fit, the one that the most spare terms confirm is believed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from closedform.solver.algebra.fields import Element, poly_of
from closedform.solver.errors import Unsupported
from closedform.solver.germs.algebraic import algebraic_equations
from closedform.solver.germs.germ import LocalEquation
from closedform.solver.guessing.ansatz import SPARE
from closedform.solver.guessing.recurrences import guess_recurrence
from closedform.solver.guessing.series import guess_algebraic, guess_ode, value_and_slope
from closedform.solver.holonomic.conversion import coefficient_recurrence
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator, ShiftOperator

_CONVINCING = 10  # spare terms
_MOST_DIFFERENCES = 2
_FREE_EXCEPTIONS = 3
_LARGEST_DEGREE = 60  # of a polynomial


class SequenceGuess(NamedTuple):
    sequence: HolonomicSequence
    spare: int


def guess_sequence(terms: Sequence[Element], start: int) -> SequenceGuess | None:
    best = None
    for operator, holds_from, spare in _recurrences(terms):
        if (best is None or spare > best.spare) and (sequence := _continued(operator, holds_from, terms)):
            # A long run, as in the values of ⌊log n⌋, fits an equation that has given up on all before it.
            least = minimized(sequence)
            if least.holds_from <= _FREE_EXCEPTIONS or spare >= 2 * least.holds_from:
                best = SequenceGuess(least.shifted(-start), spare)
        if best and best.spare >= _CONVINCING:
            break
    return best


def _recurrences(terms: Sequence[Element]) -> Iterator[tuple[ShiftOperator, int, int]]:
    """For the terms from index 0: an operator, the index from which it holds, and the spare terms."""
    yield from _of_differences(terms)
    if ode := guess_ode(terms):
        yield *_of_equation(LocalEquation(DifferentialOperator(ode.coeffs[1:]), -ode.coeffs[0])), ode.spare
    if (algebraic := guess_algebraic(terms, most_degree=5)) and _is_simple_root(algebraic.coeffs, terms):
        yield *_of_equation(algebraic_equations(algebraic.coeffs)[-1]), algebraic.spare


def _of_differences(terms: Sequence[Element]) -> Iterator[tuple[ShiftOperator, int, int]]:
    """Each difference costs one term, where a polynomial part would cost a recurrence two."""
    power = ShiftOperator([1])
    # The differences of a sparse list would count each term as evidence twice.
    most = _MOST_DIFFERENCES if 3 * sum(map(bool, terms)) > 2 * len(terms) else 0
    for count in range(min(len(terms) - SPARE, _LARGEST_DEGREE) + 1):
        if count and not any(terms):
            yield power, 0, len(terms)
            return
        if count <= most and (found := guess_recurrence(terms)):
            yield found.operator * power, 0, found.spare
        terms, power = [b - a for a, b in pairwise(terms)], ShiftOperator([-1, 1]) * power


def _is_simple_root(polynomial: Sequence[Element], terms: Sequence[Element]) -> bool:
    """Whether P_y(x, f) is visibly nonzero: a power of a poor equation fits twice as many terms."""
    return bool(value_and_slope(polynomial, poly_of(terms), len(terms) // 3)[1])


def _of_equation(equation: LocalEquation) -> tuple[ShiftOperator, int]:
    operator, offset = coefficient_recurrence(equation.operator)
    return operator, max(0, equation.right_side.degree - offset + 1) if equation.right_side else 0


def _continued(
    operator: ShiftOperator, holds_from: int, terms: Sequence[Element]
) -> HolonomicSequence | None:
    def given(index: int) -> Element:
        if index >= len(terms):
            raise Unsupported("the equation leaves a later term free")
        return terms[index]

    try:
        sequence = HolonomicSequence(operator, 0, given, holds_from)
    except Unsupported:
        return None
    return sequence if sequence.terms(len(terms)) == list(terms) else None
