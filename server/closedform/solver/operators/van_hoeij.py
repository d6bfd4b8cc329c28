"""All hypergeometric solutions of a recurrence, over the algebraic closure of its field.

A solution has a local type at infinity and a valuation growth at each finite singularity. Fuchs'
relations tie the two together, and leave few choices. Each choice fixes the solution up to a
polynomial of known degree, and a computation modulo a prime rules out nearly all that have none
(van Hoeij 1999; Cluzeau and van Hoeij, Computing hypergeometric solutions of linear recurrence
equations, 2006). Local types and Fuchs' relations belong to the shift; `valuations` holds for every σ.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from math import gcd, prod

from closedform.core.limits import DEGREE, LimitExceeded
from closedform.solver.algebra.fields import QQ, Element, Field, integer_and_rest
from closedform.solver.algebra.linear import nullspace
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import any_root
from closedform.solver.operators.exponents import LocalType, local_types
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.valuations import (
    Choice,
    FiniteSingularity,
    Sieve,
    ValuationGrowth,
    growths_at,
    singularities,
    solutions_with,
)

_MOST_HALF_CHOICES = 50_000
_MOST_CANDIDATES = 5_000
_LARGEST_SPLITTING = 8


@dataclass(frozen=True)
class TermClass:
    """The similar solutions c(n) · Π kernel(k), for c in the span of `coefficients`, and their conjugates.

    The kernel's field is the least extension of `ground` over which the class is defined. Its new
    generators are unnamed roots.
    """

    kernel: RationalFunction
    coefficients: tuple[RationalFunction, ...]
    ground: Field

    @property
    def steps(self) -> tuple[Element, ...]:
        """The extensions that lead from the ground to the kernel's field."""
        return self.kernel.field.tower[len(self.ground.tower) :]

    @property
    def dimension(self) -> int:
        return len(self.coefficients) * _relative_degree(self.kernel.field, self.ground)

    def shift(self, step: Element) -> TermClass:
        return TermClass(
            self.kernel.shift(step), tuple(c.shift(step) for c in self.coefficients), self.ground
        )


@dataclass(frozen=True)
class HypergeometricSolutions:
    classes: tuple[TermClass, ...]
    is_complete: bool
    """Whether it is proved that they span every hypergeometric solution."""


def hypergeometric_solutions(operator: ShiftOperator) -> HypergeometricSolutions:
    return _solutions(operator.trimmed().primitive(), operator.field)


@lru_cache(maxsize=64)
def _solutions(operator: ShiftOperator, ground: Field) -> HypergeometricSolutions:
    if operator.order == 1:
        return HypergeometricSolutions((TermClass(operator.ratio, (RationalFunction.of(1),), ground),), True)
    search, classes = _Search(operator), []
    for local_type in local_types(operator):
        try:
            classes += search.of_type(local_type)
        except LimitExceeded:
            search.is_complete = False
    return HypergeometricSolutions(tuple(classes), search.is_complete and ground.is_faithful)


