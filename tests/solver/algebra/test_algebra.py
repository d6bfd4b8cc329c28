import random

import pytest
import sympy as sp
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from closedform.solver.algebra.border import element, polynomial, rational_function
from closedform.solver.algebra.fields import QQ, as_rational, field_of, to_sympy
from closedform.solver.algebra.linear import dot, nullspace, solve
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.sigma import SHIFT
from closedform.solver.algebra.towers import any_root, as_function_of, differentiate, root_values
from closedform.solver.operators.ore import DifferentialOperator, ShiftOperator

x, a, b = sp.symbols("x a b")
GENERATORS = [sp.Rational(1, 2), a / (b + 1), sp.sqrt(2), sp.sqrt(a), sp.I + sp.cbrt(2)]
small = st.integers(-3, 3)
in_every_field = pytest.mark.parametrize("generator", GENERATORS, ids=str)


def polys(degree=2):
    """Functions that put a field's generator into random coefficients."""
    pairs = st.lists(st.tuples(small, small), min_size=1, max_size=degree)
    return pairs.map(lambda cs: lambda g: field_of(g).poly([*(u + v * g for u, v in cs), g]))


@in_every_field
@given(polys(), polys(), polys())
def test_division_gcd_and_factors_agree(generator, p, q, r):
    p, q, r = (make(element(generator)) for make in (p, q, r))
    quotient, remainder = divmod(p * r + q, r)
    assert quotient * r + remainder == p * r + q and remainder.degree < r.degree
    assert not (p * r).gcd(q * r) % r
    assert p.shift(3).shift(-3) == p and p.shift(2)(1) == p(3)
    product = p * p * q
    assert sp.prod((f**e for f, e in product.factor()), QQ.poly([1])) * product.leading == product


@in_every_field
@given(st.lists(st.lists(st.tuples(small, small), min_size=4, max_size=4), min_size=1, max_size=3))
def test_nullspace_and_solve(generator, entries):
    g = element(generator)
    rows = [[u + v * g for u, v in row] for row in entries]
    basis = nullspace([*rows, rows[0]], 4)
    assert len(basis) >= 4 - len(rows)
    assert not any(dot(row, vector) for row in rows for vector in basis)
    values = [dot(row, [1, g, 2, 3]) for row in rows]
    assert [dot(row, solve(rows, values, 4)) for row in rows] == values


@pytest.mark.parametrize(
    "zero",
    [
        sp.sqrt(2) * (sp.sqrt(3) + 1) - sp.sqrt(6) - sp.sqrt(2),
        sp.sqrt(3 + 2 * sp.sqrt(2)) - 1 - sp.sqrt(2),
        sp.gamma(a + 2) - a * sp.factorial(a) - sp.gamma(a + 1),
        4**a - (2**a + 1) * (2**a - 1) - 1,
        sp.log(12) - 2 * sp.log(2) - sp.log(3),
        sp.cos(sp.pi / 7) - sp.cos(2 * sp.pi / 7) + sp.cos(3 * sp.pi / 7) - sp.S.Half,
        (sp.exp(sp.S.Half) + 1) ** 2 - sp.E - 2 * sp.exp(sp.S.Half) - 1,
        sp.exp(2 * sp.pi * sp.I / 3) + sp.S.Half - sp.sqrt(3) * sp.I / 2,
    ],
    ids=str,
)
def test_hidden_zeros_are_seen(zero):
    assert not element(zero)


def test_factors_over_an_extension():
    field = field_of(element(sp.sqrt(2) + sp.I))
    assert len(polynomial(x**4 + 1, x).over(field).roots()) == 4


@pytest.mark.parametrize(
    "expr", [x**2 - x - 1, x**3 - 2, x**4 - 4 * x**2 + 2, x**3 - x - 1, x**2 - a * x + b**2]
)
def test_roots_are_roots(expr):
    roots = root_values(polynomial(expr, x))
    assert len(roots) == sp.degree(expr, x)
    roots = [r.eval_approx(30) if isinstance(r, sp.CRootOf) else r for r in roots]
    assert all(abs(expr.subs(x, r).subs({a: 3, b: 5}).evalf(30)) < 1e-20 for r in roots)


def test_trace_of_an_unnamed_root():
    root = any_root(polynomial(x**3 - x - 1, x))
    assert [root.field.trace(root**k) for k in range(6)] == [3, 0, 2, 3, 2, 5]


def test_parameters_can_be_differentiated_and_freed():
    assert differentiate(element(sp.sqrt(1 - 4 * x)), x) == element(-2 / sp.sqrt(1 - 4 * x))
    expr = (x + sp.sqrt(2) * a) / (x - a)
    assert as_function_of(element(expr), x) == rational_function(expr, x)
    assert as_function_of(element(x / (x + 1)), x).field is QQ
    assert as_rational(element(a / (a + 1) + 1 / (a + 1))) == 1


def test_shift_classes_and_integer_roots():
    p = polynomial((x - 5) * (x + a) * (x**2 + 1), x)
    assert p.integer_roots() == [5]
    classes = SHIFT.orbits(p * polynomial((x + a - 7) * (x**2 + 2 * x + 2), x))
    assert sorted(max(steps) - min(steps) for steps in classes.values()) == [0, 1, 7]


def test_partial_fractions_add_up():
    f = rational_function((x**6 + a) / ((x - 1) ** 2 * (x**2 + a)), x)
    whole, fractions = f.partial_fractions()
    assert sum((RationalFunction(c, g**e) for c, g, e in fractions), RationalFunction(whole)) == f
    assert sp.cancel(f.factored(x) - (x**6 + a) / ((x - 1) ** 2 * (x**2 + a))) == 0
    assert to_sympy(f(2)) == (a + 64) / (a + 4)


@pytest.mark.parametrize("kind", [ShiftOperator, DifferentialOperator])
@pytest.mark.parametrize("generator", GENERATORS[:3], ids=str)
@given(st.lists(polys(1), min_size=5, max_size=5))
def test_lclm_and_gcrd(kind, generator, makers):
    c = [make(element(generator)) for make in makers]
    first, second = kind(c[:2]), kind(c[2:])
    multiple = first.lclm(second)
    assert multiple.order <= 3 and first.divides(multiple) and second.divides(multiple)
    assert (second * first).gcrd(first * first).order >= 1
    scale, quotient, remainder = second.right_divide(first)
    assert scale * second == quotient * first + remainder
    assert (first * second)(c[0]) == first(second(c[0]))
    if kind is ShiftOperator:
        assert second.adjoint().order == 2


def test_symmetric_products_and_substitution():
    fibonacci = ShiftOperator([-1, -1, 1])
    assert fibonacci.symmetric_product(fibonacci) == ShiftOperator([1, -2, -2, 1])
    assert fibonacci.section(2) == ShiftOperator([1, -3, 1])
    sine = DifferentialOperator([1, 0, 1])
    assert sine.symmetric_product(sine) == DifferentialOperator([0, 4, 0, 1])
    assert sine.substituted(rational_function(x**2, x)) == DifferentialOperator([4 * QQ.x**3, -1, QQ.x])


def test_shortcuts_over_the_rationals_agree_with_the_general_way():
    chance, letter = random.Random(5), sp.Symbol("t")
    for _ in range(200):
        coefficients = [
            fmpq(chance.randint(-3, 3), chance.choice((1, 1, 2, 9))) for _ in range(chance.randint(0, 12))
        ]
        p = QQ.poly(coefficients)
        assert hash(p) == hash(tuple(p.coeffs()))
        assert p.to_sympy(letter) == sum(QQ.to_sympy(c) * letter**i for i, c in enumerate(coefficients))
