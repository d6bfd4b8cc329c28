"""Formulas for first-order equations, for general terms and for sums that are no power series."""

import random
from dataclasses import replace

import pytest
import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.analysis.verification.verifier import Verifier
from closedform.core import tree
from closedform.render.unicode import unicode
from helpers import analyse, facts

x = sp.Symbol("x")


def only(text, kind):
    (fact,) = facts(rf"\[ {text} \]", kind)
    return fact


def assert_same(fact, expected, places=("1/7", "2/9")):
    gap = to_sympy(fact.expr) - sp.sympify(expected)
    assert all(abs(gap.subs(x, sp.Rational(place)).evalf(30)) < 1e-20 for place in places)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("y'=4+y^2, y(0)=0", "2*tan(2*x)"),
        ("y'=y(3-y), y(0)=1", "3/(1 + 2*exp(-3*x))"),
        ("y'=y^3, y(1)=-1", "-1/sqrt(3 - 2*x)"),
        ("yy'=x, y(0)=-5", "-sqrt(25 + x**2)"),
        ("y'=xe^{-2y}, y(0)=0", "log(1 + x**2)/2"),
        (r"y'=y\ln y, y(0)=3", "3**exp(x)"),
        (r"y'=(1+y^2)\cos x, y(0)=0", "tan(sin(x))"),
        (r"y'=\sqrt{4-y^2}, y(0)=0", "2*sin(x)"),
        (r"y'=2y\tan x, y(0)=1", "1/cos(x)**2"),
        (r"y'+y\tan x=\cos x, y(0)=1", "(1 + x)*cos(x)"),
        ("y'=3y, y'(1)=6", "2*exp(3*x - 3)"),
        ("y''=y, y''(0)=2, y'''(0)=0", "2*cosh(x)"),
    ],
)
def test_initial_value_problems(equation, expected):
    assert_same(only(equation, "function"), expected)


@pytest.mark.parametrize("seed", range(6))
def test_a_bernoulli_equation_built_from_its_solution(seed):
    rng = random.Random(seed)
    m, rate, level = rng.randint(1, 3), rng.randint(1, 4), rng.randint(2, 5)
    equation = rf"y' = \frac{{{rate}}}{{{m}}}(y - {level}y^{{{m + 1}}}), y(0) = 1"
    assert_same(only(equation, "function"), f"({level} + {1 - level}*exp(-{rate}*x))**(-1/S({m}))")


@pytest.mark.parametrize("equation", [r"y'=\sqrt{y}, y(0)=0", "y'=x^2+y^3, y(0)=1"])
def test_no_formula_where_the_solution_is_open_or_has_none(equation):
    assert not facts(rf"\[ {equation} \]", "function", verify=False)


@pytest.mark.parametrize(
    ("formula", "series"),
    [
        (r"\frac{1}{\sqrt{1-14x+x^2}}", "∑ₖ₌₀^∞ xᵏ Pₖ(7)"),
        (r"\frac{1}{1-x}\exp\left(\frac{2x}{x-1}\right)", "Lₖ(2)"),
    ],
)
def test_general_terms_in_special_functions(formula, series):
    assert series in unicode(only(formula, "series").expr)


@pytest.mark.parametrize(
    ("total", "expected"),
    [
        (r"\sum_{k=-\infty}^\infty \frac{1}{k^2+4x^2}", "pi*coth(2*pi*x)/(2*x)"),
        (r"\sum_{k=1}^\infty e^{-3kx}", "1/(exp(3*x) - 1)"),
        (r"\sum_{k=0}^\infty \frac{(2\ln x)^k}{k!}", "x**2"),
        (r"\sum_{k=2}^\infty \frac{(-1)^k}{k^x}", "1 - (1 - 2**(1 - x))*zeta(x)"),
        (r"\sum_{k=2}^\infty \frac{1}{(2k-1)^x}", "(1 - 2**-x)*zeta(x) - 1"),
    ],
)
def test_a_sum_that_is_no_power_series_has_a_value(total, expected):
    assert_same(only(f"f(x) = {total}", "function"), expected, ("7/3", "9/2"))


def test_a_wrong_value_of_such_a_sum_is_not_confirmed():
    text = r"f(x) = \sum_{k=1}^\infty e^{-3kx}"
    ((statement, _),), fact = analyse(rf"\[ {text} \]", "function"), only(text, "function")
    assert not Verifier(statement.task).confirms(replace(fact, expr=tree.Neg(fact.expr)))


@pytest.mark.parametrize(
    ("formula", "estimate"),
    [
        (r"\frac{1}{(1-x^5)(1-x^{11})}", "n/55"),
        (r"\frac{1}{(1-x)(1-x^{10})(1-x^{25})}", "n²/500"),
        (r"\frac{1}{3-e^x}", "(ln 3)ⁿ⁺¹"),
        (r"\frac{1-x-\sqrt{1-6x+x^2}}{x}", "(3 + 2√2)ⁿ⁺¹"),
        (r"\frac{e^x}{x^{90}}", "(n/e)ⁿ"),
    ],
)
def test_estimates_of_coefficients(formula, estimate):
    assert estimate in unicode(only(formula, "asymptotic").expr)
