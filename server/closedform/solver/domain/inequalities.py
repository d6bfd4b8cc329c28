"""Systems of linear inequalities over the rationals, decided by Fourier-Motzkin elimination.

Every answer errs on one side: a system may be contradictory without that being seen, but never the reverse.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable
from fractions import Fraction
from typing import Any, NamedTuple

from closedform.core.affine import Affine

_MOST_INEQUALITIES = 200


class LinearInequality(NamedTuple):
    """The statement `form ≥ 0`, or `form > 0`."""

    form: Affine[Any]
    is_strict: bool

    def tightened(self, integers: Collection[Hashable]) -> LinearInequality:
        """The strongest equivalent inequality: in whole numbers, 2n > 1 is n - 1 ≥ 0."""
        if not self.form.multiples or not all(letter in integers for letter in self.form.multiples):
            return self
        slopes = self.form.multiples.values()
        unit = Fraction(math.gcd(*(c.numerator for c in slopes)), math.lcm(*(c.denominator for c in slopes)))
        form = self.form * (1 / unit)
        offset = math.ceil(form.constant) - 1 if self.is_strict else math.floor(form.constant)
        return LinearInequality(Affine(Fraction(offset), form.multiples), False)


def projection(
    system: set[LinearInequality], integers: Collection[Hashable], kept: Hashable = None
) -> set[LinearInequality]:
    """Consequences of the system that hold no letter but `kept`."""
    for letter in sorted({letter for each in system for letter in each.form.multiples} - {kept}, key=str):
        slopes = {(tight := each.tightened(integers)): tight.form.slope(letter) for each in system}
        lower, upper = ([each for each, c in slopes.items() if sign * c > 0] for sign in (1, -1))
        system = {each for each, c in slopes.items() if not c}
        if len(lower) * len(upper) <= _MOST_INEQUALITIES:
            system |= {
                LinearInequality(b.form * slopes[a] - a.form * slopes[b], a.is_strict or b.is_strict)
                for a in lower
                for b in upper
            }
    return {each.tightened(integers) for each in system}
