"""Guesses a linear recurrence with polynomial coefficients (Kauers and Paule, section 2.6)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import gcd
from typing import NamedTuple

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.guessing.ansatz import SPARE, Shape, lifted, shapes
from closedform.solver.operators.ore import ShiftOperator

MOST_UNKNOWNS = 150
_SURPLUS = 12  # rows that are enough to make a relation by chance unlikely


class RecurrenceGuess(NamedTuple):
    """The operator kills the terms from the first on. It is not primitive if some of them are exceptions."""

    operator: ShiftOperator
    spare: int


def guess_recurrence(
    terms: Sequence[Element], start: int = 0, *, spare: int = SPARE, most_unknowns: int = MOST_UNKNOWNS
) -> RecurrenceGuess | None:
    """The recurrence with the fewest unknowns, of the terms from index `start`."""
    places = [i for i, term in enumerate(terms) if term]
    if len(places) > 1 and (stride := gcd(*(place - places[0] for place in places))) > 1:
        skip = places[0] % stride
        found = guess_recurrence(terms[skip::stride], spare=spare, most_unknowns=most_unknowns)
        return found and RecurrenceGuess(found.operator.spread(stride, start + skip), found.spare)
    image = QQ.holding(*terms).reduction()
    residues = [int(image(term)) for term in terms]
    best = None
    for order in range(1, min(len(terms) // 2, most_unknowns)):
        rows = len(terms) - order
        width = min(rows - spare + 1, most_unknowns) // (order + 1)
        for shape in (
            recurrence_shapes(residues, image.prime, start, order, width, spare) if width > 0 else ()
        ):
            operator = lifted_recurrence(shape, lambda n: terms[n - start], start, order, range(rows))
            if operator is None or operator.order < order:  # a shorter one has not met the last terms
                continue
            if (confirmed := _predicted(operator, terms, start, shape.fitted)) >= spare:
                best = RecurrenceGuess(operator, confirmed)
                most_unknowns = -(-shape.unknowns // (order + 1)) * (order + 1) - 1
                break
    return best


def _predicted(operator: ShiftOperator, terms: Sequence[Element], start: int, fitted: list[int]) -> int:
    """How many terms that were not used the recurrence computes, past its singular indices."""
    singular = [root - start for root in operator.leading.integer_roots()]
    first = max([-1, *fitted, *singular]) + 1
    shifts = [i for i, c in enumerate(operator.coeffs) if c]
    return sum(any(terms[row + i] for i in shifts) for row in range(first, len(terms) - operator.order))


def recurrence_shapes(
    residues: Sequence[int], prime: int, start: int, order: int, width: int, spare: int
) -> Iterator[Shape]:
    """For terms modulo a prime, with `width` coefficients in each polynomial."""
    rows = min(len(residues) - order, 2 * (order + 1) * width + _SURPLUS)
    columns = [list(residues[i : i + rows]) for i in range(order + 1)]
    for _ in range((order + 1) * (width - 1)):
        columns.append([value * n % prime for n, value in enumerate(columns[-order - 1], start)])
    return shapes(columns, prime, spare)


def lifted_recurrence(
    shape: Shape, term: Callable[[int], Element], start: int, order: int, checked: range
) -> ShiftOperator | None:
    def entry(row: int, column: int) -> Element:
        power, shift = divmod(column, order + 1)
        return term(start + row + shift) * (start + row) ** power

    coeffs = lifted(shape, entry, order + 1, checked)
    return ShiftOperator(coeffs) if coeffs else None
