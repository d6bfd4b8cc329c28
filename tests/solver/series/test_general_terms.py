"""Whole series, compared term by term with SymPy's own derivatives and with the first terms."""

import random

import pytest
import sympy as sp

from closedform.solver.api import series as api
from closedform.solver.errors import SolverError
from closedform.solver.germs.formula import FormulaGerm

x, n, a = sp.symbols("x n a")
y = sp.Function("y")(x)


def cut(series, order):
    """Enough terms of each infinite sum, up to x^order."""

    def partial(total):
        *inner, (k, first, _) = total.limits
        term = sp.Sum(total.function, *inner) if inner else total.function
        return sum(term.subs(k, first + i).doit() for i in range(3 * order))

    sums = {s: partial(s) for s in series.atoms(sp.Sum) if s.limits[-1][2] is sp.oo}
    terms = sp.Add.make_args(sp.expand(series.xreplace(sums)))
    return sp.Add(*(t for t in terms if t.subs(sp.log(x), 1).as_coeff_exponent(x)[1] < order))


@pytest.mark.parametrize(
    "expr",
    [
        sp.asin(x) + sp.cos(x),
        sp.exp(x) * sp.cos(x),
        sp.sin(sp.cbrt(x)) + sp.cos(sp.sqrt(x)),
        1 + x + x**2 + x**3 * sp.atan(x),
        sp.asech(x),
        sp.besselk(1, x),
        sp.sin(x) / x**5,
        (1 + a * x) ** sp.Rational(7, 2),
        1 / ((2 - x**2) * (3 - x**3)),
        sp.cos(x) * sp.log(1 + x),
        sp.exp(x**2 + x**3),
        sp.tan(x / 2),
        x / (sp.exp(x) + 1),
        sp.log(sp.sin(x) / x),
        sp.LambertW(-x),
    ],
    ids=str,
)
def test_general_terms_give_the_first_terms(expr):
    series = api.power_series(expr, x)
    assert series.has(sp.oo)
    assert sp.expand_log(cut(series, 6) - cut(api.taylor(expr, x, order=7), 6)).expand() == 0


def test_a_random_hypergeometric_series_is_found_again():
    rng = random.Random(4)
    for _ in range(6):
        upper, lower = (sp.Rational(rng.randint(1, 9), rng.randint(1, 4)) for _ in range(2))
        m, c = rng.randint(1, 3), rng.choice([-2, 1, 3])
        series = api.power_series(x * sp.hyper([upper], [lower], c * x**m), x)
        terms = (
            sp.rf(upper, k) / sp.rf(lower, k) * c**k / sp.factorial(k) * x ** (m * k + 1) for k in range(7)
        )
        assert len(series.atoms(sp.Sum)) == 1
        assert cut(series, 7) == cut(sum(terms), 7)


def test_forms_over_the_rationals_are_preferred():
    assert not api.power_series(sp.log(1 + x + x**2), x).has(sp.I, sp.cos, sp.Piecewise)


def test_summands_that_cancel_leave_no_sum():
    assert api.power_series(sp.sin(x) ** 2 + sp.cos(x) ** 2, x) == 1


def test_no_general_term_is_an_error():
    with pytest.raises(SolverError):
        api.power_series(sp.sin(sp.sin(x)), x)


@pytest.mark.parametrize(
    "expr",
    [sp.sec(x), x / (sp.exp(x) - 1), sp.log(1 + sp.sin(x)), sp.exp(sp.sin(x)), sp.sec(x) ** a],
    ids=str,
)
def test_nonlinear_equations_hold(expr):
    left = api.nonlinear_differential_equation(expr, y).lhs
    assert left.has(y)
    assert abs(left.subs(y, expr).doit().subs({x: sp.Rational(2, 7), a: sp.Rational(5, 3)}).evalf(30)) < 1e-20


@pytest.mark.parametrize(
    "expr", [sp.exp(a * sp.asin(x)), sp.sin(x) ** 2, sp.exp(x) + x ** sp.Rational(101, 2)]
)
def test_unrolling_agrees_with_series_arithmetic(expr):
    assert api.taylor(expr, x, order=52) == FormulaGerm(expr, x).series(52).to_sympy(x)


def test_branches_of_a_polynomial_with_known_roots():
    rng = random.Random(1)
    for _ in range(5):
        shared, own, other = x * rng.randint(1, 5), x**2 * rng.randint(1, 5), rng.randint(-3, 3) + x**3
        roots = {shared + own * sp.sqrt(x), shared - own * sp.sqrt(x), other}
        polynomial = sp.expand(sp.prod(y - root for root in roots))
        assert set(api.series_solutions(polynomial, y, order=5)) == roots


def test_general_solution_with_a_logarithm_and_with_an_exponential():
    c1, c2 = sp.symbols("C1 C2")
    (euler,) = api.series_solutions(x**2 * y.diff(x, 2) - x * y.diff(x) + y, y)
    assert euler == c1 * x + c2 * x * sp.log(x)
    (irregular,) = api.series_solutions(x**2 * y.diff(x, 2) + (3 * x - 1) * y.diff(x) + y, y, order=3)
    assert irregular == c1 * (1 + x + 2 * x**2) + c2 * sp.exp(-1 / x) / x


def test_values_choose_a_solution():
    equation = sp.Eq(y.diff(x), 1 + y**2)
    assert api.series_solutions(equation, y, values=[0], order=12) == [api.taylor(sp.tan(x), x, order=12)]