class _Search:
    def __init__(self, operator: ShiftOperator) -> None:
        self.operator = operator
        self.is_complete = True
        self._options: dict[Field, list[list[ValuationGrowth]]] = {}

    @cached_property
    def _singularities(self) -> list[FiniteSingularity]:
        return singularities(self.operator)

    def of_type(self, local_type: LocalType) -> list[TermClass]:
        found = [each for _, each in self._over(local_type, local_type.field, local_type.capacity)]
        # A class that needs a larger field comes with a conjugate of the same type.
        known = sum(len(each.coefficients) for each in found)
        if local_type.capacity - known > 1:
            found += self._in_larger_fields(local_type, known)
        return found

    def _options_over(self, field: Field) -> list[list[ValuationGrowth]]:
        """The possible growths at each singularity, whose conjugate roots may part ways over this field."""
        if field not in self._options:
            degree = _relative_degree(field, self.operator.field)
            options = self._options[field] = []
            for singularity in self._singularities:
                growths, factors = singularity.growths, [singularity.factor]
                if len(growths) > 1 and gcd(degree, singularity.factor.degree) > 1:
                    factors = [f for f, _ in singularity.factor.over(field).factor()]
                options += [growths_at(singularity, f) for f in factors]
        return self._options[field]

    def _over(self, local_type: LocalType, field: Field, room: int) -> Iterator[tuple[Choice, TermClass]]:
        sieve = None
        for degree, choice in self._candidates(local_type, field):
            DEGREE.check(degree)
            sieve = sieve or Sieve(self.operator, RationalFunction.of(local_type.base), field.reduction())
            if sieve.passes(choice, degree) and (found := self._solved(local_type.base, choice, field)):
                yield choice, found
                if (room := room - len(found.coefficients)) <= 0:
                    return

    def _candidates(self, local_type: LocalType, field: Field) -> list[tuple[int, Choice]]:
        """The choices that meet Fuchs' relations, each with the degree that it leaves for a polynomial.

        The two halves of a choice are listed apart and then matched.
        """
        halves: tuple[list[list[ValuationGrowth]], list[list[ValuationGrowth]]] = ([], [])
        for options in sorted(self._options_over(field), key=len, reverse=True):
            min(halves, key=_size).append(options)
        if max(map(_size, halves)) > _MOST_HALF_CHOICES:
            raise LimitExceeded("there are too many choices of valuation growths")
        matches = defaultdict(list)
        for slope, exponent, choice in _totals(halves[0]):
            whole, rest = integer_and_rest(field(exponent))
            matches[slope, rest].append((whole, choice))
        found = []
        for slope, exponent, choice in _totals(halves[1]):
            spare, rest = integer_and_rest(field(local_type.exponent - exponent))
            partners = matches.get((local_type.slope - slope, rest), ())
            found += [(spare - whole, choice + other) for whole, other in partners if whole <= spare]
            if len(found) > _MOST_CANDIDATES:
                raise LimitExceeded("there are too many choices of valuation growths")
        return sorted(found, key=lambda candidate: candidate[0])

    def _solved(self, base: Element, choice: Choice, field: Field) -> TermClass | None:
        kernel, found = solutions_with(self.operator, RationalFunction.of(base), choice)
        coefficients = tuple(each.over(field) for each in found)
        return TermClass(kernel.over(field), coefficients, self.operator.field) if found else None

    def _in_larger_fields(self, local_type: LocalType, known: int) -> Iterator[TermClass]:
        """Found over a splitting field, then again over the least one that tells conjugates apart."""
        field, capacity = local_type.field, local_type.capacity
        splitting = self._splitting_field(field, capacity - known)
        if splitting is field:
            return
        missing, seen = -known, set()
        for choice, found in self._over(local_type, splitting, capacity):
            missing += len(found.coefficients)
            minimals = {t: _minimal_polynomial(_signature(choice, t), splitting, field) for t in range(1, 6)}
            point, minimal = max(minimals.items(), key=lambda pair: pair[1].degree)
            if minimal.degree == 1 or (point, minimal) in seen:
                continue
            seen.add((point, minimal))
            root = any_root(minimal)
            for other, again in self._over(local_type, root.field, capacity):
                if _signature(other, point) == root:
                    missing -= minimal.degree * len(again.coefficients)
                    yield again
        if missing:  # two conjugates had the same signature
            self.is_complete = False

    def _splitting_field(self, field: Field, room: int) -> Field:
        """One that splits each singularity which an extension of degree at most `room` could split."""
        factors = [options[0].factor for options in self._options_over(field) if len(options) > 1]
        pending = [f for f in factors if any(f.degree % d == 0 for d in range(2, room + 1))]
        larger = field
        while pending := [g for f in pending for g, _ in f.over(larger).factor() if g.degree > 1]:
            if _relative_degree(larger, field) * pending[0].degree > _LARGEST_SPLITTING:
                self.is_complete = False
                break
            larger = any_root(pending[0]).field
        return larger


def _size(options: Sequence[Sequence[ValuationGrowth]]) -> int:
    return prod(map(len, options))


def _totals(options: Sequence[Sequence[ValuationGrowth]]) -> list[tuple[int, Element, Choice]]:
    """Every choice, with its share of the slope and of the exponent."""
    totals: list[tuple[int, Element, Choice]] = [(0, QQ.zero, ())]
    for growths in reversed(options):
        shares = [(each.growth * each.factor.degree, _exponent(each), each) for each in growths]
        totals = [(s + t, e + f, (*choice, each)) for s, e, choice in totals for t, f, each in shares]
    return totals


def _exponent(each: ValuationGrowth) -> Element:
    """The share of its term in the exponent at infinity."""
    degree = each.factor.degree
    return each.growth * each.factor[degree - 1] - degree * sum(k * e for k, e in each.jumps.items())


def _relative_degree(field: Field, below: Field) -> int:
    return int(prod(step.degree for step in field.tower[len(below.tower) :]))


def _signature(choice: Choice, point: int) -> Element:
    """A number that depends only on the growth at each root, and on how the roots are named."""
    factors = (each for each in choice if each.factor(point))
    return prod((each.factor(point) ** each.growth for each in factors), start=QQ.one)


def _minimal_polynomial(element: Element, field: Field, below: Field) -> Poly:
    def coordinates(value: Element, level: Element) -> list[Element]:
        if level is below:
            return [value]
        return [c for i in range(level.degree) for c in coordinates(level(value).residue[i], level.base)]

    columns: list[list[Element]] = []
    for power in count():
        columns.append(coordinates(element**power, field))
        if relations := nullspace(list(zip(*columns, strict=True)), len(columns)):
            break
    return below.poly(relations[0])
