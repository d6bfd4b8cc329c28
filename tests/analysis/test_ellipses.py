import pytest
from hypothesis import given
from hypothesis import strategies as st

from closedform.analysis.ellipses import without_ellipses
from closedform.evaluator.evaluator import Evaluator
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve


def tree(text):
    return resolve(parse(text)[0], Names(frozenset("F"), frozenset(), frozenset()))


def value(node):
    return Evaluator().value(node, {"n": 6, "m": 3, "x": 2, "y": 5})


@pytest.mark.parametrize(
    ("dotted", "meant"),
    [
        (r"1+3+5+\dots+(2n-1)", "n^2"),
        (r"5+9+\cdots+401", "20300"),
        (r"100+99+\cdots+1", "5050"),
        (r"1+2+4+\cdots+1024", "2047"),
        (r"1+4+9+\cdots+100", "385"),
        (r"1\cdot n+2(n-1)+\cdots+n\cdot1", r"\binom{n+2}{3}"),
        (r"1-2+3-\cdots+(-1)^{n+1}n", "-3"),
        (r"1-\frac12+\frac13-\cdots-\frac1{2n}", r"\sum_{k=1}^n \frac1{n+k}"),
        (r"1+\frac12+\frac13+\cdots+\frac1{2^n}", r"\sum_{k=1}^{64} \frac1k"),
        (r"n+(n+1)+\cdots+2n", r"\frac{3n(n+1)}{2}"),
        (r"1+2+\cdots+n+n^2", "57"),
        (r"\binom n0+\cdots+\binom nk+\cdots+\binom nn", "2^n"),
        (r"x^n+\binom n1x^{n-1}y+\binom n2x^{n-2}y^2+\cdots+y^n", "(x+y)^n"),
        (r"x^{n-1}+x^{n-2}y+\cdots+y^{n-1}", r"\frac{x^n-y^n}{x-y}"),
        (r"n(n-1)\cdots(n-m+1)", "120"),
        (r"n(n-1)\cdots2\cdot1", "n!"),
        (r"2\cdot4\cdots2n", "2^n n!"),
    ],
)
def test_an_ellipsis_has_the_value_that_is_meant(dotted, meant):
    assert value(without_ellipses(tree(dotted))) == value(tree(meant))


@pytest.mark.parametrize(
    ("dotted", "meant"),
    [
        (r"F_0+F_2+\cdots+F_{2n}", r"\sum_{k=0}^n F_{2k}"),
        (r"F_m+F_{m+1}+\cdots+F_n", r"\sum_{k=m}^n F_k"),
        (r"1+x+\cdots+x^n+\cdots", r"\sum_{k=0}^\infty x^k"),
    ],
)
def test_the_general_term_is_the_authors(dotted, meant):
    assert without_ellipses(tree(dotted)) == tree(meant)


@pytest.mark.parametrize(
    "text",
    [r"1+x+x^2+\cdots", r"x+x+\cdots+x", r"1+2+5+\cdots+401", r"2+\cdots+20", r"1+2x+3x^2+\cdots+nx^n"],
)
def test_an_unclear_ellipsis_is_left_alone(text):
    assert without_ellipses(tree(text)) == tree(text)


@given(st.integers(0, 50), st.integers(1, 20), st.integers(4, 200))
def test_an_arithmetic_progression_is_found_again(first, step, count):
    terms = range(first, first + step * count, step)
    assert value(without_ellipses(tree(rf"{terms[0]}+{terms[1]}+\cdots+{terms[-1]}"))) == sum(terms)
