import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.solver.api import recurrences as api
from closedform.solver.api.generating import generating_function
from closedform.solver.errors import NoSolution, Unsupported

a = sp.Function("a")
n, x, z = sp.symbols("n x z")
quick = settings(max_examples=25, deadline=None, derandomize=True)
small = st.integers(-4, 4)


def recurrence_of(characteristic):
    return sum(c * a(n + i) for (i,), c in sp.Poly(characteristic, z).terms())


def number(expr):
    def spelled_out(total):
        return sum(total.fun(root) for root in total.poly.nroots(30))

    return complex(expr.replace(lambda e: isinstance(e, sp.RootSum), spelled_out).evalf(30))


@quick
@given(st.dictionaries(small.filter(bool), st.lists(small, min_size=1, max_size=3), min_size=1, max_size=3))
def test_exponential_polynomials_are_found_again(parts):
    known = sum(sp.Poly(coefficients, n).as_expr() * root**n for root, coefficients in parts.items())
    characteristic = sp.prod((z - root) ** len(coefficients) for root, coefficients in parts.items())
    values = {i: known.subs(n, i) for i in range(sp.degree(characteristic, z))}
    found = api.solve_recurrence(recurrence_of(characteristic), a(n), values)
    assert found.start == 0
    assert all(found.expr.subs(n, i) == known.subs(n, i) for i in range(12))


@pytest.mark.parametrize(
    "characteristic",
    [
        z**3 - 2,
        z**4 + 4 * z + 1,
        (z**2 + z + 1) ** 2,
        z**4 + 1,
        z**2 + 2 * z + 5,
        (z**2 - z - 1) ** 2,
        z**5 - 1,
    ],
)
def test_every_kind_of_root(characteristic):
    equation = recurrence_of(characteristic)
    values = {i: i * i - 3 for i in range(sp.degree(characteristic, z))}
    terms = api.recurrence_terms(equation, a(n), values, 24)
    formula = api.solve_recurrence(equation, a(n), values).expr
    assert [number(formula.xreplace({n: sp.S(i)})) for i in (0, 1, 6, 11)] == pytest.approx(
        [int(terms[i]) for i in (0, 1, 6, 11)], abs=1e-9
    )
    egf = generating_function(equation, a(n), {a(i): v for i, v in values.items()}, x, exponential=True)
    series = sum(term / 3**i / sp.factorial(i) for i, term in terms.items())
    assert number(egf.xreplace({x: sp.Rational(1, 3)})) == pytest.approx(float(series))


@quick
@given(small.filter(bool), st.integers(1, 4), st.integers(1, 4), small, small)
def test_first_order_formulas_give_the_terms(scale, up, down, right, first):
    equation = (n + down) * a(n + 1) - scale * (n + up) * a(n) - right * 2**n
    found = api.solve_recurrence(equation, a(n), {0: first})
    terms = api.recurrence_terms(equation, a(n), {0: first}, 7)
    assert all(found.expr.subs(n, i).doit() == terms[i] for i in range(found.start, 7))
    assert found.start <= 1


def test_contradictory_and_missing_values():
    with pytest.raises(NoSolution):
        api.solve_recurrence(a(n + 2) + a(n), a(n), {0: 1, 4: 2})
    with pytest.raises(Unsupported):
        api.solve_recurrence(a(n + 2) + a(n), a(n), {0: 1, 4: 1})
