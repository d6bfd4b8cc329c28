"""Notations that only the document can settle. Text in, answers out."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.reader.read import read
from closedform.reader.silence import covers
from closedform.reader.source import Language
from closedform.render.insertions import insertions
from closedform.render.sympy_text import sympy_text
from helpers import analyse, facts, verdicts


def terms(text, count=4, **options):
    (fact,) = facts(text, "terms", **options)
    return ", ".join(map(sympy_text, fact.exprs[:count]))


def statements(text):
    return read(text, Language.LATEX).statements


def reasons(text):
    return [problem.message for problem in read(text, Language.LATEX).problems]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"Let $x^{(n+1)} = \frac12 x^{(n)} + 1$ with $x^{(0)}=0$.", "0, 1, 3/2, 7/4"),
        (r"Let $x^{(k+1)} = 2x^{(k-1)}$, $x^{(0)}=1$, $x^{(1)}=3$.", "1, 3, 2, 6"),
        (r"Let $w^{(t+1)} - w^{(t)} = t$, $w^{(1)}=0$.", "0, 1, 3, 6"),
        (r"Iterate $z^{(k+1)} = z^{(k)}(1+z^{(k)})$ from $z^{(0)}=1$.", "1, 2, 6, 42"),
    ],
)
def test_iterates_are_a_sequence(text, expected):
    assert terms(text) == expected


def test_iterates_keep_their_meaning_in_later_paragraphs():
    text = "Let $x^{(n+1)} = 2x^{(n)} + 1$, $x^{(0)}=0$.\n\nThen $x^{(2)}=3$ and $x^{(n)}=2^n$ for $n>0$."
    assert verdicts(text) == ["proved", "false"]


def test_nothing_about_iterates_is_inserted_with_subscripts():
    text = r"Let $x^{(n+1)} = 2x^{(n)} + 1$ with $x^{(0)}=0$."
    ((statement, results),) = analyse(text, "closed_form")
    assert results
    assert not any("x_" in edit.text for edit in insertions(statement, results, text, Language.LATEX))


@pytest.mark.parametrize(
    "text",
    [
        r"Starting with $x^{(0)}=1$ we get $x^{(1)}=1.5$.",
        r"The correction is $E^{(1)} = 3$.",
        r"Let $x^{(n+1)} = (x+n)x^{(n)}$, $x^{(0)}=1$.",
        r"Let $y^{(0)}(t) = 1$, so $y^{(1)}(t) = 1+t$.",
        r"The solutions are $a_n^{(1)} = 2^n$ and $a_n^{(2)} = 3^n$.",
    ],
)
def test_a_label_is_no_derivative(text):
    assert not statements(text)


@pytest.mark.parametrize(
    "text",
    [
        r"Solve $y^{(4)} = y$.",
        r"Solve $y^{(2)} - 3y^{(1)} = 0$.",
        r"Solve the differential equation $y^{(2)} = 6x$.",
    ],
)
def test_derivatives_in_brackets_stay(text):
    assert facts(text, "basis")


@pytest.mark.parametrize(
    "values",
    [
        "$1=a_0$, $3=a_1$",
        "$2a_0=2$, $a_1/3=1$",
        "$a_0=1$ and $a_0+a_1=4$",
        "$a_1-a_0=2$ and $a_1+a_0=4$",
        "$a_0,a_1=1,3$",
        "$a_0=1$, $a_2=5$",
        r"$a_0=1$, $\Delta a_0=2$",
    ],
)
def test_values_in_other_shapes(values):
    text = f"Let $a_{{n+2}}=a_{{n+1}}+2a_n$ with {values}."
    assert terms(text) == "1, 3, 5, 11"
    assert facts(text, "closed_form")
    assert not verdicts(text)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(2, 5), st.integers(0, 9), st.integers(1, 4), st.integers(1, 3))
def test_a_condition_may_tie_terms_that_the_rule_ties_too(ratio, first, weight, far):
    total = weight * first * ratio**far + first
    text = f"Let $a_{{n+1}}={ratio}a_n$ with ${weight}a_{far}+a_0={total}$."
    assert terms(text, 2) == f"{first}, {first * ratio}"
    assert facts(text, "closed_form")


@pytest.mark.parametrize(
    "rest", [". Then $a_2-a_1=2a_0$", " with $a_0=a_1=1$ and $a_0+a_1=2$", " with $a_0a_1=2$"]
)
def test_other_relations_between_terms_are_claims(rest):
    assert len(verdicts(f"Let $a_{{n+2}}=a_{{n+1}}+2a_n${rest}.")) == 1


@pytest.mark.parametrize("values", ["$1=y(0)$, $0=y'(0)$", "$y(0),y'(0)=1,0$"])
def test_values_of_a_function_in_other_shapes(values):
    (fact,) = facts(f"Solve $y''+y=0$ with {values}.", "function")
    assert sympy_text(fact.expr) == "cos(x)"


@pytest.mark.parametrize("delta", [r"\delta_{n,1}", r"\delta_{n1}", r"\delta_{1n}"])
def test_kronecker_delta(delta):
    assert terms(rf"Let $a_n = 2a_{{n-1}} + {delta}$ for $n\ge1$, $a_0=0$.") == "0, 1, 2, 4"


def test_kronecker_delta_in_claims():
    claim = r"We have $\sum_{k=0}^n (-1)^k\binom nk = \delta_{n%d}$ for all $n\ge0$."
    assert verdicts(claim % 0) + verdicts(claim % 1) == ["proved", "false"]


def test_another_delta_is_not_kroneckers():
    rule = r" Let $a_n = 2a_{n-1} + \delta_{n,1}$, $a_0=0$."
    assert terms(r"Let $\delta_{n,k}=n-k$." + rule, subject="a") == "0, 0, 1, 4"
    assert not statements(r"Let $\delta_{n,k}$ be the distance." + rule)


def test_summation_by_convention_is_not_read():
    text = r"With Kronecker's $\delta_{ij}$ we have $\delta_{ii}=3$ and $\delta_{ij}\delta_{jk}=\delta_{ik}$."
    assert not statements(text)


@pytest.mark.parametrize(
    ("summand", "expected"),
    [("k H_k", "0, 1, 4, 19/2"), ("H_k^{(2)}", "0, 1, 9/4, 65/18"), ("C(n,k)", "0, 1, 3, 7")],
)
def test_usual_numbers_need_no_name(summand, expected):
    assert terms(rf"Let $s_n=\sum_{{k=1}}^n {summand}$.") == expected
    assert terms(rf"Consider \[\sum_{{k=1}}^n {summand}.\]") == expected


@pytest.mark.parametrize(
    "text",
    [
        r"These are Hankel determinants. Let $s_n=\sum_{k=1}^n H_k$.",
        r"Let $s_n=\sum_{k=1}^n H_k(x)$.",
        r"\begin{example}Let $H_n$ be the number of moves.\end{example} Let $s_n=\sum_{k=1}^n H_k$.",
    ],
)
def test_another_h_is_not_harmonic(text):
    assert not statements(text)
    assert reasons(text) == ["H has no definition here"]


def test_a_missing_name_is_told_at_all_that_rests_on_it():
    assert reasons("Let $s_n=2g_n$. Let $t_n=s_n+1$.") == ["g has no definition here"] * 2


@pytest.mark.parametrize("rule", [r"a_n=a_{n-1}+H_n", r"\Delta a_n=2n-1"])
def test_no_warning_rests_on_a_guess(rule):
    assert "false" not in verdicts(rf"Let ${rule}$, $a_0=0$. Then $a_1=7$ and $a_n=n^2$ for all $n\ge0$.")
    text = rf"Let ${rule}$ for $n\ge0$, $a_0=0$, $a_1=7$."
    assert covers(read(text, Language.LATEX).silenced, text.index("a_1"))


@pytest.mark.parametrize(
    "text",
    [
        r"Let $\Delta a_n = 2n+1$ with $a_0=0$.",
        r"Let $\Delta^2 a(n) = 2$ with $a(0)=0$, $a(1)=1$.",
        r"Let $\nabla a_n = 2n-1$ with $a_0=0$.",
        r"Write $\Delta f_n = f_n-f_{n-1}$. Let $\Delta a_n = 2n-1$ with $a_0=0$.",
        r"Write $\Delta f(k) = f(k+1)-f(k)$. Let $\Delta x_i = 2i+1$ with $x_0=0$.",
    ],
)
def test_differences(text):
    assert terms(text) == "0, 1, 4, 9"


def test_a_stated_direction_is_relied_on():
    text = r"Let $a_n=n^2$. The forward difference is $\Delta a_n=2n%+d$ for all $n\ge0$."
    assert verdicts(text % 1) + verdicts(text % -1) == ["proved", "false"]


@pytest.mark.parametrize(
    "text",
    [
        r"Let $\Delta x_k = 1/n$, $x_0=0$.",
        r"Let $\Delta y_t = 2$, $y_0=0$.",
        r"Let $y_{n+1}=y_n+\Delta t(1-y_n)$, $y_0=0$.",
        r"With the Laplacian, let $-\Delta u_{n+1} = u_n$ and $u_0=0$.",
        r"Let $x_{k+1}=x_k-\nabla f_k$, $x_0=0$.",
        r"Write $\Delta f(x) = f(x+h)-f(x)$. Let $\Delta a_n = 2n-1$ with $a_0=0$.",
        r"We take backward differences. Let $\Delta a_n = 2n-1$ with $a_0=0$.",
    ],
)
def test_increments_and_laplacians_are_no_differences(text):
    assert not statements(text)


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{numcases}{a_n=} 1 & if $n=0$ \\ 2a_{n-1}+1 & for all $n>0$ \end{numcases}",
        r"\begin{subnumcases}{\label{e}a_n=} 1,& $n=0$,\label{f}\\ 2a_{n-1}+1 & otherwise\end{subnumcases}",
        r"\begin{numcases}{} a_0=1 \\ a_n=2a_{n-1}+1 & $n>0$ \end{numcases}",
        r"\begin{empheq}[left={a_n=\empheqlbrace}]{align} &1 && n=0 \\ &2a_{n-1}+1 && n>0\end{empheq}",
        r"\begin{empheq}[left=\empheqlbrace]{align} a_0&=1 \\ a_n&=2a_{n-1}+1 \end{empheq}",
        r"$$a_n=\cases{1 & if $n=0$;\cr 2a_{n-1}+1 & for all $n\ge1$.\cr}$$",
    ],
)
def test_environments_of_cases(text):
    assert terms(text) == "1, 3, 7, 15"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$p_k = \frac12 p_{k+1} + \frac12 p_{k-1}$ with $p_0=0$ and $p_N=1$.", "k/N"),
        (r"$3p_k = p_{k+1} + 2p_{k-1}$ for $0<k<n$, with $p_0=0$, $p_n=1$.", "(2**k-1)/(2**n-1)"),
        (r"$D_k = 1+(D_{k+1} + D_{k-1})/2$, $D_0=D_N=0$.", "k*(N-k)"),
        (r"$u_{k+1}-2u_k+u_{k-1}=-2/N$ for $0<k<N$, $u_0=0$, $u_N=0$.", "k*(N-k)/N"),
    ],
)
def test_a_value_at_a_far_boundary(text, expected):
    (fact,) = facts("Let " + text, "closed_form")
    names = {letter: sp.Symbol(letter) for letter in "knN"}
    assert sp.simplify(sp.sympify(f"({sympy_text(fact.expr)}) - ({expected})", names)) == 0


@pytest.mark.parametrize(
    "text",
    [
        r"Let $u_{k+1}+u_{k-1}=0$, $u_0=0$, $u_N=0$.",  # for even N it has other solutions than 0
        r"Let $a_{n+2}=a_{n+1}+a_n$, $a_0=1$, and $a_k=0$ for $k>9$.",
        r"Let $a_{n+2}=a_{n+1}+a_n$, $a_0=1$, and suppose $a_m=0$.",
    ],
)
def test_a_far_value_that_fixes_nothing(text):
    assert not facts(text, "closed_form")
