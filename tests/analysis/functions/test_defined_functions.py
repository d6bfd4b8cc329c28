"""Documents that define a function by an equation or by a sum, and whole series as they are printed."""

from dataclasses import replace

import pytest
import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.analysis.facts import Obstacle
from closedform.analysis.verification.verifier import Verifier
from closedform.core import tree
from closedform.render.unicode import unicode
from helpers import analyse, facts

x, n = sp.symbols("x n")


def found(text, kind):
    """The facts, of which the verifier must have dropped none."""
    confirmed = facts(text, kind)
    assert confirmed
    assert confirmed == facts(text, kind, verify=False)
    return confirmed


@pytest.mark.parametrize(
    ("formula", "series"),
    [
        (r"\sin x", "∑ₖ₌₀^∞ (−1)ᵏx²ᵏ⁺¹ / (2k + 1)!"),
        (r"\ln(1+x)", "∑ₖ₌₁^∞ (−1)ᵏ⁺¹xᵏ/k"),
        (r"\sin^2 x", "∑ₖ₌₁^∞ (−1)ᵏ⁺¹·2²ᵏ⁻¹x²ᵏ/(2k)!"),
        (r"\sqrt{1+x}", "∑ₖ₌₀^∞ binom(1/2, k) xᵏ"),
        (r"x + x^2e^x", "x + ∑ₖ₌₀^∞ xᵏ⁺²/k!"),
        (r"\arctan x - x", "∑ₖ₌₁^∞ (−1)ᵏx²ᵏ⁺¹ / (2k + 1)"),
    ],
)
def test_series_read_as_in_a_textbook(formula, series):
    (fact,) = found(f"Let $f(x) = {formula}$.", "series")
    assert unicode(fact.expr) == series


@pytest.mark.parametrize(
    "formula",
    [
        r"\tan x",
        r"\frac{1}{\sin x}",
        r"\sec\sqrt{x}",
        r"\exp(\sin x)",
        r"\sqrt{\cos x}",
        r"\frac{x e^{tx}}{e^x-1}",
    ],
)
def test_convolution_recurrences_are_confirmed(formula):
    (fact,) = found(f"Let $f(x) = {formula}$.", "recurrence")
    assert to_sympy(fact.expr).has(sp.Sum)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        (r"$C = 1 + xC^2$", (1 - sp.sqrt(1 - 4 * x)) / (2 * x)),
        (r"$x^2+y^2=1$, $y(3/5)=-4/5$", -sp.sqrt(1 - x**2)),
        (r"$xy'=y+x$, $y(1)=0$", x * sp.log(x)),
        (r"$y''+y=\cos x$, $y(0)=0$, $y'(0)=0$", x * sp.sin(x) / 2),
        (r"$f(x)=\sum_{n=1}^\infty \frac{(-1)^{n+1}(x-1)^n}{n}$", sp.log(x)),
        (r"$f(x)=1+2\sum_{n=1}^\infty n x^{2n}$", 1 + 2 * x**2 / (1 - x**2) ** 2),
    ],
)
def test_the_function_that_is_defined(text, function):
    (fact,) = found(text, "function")
    assert sp.simplify(to_sympy(fact.expr) - function) == 0


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        (r"$T(x)=x e^{T(x)}$", [0, 1, 1, sp.Rational(3, 2)]),
        (r"$f(x)=1+xf(x^2)$", [1, 1, 0, 1, 0, 0, 0, 1]),
        (r"$y'=x+y^2$, $y(1)=2$", [2, 5, sp.Rational(21, 2)]),
        (r"$f(x)=\prod_{k=1}^\infty \frac{1}{1-x^k}$", [1, 1, 2, 3, 5, 7, 11, 15, 22, 30]),
        (r"$f(x)=\sum_{n=1}^\infty \frac{x^n}{1-x^n}$", [0, 1, 2, 2, 3, 2, 4, 2, 4, 3]),
    ],
)
def test_first_terms(text, terms):
    (fact,) = found(text, "terms")
    assert [to_sympy(term) for term in fact.exprs[: len(terms)]] == terms


def test_general_solution_in_the_simplest_functions():
    (fact,) = found(r"$y''-3y'+2y=x$", "basis")
    assert set(map(to_sympy, fact.exprs)) == {sp.exp(x), sp.exp(2 * x)}
    assert to_sympy(fact.expr) == x / 2 + sp.Rational(3, 4)


@pytest.mark.parametrize(
    "text", [r"$x^2y''+xy'+(x^2-\nu^2)y=0$", r"$xy''+y'+xy=0$", r"$x^3y''=(1+x)y$", r"$y''+e^x y=0$"]
)
def test_a_basis_is_confirmed_and_a_spoiled_one_is_not(text):
    (fact,) = found(text, "basis")
    assert len(fact.exprs) == 2
    spoiled = tree.Mul((fact.exprs[1], tree.Add((tree.Num(1), tree.Pow(tree.Sym("x"), tree.Num(2))))))
    task = analyse(text, "basis")[0][0].task
    assert not Verifier(task).confirms(replace(fact, exprs=(fact.exprs[0], spoiled)))


def test_branches_and_their_common_equation():
    text = r"$y^2 = x + x^2$"
    first, second = found(text, "branch")
    assert to_sympy(first.expr) == -to_sympy(second.expr) != 0
    spoiled = replace(first, expr=tree.Add((first.expr, tree.Pow(tree.Sym("x"), tree.Num(3)))))
    assert not Verifier(analyse(text, "branch")[0][0].task).confirms(spoiled)
    (ode,) = found(text, "ode")
    assert sp.simplify(to_sympy(ode.expr).subs(sp.Function("y")(x), sp.sqrt(x + x**2)).doit()) == 0


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (r"$xy'+y=0$, $y(0)=1$", "no power series solves"),
        (r"$y^2=1+x$, $y(0)=2$", "no root"),
        (r"$y'^2=1+y$, $y(0)=0$", "do not single out"),
        (r"$y''+y=0$, $y(0)=0$, $y(1)=1$", "different points"),
    ],
)
def test_says_why_there_is_no_expansion(text, reason):
    (obstacle,) = [r for _, results in analyse(text, "taylor") for r in results]
    assert isinstance(obstacle, Obstacle)
    assert reason in obstacle.message[0]


@pytest.mark.parametrize(
    ("formula", "power"),
    [
        (r"\sin\sqrt{x+x^3}", n + sp.S.Half),
        (r"(\arctan x)^{2/3}", n + sp.Rational(2, 3)),
        (r"e^{\sqrt{x}+x}", n / 2),
    ],
)
def test_recurrence_of_fractional_powers(formula, power):
    (fact,) = found(f"Let $f(x) = {formula}$.", "recurrence")
    assert to_sympy(fact.power) == power
