"""The local data of a second-order recurrence that term and gauge transformations keep.

They are the quotient of the two generalized exponents at infinity and the spread of the valuation
growths at each finite singularity (Cha, van Hoeij and Levy, Solving recurrence relations using local
invariants, 2010). The quotient ρ is carried by w = ρ / (1 + ρ)², which needs no root and no ramification:
to the order that matters, w is a₀(n + 1) a₂(n) / (a₁(n) a₁(n + 1)).
"""

from __future__ import annotations

from collections import Counter
from functools import cached_property

from closedform.solver.algebra.fields import Element
from closedform.solver.algebra.towers import lowered
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.valuations import singularities
from closedform.solver.special.numbers import modulo_one, quadratic_roots, square_root


class Invariants:
    """w = leading · n^degree · (1 + drift / n + ...), for an operator with three nonzero coefficients."""

    def __init__(self, operator: ShiftOperator) -> None:
        self.operator = operator
        low, middle, high = operator.coeffs
        num, den = low.shift() * high, middle * middle.shift()
        self.degree: int = num.degree - den.degree
        self.leading: Element = lowered(num.leading / den.leading)
        above, below = (p[p.degree - 1] / p.leading if p.degree else 0 for p in (num, den))
        self.drift: Element = lowered(operator.field(above - below))

    @property
    def has_double_root(self) -> bool:
        """Whether the two solutions grow alike but for factors exp(±s √n)."""
        return self.degree == 0 and 4 * self.leading == 1

    @property
    def has_distinct_roots(self) -> bool:
        """Whether their quotient is like ρⁿ n^δ with ρ ≠ 1."""
        return self.degree >= 2 or (self.degree == 0 and not self.has_double_root)

    @cached_property
    def exponent_gap(self) -> Element:
        """The δ in the quotient ρⁿ n^δ of the two solutions, up to its sign."""
        if self.degree > 2 or (self.degree == 0 and not self.drift):
            return self.operator.field.zero
        if self.degree == 2:
            return square_root(-1 / self.leading)
        return lowered(self.drift / square_root(1 - 4 * self.leading))

    @cached_property
    def spreads(self) -> Counter[Element] | None:
        """For each t modulo Z, the spread of the growths at -t. None if some t is more than quadratic."""
        found: Counter[Element] = Counter()
        for singularity in singularities(self.operator):
            if spread := len(singularity.growths) - 1:
                if singularity.factor.degree > 2:
                    return None
                found.update({modulo_one(-root): spread for root in quadratic_roots(singularity.factor)})
        return found
