"""Facts about sequences, unverified, so that the verifier cannot hide a fault."""

import pytest
import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from helpers import facts

n, x, r, theta = sp.symbols("n x r theta")
a = sp.Function("a")
FIBONACCI = "Let $F_0=0$, $F_1=1$ and $F_{n+2}=F_{n+1}+F_n$. "


def fact(text, kind):
    (found,) = facts(text, kind, "a", verify=False)
    return found


def same(left, right):
    return sp.simplify(left - right) == 0


@pytest.mark.parametrize(
    ("text", "expected", "start"),
    [
        ("Let $a_0=2$, $a_1=7$ and $a_{n+2}=7a_{n+1}-12a_n$.", 3**n + 4**n, 0),
        ("Let $a_0=1$, $a_1=4$ and $a_n=6a_{n-1}-9a_{n-2}$.", (n + 3) * 3 ** (n - 1), 0),
        ("Let $a_0=0$ and $a_n=a_{n-1}+n^2$.", n * (n + 1) * (2 * n + 1) / 6, 0),
        (r"Let $a_1=1$ and $a_n=2a_{n-1}+1$ for $n\ge1$.", 2**n - 1, 1),
        ("Let $a_0=2$, $a_1=1$ and $a_n=a_{n-1}-a_{n-2}$.", 2 * sp.cos(sp.pi * n / 3), 0),
        (r"Let $a_0=1$, $a_1=\cos\theta$ and $a_{n+1}=2\cos\theta\,a_n-a_{n-1}$.", sp.cos(n * theta), 0),
        ("Let $a_0=1$, $a_1=0$ and $a_n=-r^2a_{n-2}$.", r**n * sp.cos(sp.pi * n / 2), 0),
        ("Let $a_0=1$ and $a_n=a_{n-1}+r^n$.", (r ** (n + 1) - 1) / (r - 1), 0),
        ("Let $a_0=0$ and $a_{n+1}=2a_n+e^n$.", (sp.exp(n) - 2**n) / (sp.E - 2), 0),
        ("Let $a_0=0$, $a_5=10$ and $a_{n+2}=2a_{n+1}-a_n$.", 2 * n, 0),
        ("Let $a_0=7$, $a_1=1$ and $a_n=2a_{n-1}$.", 2 ** (n - 1), 1),
        ("Let $a_0=1$ and $(n+2)a_{n+1}=(4n+2)a_n$.", sp.binomial(2 * n, n) / (n + 1), 0),
        (r"Let $a_0=1$ and $a_{n+1}=\frac{5-n}{n+1}a_n$.", sp.binomial(5, n), 0),
        (r"Let $a_0=5$ and $2a_n=na_{n-1}+3\cdot n!$.", (3 + 2 ** (1 - n)) * sp.factorial(n), 0),
        (r"Let $a_0=1$, $a_3=2$ and $(n-3)a_n=a_{n-1}$.", 2 / sp.factorial(n - 3), 3),
        (r"Let $a_n=\sum_{k=1}^n k\,2^k$.", (n - 1) * 2 ** (n + 1) + 2, 0),
        ("Let $f(t)=2t+1$. Let $a_0=0$ and $a_{n+1}=a_n+f(n)$.", n**2, 0),
        (FIBONACCI + "Let $a_n=F_{n+1}^2-F_nF_{n+2}$.", (-1) ** n, 0),
    ],
)
def test_closed_forms(text, expected, start):
    found = fact(text, "closed_form")
    assert same(to_sympy(found.expr), expected)
    assert (found.start, found.status) == (start, "proved")


def test_a_sum_that_cannot_be_done_takes_in_the_initial_value():
    k = sp.Symbol("k")
    found = fact("Let $a_0=1$ and $a_n=na_{n-1}+(-1)^n$.", "closed_form")
    assert to_sympy(found.expr) == sp.factorial(n) * sp.Sum((-1) ** k / sp.factorial(k), (k, 0, n))


def test_a_formula_says_for_which_parameters_it_fails():
    _, condition = fact("Let $a_0=1$ and $a_n=a_{n-1}+r^n$.", "closed_form").remark
    assert to_sympy(condition) == sp.Ne(r - 1, 0)


def test_general_solution_with_resonance():
    found = fact("Consider $a_{n+2}=4a_{n+1}-4a_n+2^n$.", "basis")
    assert set(map(to_sympy, found.exprs)) == {2**n, n * 2**n}
    assert same(to_sympy(found.expr), n**2 * 2**n / 8)


def test_the_recurrence_is_the_least_for_the_given_values():
    found = fact("Let $a_0=1$, $a_1=2$ and $a_{n+2}=5a_{n+1}-6a_n$.", "recurrence")
    assert to_sympy(found.expr) == a(n + 1) - 2 * a(n)


def test_a_shifted_sum_of_a_defined_sequence():
    found = fact(FIBONACCI + r"Let $a_n=\sum_{k=0}^n 2^k F_{n-k}$.", "ogf")
    assert same(to_sympy(found.expr), x / ((1 - 2 * x) * (1 - x - x**2)))


def test_generating_functions_keep_irregular_first_terms():
    text = "Let $a_1=5$, $a_2=4$ and $a_n=2a_{n-1}$."
    assert same(to_sympy(fact(text, "ogf").expr), 5 * x + 4 * x**2 / (1 - 2 * x))
    assert same(to_sympy(fact(text, "egf").expr), sp.exp(2 * x) - 1 + 3 * x)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("Let $a_0=1$ and $(n+1)a_{n+1}=a_n$.", sp.exp(x)),
        ("Let $a_0=0$ and $a_{n+1}=2a_n+1$.", x / ((1 - x) * (1 - 2 * x))),
        (
            r"Let $a_0=1$ and $(n+1)a_{n+1}=(2n+1)a_n+3na_{n-1}$ for $n\ge0$.",
            1 / sp.sqrt(1 - 2 * x - 3 * x**2),
        ),
    ],
)
def test_the_ode_holds_for_the_generating_function(text, function):
    found = fact(text, "ode")
    assert same(to_sympy(found.expr).subs(sp.Function(found.unknown)(x), function).doit(), 0)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Let $a_0=1$ and $a_{n+1}=a_n^2+1$.", [1, 2, 5, 26]),
        ("Let $a_0=1$ and $a_{n+1}=r\\,a_n+1$.", [1, r + 1, r**2 + r + 1]),
        (r"Let $a_n=\sqrt{n}$.", [0, 1, sp.sqrt(2)]),
    ],
)
def test_terms(text, first):
    assert list(map(to_sympy, fact(text, "terms").exprs[: len(first)])) == first
