"""Definitions that are implicit or in prose, second formulas, and equations over two displays."""

import pytest

from closedform.core.task import Claim
from closedform.reader.read import read
from closedform.reader.source import Language
from helpers import verdicts

RULE = r"Let $p_0=1$, $p_1=3$ and $p_n = p_{n-1}+6p_{n-2}$ for $n\ge 2$. "


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        (r"Define $U(n,k)$ by $k!\,U(n,k) = \frac{n!}{(n-k)!}$. Then $U(5,2) = @$.", "10", "20"),
        (
            r"Define $r_n$ by $\frac{2}{e^x+1} = \sum_{n\ge0} r_n \frac{x^n}{n!}$. Then $r_3 = @$.",
            "1/4",
            "1/24",
        ),
        (r"Write $(1+x+x^2)^n = \sum_{k=0}^{2n} T(n,k) x^k$. Then $T(3,3) = @$.", "7", "6"),
        (r"\[ G(x) = \sum_{n\ge0} c_n x^{2n} = \frac1{1-3x^2}. \] Hence $c_2 = @$.", "9", "3"),
        (r"Let $x = w(x)e^{-w(x)}$. Then $w(x) = x + @ + O(x^3)$.", "x^2", "2x^2"),
        (r"Let $A(x) = 1 + xB(x)$ and $B(x) = A(x)^2$. Then $A(x) = 1 + x + @ + O(x^3)$.", "2x^2", "x^2"),
        (r"Let $A(x) = 1 + xA(x)B(x)$ and $B(x) = 2A(x)$. Then $B(x) = 2 + @ + O(x^2)$.", "4x", "2x"),
        (r"Let $G(x) = \sum_{n\ge0} w_n x^n$. Then \[ G(x) = \frac1{1-3x}. \] So $w_n = @$.", "3^n", "2^n"),
        (r"We introduce \[ K := N^2. \] It is a square. Then \[ K - 1 = (N-1)(@). \]", "N+1", "N+2"),
        (r"The number $s_n$ of subsets is given by \[ 2^n. \] So $s_3 = @$.", "8", "9"),
        (r"For $n \ge 1$, $$\sum_{k=1}^n 2k =$$ $$= @.$$", "n(n+1)", "n(n-1)"),
        (r"For $n \ge 1$, $$\sum_{k=1}^n 2k = n^2$$ $$ + @.$$", "n", "2n"),
        (RULE + r"Its generating function is \[ P(z) = \frac1{1-@}. \]", "3z", "2z"),
        (RULE + r"The exponential generating function of $p_n$ is \[ P(z) = e^{@}. \]", "3z", "2z"),
        (RULE + r"One more step, \[ p_{n+3} = 7p_{n+1} + @ p_n. \]", "6", "5"),
        (r"Let $q_n = n(n+2)$. \begin{theorem} \[ q_n = (n+1)^2 - @. \] \end{theorem}", "1", "2"),
    ],
)
def test_the_claim_is_held_against_the_definition(text, right, wrong):
    assert verdicts(text.replace("@", right)) in (["proved"], ["checked"])
    assert verdicts(text.replace("@", wrong)) not in (["proved"], ["checked"], [])


def test_both_displays_of_one_equation_are_accounted_for():
    first, second = read(r"$$1 + 2 =$$ $$= 3$$", Language.LATEX).accounts
    assert first.role == second.role == "claim"
    assert first.handles == second.handles


@pytest.mark.parametrize(
    ("before", "is_used"),
    [
        (r"Let $a_n = 2^n$.", True),
        (r"Suppose that $a_n = 2^n$.", False),
        (r"Let $a_n = r a_{n-1}$.", False),
        (r"Let $a_n = n$. Now let $a_n = n^2$. Now let $a_n = 2^n$.", False),
    ],
)
def test_a_passing_meaning_ends_with_its_section(before, is_used):
    text = rf"\section{{One}} {before} \section{{Two}} Then $a_3 + 1 = 9$."
    claims = [s for s in read(text, Language.LATEX).statements if isinstance(s.task.subject, Claim)]
    assert any(claim.task.uses for claim in claims) == is_used


def test_a_delta_before_brackets_is_a_factor():
    assert read(r"$\sum_{k=0}^n \delta_{k,0}(1 + k) = 1$", Language.LATEX).statements
