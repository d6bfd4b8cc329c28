"""The solutions of a second-order recurrence in the functions of the table, each in its shortest form."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import inf

import sympy as sp
from flint import nmod

from closedform.solver.algebra.fields import QQ, Element, field_of, to_sympy
from closedform.solver.algebra.linear import dot
from closedform.solver.algebra.ore import ShiftOperator
from closedform.solver.algebra.poly import primitive
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.holonomic.sequence import past_roots
from closedform.solver.holonomic.terms import HypergeometricTerm
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.special.bases import Base
from closedform.solver.special.functions import Matrix, moved
from closedform.solver.special.gauge import Transformation, transformation
from closedform.solver.special.invariants import Invariants
from closedform.solver.special.numbers import sampled
from closedform.solver.special.table import TABLE, awkwardness

_REACH = {1: 12, 2: 5, 3: 3}  # how far neighbours are tried, by the number of parameters
_SAMPLE_INDEX = 1_234_567_891
_MOST_CANDIDATES = 100
_MOST_PARAMETERS = 3  # beside an algebraic number
_MOST_SLACK = 30
_LATEST_START = 200
_DEPENDENT = 1e-11

Combination = tuple[tuple[RationalFunction, Base], ...]


@dataclass(frozen=True)
class Solution:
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
        return sum(
            sampled(to_sympy(term(n))) * sampled(base.written(sp.Integer(n))) for term, base in self.parts
        )


class Solver:
    """For an operator of order 2. It finds nothing where products of Gamma functions solve it."""

    def __init__(self, operator: ShiftOperator, start: int) -> None:
        self._operator, self._start = operator.primitive(), start
        self._found: dict[Base, Transformation | None] = {}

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

    def _transformation(self, base: Base) -> Transformation | None:
        if base not in self._found:
            system = base.system
            self._found[base] = transformation(system, self._operator, self._slack) if system else None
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
            if self._transformation(base):
                matched.add(direction)
                usable = ([form for form in forms if _is_usable(form)] for forms in solutions(base))
                yield sorted((min(forms, key=awkwardness) for forms in usable if forms), key=awkwardness)

    def solutions(self, is_wanted: Callable[[Base], bool] = bool) -> Iterator[Solution]:
        """Some may be multiples of others."""
        for bases in self._matches():
            for base in bases:
                if is_wanted(base) and (found := self._transformation(base)):
                    yield from _shortest(base, found, self._start)

    def basis(self) -> list[Solution]:
        """At most two solutions, independent as far as their first digits show."""
        found: list[Solution] = []
        for solution in self.solutions():
            if not found or are_independent(found[0], solution):
                found.append(solution)
            if len(found) == 2:
                break
        return found


def _is_usable(base: Base) -> bool:
    return base.defined_from < inf and base.steps_to(1) is not None


def are_independent(first: Solution, second: Solution) -> bool:
    n = max(first.start, second.start)
    if first.is_finite and second.is_finite:
        return bool(first.value(n) * second.value(n + 1) != first.value(n + 1) * second.value(n))
    left, right = (first.sampled(n + i) * second.sampled(n + 1 - i) for i in (0, 1))
    return abs(left - right) > _DEPENDENT * (abs(left) + abs(right))


def _shortest(base: Base, found: Transformation, start: int) -> Iterator[Solution]:
    """As one neighbour of the base if it can be, and else as two."""
    combination = _single(base, found.row) or _shortest_pair(base, found.row)
    if combination is None:
        return
    bounds = [each.defined_from for _, each in combination]
    if base.terminates_from < inf:
        bounds += [each.terminates_from for _, each in combination]
    poles = common_denominator([c for c, _ in combination])[1] * found.ratio.num * found.ratio.den
    if (first := max(past_roots(poles, start), *bounds)) <= start + _LATEST_START:
        parts = tuple((HypergeometricTerm(c, found.ratio, int(first)), each) for c, each in combination)
        yield Solution(parts, base)


def _size(combination: Combination) -> tuple[int, bool]:
    """The degree of the weights without their common factor; then whether the functions are unlike."""
    weights = primitive(common_denominator([c for c, _ in combination])[0])
    first, last = combination[0][1], combination[-1][1]
    is_shift = first.steps(last) in (first.steps_to(1), first.steps_to(-1))
    return sum(p.degree for p in weights) + (not is_shift), not is_shift


def _single(base: Base, row: Sequence[RationalFunction]) -> Combination | None:
    for steps in _parallel_neighbours(base, row):
        neighbour = base.moved(steps)
        if neighbour.defined_from < inf and (path := base.path(steps)) and row[0] * path.b == row[1] * path.a:
            return ((row[0] * path.den / path.a if path.a else row[1] * path.den / path.b, neighbour),)
    return None


def _parallel_neighbours(base: Base, row: Sequence[RationalFunction]) -> list[tuple[int, ...]]:
    """The steps to the functions that are multiples of row·V, tested at one index modulo a prime."""
    field = base.field.join(row[0].field).join(row[1].field)
    image = field.reduction()
    index = nmod(_SAMPLE_INDEX, image.prime)
    first, second = (p.over(field).modular(image)(index) for p in common_denominator(row)[0])
    origin, z = [p.over(field).modular(image)(index) for p in base.parameters], image(field(base.z))
    paths = {(0,) * len(origin): Matrix.identity(index**0)}
    for place in range(len(origin)):
        for corner, sense in [(corner, sense) for corner in paths for sense in (1, -1)]:
            steps, here = corner, tuple(p + s for p, s in zip(origin, corner, strict=True))
            for _ in range(_REACH[len(origin)]):
                path = base.function.step(here, place, sense, z) @ paths[steps]
                if not (path.den and path.cross):
                    break
                steps, here = moved(steps, place, sense), moved(here, place, sense)
                paths[steps] = path
    found = (steps for steps, path in paths.items() if first * path.b == second * path.a)
    return sorted(found, key=lambda steps: sum(map(abs, steps)))


def _shortest_pair(base: Base, row: Sequence[RationalFunction]) -> Combination | None:
    """Descends through the neighbours while that lowers the degree. Only over Q is that cheap."""
    count = len(base.parameters)
    units = [moved([0] * count, i, sense) for i in range(count) for sense in (1, -1)]
    along = [steps for steps in (base.steps_to(1), base.steps_to(-1)) if steps]
    best = min(_pairs(base, row, [*along, *units]), key=_size, default=None)
    while best and base.field is QQ and _size(best)[0]:
        options = [
            (pair, base.moved(steps), new_row)
            for steps in (*units, *along)
            if base.moved(steps).defined_from < inf and (new_row := _rebased(base, row, steps))
            for pair in _pairs(base.moved(steps), new_row, along[:1])
        ]
        choice = min(options, key=lambda option: _size(option[0]), default=None)
        if choice is None or _size(choice[0]) >= _size(best):
            break
        best, base, row = choice
    return best


def _rebased(base: Base, row: Sequence[RationalFunction], steps: Sequence[int]) -> list[RationalFunction]:
    """The row on the state of a neighbour; empty if it cannot be reached."""
    return list(path.inverse().pulled_back(row)) if (path := base.path(steps)) else []


def _pairs(
    base: Base, row: Sequence[RationalFunction], options: Sequence[Sequence[int]]
) -> Iterator[Combination]:
    """The base together with each of these neighbours."""
    for steps in dict.fromkeys(map(tuple, options)):
        neighbour = base.moved(steps)
        if neighbour.defined_from < inf and (path := base.path(steps)) and path.b:
            weight = row[1] / path.b
            pair = ((row[0] - weight * path.a, base), (weight * path.den, neighbour))
            yield tuple(part for part in pair if part[0])
