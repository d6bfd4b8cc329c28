"""Formal solutions at t = 0 of a linear differential equation with polynomial coefficients.

The Newton polygon of the operator gives the exponential parts, and Frobenius's method the powers and
logarithms (Kauers and Paule, The Concrete Tetrahedron, section 7.3).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from math import factorial
from typing import NamedTuple

from closedform.core.limits import TERMS
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.newton_polygon import edges
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.germs.branches import all_roots
from closedform.solver.holonomic.conversion import theta_form
from closedform.solver.operators.ore import DifferentialOperator
from closedform.solver.operators.singular_points import indicial_polynomial


class ExponentialPart(NamedTuple):
    """y = exp(Σ c t^p) u(s), where s = t^(1/ramification) and the operator kills u."""

    operator: DifferentialOperator
    terms: tuple[tuple[Fraction, Element], ...] = ()
    ramification: int = 1

    def exponents(self) -> Iterator[tuple[Element, int]]:
        """The powers of s with which a solution u can start, and their multiplicities."""
        return all_roots(indicial_polynomial(self.operator))


def ramified(operator: DifferentialOperator, degree: int) -> DifferentialOperator:
    """The operator of y(s^degree)."""
    return operator if degree == 1 else operator.substituted(RationalFunction(QQ.x**degree))


def exponential_parts(part: ExponentialPart, below: Fraction | None = None) -> Iterator[ExponentialPart]:
    """The part itself, and all that add terms in s with poles of order `below` this."""
    yield part
    points = {i: (c.valuation - i, c[c.valuation]) for i, c in enumerate(part.operator.coeffs) if c}
    for slope, polynomial in edges(points):
        if slope <= 0 or (below is not None and slope >= below):
            continue
        p, q = slope.numerator, slope.denominator
        for root, _ in all_roots(polynomial):
            operator = ramified(part.operator, q).twisted(RationalFunction.of(-root * q) / QQ.x ** (p + 1))
            terms = (*part.terms, (-slope / part.ramification, -root * q / p))
            yield from exponential_parts(ExponentialPart(operator, terms, part.ramification * q), Fraction(p))


class FrobeniusSeries:
    """Σ u[n][j] s^(exponent + n) log(s)^j / j!, which the operator maps to Σ right(m) s^m.

    At a root of the indicial polynomial the first u[n][j] are `free`; those not given are zero.
    With a right side the exponent is whole.
    """

    def __init__(
        self,
        operator: DifferentialOperator,
        exponent: Element,
        free: Mapping[tuple[int, int], Element],
        right: Callable[[int], Element] | None = None,
    ) -> None:
        parts = theta_form(operator)
        self.exponent, self._free, self._right, self._lowest = exponent, free, right, min(parts)
        self._parts = {k - self._lowest: q.shift(exponent) for k, q in parts.items()}
        self._found: list[list[Element]] = []

    def coefficients(self, count: int) -> list[list[Element]]:
        TERMS.check(count)
        while len(self._found) < count:
            self._found.append(self._next(len(self._found)))
        return self._found[:count]

    def _jet(self, k: int, n: int, length: int) -> list[Element]:
        """θ acts on s^n times a polynomial in log s as n + d/dlog, so Taylor coefficients at n are needed."""
        q, jet = self._parts[k], []
        for i in range(length):
            jet.append(q(n) / factorial(i))
            q = q.derivative() if i + 1 < length else q
        return jet

    def _next(self, n: int) -> list[Element]:
        rest = [self._right(int(self.exponent) + n + self._lowest)] if self._right else []
        for k in self._parts:
            if 0 < k <= n and (u := self._found[n - k]):
                jet = self._jet(k, n - k, len(u))
                rest += [QQ.zero] * (len(u) - len(rest))
                for j in range(len(u)):
                    rest[j] -= sum(c * v for c, v in zip(jet, u[j:], strict=False))
        multiplicity = 0 if self._parts[0](n) else self._parts[0].shift(n).valuation
        jet = self._jet(0, n, multiplicity + len(rest))[multiplicity:]
        solved: list[Element] = []
        for value in reversed(rest):
            solved.insert(0, (value - sum(c * v for c, v in zip(jet[1:], solved, strict=False))) / jet[0])
        u = [*(self._free.get((n, j), QQ.zero) for j in range(multiplicity)), *solved]
        while u and not u[-1]:
            u.pop()
        return u
