"""The finite singularities of a recurrence, and how the valuations of solutions grow across them.

For a root α of an irreducible f, solutions are followed along α + ε + Z. One that has no pole in ε far
to the left can gain zeros or poles only where an end coefficient vanishes (van Hoeij, Finite
singularities and hypergeometric solutions of linear recurrence equations, 1999). The computation is
exact and needs no algebraic number: the point α + ε is x, and the valuation is the power of f(x).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from closedform.limits import DEGREE
from closedform.solver.algebra.dispersion import shift_classes
from closedform.solver.algebra.ore import ShiftOperator
from closedform.solver.algebra.poly import Poly


@dataclass(frozen=True, eq=False)
class Singularity:
    """The points α + k, for the roots α of `factor` and all integers k.

    `trailing[k]` and `leading[k]` are the multiplicities of α + k in the two end coefficients. The least
    k in either is 0.
    """

    operator: ShiftOperator
    factor: Poly
    trailing: Counter[int]
    leading: Counter[int]

    @property
    def width(self) -> int:
        """The equations at α + k are regular unless 0 ≤ k < width."""
        return max([*self.trailing, *self.leading]) + 1

    @property
    def growths(self) -> range:
        """From the least to the greatest valuation growth of a solution."""
        order = self.operator.order
        return range(min(self._from_left[-order:]), 1 - min(self._from_right[:order]))

    @property
    def is_apparent(self) -> bool:
        return self.growths == range(1)

    def bounds(self, growth: int) -> list[int]:
        """Least valuations at α, α + 1, ... of a solution that has 0 far left and `growth` far right."""
        return [max(a, growth + b) for a, b in zip(self._from_left, self._from_right, strict=True)]

    @cached_property
    def _equations(self) -> list[Sequence[Poly]]:
        DEGREE.check(self.width)
        return [[c.shift(k) for c in self.operator.coeffs] for k in range(self.width)]

    @cached_property
    def _from_left(self) -> list[int]:
        poles = [self.leading[k] for k in range(self.width)]
        return _least_valuations(self._equations, self.factor, poles, self.trailing.total())

    @cached_property
    def _from_right(self) -> list[int]:
        poles = [self.trailing[k] for k in reversed(range(self.width))]
        mirrored = [equation[::-1] for equation in reversed(self._equations)]
        return _least_valuations(mirrored, self.factor, poles, self.leading.total())[::-1]


def singularities(operator: ShiftOperator) -> list[Singularity]:
    """One for each class of integer shifts among the factors of the end coefficients, both nonzero."""
    trailing, leading = shift_classes(operator.coeffs[0]), shift_classes(operator.leading)
    found = []
    for f in {**trailing, **leading}:
        ends: list[Mapping[int, int]] = [trailing.get(f, {}), leading.get(f, {})]
        top = max(step for end in ends for step in end)
        low, high = (Counter({top - step: times for step, times in end.items()}) for end in ends)
        found.append(Singularity(operator, f.shift(top), low, high))
    return found


def _least_valuations(
    equations: Sequence[Sequence[Poly]], factor: Poly, poles: Sequence[int], zeros: int
) -> list[int]:
    """At each point, the least valuation among the solutions that begin with the unit vectors.

    All these solutions travel in one polynomial Σ x^j u[j](x^order), and without their denominators.
    """
    order, x = len(equations[0]) - 1, factor.field.x
    # The determinant's valuation limits that of the best solution, so more digits would tell nothing.
    precision = sum(poles) + max(0, zeros - sum(poles)) // order + 1
    if factor.degree == 1:
        equations, factor = [[c.shift(-factor[0]) for c in equation] for equation in equations], x
    modulus, stride = factor**precision, x**order
    packed_factor, packed_modulus = factor.compose(stride), modulus.compose(stride)

    def reduced(poly: Poly, modulus: Poly) -> Poly:
        return poly.truncate(modulus.degree) if factor.degree == 1 else poly % modulus

    # To share the newest one's denominator, a member of the window is multiplied by its scale.
    window, scales, found, lost = [x**j for j in range(order)], [x**0] * order, [0] * order, 0
    for (*lower, leading), pole in zip(equations, poles, strict=True):
        shares = (reduced(c * scale, modulus).compose(stride) for c, scale in zip(lower, scales, strict=True))
        new = reduced(-sum((c * u for c, u in zip(shares, window, strict=True) if c), x * 0), packed_modulus)
        window = [*window[1:], new]
        scales = [*(reduced(scale * leading, modulus) for scale in scales[1:]), x**0]
        lost += pole
        found.append(_valuation(new, packed_factor, precision) - lost)
    return found


def _valuation(poly: Poly, factor: Poly, most: int) -> int:
    if factor.valuation:  # a power of x
        return poly.valuation // factor.degree if poly else most
    for count in range(most):
        poly, remainder = divmod(poly, factor)
        if remainder:
            return count
    return most
