import pytest
import sympy as sp

from closedform import solver as api
from closedform.solver.errors import Unsupported

a, n = sp.Function("a"), sp.Symbol("n")


@pytest.mark.parametrize(
    "equation",
    [
        a(n + 2) - a(n + 1) - a(n),
        a(n + 2) - (n + 1) * a(n),
        a(n + 2) - (n + 1) * (a(n + 1) + a(n)),
        a(n + 2) - (n**2 + 1) * a(n + 1) - a(n),
        a(n + 1) - n * a(n),
    ],
)
def test_what_is_simpler_or_not_in_the_table_is_refused(equation):
    with pytest.raises(Unsupported):
        api.special_function_solutions(equation, a(n))
