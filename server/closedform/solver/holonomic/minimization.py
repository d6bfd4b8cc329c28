"""Lowers the order of a sequence's recurrence: a shorter one is guessed from the terms, and then proved.

The degree of the guess is bounded, so a failure does not prove that the order is least. See Bostan,
Rivoal and Salvy, Minimization of differential equations and algebraic values of E-functions (2024).
"""

from __future__ import annotations

from closedform.solver.algebra.fields import Element, Reduction
from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.towers import lowered
from closedform.solver.guessing.ansatz import SPARE
from closedform.solver.guessing.recurrences import MOST_UNKNOWNS, lifted_recurrence, recurrence_shapes
from closedform.solver.holonomic.sequence import HolonomicSequence

_MOST_UNKNOWNS_WITH_PARAMETERS = 40


def minimized(sequence: HolonomicSequence, most_unknowns: int | None = None) -> HolonomicSequence:
    """The same sequence, with the proved recurrence of least order that has at most so many coefficients."""
    if sequence.order == 0:
        return sequence
    if most_unknowns is None:
        most_unknowns = _MOST_UNKNOWNS_WITH_PARAMETERS if sequence.field.parameters else MOST_UNKNOWNS
    first = past_roots(sequence.operator.coeffs[0], sequence.regular_from)
    if not any(sequence.terms(sequence.order, first)):
        return HolonomicSequence(type(sequence.operator)([1]), sequence.start, sequence.__getitem__, first)
    # A right factor can be of higher degree than its multiple.
    widest = 2 * sequence.operator.degree + sequence.order + 4
    image = sequence.field.reduction()
    count = 2 * min(sequence.order * widest, most_unknowns) + 4 * SPARE + sequence.order
    values = residues(sequence, image, first, count) if sequence.order > 1 else []
    lead = next(filter(None, sequence.terms(sequence.order, first)))

    def term(n: int) -> Element:  # a constant factor would only enlarge the field
        return lowered(sequence[n] / lead)

    for order in range(1, min(sequence.order, most_unknowns)):
        width = min(widest, most_unknowns // (order + 1))
        for shape in recurrence_shapes(values, image.prime, first, order, width, SPARE):
            operator = lifted_recurrence(shape, term, first, order, range(0))
            if operator and sequence.satisfies(operator, first):
                return HolonomicSequence(operator, sequence.start, sequence.__getitem__, first)
    return sequence


def residues(sequence: HolonomicSequence, image: Reduction, first: int, count: int) -> list[int]:
    """So many terms modulo a prime, from an index past the singular ones."""
    *lower, leading = (c.modular(image) for c in sequence.operator.coeffs)
    values = [image(term) for term in sequence.terms(sequence.order, first)]
    for k in range(count - sequence.order):
        values.append(-sum(c(first + k) * values[k + i] for i, c in enumerate(lower)) / leading(first + k))
    return list(map(int, values))
