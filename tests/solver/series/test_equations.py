"""Differential equations and recurrences: least order, and true of the function."""

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.solver.api.series import coefficient_recurrence, differential_equation, taylor
from closedform.solver.errors import Unsupported

x, a, n = sp.symbols("x a n")
y, c = sp.Function("y")(x), sp.Function("c")


def checked_order(expr, point=0):
    equation = differential_equation(expr, y, point).lhs
    order = max((d.derivative_count for d in equation.atoms(sp.Derivative)), default=0)
    near, values = point + sp.Rational(1, 7), {a: sp.Rational(3, 7)}
    with mpmath.workdps(30):
        function = sp.lambdify(x, expr.subs(values).doit(), "mpmath")
        for k, value in enumerate(mpmath.diffs(function, mpmath.mpf(near.p) / near.q, order)):
            values[y.diff(x, k)] = sp.sympify(value)
    parts = [part.xreplace({**values, x: near}).evalf(30) for part in sp.Add.make_args(equation)]
    assert abs(sum(parts)) <= 1e-20 * (1 + max(map(abs, parts)))
    return order


@pytest.mark.parametrize(
    ("expr", "order"),
    [
        ("exp(x) + cos(x)", 3),
        ("sin(x)**2 + cos(x)**2", 1),
        ("sin(x)**2 + cos(x)**3", 7),
        ("cos(4*acos(x))", 1),
        ("tan(5*atan(x))", 1),
        ("exp(asinh(x))", 2),
        ("log((1 + x)/(1 - x)) - 2*atanh(x)", 0),
        ("asin(x) + acos(x)", 1),
        ("atan(x) + atan(1/x) + x", 1),
        ("sin(3*x)/sin(x)", 3),
        ("sin(2*x)*tan(x)", 3),
        ("exp(x/(1 - x)) + x*exp(1/(1 - x))", 1),
        ("exp(sqrt(2)*x)", 1),
        ("exp(I*x)", 1),
        ("sin(x + 1) + x*sin(x)", 2),
        ("sqrt(a*x)", 1),
        ("sqrt(x - 1)*sqrt(x - 2) + sqrt((x - 1)*(x - 2)) + exp(x)", 1),
        ("exp(x**(1/3))", 3),
        ("((1 - sqrt(1 - 4*x))/(2*x))**a", 2),
        ("sqrt(1 + sqrt(x))*sqrt(1 - sqrt(x)) + x*sqrt(1 - x)", 1),
        ("cos(a*acos(x))", 2),
        ("exp(1/x)", 1),
        ("erf(sqrt(x))*exp(x)", 2),
        ("polylog(3, x)", 4),
        ("besselj(0, x)*besselj(2, x)", 3),
        ("besseli(-1, x) + besseli(2, x)", 2),
        ("besselk(-2, x) + besselk(1, x)", 2),
        ("bessely(-3/2, x) + sin(x)/sqrt(x)", 2),
        ("elliptic_k(x) - elliptic_e(x)", 2),
        ("airyai(x)*airybi(x)", 3),
        ("hyper([a, 1], [3], 4*x/(1 + x)**2)", 2),
        ("x*hyper([1, 1], [2], -x) - log(1 + x) + exp(x)", 1),
        ("Integral(cos(t), (t, 0, x))", 2),
    ],
)
def test_least_order(expr, order):
    assert checked_order(sp.sympify(expr)) == order


def test_branches_are_those_at_the_point():
    expr = sp.sqrt((x - 1) ** 2) + x
    assert differential_equation(expr, y, 0).lhs == y.diff(x)
    assert checked_order(expr, 2) == 1
    assert differential_equation(expr, y, 2).lhs.has(2 * x - 1)


@pytest.mark.parametrize("expr", ["tan(x)", "1/log(x)", "exp(exp(x))", "x/(exp(x) - 1)", "x**x", "gamma(x)"])
def test_not_holonomic(expr):
    with pytest.raises(Unsupported, match="no linear differential equation"):
        differential_equation(sp.sympify(expr), y)


def checked_recurrence(expr):
    equation, start = coefficient_recurrence(expr, x, c(n))
    order = max(call.args[0] - n for call in equation.atoms(c))
    terms = taylor(expr, x, order=start + order + 8)
    for index in range(start, start + 8):
        assert sp.expand(equation.lhs.subs(n, index).replace(c, lambda k: terms.coeff(x, k))) == 0
    return order, start


@pytest.mark.parametrize(
    ("expr", "order", "start"),
    [
        ("(1 - sqrt(1 - 4*x))/(2*x)", 1, 0),
        ("(1 - sqrt(1 - 16*x))/8", 1, 1),
        ("x*(1 - 2*x)/(1 - 4*x)**(3/2)", 1, 0),
        ("x/(1 - x - x**2)", 2, 0),
        ("sin(x)/x**5", 2, -4),
        ("log(1 + x)", 1, 1),
        ("(1 + x)**a", 1, 0),
        ("1 + x**3", 0, 4),
    ],
)
def test_recurrence_order_and_start(expr, order, start):
    assert checked_recurrence(sp.sympify(expr)) == (order, start)


def test_recurrence_at_infinity():
    equation, start = coefficient_recurrence(x * sp.exp(-x) * sp.Ei(x), x, c(n), sp.oo)
    assert (sp.expand(equation.lhs), start) == (sp.expand(c(n + 1) - (n + 1) * c(n)), 0)


def test_no_recurrence_for_a_logarithmic_series():
    with pytest.raises(Unsupported, match="logarithms"):
        coefficient_recurrence(sp.exp(x) + x**30 * sp.log(x), x, c(n))


PIECES = [sp.exp, sp.sin, sp.atan, sp.asinh, lambda u: sp.log(1 + u), lambda u: 1 / sp.sqrt(1 - u)]
pieces = st.builds(lambda f, k, m: f(k * x**m), st.sampled_from(PIECES), st.integers(1, 3), st.integers(1, 2))


@settings(max_examples=15, derandomize=True, deadline=None)
@given(pieces, pieces, st.integers(-2, 2), st.booleans())
def test_equations_hold_for_sums_and_products(f, g, power, multiply):
    expr = x**power * f * g if multiply else x**power * f + g
    assert checked_order(expr) <= 4
    checked_recurrence(expr)
