"""The general solution of a recurrence with constant coefficients.

Polynomials times powers of the characteristic roots (Kauers and Paule, The Concrete Tetrahedron, chapter 4).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import solve
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.recurrences.c_finite import CFinite, as_c_finite
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.exponential import Exponentials, exponentials
from closedform.solver.recurrences.families import (
    Part,
    SingleSolution,
    SolutionFamily,
    images_of,
    parts_of,
)


def solutions(recurrence: LinearRecurrence, found: Sequence[SolutionFamily]) -> Sequence[SolutionFamily]:
    characteristic = recurrence.characteristic
    return () if characteristic is None or found else exponentials(characteristic)


def particular(recurrence: LinearRecurrence) -> Sequence[Part] | None:
    """By undetermined coefficients: a root that is characteristic raises the degree by its multiplicity."""
    operator, forcing = recurrence.operator, recurrence.forcing
    if operator.degree or not forcing or forcing.sequence is None:
        return None
    if (right := as_c_finite(forcing.sequence)) is None:
        return None
    left = operator.field.poly(c[0] for c in operator.coeffs)
    first = max(right.holds_from, recurrence.start)
    ansatz = [
        Exponentials(factor, times + left.split_power(factor)[0], first)
        for factor, times in right.characteristic.over(left.field.join(right.characteristic.field)).factor()
    ]
    points = range(first, first + right.characteristic.degree)
    rows = images_of(ansatz, operator, points)
    weights = solve(rows, [right.sequence[n] for n in points], sum(family.dimension for family in ansatz))
    assert weights is not None, "the operator maps the ansatz onto all right sides of this form"
    parts = parts_of(ansatz, weights)
    return parts if parts or first == recurrence.start else None


def particular_by_convolution(recurrence: LinearRecurrence) -> Sequence[Part] | None:
    """Σ g(n - k) f(k) for any right side f, where g is the response to a single impulse."""
    operator, forcing, first = recurrence.operator, recurrence.forcing, recurrence.start
    if operator.degree or forcing is None or recurrence.characteristic is None:
        return None
    if all(factor.degree == 1 for factor, _ in recurrence.characteristic.factor()):
        return None  # nested sums are then simpler
    impulse = [*[QQ.zero] * (operator.order - 1), 1 / operator.leading[0]]
    response = HolonomicSequence.from_values(operator, 1, impulse)
    green = CFinite(response, recurrence.characteristic.monic(), 1).closed_form
    formula = partial(forcing.convolved, green.expr, first)

    def value(n: int) -> Element:
        return sum((response[n - k] * forcing(k) for k in range(first, n)), QQ.zero)

    return [Part(SingleSolution(formula, value, first), (QQ.one,))]
