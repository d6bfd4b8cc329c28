import random

import pytest
import sympy as sp

from closedform.core.limits import LimitExceeded
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ
from closedform.solver.holonomic.far_terms import far_term
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator


@pytest.mark.parametrize("seed", range(16))
def test_a_far_term_is_what_stepping_gives(seed):
    rng = random.Random(seed)
    order, degree = rng.choice([1, 2, 3, 8]), seed % 3
    coeffs = [QQ.poly([rng.randint(1, 9) for _ in range(degree + 1)]) for _ in range(order + 1)]
    first = element(rng.choice([sp.Rational(2, 7), sp.sqrt(2), sp.Symbol("c")]))
    sequence = HolonomicSequence.from_values(ShiftOperator(coeffs), 2, [first, *range(1, order)])
    index = rng.randint(45, 90)
    assert far_term(sequence, index) == sequence[index]


def test_only_the_size_of_the_term_limits_doubling():
    cycle = HolonomicSequence.from_values(ShiftOperator([1, -1, 1]), 0, [0, 1])
    assert far_term(cycle, 6 * 10**30 + 4) == -1
    with pytest.raises(LimitExceeded):
        far_term(HolonomicSequence.geometric(QQ.one * 3, 0), 10**12)
