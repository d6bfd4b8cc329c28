"""Sequences and recurrences in special functions. The verifier confirms every fact that is compared here."""

import pytest

from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.sympy_text import sympy_text
from helpers import analyse, facts


def formula(text, kind="closed_form", subject=None):
    fact = facts(text, kind, subject)[0]
    assert fact.status == "proved"
    return sympy_text(fact.expr), fact.start


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$P_0=1$, $P_1=x$, $(n+1)P_{n+1}=(2n+1)xP_n-nP_{n-1}$", "legendre(n, x)"),
        (r"$H_0=1$, $H_1=2x$, $H_{n+1}=2xH_n-2nH_{n-1}$", "hermite(n, x)"),
        (r"$L_0=1$, $L_1=1-x$, $(n+1)L_{n+1}=(2n+1-x)L_n-nL_{n-1}$", "laguerre(n, x)"),
        (r"$L_0=1$, $L_1=1+a-x$, $(n+1)L_{n+1}=(2n+1+a-x)L_n-(n+a)L_{n-1}$", "assoc_laguerre(n, a, x)"),
        (r"$C_0=1$, $C_1=2ax$, $(n+1)C_{n+1}=2(n+a)xC_n-(n+2a-1)C_{n-1}$", "gegenbauer(n, a, x)"),
        (
            r"$P_0=1$, $P_1=(a+1)+(a+b+2)(x-1)/2$, $2n(n+a+b)(2n+a+b-2)P_n="
            r"(2n+a+b-1)((2n+a+b)(2n+a+b-2)x+a^2-b^2)P_{n-1}-2(n+a-1)(n+b-1)(2n+a+b)P_{n-2}$",
            "jacobi(n, a, b, x)",
        ),
        (r"$c_0=1$, $c_1=1-x/a$, $a c_{n+1}=(n+a-x)c_n-nc_{n-1}$", "hyper([-n, -x], [], -1/a)"),
        (r"$M_0=1$, $M_1=1$, $(n+2)M_n=(2n+1)M_{n-1}+3(n-1)M_{n-2}$", "hyper([-n/2, (1 - n)/2], [2], 4)"),
        (r"$y_0=1$, $y_1=1+x$, $y_n=(2n-1)xy_{n-1}+y_{n-2}$", "hyper([-n, n + 1], [], -x/2)"),
        (r"$a_n=\sum_{k=0}^n \binom{n}{k}^2 k!$", "factorial(n)*laguerre(n, -1)"),
        (r"$a_n=\sum_{k=0}^n \binom{n}{k}\binom{2n+k}{k}$", "hyper([-n, 2*n + 1], [1], -1)"),
        (r"$a_n=2^n+\sum_{k=0}^n \binom{n}{k}\binom{n+k}{k}$", "2**n + legendre(n, 3)"),
        (
            r"$a_0=1$, $a_1=1$, $a_2=2$, $a_n=2a_{n-1}+(n-2)a_{n-2}-(n-2)a_{n-3}$",
            "hyper([-n/2, (1 - n)/2], [], 2)",
        ),
        (
            r"$a_0=0$, $a_1=1$, $a_n=na_{n-1}-a_{n-2}$",
            "pi*(besselj(n + 1, 2)*bessely(1, 2) - besselj(1, 2)*bessely(n + 1, 2))",
        ),
    ],
)
def test_classical_sequences(text, expected):
    assert formula(text) == (expected, 0)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        (r"$a_0=0$, $a_1=1$, $a_n=na_{n-1}+a_{n-2}$", "besselk"),
        (r"$a_0=1$, $a_1=1$, $a_n=na_{n-1}+a_{n-2}+n$", "besseli"),
        (r"$a_0=1$, $a_1=1$, $a_n=a_{n-1}+na_{n-2}$", "erf"),
        (r"$a_0=1$, $a_1=0$, $a_{n+2}=a_{n+1}+(n+1/2)a_n$", "gamma"),
        (r"$a_0=0$, $a_1=1$, $na_n=3(2n-1)a_{n-1}-(n-1)a_{n-2}$", "legendre"),
        (r"$a_0=1$, $a_1=5$, $a_{n+2}=(2n+3)a_{n+1}+a_n$", "hyper"),
    ],
)
def test_any_initial_values_are_fitted(text, function):
    written, start = formula(text)
    assert function in written
    assert start == 0


def test_a_basis_stands_beside_the_proof_that_no_product_solves_it():
    ((_, results),) = analyse(r"\[ z u_{n+2} + 2(n+\nu+1) u_{n+1} - z u_n = 0 \]", "basis")
    refusal, basis = results
    assert refusal.kind == "no_closed_form"
    assert list(map(sympy_text, basis.exprs)) == ["besseli(n + nu, z)", "(-1)**n*besselk(n + nu, z)"]


def test_a_right_factor_gives_part_of_a_basis():
    (basis,) = facts(r"\[ a_n=2a_{n-1}+(n-2)a_{n-2}-(n-2)a_{n-3} \]", "basis")
    assert basis.remark == ("spans 2 of 3 dimensions",)


def test_aperys_recurrence_is_not_in_the_table():
    assert not facts(r"\[ n^2A_n=(11n^2-11n+3)A_{n-1}+(n-1)^2A_{n-2} \]", "basis")


TRINOMIAL = r"Let $T_0=1$, $T_1=1$ and $nT_n=(2n-1)T_{n-1}+3(n-1)T_{n-2}$. "
MOTZKIN = r"Let $M_0=1$, $M_1=1$ and $(n+2)M_n=(2n+1)M_{n-1}+3(n-1)M_{n-2}$. "


def test_two_sequences_are_related_by_a_gauge():
    written, start = formula(TRINOMIAL + MOTZKIN, "relation", "M")
    assert written == "(Function('T')(n + 1) + 3*Function('T')(n))/(2*(n + 2))"
    assert start == 0


def test_two_sequences_are_related_by_a_term():
    text = (
        r"Let $A_0=1$, $A_1=3$ and $n^2A_n=(11n^2-11n+3)A_{n-1}+(n-1)^2A_{n-2}$. "
        r"Let $b_0=1$, $b_1=6$ and $n^3b_n=2(2n-1)(11n^2-11n+3)b_{n-1}+4(n-1)(2n-1)(2n-3)b_{n-2}$."
    )
    assert formula(text, "relation", "b") == ("binomial(2*n, n)*Function('A')(n)", 0)


def test_another_solution_of_an_equivalent_recurrence_is_not_related():
    assert not facts(TRINOMIAL + MOTZKIN.replace("M_1=1", "M_1=5"), "relation", verify=False)


def test_other_tasks_do_not_depend_on_the_candidates():
    text = TRINOMIAL + MOTZKIN + r"Let $F_0=0$, $F_1=1$ and $F_n=F_{n-1}+F_{n-2}$. Then $M_3=4$."
    assert [len(s.task.relatives) for s in read(text, Language.LATEX).statements] == [1, 1, 0, 0]
