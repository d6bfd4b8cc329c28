"""Series of formulas. The values of the same formulas near the point serve as the reference."""

import pytest
from flint import acb, fmpq

from closedform.core import tree
from closedform.core.functions import FUNCTIONS
from closedform.evaluator import series_functions, special
from closedform.evaluator.errors import NotEvaluable
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.numbers import precision
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve

X = tree.Sym("x")


def formula(text):
    (node,) = parse(text)
    return resolve(node, Names(frozenset(), frozenset(), frozenset()))


def assert_expands(node, point):
    evaluator, t = Evaluator(), fmpq(1, 10**8)
    series = evaluator.series(node, "x", point, 5)
    assert series.order == 5
    with precision(1024):
        near = acb(1 / t) if point == tree.Const("oo") else evaluator.value(point) + t
        total = sum(c * acb(t) ** acb(e) * acb(t).log() ** logs for (e, logs), c in series.terms().items())
        assert abs(acb(evaluator.value(node, {"x": near}) - total)) < 1e-33


# These end with a whole number, or else are singular at 0 in a way that has no expansion here.
NOT_EXPANDED = {"lucas", "hahn", "krawtchouk", "qpochhammer", "whittaker_w"}


@pytest.mark.parametrize("point", ["0", "1/3"])
@pytest.mark.parametrize("name", sorted({*series_functions.FUNCTIONS, *special.DEFINITIONS} - NOT_EXPANDED))
def test_every_function(name, point):
    orders = (tree.Num(2),) * (min(FUNCTIONS[name].arity) - 1)
    assert_expands(tree.Call(name, (*orders, X)), formula(point))


@pytest.mark.parametrize(
    ("text", "point"),
    [
        (r"\arcsin x + \arccos x^2", "-1"),
        (r"\arctan x", r"\infty"),
        (r"\sin\sqrt{x+x^3} + x^{2/3}", "0"),
        ("x^x", "0"),
        (r"\frac{1}{1+x\ln x}", "0"),
        (r"\frac{\sin x - x + x^3/6}{x^{30}} x^{25}", "0"),
        ("(1+1/x)^x", r"\infty"),
        (r"x e^{-x} \operatorname{Ei}(x)", r"\infty"),
        (r"e^{x^2} \operatorname{erfc}(x)", r"\infty"),
        (r"\frac{\Gamma(x+1/2)}{\Gamma(x)}", r"\infty"),
        (r"\tanh x", r"\infty"),
        (r"\int_1^x e^{-t^2} \, dt", "0"),
        (r"\tan x", r"\pi/2"),
        (r"e^x + \ln(1+x)", "e"),
        (r"{}_2F_1(1/2, 1/3; 2; x)", "1/2"),
    ],
)
def test_expansions(text, point):
    assert_expands(formula(text), formula(point))


@pytest.mark.parametrize(
    ("text", "coefficients"),
    [
        (r"\sum_{k\ge0} k! x^k", [1, 1, 2, 6, 24, 120]),
        (r"\sum_{k\ge0} \binom{k}{5} x^k", [0, 0, 0, 0, 0, 1]),
        (r"\sum_{k\ge1} \frac{x^k}{1-x^k}", [0, 1, 2, 2, 3, 2]),
        (r"\prod_{k=1}^\infty \frac{1}{1-x^k}", [1, 1, 2, 3, 5, 7]),
        (r"\int_0^x (1+t)^2 \, dt - x^3/3", [0, 1, 1, 0, 0, 0]),
    ],
)
def test_formal_series(text, coefficients):
    assert Evaluator().series(formula(text), "x", None, 6).coefficients(0, 6) == coefficients


def test_an_error_term_sets_the_order():
    series = Evaluator().series(formula("1 + x + O(x^3)"), "x", None, 20)
    assert (series.order, series.terms()) == (3, {(0, 0): 1, (1, 0): 1})


def test_series_are_longer_than_flints_default():
    assert Evaluator().series(formula("1/(1-2x)"), "x", None, 101).coefficient(100) == 2**100


def test_a_sum_of_falling_powers_is_no_series():
    with pytest.raises(NotEvaluable):
        Evaluator().series(formula(r"\sum_{n\ge1} \frac{1}{n x^n}"), "x", None, 20)
