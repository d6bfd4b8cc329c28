from dataclasses import replace

import pytest

from closedform.analysis import engine
from closedform.analysis.facts import Fact, Status
from closedform.analysis.plan import Stage
from closedform.core.task import Options
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.sympy_text import sympy_text
from helpers import analyse, facts, findings, verdicts

MOTZKIN = r"$m_n = 1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511, \dots$"
CATALAN = r"Let $C_n=\frac1{n+1}\binom{2n}{n}$. "


def test_all_that_follows_from_a_list_is_guessed():
    ((_, results),) = analyse(MOTZKIN)
    found = {r.kind: r for r in results if isinstance(r, Fact) and r.kind != "terms"}
    assert {"recurrence", "ogf", "algebraic_equation", "asymptotic"} <= set(found)
    assert all(fact.status is Status.GUESSED and "6 spare terms" in fact.remark for fact in found.values())


def test_nothing_proved_rests_on_a_list():
    text = r"Let $a_n = 1, 2, 4, 8, 16, 32, 64, \dots$ and $b_n = \sum_{k=0}^n a_k$."
    assert facts(text, "closed_form", "a")
    assert not facts(text, "closed_form", "b")
    assert "proved" not in verdicts(text + r" Then $a_{n+1} = 2a_n$ for all $n \ge 0$.")


@pytest.mark.parametrize(
    ("text", "status", "remark"),
    [
        (r"$c_0=0$, $n c_n=(n+1)c_{n-1}+2(n-1)$", "proved", ()),
        (r"$a_0=0$, $a_1=1$, $a_n=n a_{n-1}+a_{n-2}$", "checked", ("the constant is numerical",)),
        (r"$a_0=1$, $a_1=0$, $a_{n+2}=4a_n$", "proved", ("for even n",)),
    ],
)
def test_an_estimate_says_how_it_is_known(text, status, remark):
    (fact,) = facts(text, "asymptotic")
    assert (fact.status, fact.remark) == (status, remark)


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (r"\frac{4^n}{\sqrt{\pi}n^{3/2}}", "checked"),
        (r"\frac{0.564 \cdot 4^n}{n^{3/2}}", "checked"),
        (r"\frac{4^n}{\sqrt{\pi n}}", "slip"),
        (r"\frac{4^n}{\sqrt{2\pi n^3}}", "slip"),
        (r"\frac{4^n}{n^{3/2}}", "undecided"),
        (r"K \frac{4^n}{n^{3/2}}", "undecided"),
        (r"4^n", "undecided"),
    ],
)
def test_only_a_near_miss_of_an_estimate_is_marked(claim, verdict):
    text = rf"{CATALAN} Then $C_n \sim {claim}$."
    assert verdicts(text) in ([["false"], ["undecided"]] if verdict == "slip" else [[verdict]])
    assert [len(finding.fixes) for finding in findings(text)] == [1] * (verdict == "slip")


@pytest.mark.parametrize(
    ("text", "index", "expected"),
    [
        (r"$a_0=1$, $a_{n+1}=2a_n+1$", 300, 2**301 - 1),
        (r"$a_0=1$, $(n+1)a_{n+1}=(n+3)a_n$", 5000, 5001 * 5002 // 2),
        (r"$a_0=1$, $a_{n+1}=a_n^2+1$", 5, 458330),
    ],
)
def test_a_far_term(text, index, expected):
    task = replace(read(text, Language.LATEX).statements[0].task, options=Options(far_term=index))
    (fact,) = engine.run(task, Stage.TERMS)
    assert (fact.start, [sympy_text(term) for term in fact.exprs]) == (index, [str(expected)])


def test_a_slowly_settling_estimate_is_confirmed():
    (fact,) = facts(r"$f(x) = e^{x + x^5/5}$", "asymptotic")
    assert "exp(n**(1/5))" in sympy_text(fact.expr)


def test_a_long_list_needs_no_dots():
    (fact,) = facts("The counts are $1, 3, 7, 15, 31, 63, 127, 255, 511, 1023$.", "closed_form")
    assert (sympy_text(fact.expr), fact.status) == ("2**(n + 1) - 1", Status.GUESSED)
