"""Expansions, compared with the function's value at a tiny step from the point."""

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.solver.api.series import taylor
from closedform.solver.errors import Unsupported

x, a = sp.symbols("x a")

CASES = """
exp(x)*atan(x); 1/sin(x) - 1/x; asech(x); log(1 + x) + sin(x) @ 1; atan(x) @ oo; sin(sqrt(x + x**3))
atan(x)**(2/3); (1 + x)**(1/x); (1 + 1/x)**x @ oo; x**x; acos(x) @ 1; asin(x) @ 2; asin(x) @ oo
atanh(x) @ 1; acosh(x); acosh(x) @ 1; acot(x); atan(x) @ I; log(-1 - I*x); (x - 2)**(1/3); sqrt(a*x)
tan(x) @ pi/2; exp(x) + log(1 + x) @ E; atan(x) @ a; (x/(exp(x) - 1))**a; cosh(x) @ 1; Abs(x - 1)
(sin(tan(x)) - tan(sin(x)))/x**7; (1 - cos(x**4))/x**8; erf(x) @ 1; erfc(x)*exp(x**2) @ oo; Ci(x)
Ei(-x); x*exp(-x)*Ei(x) @ oo; besselj(a, x) @ 1; bessely(1, x); besselk(2, x); besselk(1/3, x)
besselk(0, x)*exp(x) @ oo; airyai(x); elliptic_e(x); polylog(2, 1 - x**2); hyper([a, 1], [3], sin(x))
LambertW(x); LambertW(x) @ 1; LambertW(x) @ -1/E; gamma(x); legendre(a, x)
"""


@pytest.mark.parametrize("case", CASES.strip().replace("\n", "; ").split("; "))
def test_error_is_of_the_stated_order(case):
    expr, point = sp.sympify((case + "@0").split("@")[:2])
    terms = taylor(expr, x, point, 4)
    with mpmath.workdps(150):
        step, parameter = mpmath.mpf(10) ** -10, mpmath.mpf(3) / 7
        near = 1 / step if point is sp.oo else sp.lambdify(a, point, "mpmath")(parameter) + step
        exact, shown = (sp.lambdify((x, a), e, "mpmath")(near, parameter) for e in (expr, terms))
        assert abs(exact - shown) < 1e3 * step**4


def test_logarithmic_terms_at_the_order_are_kept():
    assert taylor(x**x, x, order=2) == 1 + x * sp.log(x) + x**2 * sp.log(x) ** 2 / 2


def test_integrals_derivatives_and_finite_sums():
    t = sp.Symbol("t")
    assert taylor(sp.Integral(sp.sin(t) / t, (t, x, 2 * x)), x, order=4) == x - 7 * x**3 / 18
    assert taylor(sp.Derivative(sp.tan(x), x), x, order=4) == 1 + x**2
    assert taylor(sp.Sum(t * x**t, (t, 1, 5)), x, order=3) == x + 2 * x**2


def test_far_coefficient():
    assert taylor(x / (sp.exp(x) - 1), x, order=301).coeff(x, 300) == sp.bernoulli(300) / sp.factorial(300)


@pytest.mark.parametrize(
    ("expr", "reason"),
    [
        ("exp(1/x)", "essential singularity"),
        ("sin(1/x)", "essential singularity"),
        ("x**a", "not rational"),
        ("1/log(x)", "logarithm"),
        ("1/(sin(x)**2 + cos(x)**2 - 1)", "vanishes"),
        ("1/(sin(1 + x)**2 + cos(1 + x)**2 - 1 + x)", "seems to vanish"),
        ("Integral(1/t, (t, 0, x))", "diverges"),
        ("floor(x)", "floor"),
    ],
)
def test_says_why_there_is_no_expansion(expr, reason):
    with pytest.raises(Unsupported, match=reason):
        taylor(sp.sympify(expr), x)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(-4, 4), min_size=1, max_size=4),
    st.sampled_from([(sp.sin, sp.asin), (sp.tanh, sp.atanh), (sp.sinh, sp.asinh), (sp.tan, sp.atan)]),
)
def test_a_function_undoes_its_inverse(coefficients, pair):
    polynomial = sum(c * x ** (k + 1) for k, c in enumerate(coefficients)) + x**5
    assert taylor(pair[1](pair[0](polynomial)), x, order=12) == polynomial
