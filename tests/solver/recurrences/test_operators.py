import pytest
import sympy as sp

from closedform.solver.api import operators
from closedform.solver.errors import Unsupported

a, n = sp.Function("a"), sp.Symbol("n")


def times(left, right):
    return left.replace(a, lambda index: right.subs(n, index))


def is_zero(expr):
    return sp.cancel(sp.together(expr)) == 0


def test_division_with_rational_coefficients():
    top, bottom = a(n + 3) / n + n * a(n + 1), (n + 1) * a(n + 1) - a(n) / (n + 5)
    quotient, rest = operators.right_divide(top, bottom, a(n))
    assert not rest.has(a(n + 1))
    assert is_zero(times(quotient, bottom) + rest - top)


def test_factors_are_split_off_at_both_ends():
    involutions = a(n + 2) - a(n + 1) - (n + 1) * a(n)
    operator = times(times(a(n + 1) / n - n * a(n), involutions), a(n + 1) - 2 * a(n))
    left, middle, right = operators.factor_operator(operator, a(n))
    assert middle.has(a(n + 2))
    assert is_zero(times(times(left, middle), right) - operator)


@pytest.mark.parametrize("operator", [a(n) - a(n - 1), a(n + 1) - 1, a(n) ** 2])
def test_what_is_no_operator_is_refused(operator):
    with pytest.raises(Unsupported):
        operators.adjoint(operator, a(n))
