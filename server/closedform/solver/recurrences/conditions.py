"""From a recurrence and conditions at any indices to the one sequence that they define.

The terms are swept out as linear forms in those that are still unknown, and each condition removes one
unknown: after a(2) = a(1) + a(0) and a(2) = 5, the term a(1) is 5 - a(0). Where the leading coefficient
vanishes, the equation is itself a condition, and the term that it should have given is a new unknown
(Petkovšek 1991, section 2.7).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from closedform.core.limits import TERMS
from closedform.solver.algebra.fields import QQ, Element, field_of
from closedform.solver.algebra.towers import lowered
from closedform.solver.errors import NoSolution, SolverError, Unsupported
from closedform.solver.recurrences.equation import Condition, LinearRecurrence, LinearRule, index_of
from closedform.solver.recurrences.problem import InitialValueProblem

_Form = dict[Any, Element]
"""A linear form in the terms that are still free. The key None holds its constant."""
__all__ = ["Condition", "Inconsistent", "Singular", "determined", "recurrence_in_range"]


class Inconsistent(NoSolution):
    """By the recurrence and the earlier conditions, the left side of `condition` is `forced`."""

    def __init__(self, condition: Condition, forced: Element) -> None:
        owner = f" of {condition.term[0]}" if isinstance(condition.term, tuple) else ""
        super().__init__(f"the value{owner} at index {condition.index} contradicts the recurrence")
        self.condition, self.forced = condition, forced


def contradiction(condition: Condition, excess: Element) -> Exception:
    """What to raise where the left side of a condition is larger than its right side by `excess`."""
    field = field_of(lowered(excess))
    if not field.is_faithful or any(parameter.free_symbols for parameter in field.parameters):
        return Unsupported("the given values agree only for special values of the parameters")
    return Inconsistent(condition, condition.value + excess)


class Elimination:
    """`forms` holds each term that has occurred, in those that are still free."""

    def __init__(self) -> None:
        self.forms: dict[Any, _Form] = {}

    def add_free(self, term: Any) -> None:
        self.forms[term] = {term: QQ.one}

    def value(self, term: Any) -> Element | None:
        """None if the conditions so far do not fix the term."""
        form = self.forms.get(term)
        return None if form is None or form.keys() - {None} else form.get(None, QQ.zero)

    def meet(self, condition: Condition) -> None:
        if excess := self.impose(condition):
            raise contradiction(condition, excess)

    def impose(self, condition: Condition) -> Element:
        """Solves for the latest new term, or else the latest free one. With neither, returns the excess."""
        new = [term for term, weight in condition.weights.items() if weight and term not in self.forms]
        for term in new:
            self.add_free(term)
        zero = self._substituted({None: -condition.value}, condition.weights)
        if not (free := new or [term for term in zero if term is not None]):
            return zero.get(None, QQ.zero)
        latest = max(free, key=index_of)
        pivot = -zero.pop(latest)
        self.forms[latest] = {term: weight / pivot for term, weight in zero.items()}
        for term, form in () if new else self.forms.items():
            if latest in form:
                self.forms[term] = self._substituted(form, {latest: form.pop(latest)})
        return QQ.zero

    def _substituted(self, total: _Form, weights: Mapping[Any, Element]) -> _Form:
        """The total plus these multiples of terms."""
        for term, weight in weights.items():
            for key, value in self.forms[term].items() if weight else ():
                total[key] = total.get(key, 0) + weight * value
        return {key: value for key, value in total.items() if value}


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
