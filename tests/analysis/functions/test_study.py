"""Documents that define a function by a formula."""

import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.analysis.facts import Obstacle
from helpers import analyse, facts

x, n = sp.symbols("x n")


def only(text, kind):
    (fact,) = facts(text, kind, "f", verify=False)
    assert facts(text, kind, "f") == [fact]
    return fact


def test_catalan_numbers():
    text = r"Let $f(x) = \frac{1-\sqrt{1-4x}}{2x}$."
    a = sp.Function("a")
    assert [to_sympy(term) for term in only(text, "terms").exprs] == [sp.catalan(k) for k in range(10)]
    recurrence = only(text, "recurrence")
    assert sp.expand(to_sympy(recurrence.expr) - (n + 2) * a(n + 1) + (4 * n + 2) * a(n)) == 0
    assert recurrence.start == 0


def test_equation_uses_the_function_s_name():
    f = sp.Function("f")(x)
    assert to_sympy(only(r"Let $f(x) = 3\sin x$.", "ode").expr) == f.diff(x, 2) + f


def test_coefficients_get_letters_that_are_free():
    fact = only(r"Let $f(x) = e^{a n x}$.", "recurrence")
    assert (fact.unknown, fact.variables) == ("c", ("k",))


def test_definitions_are_put_in():
    text = r"Let $c = 2$, $g(t) = \sin(ct)$ and $f(x) = g'(x^2) + g(x)^2 + 4 x^4$."
    assert to_sympy(only(text, "taylor").expr) == 2 + 4 * x**2 - 16 * x**4 / 3 + 128 * x**6 / 45


def test_point_of_expansion():
    fact = only("% closedform: at=oo\n" r"Let $f(x) = \frac{x^2}{x^3-1}$.", "taylor")
    assert to_sympy(fact.expr) == 1 / x + 1 / x**4 + 1 / x**7


def test_terms_start_at_the_pole():
    fact = only(r"Let $f(x) = \frac{e^x}{x^2}$.", "terms")
    assert (fact.start, to_sympy(fact.exprs[3])) == (-2, sp.Rational(1, 6))


def test_order_is_counted_from_a_late_first_term():
    fact = only(r"Let $f(x) = x^{1000} e^x$.", "taylor")
    assert (to_sympy(fact.order), to_sympy(fact.expr).coeff(x, 1003)) == (1008, sp.Rational(1, 6))


def test_essential_singularity_is_named_and_the_equation_is_still_found():
    text = r"Let $f(x) = e^{1/x}$."
    ((_, [obstacle]),) = analyse(text, "taylor")
    assert isinstance(obstacle, Obstacle)
    assert "essential singularity" in obstacle.message[0]
    f = sp.Function("f")(x)
    assert to_sympy(only(text, "ode").expr) == x**2 * f.diff(x) + f
