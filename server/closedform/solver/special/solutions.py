"""The solutions of a second-order recurrence in the functions of the table, each in its shortest form."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import inf

from closedform.solver.algebra.fields import QQ, Element, field_of, to_sympy
from closedform.solver.algebra.linear import dot
from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.rational import common_denominator
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.special.bases import Base
from closedform.solver.special.gauge import Sketch, Transformation, sketch
from closedform.solver.special.invariants import Invariants
from closedform.solver.special.neighbours import nearer, shortest
from closedform.solver.special.numbers import sampled
from closedform.solver.special.table import TABLE, awkwardness
from closedform.solver.terms.hypergeometric import HypergeometricTerm

_MOST_CANDIDATES = 100
_MOST_PARAMETERS = 3  # beside an algebraic number
_MOST_SLACK = 100
_LATEST_START = 200
_DEPENDENT = 1e-11


@dataclass(frozen=True)
class SpecialSolution:
    """Σ term(n) · function(n) over the parts. The terms are similar and begin at the same index."""

    parts: tuple[tuple[HypergeometricTerm, Base], ...]
    origin: Base
    """The neighbour of the functions that the table gave."""

    @property
    def start(self) -> int:
        return self.parts[0][0].start

    @property
    def is_finite(self) -> bool:
        """Whether its series terminate, so that its values are exact."""
        return all(base.terminates_from <= self.start for _, base in self.parts)

    def value(self, n: int) -> Element:
        return dot((term(n) for term, _ in self.parts), (base.value(n) for _, base in self.parts))

    def sampled(self, n: int) -> complex:
        """A rough value."""
        return sum(sampled(to_sympy(term(n))) * base.sampled(n) for term, base in self.parts)


class Solver:
    """For an operator of order 2. It finds nothing where products of Gamma functions solve it."""

    def __init__(self, operator: ShiftOperator, start: int) -> None:
        self._operator, self._start = operator.primitive(), start
        self._found: dict[Base, Sketch | None] = {}

    @cached_property
    def _invariants(self) -> Invariants:
        return Invariants(self._operator)

    @cached_property
    def _is_irreducible(self) -> bool:
        return not ladder.search(LinearRecurrence(self._operator, self._start), ladder.PRODUCTS, ()).families

    @cached_property
    def _slack(self) -> int:
        """Exponents at infinity that are far from the table's need a gauge of high degree."""
        data = self._invariants
        gap = data.exponent_gap if data.has_distinct_roots else data.drift if data.degree < 0 else QQ.zero
        return min(_MOST_SLACK, int(abs(field_of(gap).rational_part(gap)).ceil()))

    def _sketch(self, base: Base) -> Sketch | None:
        if base not in self._found:
            system = base.system
            self._found[base] = sketch(system, self._operator, base.field, self._slack) if system else None
        return self._found[base]

    def _matches(self) -> Iterator[list[Base]]:
        """For each base equation that fits, the best form of each of its solutions."""
        matched = set()
        candidates = (each for row in TABLE for each in row(self._invariants))
        for base, solutions in islice(candidates, _MOST_CANDIDATES) if all(self._operator.coeffs) else ():
            direction = (base.function, *(p[1] for p in base.parameters))
            if direction in matched or (base.field.tower and len(base.field.parameters) > _MOST_PARAMETERS):
                continue
            if not self._is_irreducible:
                return
            if self._sketch(base):
                matched.add(direction)
                usable = ([form for form in forms if _is_usable(form)] for forms in solutions(base))
                yield sorted((min(forms, key=awkwardness) for forms in usable if forms), key=awkwardness)

    def solutions(self, is_wanted: Callable[[Base], bool] = bool) -> Iterator[SpecialSolution]:
        """The solutions whose base function is wanted. Some may be multiples of others."""
        for bases in self._matches():
            for origin in filter(is_wanted, bases):
                if modular := self._sketch(origin):
                    base = nearer(origin, modular)
                    if (modular := self._sketch(base)) and (found := modular.exact()):
                        yield from _solution(origin, base, found, self._start)

    def basis(self) -> list[SpecialSolution]:
        """At most two solutions, independent as far as their first digits show."""
        found: list[SpecialSolution] = []
        for solution in self.solutions():
            if not found or are_independent(found[0], solution):
                found.append(solution)
            if len(found) == 2:
                break
        return found


def _is_usable(base: Base) -> bool:
    return base.defined_from < inf and base.steps_to(1) is not None


def are_independent(first: SpecialSolution, second: SpecialSolution) -> bool:
    n = max(first.start, second.start)
    if first.is_finite and second.is_finite:
        return bool(first.value(n) * second.value(n + 1) != first.value(n + 1) * second.value(n))
    left, right = (first.sampled(n + i) * second.sampled(n + 1 - i) for i in (0, 1))
    return abs(left - right) > _DEPENDENT * (abs(left) + abs(right))


def _solution(origin: Base, base: Base, found: Transformation, start: int) -> Iterator[SpecialSolution]:
    combination = shortest(base, found.row)
    if combination is None:
        return
    bounds = [each.defined_from for _, each in combination]
    if base.terminates_from < inf:
        bounds += [each.terminates_from for _, each in combination]
    poles = common_denominator([c for c, _ in combination])[1] * found.ratio.num * found.ratio.den
    if (first := max(past_roots(poles, start), *bounds)) <= start + _LATEST_START:
        parts = tuple((HypergeometricTerm(c, found.ratio, int(first)), each) for c, each in combination)
        yield SpecialSolution(parts, origin)
