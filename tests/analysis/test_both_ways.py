"""The public functions and the editor give the same answers, since they run the same code."""

import pytest
import sympy as sp

from closedform import solver
from closedform.analysis.bridge.to_sympy import to_sympy
from helpers import facts

a, y = sp.Function("a"), sp.Function("y")
n, k, x = sp.symbols("n k x")

RECURRENCES = [
    ("a_{n+1} = 2a_n + 1", a(n + 1) - 2 * a(n) - 1, {0: 0}),
    ("a_{n+2} = a_{n+1} + a_n", a(n + 2) - a(n + 1) - a(n), {0: 2, 1: 1}),
    ("(n+2)a_{n+1} = (4n+2)a_n", (n + 2) * a(n + 1) - (4 * n + 2) * a(n), {0: 1}),
    (r"a_{n+1} = a_n + \frac{1}{n+1}", a(n + 1) - a(n) - 1 / (n + 1), {0: 0}),
    ("(n+1)a_{n+1} = 3a_n", (n + 1) * a(n + 1) - 3 * a(n), {0: 1}),
]
SUMS = [
    (r"\sum_{k=0}^n k^3", sp.Sum(k**3, (k, 0, n))),
    (r"\sum_{k=0}^n \binom{n}{k}^2", sp.Sum(sp.binomial(n, k) ** 2, (k, 0, n))),
    (r"\sum_{k=0}^n k \binom{n}{k}", sp.Sum(k * sp.binomial(n, k), (k, 0, n))),
    (r"\sum_{k=1}^n \frac{1}{k(k+2)}", sp.Sum(1 / (k * (k + 2)), (k, 1, n))),
    (r"\sum_{k=0}^n \binom{n}{k} \frac{1}{k+1}", sp.Sum(sp.binomial(n, k) / (k + 1), (k, 0, n))),
    (r"\sum_{k=0}^n \frac{1}{4^k} \binom{2k}{k}", sp.Sum(sp.binomial(2 * k, k) / 4**k, (k, 0, n))),
    (r"\prod_{k=1}^n 2^k", sp.Product(2**k, (k, 1, n))),
]
FUNCTIONS = [(r"e^x \sin x", sp.exp(x) * sp.sin(x)), (r"\frac{1}{\sqrt{1-4x}}", 1 / sp.sqrt(1 - 4 * x))]


def defined(rule, values):
    return f"Let ${rule}$ with " + ", ".join(f"$a_{i} = {value}$" for i, value in values.items()) + "."


def assert_shown(text, kind, expr, start=None):
    fact = facts(text, kind)[0]
    assert sp.simplify(to_sympy(fact.expr) - expr) == 0
    assert start is None or fact.start == start


@pytest.mark.parametrize(("rule", "equation", "values"), RECURRENCES)
def test_a_recurrence(rule, equation, values):
    text = defined(rule, values)
    assert_shown(text, "closed_form", *solver.solve_recurrence(equation, a(n), values))
    assert_shown(text, "asymptotic", solver.recurrence_growth(equation, a(n), values))
    assert_shown(
        text, "ogf", solver.generating_function(equation, a(n), {a(i): values[i] for i in values}, x)
    )


def test_the_evident_sums_of_a_solution_are_done():
    found = solver.solve_recurrence(a(n + 1) - a(n) - sp.log(n + 1), a(n), {0: 0})
    assert found.expr == sp.log(sp.factorial(n))
    assert_shown(defined(r"a_{n+1} = a_n + \ln(n+1)", {0: 0}), "closed_form", *found)


def test_a_nonlinear_recurrence():
    found = solver.solve_nonlinear_recurrence(sp.Eq(a(n + 1), a(n) / (1 + a(n))), a(n), {0: 2})
    assert_shown(defined(r"a_{n+1} = \frac{a_n}{1 + a_n}", {0: 2}), "closed_form", *found)


@pytest.mark.parametrize(
    ("rule", "right", "kind"),
    [
        (r"\sum_{k=0}^n a_k a_{n-k}", sp.Sum(a(k) * a(n - k), (k, 0, n)), "ogf"),
        (r"\sum_{k=0}^n \binom{n}{k} a_k", sp.Sum(sp.binomial(n, k) * a(k), (k, 0, n)), "egf"),
        ("(n+1)a_n + 1", (n + 1) * a(n) + 1, "egf"),
    ],
)
def test_a_generating_function(rule, right, kind):
    found = solver.generating_function(sp.Eq(a(n + 1), right), a(n), {a(0): 1}, x, exponential=kind == "egf")
    assert_shown(defined(f"a_{{n+1}} = {rule}", {0: 1}), kind, found)


@pytest.mark.parametrize(("written", "total"), SUMS)
def test_the_closed_form_of_a_sum(written, total):
    assert_shown(rf"Let $a_n = {written}$ for $n \ge 0$.", "closed_form", *solver.sum_closed_form(total, n))


@pytest.mark.parametrize(("written", "total"), SUMS[:-1])
def test_the_recurrence_of_a_sum(written, total):
    found = solver.sum_recurrence(total, n)
    equation = sum(c * a(n + i) for i, c in enumerate(found.coefficients))
    assert_shown(rf"Let $a_n = {written}$ for $n \ge 0$.", "recurrence", equation, found.start)


@pytest.mark.parametrize(("written", "function"), FUNCTIONS)
def test_a_function(written, function):
    text = f"Let $y(x) = {written}$."
    assert_shown(text, "taylor", solver.taylor(function, x))
    assert_shown(text, "ode", solver.differential_equation(function, y(x)).lhs)
    equation, start = solver.coefficient_recurrence(function, x, a(n))
    assert_shown(text, "recurrence", equation.lhs, start)
