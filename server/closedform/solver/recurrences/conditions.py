"""From a recurrence and conditions at any indices to the one sequence that they define.

The terms are swept out as linear forms in those that are still unknown, and each condition removes
one unknown. Where the leading coefficient vanishes, the equation is itself a condition, and the term
that it should have given is a new unknown (Petkovšek 1991, section 2.7).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from closedform.core.limits import TERMS
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.recurrences.elimination import Elimination, Inconsistent
from closedform.solver.recurrences.equation import Condition, LinearRecurrence, LinearRule
from closedform.solver.recurrences.problem import InitialValueProblem

__all__ = ["Condition", "Inconsistent", "Singular", "determined", "recurrence_in_range"]


class Singular(SolverError):
    """The equation at `n` should give the term at `index`, but that term drops out of it."""

    def __init__(self, n: int, index: int) -> None:
        super().__init__(f"the recurrence does not determine the term at index {index}")
        self.n = n
        self.index = index


def recurrence_in_range(rule: LinearRule, stated: int | None, given: Iterable[int]) -> LinearRecurrence:
    """The rule from the author's index `stated` on, or else from the first term that is not given."""
    indices, order = set(given), rule.operator.order
    if not indices:
        return rule.from_index(rule.natural_start() if stated is None else stated + rule.offset)
    first = min(indices)
    missing = next(index for index in range(first, first + len(indices) + 1) if index not in indices)
    if stated is not None:
        # A range that covers the initial values themselves is loosely written, not contradictory.
        start = stated + rule.offset
        return rule.from_index(max(start, first) if missing - first >= order else start)
    start = missing - order
    while start < first and rule.operator.coeffs[0](start):
        start += 1
    return rule.from_index(start)


def determined(recurrence: LinearRecurrence, conditions: Sequence[Condition]) -> InitialValueProblem | None:
    """The sequence defined; None if the conditions are too few. Raises `Inconsistent` or `Singular`."""
    if not conditions:
        return None
    order = recurrence.order
    given = {index for condition in conditions for index in condition.weights}
    singular = [n + order for n in recurrence.operator.leading.integer_roots() if n >= recurrence.start]
    beyond = [index for index in singular if index > max(given)]
    last = min([max(*given, recurrence.start + order - 1) + order, *(index - 1 for index in beyond)])
    first = min(recurrence.start, *given)
    TERMS.check(last - first)
    terms, due = Elimination(), defaultdict(list)
    for condition in conditions:
        due[condition.index].append(condition)
    for index in range(first, last + 1):
        if index - order < recurrence.start or (index in given and index in singular):
            terms.add_free(index)  # a given value stands in the place of a singular equation
        else:
            _impose_equation(terms, recurrence, index - order)
        for condition in due[index]:
            terms.meet(condition)

    unknown = [index for index in terms.forms if terms.value(index) is None]
    start = max(unknown, default=first - 1) + 1
    if start > max(min(given), last + 1 - order):
        free = {key for index in unknown if index >= min(given) for key in terms.forms[index]} - {None}
        if free <= set(singular):
            index = next(index for index in singular if index in free)
            raise Singular(index - order, index)
        return None
    if beyond:
        raise Singular(beyond[0] - order, beyond[0])
    if min(given) <= max(start, 0) + 1:  # one step back is seldom meant: T(1) is given, and n ≥ 1
        start = max(start, min(given))
    start = max(start, min(0, *given))
    values = [terms.value(index) for index in range(start, last + 1)]
    holds_from = max(recurrence.start, start, *(index - order + 1 for index in singular if index in given))
    return InitialValueProblem(replace(recurrence, start=holds_from), start, values)


def _impose_equation(terms: Elimination, recurrence: LinearRecurrence, n: int) -> None:
    weights = {n + i: c(n) for i, c in enumerate(recurrence.operator.coeffs) if c}
    index = n + recurrence.order
    try:
        excess = terms.impose(Condition(weights, recurrence.right_side(n)))
    except Unsupported:
        if weights[index]:
            raise
        raise Singular(n, index) from None
    if excess:
        raise Singular(n, index)
    if not weights[index]:
        terms.add_free(index)
