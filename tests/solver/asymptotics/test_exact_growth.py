import pytest
import sympy as sp

from closedform.solver.api.recurrences import recurrence_growth
from closedform.solver.errors import Unsupported

a = sp.Function("a")
n = sp.Symbol("n", positive=True)


@pytest.mark.parametrize(
    ("equation", "values", "expected"),
    [
        (a(n + 2) - a(n + 1) - a(n), [0, 1], ((1 + sp.sqrt(5)) / 2) ** n / sp.sqrt(5)),
        (a(n + 2) - 5 * a(n + 1) + 6 * a(n), [1, 2], 2**n),  # the larger root does not occur
        (a(n + 2) - 4 * a(n), [3, 2], 2 ** (n + 1) + (-2) ** n),
        (a(n + 1) - a(n) - n**2, [0], n**3 / 3),
        (a(n + 1) - (n + 1) * a(n), [1], sp.sqrt(2 * sp.pi * n) * (n / sp.E) ** n),
        (
            (n + 1) ** 2 * a(n + 1) - 3 * (3 * n + 1) * (3 * n + 2) * a(n),
            [1],
            sp.sqrt(3) * 27**n / (2 * sp.pi * n),
        ),
        ((n + 1) ** 2 * a(n + 1) - (n**2 + 1) * a(n), [1], sp.sinh(sp.pi) / (sp.pi * n**2)),
    ],
)
def test_estimates(equation, values, expected):
    found = recurrence_growth(equation, a(n), dict(enumerate(values)))
    assert [complex((found / expected).subs(n, i).evalf()) for i in (10, 11)] == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("equation", "values"),
    [
        (a(n + 2) - 2 * a(n + 1) + 5 * a(n), [1, 3]),  # an irrational angle
        ((n + 1) * a(n + 1) - (5 - n) * a(n), [1]),
    ],
)
def test_no_estimate_where_no_ratio_tends_to_one(equation, values):
    with pytest.raises(Unsupported):
        recurrence_growth(equation, a(n), dict(enumerate(values)))
