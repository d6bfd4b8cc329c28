import pytest
import sympy as sp

from closedform.solver.domain.branches import stays_on_its_branch

x, t = sp.symbols("x t")


@pytest.mark.parametrize(
    ("formula", "stays"),
    [
        (sp.log(1 - x / 2) * sp.exp(x), True),
        (sp.asin(sp.sqrt(x) / 2) / sp.sqrt(4 - x), True),
        (sp.sqrt(1 - t * x), True),
        (sp.sqrt(1 - 2 * t * x), False),
        (sp.sqrt(1 - 4 * x + 4 * x**2), False),
        (sp.atan(2 * x / (1 - 2 * x**2)), False),
    ],
)
def test_the_way_from_zero_to_one(formula, stays):
    assert stays_on_its_branch(formula, x, [sp.Abs(t) < 1]) is stays
