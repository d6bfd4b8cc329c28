import pytest
import sympy as sp
from tests.helpers import facts

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.solver.api.operators import lclm
from closedform.solver.api.recurrences import hypergeometric_solutions


def closed_form(text, name="a"):
    (fact,) = facts(text, "closed_form", name)
    return fact


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (r"a_{n+1}=q^n a_n", "q**(n*(n - 1)/2)"),
        (r"a_n=\sqrt{n}\,a_{n-1}", "sqrt(factorial(n))"),
        (r"a_{n+1}=2^n a_n+2^{n(n+1)/2}", "(n + 1)*2**(n*(n - 1)/2)"),
        (r"a_n=a_{n-1}+\ln n", "log(factorial(n)) + 1"),
    ],
)
def test_first_order_with_any_coefficient(rule, expected):
    fact = closed_form(f"Let $a_0=1$ and ${rule}$.")
    assert sp.expand(to_sympy(fact.expr) - sp.sympify(expected)) == 0


def test_no_product_across_a_late_pole():
    assert not facts(r"Let $a_0=1$ and $a_{n+1}=\frac{2^n}{n-50}a_n$.", "closed_form")


def test_first_order_without_a_value():
    (fact,) = facts(r"Consider $a_{n+1}=4^n a_n$.", "basis")
    assert to_sympy(fact.exprs[0]).subs("n", 3) == 4**3


def test_boundary_values_on_a_finite_range():
    fact = closed_form(r"Let $a_0=0$, $a_{10}=1$ and $3a_n=a_{n+1}+2a_{n-1}$ for $1\le n\le 9$.")
    assert sp.expand(to_sympy(fact.expr) - sp.sympify("(2**n - 1)/1023")) == 0
    assert str(to_sympy(fact.remark[-1])) == "n <= 10"


def test_system_without_values():
    fact = closed_form(r"Let $x_{n+1}=x_n+2y_n$ and $y_{n+1}=3x_n+2y_n$.", "x")
    assert sp.expand(to_sympy(fact.expr).subs("n", 1)) == sp.sympify("x_0 + 2*y_0")


def test_rotation_is_written_with_its_angle():
    rules = r"$x_{n+1}=x_n\cos t-y_n\sin t$ and $y_{n+1}=x_n\sin t+y_n\cos t$"
    assert str(to_sympy(closed_form(f"Let $x_0=1$, $y_0=0$, {rules}.", "x").expr)) == "cos(n*t)"


def test_basis_keeps_distant_poles_apart():
    # The solutions are 1/((n + 1)(n + 2)) and 1/((2n + 1)(2n + 3)).
    a, n = sp.Function("a"), sp.Symbol("n")
    factors = [(n + 3) * a(n + 1) - (n + 1) * a(n), (2 * n + 5) * a(n + 1) - (2 * n + 1) * a(n)]
    basis = hypergeometric_solutions(lclm(factors, a(n)), a(n)).basis
    assert [sp.degree(sp.denom(member), n) for member in basis] == [2, 2]


def test_generating_functions_are_elementary_where_they_can_be():
    (bessel,) = facts(r"Let $y_0=1$, $y_1=2$ and $y_n=(2n-1)y_{n-1}+y_{n-2}$.", "egf")
    assert not to_sympy(bessel.expr).has(sp.cosh, sp.sinh)
    (mixed,) = facts(r"Let $y_0=1$, $y_1=2$, $y_2=3$ and $(n+3)y_{n+3}+(n+1)y_n=0$.", "ogf")
    assert all(len(f.bq) == 1 for f in to_sympy(mixed.expr).atoms(sp.hyper))


def test_no_generating_function_of_cancelling_terms():
    assert not facts(r"Let $a_n=\frac{1}{n+20}$.", "ogf")
    assert facts(r"Let $a_n=\frac{1}{n+3}$.", "ogf")
