"""From a recurrence and conditions at any indices to the one sequence that they define.

The terms are swept out as linear forms in those that are still unknown, and each condition removes
one unknown. Where the leading coefficient vanishes, the equation is itself a condition, and the term
that it should have given is a new unknown (Petkovšek 1991, section 2.7).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from closedform.core.limits import TERMS
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, Element, field_of
from closedform.solver.algebra.towers import lowered
from closedform.solver.errors import NoSolution, SolverError, Unsupported
from closedform.solver.recurrences.equation import LinearRecurrence, LinearRule, linear_parts
from closedform.solver.recurrences.problem import InitialValueProblem

_Form = dict[int | None, Element]
"""A linear form in the terms at some indices. The key None holds its constant."""


@dataclass(frozen=True, eq=False)
class Condition:
    """Σ weights[i] a(i) = value."""

    weights: Mapping[int, Element]
    value: Element

    @staticmethod
    def read(expr: sp.Expr, unknown: sp.FunctionClass) -> Condition | None:
        """The condition `expr = 0`, if it is linear in values of the unknown at integers."""
        parts = linear_parts(expr, [unknown])
        if not parts or not parts[0] or not all(len(v.args) == 1 and v.args[0].is_Integer for v in parts[0]):
            return None
        return Condition({int(v.args[0]): element(c) for v, c in parts[0].items()}, element(-parts[1]))

    @property
    def index(self) -> int:
        return max(self.weights)


class Inconsistent(NoSolution):
    """By the recurrence and the earlier conditions, the left side of `condition` is `forced`."""

    def __init__(self, condition: Condition, forced: Element) -> None:
        super().__init__(f"the value at index {condition.index} contradicts the recurrence")
        self.condition = condition
        self.forced = forced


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
    sweep = _Sweep(recurrence, min(recurrence.start, *given))
    sweep.run(last, conditions, given)

    unknown = [index for index, form in sweep.forms.items() if form.keys() - {None}]
    start = max(sweep.first - 1, *unknown) + 1 if unknown else sweep.first
    if start > max(min(given), last + 1 - order):
        free = {key for index in unknown if index >= min(given) for key in sweep.forms[index]} - {None}
        if free <= set(singular):
            index = next(index for index in singular if index in free)
            raise Singular(index - order, index)
        return None
    if beyond:
        raise Singular(beyond[0] - order, beyond[0])
    if min(given) <= max(start, 0) + 1:  # one step back is seldom meant: T(1) is given, and n ≥ 1
        start = max(start, min(given))
    start = max(start, min(0, *given))
    values = [sweep.forms[index].get(None, QQ.zero) for index in range(start, last + 1)]
    holds_from = max(recurrence.start, start, *(n + 1 for n in sweep.overridden))
    return InitialValueProblem(replace(recurrence, start=holds_from), start, values)


class _Sweep:
    def __init__(self, recurrence: LinearRecurrence, first: int) -> None:
        self.recurrence = recurrence
        self.first = first
        self.forms: dict[int, _Form] = {}
        self.overridden: list[int] = []  # singular equations, in whose place a value is given

    def run(self, last: int, conditions: Sequence[Condition], given: set[int]) -> None:
        TERMS.check(last - self.first)
        due = defaultdict(list)
        for condition in conditions:
            due[condition.index].append(condition)
        for index in range(self.first, last + 1):
            self._advance(index, index in given)
            for condition in due[index]:
                self._meet(condition)

    def _advance(self, index: int, is_given: bool) -> None:
        *lower, leading = self.recurrence.operator.coeffs
        n = index - len(lower)
        self.forms[index] = {index: QQ.one}
        if n < self.recurrence.start:
            return
        pivot = leading(n)
        if not pivot and is_given:
            self.overridden.append(n)
            return
        try:
            right = self.recurrence.right_side(n)
        except Unsupported:
            if pivot:
                raise
            raise Singular(n, index) from None
        rest = self._combined({n + i: -c(n) for i, c in enumerate(lower) if c}, right)
        if pivot:
            self.forms[index] = {key: weight / pivot for key, weight in rest.items()}
        elif not self._impose(rest):
            raise Singular(n, index)

    def _meet(self, condition: Condition) -> None:
        form = self._combined(condition.weights, -condition.value)
        if self._impose(form):
            return
        field = field_of(lowered(form[None]))
        if not field.is_faithful or any(parameter.free_symbols for parameter in field.parameters):
            raise Unsupported("the given values agree only for special values of the parameters")
        raise Inconsistent(condition, form[None] + condition.value)

    def _combined(self, weights: Mapping[int, Element], constant: Element) -> _Form:
        total: _Form = {None: constant}
        for index, weight in weights.items():
            for key, value in self.forms[index].items():
                total[key] = total.get(key, 0) + weight * value
        return {key: value for key, value in total.items() if value}

    def _impose(self, zero: _Form) -> bool:
        """Make the form vanish by eliminating its latest unknown. False if it is a nonzero constant."""
        unknowns = [key for key in zero if key is not None]
        if not unknowns:
            return not zero
        latest = max(unknowns)
        for index, form in self.forms.items():
            if latest in form:
                share = form[latest] / zero[latest]
                values = ((key, form.get(key, 0) - share * zero.get(key, 0)) for key in {*form, *zero})
                self.forms[index] = {key: value for key, value in values if value}
        return True
