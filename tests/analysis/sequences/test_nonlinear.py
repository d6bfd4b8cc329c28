import random
from fractions import Fraction

import pytest
import sympy as sp

from closedform.render.hover import summary
from closedform.render.json_facts import fact_json
from closedform.render.sympy_text import sympy_text
from closedform.render.unicode import message_text, unicode
from helpers import analyse, facts, findings


def shown(text, kind):
    return [unicode(fact.expr) for fact in facts(text, kind)]


@pytest.mark.parametrize(
    ("values", "rule", "answer"),
    [
        ("x_0=a", r"\frac{x_n}{1+x_n}", "a / (an + 1)"),
        ("x_1=1", r"1+\frac1{x_n}", "Fₙ₊₁/Fₙ"),
        ("x_1=1", r"\frac{x_n}{1+nx_n}", "2 / (n² − n + 2)"),
        ("x_0=1, x_1=2", "x_nx_{n-1}", "2^(Fₙ)"),
        ("x_1=1", r"\sqrt{x_n^2+1}", "√n"),
        ("x_0=3", "(x_n-1)^2+1", "2^(2ⁿ) + 1"),
        ("x_0=4", "x_n^2-2", "(2 + √3)^(2ⁿ) + (2 − √3)^(2ⁿ)"),
        (r"x_0=\frac15", "4x_n(1-x_n)", "(1 − cos(2ⁿ arccos(3/5)))/2"),
        ("x_0=1", r"\sqrt{2+x_n}", "2 cos(π/(3·2ⁿ))"),
        ("x_0=2", r"\frac1{1-x_n}", "{2 if n ≡ 0 (mod 3); −1 if n ≡ 1 (mod 3); 1/2 otherwise}"),
        (
            "x_0=1",
            r"\frac12(x_n+\frac2{x_n})",
            "√2·((1 + √2)^(2ⁿ) + (1 − √2)^(2ⁿ)) / ((1 + √2)^(2ⁿ) − (1 − √2)^(2ⁿ))",
        ),
    ],
)
def test_closed_forms(values, rule, answer):
    assert shown(f"Let ${values}$ and $x_{{n+1}}={rule}$.", "closed_form") == [answer]


@pytest.mark.parametrize("seed", range(6))
def test_random_mobius_maps(seed):
    a, b, c, d, x = random.Random(seed).sample(range(1, 9), 5)
    text = rf"Let $x_0={x}$ and $x_{{n+1}}=\frac{{{a}x_n+{b}}}{{{c}x_n+{d}}}$."
    (fact,) = facts(text, "closed_form", verify=False)
    for _ in range(4):
        x = Fraction(a * x + b) / (c * x + d)
    assert abs(sp.sympify(sympy_text(fact.expr)).subs("n", 4).evalf(40) - sp.Rational(x)) < 1e-30


def test_terms_with_parameters_and_towers():
    (fact,) = facts("Let $x_0=0$ and $x_{n+1}=x_n^2+c$.", "terms")
    assert [unicode(term) for term in fact.exprs[:3]] == ["0", "c", "c(c + 1)"]
    (fact,) = facts("Let $a_0=1$ and $a_{n+1}=2^{a_n}$.", "terms")
    assert unicode(fact.exprs[-1]) == "65536"


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (r"Let $x_0=\frac1{100}$ and $x_{n+1}=\frac{x_n}{1-x_n}$.", "singular-recurrence", "x₁₀₀"),
        (r"Let $a_0=2$, $a_1=5$ and $a_{n+1}=a_n^2$ for $n\ge0$.", "inconsistent-initial-values", "a₁ = 4"),
    ],
)
def test_faults_name_their_index(text, code, words):
    (finding,) = findings(text)
    assert finding.code == code
    assert words in message_text(finding.message)


@pytest.mark.parametrize(
    ("rule", "bound"),
    [
        ("2T(n/2)+n", "Θ(n log n)"),
        (r"7T(n/2)+\Theta(n^2)", "Θ(n^(log₂(7)))"),
        ("T(n/3)+T(2n/3)+O(n)", "O(n log n)"),
        (r"T(\lceil n/5\rceil)+T(7n/10+6)+n", "Θ(n)"),
        (r"2T(n/2)+n/\log n", "Θ(n log(log n))"),
        (r"3T(n/4)+n\log n", "Θ(n log n)"),
        ("T(n/2)+T(n/3)+1", "Θ(n^(0.787885))"),
    ],
)
def test_orders_of_growth(rule, bound):
    assert shown(f"Let $T(n)={rule}$.", "order_of_growth") == [bound]


def test_no_lower_bound_where_the_leaves_may_cancel():
    assert shown("Let $T(1)=-1$ and $T(n)=2T(n/2)+1$.", "order_of_growth") == ["O(n)"]


@pytest.mark.parametrize(
    ("text", "headline"),
    [
        (r"Let $T(1)=1$ and $T(2n)=2T(n)+2n$ for $n\ge1$.", "T(2ᵏ) = (k + 1)·2ᵏ   for k ≥ 0 · proved"),
        ("Let $T(1)=1$ and $T(n)=7T(n/2)+18(n/2)^2$.", "T(2ᵏ) = 7ᵏ⁺¹ − 6·4ᵏ   for k ≥ 0 · proved"),
        ("Let $T(2)=1$ and $T(n)=2T(n/2)+2$ for $n>2$.", "T(2ᵏ) = 3·2ᵏ⁻¹ − 2   for k ≥ 1 · proved"),
        ("Let $T(1)=1$ and $T(n)=aT(n/b)$.", "T(bᵏ) = aᵏ   for k ≥ 0 · proved"),
    ],
)
def test_solutions_on_powers(text, headline):
    ((statement, results),) = analyse(text)
    assert summary(statement, results).splitlines()[0] == headline


def test_merge_sort_for_all_n():
    text = r"Let $M(1)=0$ and $M(n)=M(\lfloor n/2\rfloor)+M(\lceil n/2\rceil)+n-1$ for $n\ge2$."
    assert shown(text, "closed_form") == ["n(⌊log₂ n⌋ + 1) − 2^(⌊log₂(n)⌋+1) + 1"]


def test_json_of_divide_and_conquer():
    ((statement, results),) = analyse(r"Let $T(1)=0$ and $T(n)=T(\lceil n/3\rceil)+1$ for $n\ge2$.")
    entries = {r.kind: fact_json(r, statement.task) for r in results if hasattr(r, "kind")}
    formula = sp.lambdify(sp.Symbol("n"), sp.sympify(entries["closed_form"]["expr"]), "math")
    assert [formula(n) for n in (1, 27, 28, 243)] == [0, 3, 4, 5]
    assert (entries["order_of_growth"]["bound"], entries["order_of_growth"]["expr"]) == ("Theta", "log(n)")
    assert (entries["on_powers"]["power"], entries["on_powers"]["expr"]) == ("3**k", "k")


def test_terms_stop_before_their_degree_explodes():
    (fact,) = facts("Let $x_0=0$ and $x_{n+1}=x_n^{1000}+c$.", "terms")
    assert [unicode(term) for term in fact.exprs] == ["0", "c"]
