"""Fits solutions of a recurrence to one sequence, and finds the first index at which they agree.

Past the last singular index, `order` consecutive values determine a solution. So a combination of
solutions that has those values of the sequence is the sequence from there on: the fit is a proof.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import nullspace, solve
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.families import (
    ClosedForm,
    Part,
    SolutionFamily,
    common_start,
    parts_of,
    values_of,
)


def fit(
    families: Sequence[SolutionFamily],
    term: Callable[[int], Element],
    *,
    order: int,
    regular_from: int,
    first: int,
    particular: Sequence[Part] = (),
) -> ClosedForm | None:
    """The sequence `term` as the particular solution plus members of the families, if it is that.

    The sequence begins at `first`. From `regular_from` it satisfies a recurrence of this `order` whose
    leading coefficient has no further roots.
    """
    base = common_start((*families, *(part.family for part in particular)), regular_from)
    window = range(base, base + order)
    rows = [values_of(families, n) for n in window]
    targets = [term(n) - value_of(particular, n) for n in window]
    weights = solve(rows, targets, sum(family.dimension for family in families))
    if weights is None:
        return None
    parts = (*parts_of(families, weights), *particular)
    while base > first and (value := value_of(parts, base - 1)) is not None and value == term(base - 1):
        base -= 1
    return ClosedForm(parts, base)


def value_of(parts: Sequence[Part], n: int) -> Element:
    """The sum of the parts at n; None where one of their formulas has no value."""
    total = QQ.zero
    for part in parts:
        if (value := part.value(n)) is None:
            return None
        total += value
    return total


def independent(
    recurrence: LinearRecurrence, found: Sequence[SolutionFamily], new: Sequence[SolutionFamily]
) -> list[int]:
    """The places, among all members of `new`, of those that depend on neither `found` nor earlier ones."""
    families = (*found, *new)
    base = common_start(families, recurrence.regular_from)
    window = range(base, base + recurrence.order)
    rows = [values_of(families, n) for n in window]
    known, width = sum(family.dimension for family in found), sum(family.dimension for family in families)
    spare = {max(i for i, c in enumerate(relation) if c) for relation in nullspace(rows, width)}
    return [i - known for i in range(known, width) if i not in spare]
