"""Recurrences with polynomial coefficients, from text to facts."""

import pytest
import sympy as sp

from closedform.solver.api import recurrences as api
from closedform.solver.errors import NoSolution, Unsupported
from helpers import facts

a, n = sp.Function("a"), sp.Symbol("n")


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (r"$a_0=1$, $a_1=1$, $(n+3)a_{n+2}=2a_{n+1}+4(n+1)a_n$ for $n\ge0$", 0),
        (r"$a_0=p$, $a_1=q$, $a_{n+2}=(2n+1)a_{n+1}-(n^2-2)a_n$ for $n\ge0$", 0),
        (r"$a_0=1$, $a_1=1$, $a_2=2$, $a_n=na_{n-1}+n(n-1)(n-2)a_{n-3}$ for $n\ge3$", 0),
        (r"$a_0=1$, $a_1=1$, $a_n=na_{n-2}+1$ for $n\ge2$", 0),
        (r"$a_0=0$, $a_1=0$, $a_{n+2}=a_{n+1}+a_n+\frac1{n+1}$ for $n\ge0$", 0),
        (r"$a_0=0$, $a_{n+1}=2a_n+\sqrt{n}$ for $n\ge0$", 0),
        (r"$a_0=1$, $a_{n+1}=(n-3)a_n+1$ for $n\ge0$", 4),
        (r"$a_0=1$, $a_1=0$, $(n+1)(n+2)a_{n+2}=(n-6)(n+7)a_n$ for $n\ge0$", 0),
        (r"$a_0=1$, $a_{n+1}=(n+1)a_n+\binom{5}{n}$ for $n\ge0$", 6),
        (r"$a_0=1$, $a_1=1$, $(n+1)a_{n+2}=-a_{n+1}+(n+2)^2a_n+1$ for $n\ge0$", 0),
    ],
)
def test_the_evaluator_confirms_the_closed_form(text, start):
    assert [fact.start for fact in facts(text, "closed_form")] == [start]


@pytest.mark.parametrize(
    ("text", "is_proved"),
    [
        (r"$a_{n+2}=a_{n+1}+(n+1)a_n$", True),
        (r"$a_0=1$, $a_1=0$, $a_n=(n-1)(a_{n-1}+a_{n-2})$ for $n\ge2$", True),
        (r"$a_0=1$, $a_1=1$, $a_n=(n-1)(a_{n-1}+a_{n-2})$ for $n\ge2$", False),
        (r"$a_{n+2}=\sin(1)a_{n+1}+(n+1)\cos(1)a_n$", False),  # the constants might be related
        (r"$a_0=1$, $a_{n+1}=(n+1)a_n+\binom{5}{n}$ for $n\ge0$", False),  # a multiple of n! from 6 on
        (r"$a_0=1$, $a_{n+1}=(n+1)a_n+\binom{500}{n}$ for $n\ge0$", False),
        (r"$na_{n+2}+a_{n+1}-(n+100000)a_n=0$", False),  # the search is cut short
    ],
)
def test_no_closed_form_is_said_only_with_a_proof(text, is_proved):
    assert bool(facts(text, "no_closed_form")) == is_proved


def test_a_partial_basis_says_what_it_spans():
    (basis,) = facts(r"$a_{n+3}-(n^2+5n+7)a_{n+1}+(n+1)a_n=0$", "basis")
    assert basis.remark == ("spans 1 of 3 dimensions",)


def test_harmonic_numbers_are_recognised():
    stirling = a(n + 2) - (2 * n + 3) * a(n + 1) + (n + 1) ** 2 * a(n)
    assert api.solve_recurrence(stirling, a(n), {0: 0, 1: 1}).expr == sp.factorial(n) * sp.harmonic(n)


def test_a_constant_becomes_a_term_of_the_sum():
    found = api.solve_recurrence(a(n) - n * a(n - 1) - (-1) ** n, a(n), {0: 1}).expr
    (total,) = found.atoms(sp.Sum)
    assert found == sp.factorial(n) * total
    assert total.limits[0][1:] == (0, n)


def test_each_class_of_terms_on_the_right_is_solved():
    y = sp.factorial(n) / (n + 1) + sp.binomial(2 * n, n)
    left = a(n + 2) - a(n + 1) - (n + 1) * a(n)
    found = api.hypergeometric_solutions(left - left.replace(a, lambda i: y.subs(n, i)), a(n))
    assert found.basis == ()
    assert all(found.particular.subs(n, i) == y.subs(n, i) for i in range(found.start, found.start + 6))


def test_a_proof_and_a_failure_are_different_errors():
    with pytest.raises(NoSolution):
        api.solve_recurrence(a(n + 2) - a(n + 1) - (n + 1) * a(n), a(n), {0: 1, 1: 1})
    with pytest.raises(Unsupported):
        api.solve_recurrence(a(n + 2) - a(n + 1) - (n + 1) * a(n) - sp.sqrt(n), a(n), {0: 1, 1: 1})
