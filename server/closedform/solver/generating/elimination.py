"""The terms of several sequences from linear equations between them, by Gaussian elimination as they come."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from closedform.core.limits import TERMS
from closedform.solver.algebra.fields import QQ, Element, field_of
from closedform.solver.algebra.towers import lowered
from closedform.solver.errors import NoSolution, Unsupported

Term = tuple[str, int]
_Form = dict[Term | None, Element]
"""A linear form in the terms that are still free. The key None holds its constant."""


@dataclass(frozen=True, eq=False)
class TermCondition:
    """Σ weights[term] · term = value."""

    weights: Mapping[Term, Element]
    value: Element

    @property
    def term(self) -> Term:
        return max(self.weights, key=lambda term: term[1])


class Contradiction(NoSolution):
    """By the equations and the earlier conditions, the left side of `condition` is `forced`."""

    def __init__(self, condition: TermCondition, forced: Element) -> None:
        name, index = condition.term
        super().__init__(f"the value of {name} at index {index} contradicts the recurrence")
        self.condition, self.forced = condition, forced


def contradiction(condition: TermCondition, excess: Element) -> Exception:
    """What to raise where the left side of a condition is larger than its right side by `excess`."""
    field = field_of(lowered(excess))
    if not field.is_faithful or any(parameter.free_symbols for parameter in field.parameters):
        return Unsupported("the given values agree only for special values of the parameters")
    return Contradiction(condition, condition.value + excess)


class Elimination:
    def __init__(self, equations: Callable[[int], Iterable[TermCondition]], first: int) -> None:
        """`equations(k)` are those of the k-th step."""
        self._equations, self._next = equations, first
        self._solved: dict[Term, _Form] = {}
        self._free: set[Term | None] = set()

    def advance(self, last: int) -> None:
        TERMS.check(last - self._next)
        while self._next <= last:
            if any(self._excess(equation) for equation in self._equations(self._next)):
                raise Unsupported("the equations cannot all hold")
            self._next += 1

    def meet(self, condition: TermCondition) -> None:
        if excess := self._excess(condition):
            raise contradiction(condition, excess)

    def value(self, term: Term) -> Element | None:
        form = self._solved.get(term)
        return None if form is None or form.keys() - {None} else form.get(None, QQ.zero)

    def _excess(self, condition: TermCondition) -> Element:
        """Solves for the latest free term. If there is none, by how much the condition fails."""
        zero: _Form = {None: -condition.value}
        for term, weight in condition.weights.items():
            zero = _added(zero, self._solved.get(term, {term: QQ.one}), weight)
        if not (free := [term for term in zero if term is not None]):
            return zero.get(None, QQ.zero)
        latest = max(free, key=lambda term: (term not in self._free, term[1]))
        self._solved[latest] = {latest: QQ.one}
        for term in self._solved if latest in self._free else [latest]:
            if share := self._solved[term].get(latest):
                self._solved[term] = _added(self._solved[term], zero, -share / zero[latest])
        self._free.update(zero)
        return QQ.zero


def _added(form: _Form, other: _Form, factor: Element) -> _Form:
    values = ((key, form.get(key, 0) + factor * other.get(key, 0)) for key in {**form, **other})
    return {key: value for key, value in values if value}
