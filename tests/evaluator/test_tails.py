"""Rigorous enclosures of series, against values that are known in closed form."""

from contextlib import suppress

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from closedform.core.formula import formula
from closedform.core.tree import Const, Product, Sum, integer
from closedform.evaluator import numbers
from closedform.evaluator.endless import bounded_tails
from closedform.evaluator.errors import NotEvaluable
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.tails import ProvedDivergent, TermBounds


def series(term, first=1, kind=Sum):
    return kind(formula(term), "k", integer(first), Const("oo"))


@pytest.mark.parametrize(
    ("node", "value", "digits"),
    [
        (series("1/k**2"), "pi**2/6", 9),
        (series("1/k - 1/(k + 1)"), "1", 8),
        (series("(-1)**(k + 1)/k"), "ln(2)", 6),
        (series("(-1)**k/(2*k + 1)", 0), "pi/4", 6),
        (series("1/factorial(k)", 0), "E", 30),
        (series("k**5*(9/10)**k"), "87723090", 3),
        (series("1/binomial(2*k, k)", 0), "4/3 + 2*pi*sqrt(3)/27", 30),
        (series("catalan(k)/4**k", 0), "2", 6),
        (series("(-1)**k*factorial2(2*k - 1)/factorial2(2*k)", 0), "1/sqrt(2)", 4),
        (series("binomial(1/2, k)", 0), "sqrt(2)", 6),
        (series("harmonic(k)/k**2"), "2*zeta(3)", 5),
        (series("fibonacci(k)/2**k"), "2", 15),
        (series("zeta(k) - 1", 2), "1", 30),
        (series("atan(2/k**2)"), "3*pi/4", 8),
        (series("1/k - ln(1 + 1/k)"), "EulerGamma", 8),
        (series("sin(k)/2**k"), "2*sin(1)/(5 - 4*cos(1))", 30),
        (series("floor(log(k, 10))/(k*(k + 1))"), "1/9", 3),
        (series("1 - 1/k**2", 2, Product), "1/2", 8),
    ],
)
def test_an_enclosure_holds_the_sum(node, value, digits):
    with bounded_tails():
        found = Evaluator().value(node)
    assert found.overlaps(numbers.ball(Evaluator().value(formula(value))))
    assert found.rad() < 10.0**-digits


@pytest.mark.parametrize(
    ("term", "value"), [("floor(1000/2**k)", 994), ("binomial(600, k)", 2**600 - 1), ("Max(0, 9 - k**2)", 13)]
)
def test_a_sum_whose_terms_end_is_exact(term, value):
    assert Evaluator().value(series(term)) == fmpq(value)


@pytest.mark.parametrize(
    "term", ["1/k", "(-1)**k*(k + 1)/k", "1/(k*ln(k + 1))", "factorial(k)/1000**k", "binomial(2*k, k)/4**k"]
)
def test_divergence_is_proved(term):
    with pytest.raises(ProvedDivergent):
        Evaluator().value(series(term))


def test_a_series_that_may_change_far_out_has_no_value():
    with pytest.raises(NotEvaluable):
        Evaluator().value(series("Max(1, k/10**9)", kind=Product))


PARTS = """k 3 1/2 (k+2) (2*k-5) (-1)**k 2**k (2/3)**k ln(k) sqrt(k) factorial(k) binomial(2*k,k) harmonic(k)
sin(k) cos(1/k) floor(k/3) fibonacci(k) k**k exp(-k**2) gamma(k+1/3) zeta(k) atan(1/k)"""
ATOMS = st.sampled_from(PARTS.split())
SHAPES = st.sampled_from(["({}+{})", "({}-{})", "({}*{})", "({}/{})", "sqrt({}*{})", "ln({}+{})"])
TERMS = st.recursive(ATOMS, lambda part: st.builds(str.format, SHAPES, part, part), max_leaves=5)


@given(TERMS, st.sampled_from([64, 65, 100, 777]))
def test_an_envelope_holds_the_term(text, k):
    evaluator = Evaluator()
    with suppress(NotEvaluable), numbers.precision(256):
        terms = TermBounds("k", 64, 1, evaluator.value).envelope(formula(text)).terms
        sizes = (
            (-1) ** (k * each.scale.alternates) * each.scale.size_at(k) * each.coefficient for each in terms
        )
        value = evaluator.value(formula(text), {"k": k})
        assert sum(sizes, numbers.ball(fmpq(0))).overlaps(numbers.ball(value))
