"""Hypergeometric terms in one index: sequences whose ratio t(n + 1) / t(n) is a rational function.

The ratio need not split into linear factors, as that of a `ProperTerm` does: it may be n² + 1.
See Kauers and Paule, The Concrete Tetrahedron, chapter 5.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from math import prod

from closedform.core.limits import DEGREE, TERMS
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import Poly, past_roots
from closedform.solver.algebra.rational import RationalFunction, from_factors
from closedform.solver.algebra.sigma import shift_class
from closedform.solver.errors import Unsupported


@dataclass(frozen=True)
class HypergeometricTerm:
    """coefficient(n) · Π_{k=start}^{n-1} kernel(k), for n ≥ start.

    The kernel has no zero and no pole, and the coefficient no pole, at an integer from `start` on.
    `products.term_formula` writes the term with powers, factorials and binomials.
    """

    coefficient: RationalFunction
    kernel: RationalFunction
    start: int

    @staticmethod
    def with_ratio(ratio: RationalFunction, start: int) -> HypergeometricTerm:
        """The term that is 1 at the first index from `start` on past the ratio's zeros and poles."""
        return HypergeometricTerm(RationalFunction.of(1), ratio, past_roots(ratio.num * ratio.den, start))

    @property
    def ratio(self) -> RationalFunction:
        return self.kernel * self.coefficient.shift() / self.coefficient

    def product(self, n: int) -> Element:
        """The term without its coefficient."""
        if n < self.start:
            raise Unsupported(f"the term is not defined at index {n}")
        TERMS.check(n - self.start)
        return prod((self.kernel(k) for k in range(self.start, n)), start=QQ.one)

    def __call__(self, n: int) -> Element:
        return self.coefficient(n) * self.product(n)

    def starting_at(self, start: int) -> HypergeometricTerm:
        """The same term from a later index."""
        return HypergeometricTerm(self.coefficient * self.product(start), self.kernel, start)

    def __mul__(self, factor: RationalFunction | Poly | Element) -> HypergeometricTerm:
        """The term times a rational function, from past that function's poles."""
        coefficient = self.coefficient * factor
        return replace(self, coefficient=coefficient).starting_at(past_roots(coefficient.den, self.start))

    def rational_multiple_of(self, other: HypergeometricTerm) -> RationalFunction | None:
        """self / other if that is a rational function: then the terms are called similar."""
        quotient = rational_with_ratio(self.kernel / other.kernel)
        if quotient is None:
            return None
        n = past_roots(quotient.num * quotient.den, max(self.start, other.start))
        scale = RationalFunction.of(self.product(n) / other.product(n) / quotient(n))
        return quotient * scale * self.coefficient / other.coefficient


def factor_counts(function: RationalFunction) -> Counter[Poly]:
    """The monic irreducible factors; those of the denominator count negatively."""
    counts = Counter(dict(function.num.factor()))
    counts.subtract(dict(function.den.factor()))
    return counts


def telescoped(ratio: Counter[Poly]) -> Counter[Poly] | None:
    """The factors of the monic R with R(n + 1) / R(n) = Π f^ratio[f], if there is one."""
    classes: dict[Poly, Counter[int]] = {}
    for factor, exponent in ratio.items():
        if exponent:
            representative, step = shift_class(factor)
            classes.setdefault(representative, Counter())[step] = exponent
    if any(steps.total() for steps in classes.values()):
        return None
    result: Counter[Poly] = Counter()
    for representative, steps in classes.items():
        DEGREE.check(max(steps) - min(steps))
        exponent = 0
        for step in range(min(steps), max(steps)):
            if exponent := exponent - steps[step]:
                result[representative.shift(step)] = exponent
    return result


def rational_with_ratio(ratio: RationalFunction) -> RationalFunction | None:
    """The monic rational function R with R(n + 1) / R(n) = ratio, if there is one."""
    if ratio.degree or ratio.num.leading != 1:
        return None
    factors = telescoped(factor_counts(ratio))
    return None if factors is None else from_factors(factors)
