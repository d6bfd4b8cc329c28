"""Systems, cases and convolutions, from the text to the facts. The verifier is off."""

import pytest
import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from helpers import facts, findings

n, x, t = sp.symbols("n x t")


def formula(text, kind, subject="a"):
    (fact,) = facts(text, kind, subject, verify=False)
    return to_sympy(fact.expr)


def agree(left, right, point):
    return abs(sp.N((left - right).subs(point), 40)) < 1e-25


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        (
            r"Let $a_0=1$ and $a_{n+1}=a_n+\sum_{k=0}^{n-1}a_ka_{n-1-k}$.",
            "ogf",
            (1 - x - sp.sqrt(1 - 2 * x - 3 * x**2)) / (2 * x**2),
        ),
        (r"Let $a_0=1$ and $a_n=\sum_{k=1}^{n}\binom{n}{k}a_{n-k}$ for $n\ge1$.", "egf", 1 / (2 - sp.exp(x))),
        (r"Let $a_0=1$ and $a_{n+1}=t\sum_{k=0}^{n}\binom{n}{k}a_k$.", "egf", sp.exp(t * (sp.exp(x) - 1))),
        (
            r"Let $a_0=a_1=1$ and $2a_{n+1}=\sum_{k=0}^{n}\binom{n}{k}a_ka_{n-k}$ for $n\ge1$.",
            "egf",
            sp.sec(x) + sp.tan(x),
        ),
        (
            r"Let $a_0=1$ and $\sum_{k=0}^{\lfloor n/2\rfloor}\binom{n}{2k}a_{n-2k}=0$ for $n\ge1$.",
            "egf",
            1 / sp.cosh(x),
        ),
        (
            r"Let $a_0=1$ and $a_n=\sum_{k=0}^{n-1}\frac{a_k}{n-k}$ for $n\ge1$.",
            "ogf",
            1 / (1 + sp.log(1 - x)),
        ),
        (r"Let $a_0=1$ and $\sum_{k=0}^{n}a_ka_{n-k}=\frac{1}{n!}$ for $n\ge0$.", "ogf", sp.exp(x / 2)),
        (
            r"Let $a_0=1$, $b_0=1$, $a_{n+1}=\sum_{k=0}^n a_kb_{n-k}$ and $b_{n+1}=a_n+b_n$.",
            "ogf",
            (1 - 2 * x - sp.sqrt(1 - 4 * x + 4 * x**3)) / (2 * x**2),
        ),
        (
            r"Let $a_0=1$, $a_{2n+1}=2a_{2n}$ and $a_{2n+2}=a_{2n+1}+1$ for $n\ge0$.",
            "ogf",
            (1 + 2 * x) / ((1 - x**2) * (1 - 2 * x**2)),
        ),
        (
            r"Let $a_0=1$, $a_1=2$ and $(n+1)a_{n+1}=(4n+2)a_n$ for $n\ge1$.",
            "egf",
            sp.exp(2 * x) * sp.besseli(0, 2 * x),
        ),
    ],
)
def test_generating_functions(text, kind, expected):
    assert agree(formula(text, kind), expected, {x: sp.Rational(1, 20), t: sp.Rational(2, 3)})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            r"Let $a_0=0$ and $a_n=n+1+\frac{2}{n}\sum_{k=0}^{n-1}a_k$ for $n\ge1$.",
            2 * (n + 1) * sp.harmonic(n) - 2 * n,
        ),
        (r"Let $a_0=1$ and $a_{n+1}=\sum_{i+j+k=n} a_i a_j a_k$.", sp.binomial(3 * n, n) / (2 * n + 1)),
        (r"Let $a_1=1$ and $a_n=1+\sum_{k=1}^{n-1}\frac{a_k}{k}$ for $n>1$.", n),
        (
            r"Let $a_0=1$, $b_0=0$, $a_{n+1}=a_n+(n+1)b_n$, $b_{n+1}=(n+1)a_n+b_n$ for $n\ge0$.",
            sp.factorial(n + 1) / 2,
        ),
        (r"Let $a_0=1$, $b_5=32$ and $a_{n+1}=a_n+b_n$, $b_{n+1}=a_n+b_n$ for $n\ge0$.", 2**n),
    ],
)
def test_closed_forms(text, expected):
    found = formula(text, "closed_form")
    assert all(agree(found, expected, {n: i}) for i in range(2, 9))


@pytest.mark.parametrize(
    ("rule", "terms"),
    [
        ("a_1=1$ and $(n+1)a_{n+1}=(2n+1)a_n+3na_{n-1}", [1, 1, 3, 7, 19, 51]),
        ("a_1=3$ and $(n+1)a_{n+1}=3(2n+1)a_n-na_{n-1}", [1, 3, 13, 63, 321, 1683]),
        ("a_1=1$ and $a_{n+1}=a_n+na_{n-1}", [1, 1, 2, 4, 10, 26]),
    ],
)
def test_a_product_of_series_gives_a_single_sum(rule, terms):
    found = facts(f"Let $a_0=1$, ${rule}$.", "closed_form", verify=False)[-1]
    assert [to_sympy(found.expr).subs(n, i).doit() for i in range(6)] == terms


def test_the_polynomial_equation_of_a_cubic_generating_function():
    found = formula(r"Let $a_0=1$ and $a_{n+1}=\sum_{i+j+k=n} a_i a_j a_k$.", "algebraic_equation")
    f = sp.Function("A")(x)
    assert sp.expand(found) == x * f**3 - f + 1


def test_an_unsolved_convolution_keeps_its_differential_equation():
    found = formula(r"Let $a_1=1$ and $a_n=(n-1)\sum_{k=1}^{n-1}a_ka_{n-k}$ for $n\ge2$.", "ode")
    series = x + x**2 + 4 * x**3 + 27 * x**4
    assert sp.rem(sp.expand(found.subs(sp.Function("A")(x), series).doit()), x**5) == 0


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (r"Let $a_0=1$, $a_1=1$, $a_2=3$ and $a_n=\sum_{k=0}^{n-1}a_ka_{n-1-k}$ for $n\ge1$.", 1),
        (r"Let $a_0=1$, $a_1=1$, $a_2=2$ and $a_n=\sum_{k=0}^{n-1}a_ka_{n-1-k}$ for $n\ge1$.", 0),
        (r"Let $a_0=1$, $a_1=5$ and $a_n=\sum_{k=0}^{n-1}a_k$.", 0),
        (r"Let $a_0=1$ and $a_n=\sum_{k=0}^{n-1}a_k$ for $n\ge0$.", 0),
        (r"Let $a_0=1$, $b_0=0$, $b_1=2$, $a_{n+1}=a_n+b_n$ and $b_{n+1}=a_n-b_n$ for $n\ge0$.", 1),
        (r"Let $a_0=1$, $b_0=0$, $b_1=1$, $a_{n+1}=a_n+b_n$ and $b_{n+1}=a_n-b_n$ for $n\ge0$.", 0),
        (r"Let $a_0=1$, $b_0=0$, $a_n=a_{n-1}+b_{n-1}$ and $b_n=a_{n-1}$ for $n\ge0$.", 0),
    ],
)
def test_only_a_value_that_cannot_hold_is_reported(text, count):
    assert [finding.code for finding in findings(text)] == ["inconsistent-initial-values"] * count
