"""Long division of sums of exponentials, as in sin(3x)/sin(x) = 1 + 2 cos(2x)."""

from __future__ import annotations

from flint import fmpq

from closedform.solver.algebra.fields import QQ, Element, field_of
from closedform.solver.germs.differential_algebra import (
    Combination,
    Exponential,
    GeneratorProduct,
    NotHolonomic,
)

_MOST_STEPS = 400


class _Ordering:
    """Orders exponentials as products require: by a linear form in the coordinates of their exponents."""

    def __init__(self) -> None:
        self._weights: dict[GeneratorProduct, tuple[int, Element]] = {}

    def height(self, exponential: Exponential | None) -> fmpq:
        total = QQ.zero
        for monomial, c in exponential.exponent.terms.items() if exponential else ():
            value = c(fmpq(1013, 65537))
            # The first value is the unit, so that multiples of π or of a parameter have heights too.
            weight, unit = self._weights.setdefault(monomial, (1009 ** len(self._weights), value))
            total += weight * field_of(value / unit).rational_part(value / unit)
        return total

    def heights(self, u: Combination) -> list[fmpq]:
        return [self.height(monomial.exponential) for monomial in u.terms]

    def leading(self, u: Combination) -> Combination:
        top = max((monomial.exponential for monomial in u.terms), key=self.height)
        return Combination(u.algebra, (term for term in u.terms.items() if term[0].exponential is top))


def exact_quotient(dividend: Combination, divisor: Combination) -> Combination:
    ordering, quotient = _Ordering(), dividend.algebra.zero
    reciprocal = ordering.leading(divisor).inverse()
    lowest = min(ordering.heights(dividend), default=0) - min(ordering.heights(divisor))
    for _ in range(_MOST_STEPS):
        if not dividend:
            return quotient
        step = ordering.leading(dividend) * reciprocal
        if min(ordering.heights(step)) < lowest:
            break
        quotient, dividend = quotient + step, dividend - step * divisor
    raise NotHolonomic("divides by a transcendental function")
