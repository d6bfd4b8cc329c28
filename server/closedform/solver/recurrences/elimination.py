"""The terms of sequences from linear conditions on them, by Gaussian elimination as the conditions come.

An instance of a recurrence is a condition like any other. After a(2) = a(1) + a(0) and a(2) = 5, the term
a(1) is known as the linear form 5 - a(0).
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from closedform.solver.algebra.fields import QQ, Element, field_of
from closedform.solver.algebra.towers import lowered
from closedform.solver.errors import NoSolution, Unsupported
from closedform.solver.recurrences.equation import Condition, index_of

_Form = dict[Any, Element]
"""A linear form in the terms that are still free. The key None holds its constant."""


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
