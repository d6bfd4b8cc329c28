from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.core.affine import Affine, shift, whole
from closedform.core.tree import Add, Div, Group, Mul, Neg, Num, Pow, Sym

n, k = Sym("n"), Sym("k")
small = st.integers(-4, 4)
forms = st.builds(Affine.with_slopes, small, small, small, constant=small)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(forms, forms, small, st.tuples(small, small, small))
def test_arithmetic_commutes_with_evaluation(a, b, factor, point):
    assert (a * factor - b + 1).at(point) == a.at(point) * factor - b.at(point) + 1
    assert {a + b, b + a} == {a + b}
    assert not a - a


def test_only_the_expanded_form_divides():
    half = Div(Group(Add((n, Num(1)))), Num(2))
    assert Affine.of(half) == Affine(0, {half: 1})
    assert Affine.expanded(half) == Affine(Fraction(1, 2), {n: Fraction(1, 2)})
    for atom in (Div(n, Num(0)), Div(Num(1), n), Mul((n, k)), Pow(Num(2), n)):
        assert Affine.expanded(atom) == Affine(0, {atom: 1})


@pytest.mark.parametrize(
    ("node", "expected"),
    [
        (n, 0),
        (Add((n, Neg(Num(2)))), -2),
        (Add((Num(3), Group(Add((n, Num(1)))))), 4),
        (Add((n, Div(Num(1), Num(2)))), None),
        (Mul((Num(2), n)), None),
        (Add((n, k)), None),
        (Num(1), None),
    ],
)
def test_shift(node, expected):
    assert shift(node) == shift(node, "n") == expected
    assert shift(node, "m") is None


def test_whole():
    assert [whole(Neg(Div(Num(6), Num(d)))) for d in (2, 4, 0)] == [-3, None, None]
