"""Polynomials in nested sums whose coefficients are sums of hypergeometric terms, and their summation.

Summation by parts lowers the degree in the sums. What it leaves is split by Gosper's algorithm with
unknown coefficients into a difference and multiples of the summands met so far, and only what is left
then makes a new sum. See Karr, Summation in finite terms (1981), and Kauers and Paule, The Concrete
Tetrahedron, sections 5.4 and 7.1.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, reduce
from math import prod

from closedform.core.limits import ORDER, TERMS
from closedform.solver.algebra.fields import QQ, Element, as_rational
from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.sigma import shift_class
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.rational import rational_solutions
from closedform.solver.terms.hypergeometric import HypergeometricTerm

Monomial = tuple[int, ...]
"""The numbers of sums, ascending, each as often as it is a factor."""
Combination = dict[tuple[int, Monomial], RationalFunction]
"""The coefficient of each product of a hypergeometric term, given by its number, and a monomial."""

PLAIN, ALTERNATING = 0, 1
ONE = RationalFunction.of(1)
_WIDEST_HARMONIC = 12  # the greatest q for which H(qn) is tried


@dataclass
class NestedSum:
    """Σ coefficient(k) · term(k) · monomial(k), from k = first."""

    coefficient: RationalFunction
    term: int
    monomial: Monomial
    first: int
    weight: int
    values: list[Element] = field(default_factory=lambda: [QQ.zero])

    @property
    def summand(self) -> Combination:
        return {(self.term, self.monomial): self.coefficient}


def total(parts: Iterable[Combination]) -> Combination:
    result: Combination = {}
    for part in parts:
        for key, coefficient in part.items():
            result[key] = result[key] + coefficient if key in result else coefficient
    return {key: coefficient for key, coefficient in result.items() if coefficient}


def scaled(element: Combination, factor: RationalFunction | Element) -> Combination:
    return {key: coefficient * factor for key, coefficient in element.items()} if factor else {}


def constant(value: RationalFunction | Element) -> Combination:
    return scaled({(PLAIN, ()): ONE}, value)


def harmonic_step(slope: int, power: int) -> RationalFunction:
    """What the harmonic number of this power at slope·n gains from n - 1 to n."""
    return reduce(lambda a, b: a + b, (RationalFunction(QQ.x * slope - j) ** -power for j in range(slope)))


class Ring:
    """Its terms are pairwise dissimilar. Every equation derived in it holds from `start` on, which grows."""

    def __init__(self, start: int) -> None:
        self.start = max(start, 1)
        self.terms = [HypergeometricTerm(ONE, ONE, 0), HypergeometricTerm(ONE, -ONE, 0)]
        self.sums: list[NestedSum] = []
        self._term_product = cache(self._multiplied_terms)

    def admit(self, element: Combination) -> Combination:
        """Moves the start past the element's poles."""
        for coefficient in element.values():
            self.start = past_roots(coefficient.den, self.start)
        return element

    def from_term(self, term: HypergeometricTerm) -> Combination:
        self.start = max(self.start, term.start)
        for number, known in enumerate(self.terms):
            if (multiple := term.rational_multiple_of(known)) is not None:
                return self.admit({(number, ()): multiple})
        ORDER.check(len(self.terms))
        new = HypergeometricTerm.with_ratio(term.kernel, min(0, term.start))
        self.terms.append(new)
        return {(len(self.terms) - 1, ()): term.coefficient / new(term.start)}

    def _multiplied_terms(self, i: int, j: int) -> tuple[int, RationalFunction]:
        if PLAIN in (i, j):
            return i + j, ONE
        a, b = self.terms[i], self.terms[j]
        first = max(a.start, b.start)
        both = HypergeometricTerm(RationalFunction.of(a(first) * b(first)), a.kernel * b.kernel, first)
        (((number, _), multiple),) = self.from_term(both).items()
        return number, multiple

    def product(self, left: Combination, right: Combination) -> Combination:
        ORDER.check(min(len(left), len(right)))
        return total(
            {(number, tuple(sorted(m + p))): a * b * multiple}
            for (i, m), a in left.items()
            for (j, p), b in right.items()
            for number, multiple in [self._term_product(i, j)]
        )

    def shifted(self, element: Combination, step: int) -> Combination:
        """The element at n + step, for a step of 1 or -1."""
        parts = []
        for (number, monomial), coefficient in element.items():
            kernel = self.terms[number].kernel
            moved = coefficient.shift(step) * (kernel if step > 0 else 1 / kernel.shift(-1))
            sums = (self._shifted_sum(i, step) for i in monomial)
            term: Combination = {(number, ()): moved}
            parts.append(reduce(self.product, sums, term))
        return total(parts)

    def _shifted_sum(self, number: int, step: int) -> Combination:
        summand = self.sums[number].summand
        change = self.shifted(summand, 1) if step > 0 else scaled(summand, -1)
        return total([{(PLAIN, (number,)): ONE}, change])

    def value(self, element: Combination, n: int) -> Element:
        parts = (
            prod((self._sum_value(i, n) for i in monomial), start=coefficient(n) * self.terms[number](n))
            for (number, monomial), coefficient in element.items()
        )
        return sum(parts, QQ.zero)

    def _sum_value(self, number: int, n: int) -> Element:
        nested = self.sums[number]
        TERMS.check(n - nested.first)
        while (k := nested.first + len(nested.values) - 1) <= n:
            nested.values.append(nested.values[-1] + self.value(nested.summand, k))
        return nested.values[n - nested.first + 1]

    def antidifference(self, summand: Combination) -> Combination:
        """A G with G(n) - G(n - 1) = summand(n) for all n past the start."""
        rest, steps = self.admit(summand), []
        unreduced: dict[tuple[int, Monomial], Element] = {}
        while rest:
            number, monomial = key = max(rest, key=lambda key: self._weight(key[1]))
            part, multiples = self._split(number, rest[key])
            step = {key: part} if part else {}
            for i, multiple in multiples.items():
                if i >= max(monomial, default=0):  # as in ∫ S^e dS
                    step[PLAIN, (*monomial, i)] = ONE * multiple / (monomial.count(i) + 1)
                else:
                    unreduced[i, monomial] = unreduced.get((i, monomial), 0) + multiple
                    rest = total([rest, {key: self.sums[i].coefficient * -multiple}])
            steps.append(self.admit(step))
            rest = total([rest, scaled(step, -1), self.shifted(step, -1)])
        for (i, monomial), multiple in unreduced.items():
            if multiple:
                outer = self._sum_of(self.sums[i].coefficient, self.sums[i].term, monomial)
                steps.append({(PLAIN, (outer,)): ONE * multiple})
        return total(steps)

    def _weight(self, monomial: Monomial) -> int:
        return sum(self.sums[i].weight for i in monomial)

    def _sum_of(self, coefficient: RationalFunction, term: int, monomial: Monomial = ()) -> int:
        for number, known in enumerate(self.sums):
            if (known.term, known.monomial) == (term, monomial) and known.coefficient == coefficient:
                return number
        ORDER.check(len(self.sums))
        least = max([self.terms[term].start, int(term == PLAIN), *(self.sums[i].first for i in monomial)])
        first = past_roots(coefficient.den, least)
        self.start = max(self.start, first)
        self.sums.append(NestedSum(coefficient, term, monomial, first, 1 + self._weight(monomial)))
        return len(self.sums) - 1

    def _split(self, term: int, coefficient: RationalFunction) -> tuple[RationalFunction, dict[int, Element]]:
        """The coefficient of a term whose difference, with these multiples of summands, gives this one."""
        kernel = self.terms[term].kernel
        operator = ShiftOperator([-kernel.den, kernel.num])
        known = [each.coefficient for each in self.sums if each.term == term and not each.monomial]
        for new in _new_summands(coefficient, kernel):
            summands = [*known, *new]
            rights = [each.shift() * kernel.num for each in (*summands, coefficient)]
            for found in rational_solutions(operator, rights):
                if found.constants[-1]:
                    used = zip(summands, found.constants, strict=False)
                    return found.y, {self._sum_of(each, term): -c for each, c in used if c}
        raise AssertionError("the last of the new summands is the coefficient itself")


def _new_summands(
    coefficient: RationalFunction, kernel: RationalFunction
) -> Iterator[list[RationalFunction]]:
    """Ever less attractive choices of what else to sum: nothing, harmonic summands, the summand as it is."""
    yield []
    orders: dict[RationalFunction, int] = {}
    slopes = {1}
    for factor, multiplicity in coefficient.den.factor():
        representative = shift_class(factor)[0]
        if factor.degree == 1 and (offset := as_rational(representative[0])):
            representative = representative.shift(-1) * int(offset.q)
            slopes |= {q for q in range(2, _WIDEST_HARMONIC + 1) if offset.q % q == 0}
        base = RationalFunction(representative)
        orders[base] = max(multiplicity, orders.get(base, 0))
    fractions = [
        base**-power * QQ.x**j
        for base, order in orders.items()
        for power in range(1, order + 1)
        for j in range(base.degree)
    ]
    if kernel == 1:
        powers = range(1, max(orders.values()) + 1)
        yield [harmonic_step(slope, power) for slope in sorted(slopes) for power in powers] + fractions
    elif kernel.is_constant:
        yield fractions
    else:
        yield from ([each] for each in (ONE, *fractions))
    yield [coefficient / coefficient.num.leading]
