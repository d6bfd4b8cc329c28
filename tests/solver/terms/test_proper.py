from itertools import product

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.solver import solve_table
from closedform.solver.algebra.border import element
from closedform.solver.algebra.towers import parameter
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.records import record_of, stated
from closedform.solver.terms.products import proper_formula
from closedform.solver.terms.reading import gamma_form, named_value, read_term

INDICES = n, k, j = sp.symbols("n k j")
m = sp.Symbol("m")
small = st.integers(0, 2)
lines = st.builds(lambda a, b, c, d: a * n + b * k + c * j + d + 1, small, small, small, small)
factors = st.one_of(
    st.builds(sp.factorial, lines),
    st.builds(lambda a, b: sp.binomial(a + b, b), lines, lines),
    st.builds(lambda a, b: sp.rf(a + m, b), lines, lines),
    st.builds(lambda a, b: sp.ff(a + b, b), lines, lines),
    st.builds(lambda a: sp.gamma(a + sp.S.Half), lines),
    st.builds(lambda a: sp.catalan(a), lines),
    st.builds(lambda a: (-3) ** a, lines),
    st.builds(lambda a, b: a * b + 1 / (j + 1), lines, lines),
)
points = st.tuples(small, small, small)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(factors, factors, points, points)
def test_values_and_quotients_in_three_indices(above, below, point, other):
    expr = above / below
    term = read_term(expr, *INDICES)
    here, there = (element(expr.subs(zip(INDICES, p, strict=True))) for p in (point, other))
    assert term.value(point, named_value) == here
    num, den = term.quotient(point, [b - a for a, b in zip(point, other, strict=True)])
    assert num * here == den * there


def test_a_quotient_at_a_point_that_mixes_the_indices():
    x, y = parameter(n), parameter(k)
    num, den = read_term(sp.binomial(n, k) / (n + k**2), n, k).quotient((x + y, x), (0, 1))
    assert num / den == y / (x + 1) * (x + y + x**2) / (x + y + (x + 1) ** 2)


def test_binomials_at_all_signs():
    term = read_term(sp.binomial(n, k), n, k)
    for top, bottom in product(range(-3, 4), repeat=2):
        expected = sp.ff(top, bottom) / sp.factorial(bottom) if bottom >= 0 else sp.S.Zero
        assert term.value((top, bottom), named_value) == element(expected)


@pytest.mark.parametrize("expr", [sp.factorial(n - k), 1 / sp.binomial(n, k), 1 / (n - k + 1)])
def test_a_pole_has_no_value(expr):
    with pytest.raises(Unsupported):
        read_term(expr, n, k).value((1, 2), named_value)


@pytest.mark.parametrize("expr", [k**n, 2 ** (n * k), sp.factorial(n / 2), sp.harmonic(k)])
def test_other_formulas_are_refused(expr):
    with pytest.raises(Unsupported):
        read_term(expr, n, k)


def test_factorials_become_binomials():
    f = sp.factorial
    term = read_term(2**j * f(n) / (f(k) * f(n - k) * f(j) * (n + 1)), *INDICES)
    assert proper_formula(term) == 2**j * sp.binomial(n, k) / (f(j) * (n + 1))


def test_a_table_has_a_central_binomial():
    a = sp.Function("a")
    rule = sp.Eq(n * a(n, k), (4 * n - 2) * a(n - 1, k)), (n >= 1) & (k >= 0)
    assert solve_table([sp.Eq(a(0, k), 2**k), rule], a(n, k)) == 2**k * sp.binomial(2 * n, n)


@pytest.mark.parametrize("call", [sp.factorial(n), sp.binomial(n, k), sp.rf(n, k), sp.ff(n, k)])
def test_gamma_forms_are_those_of_the_records(call):
    record = record_of(call)
    gammas = sp.Mul(*(sp.gamma(argument) ** sign for argument, sign in gamma_form(call)))
    assert gammas == stated(record, record.generic or record.rewrite, *call.args)
