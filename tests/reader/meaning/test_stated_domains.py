"""The domain that words and symbols state reaches the claim whole."""

import pytest

from closedform.core.task import Claim
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.unicode import unicode
from helpers import verdicts


def conditions(text):
    claims = [s.task.subject for s in read(text, Language.LATEX).statements]
    return {unicode(c) for c in [claim for claim in claims if isinstance(claim, Claim)][-1].conditions}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("For all real $x$ and $y$,", {"x ∈ ℝ", "y ∈ ℝ"}),
        (r"For $x, y \in \mathbb{R}$,", {"x ∈ ℝ", "y ∈ ℝ"}),
        (r"For all real $x$ and $n \ge 1$,", {"x ∈ ℝ", "n ≥ 1"}),
        ("Let $x$ and $y$ be positive real numbers. Then", {"x ∈ ℝ", "y ∈ ℝ", "x > 0", "y > 0"}),
        ("If $x$ is a nonzero complex number, then", {"x ∈ ℂ", "x ≠ 0"}),
        ("For every positive integer $n$,", {"n ∈ ℤ", "n ≥ 1"}),
        ("For all natural numbers $n$,", {"n ∈ ℕ"}),
        ("For all rational $n$,", {"n ∈ ℚ"}),
        ("For $n$ even or $n > 9$,", {"n is even or n > 9"}),
        ("Let $x > 0$. For all real $x$,", {"x ∈ ℝ"}),
        ("Let $|x| < 1$. For $x > 2$,", {"x > 2"}),
        ("If $x$ is a real root of it, then", set()),
        ("For all real $x$ for which it makes sense,", set()),
        ("Let $|x| < 1$. As formal power series,", set()),
        ("For $x = 2$,", {"x = 2"}),
        ("Put $y = 2x$. Then", {"y = 2x"}),
        ("Setting $x = 2$ in", set()),
        ("For $n = 1$ it is clear, and in general", set()),
    ],
)
def test_conditions(words, expected):
    assert conditions(words + r" $\sin(x + y)^n = \sin(y + x)^n$.") == expected


def test_all_integers_include_the_negative_ones():
    assert verdicts(r"For all integers $n$, $|n| = n$.") in (["false"], ["undecided"])
    assert verdicts(r"For all positive integers $n$, $|n| = n$.") == ["proved"]


def test_each_value_binds_its_own_claim():
    text = r"For $n=2$ we have $\sum_{k=1}^n k = 3$, and $\sum_{k=1}^n k = 6$ when $n = 3$."
    assert verdicts(text) == ["proved", "proved"]


@pytest.mark.parametrize(
    "text",
    [
        r"Let $G$ be a function. Then $2G(x+1) + G(x-1) = G(3x+1)$.",
        r"We have $1 + H(x^2) = 1 + x^2 H(x^3)/x^3$.",
        r"It is a Bessel function, and $J_0(9-n) + J_0(9+n) = 2 J_0(10-1)$.",
    ],
)
def test_a_function_is_no_factor(text):
    assert not {"proved", "checked"} & set(verdicts(text))


def test_an_arbitrary_sequence_is_sampled_and_proves_nothing():
    text = r"For any sequence $(c_n)$ we have $\sum_{k=1}^n (c_k - c_{k-1}) = c_n - c_0$."
    assert verdicts(text) == ["checked"]
    assert verdicts(text.replace("c_0", "c_1")) == ["false"]
    assert all(isinstance(s.task.subject, Claim) for s in read(text, Language.LATEX).statements)


def test_a_hypothesis_rules_the_sample_out():
    assert verdicts(r"Let $c_n$ be any sequence. If it is constant, then $c_n + c_0 = 2c_1$.") == []


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (r"Note $5^3 < 2^7$.", 1),
        (r"For $x > 0$ we have $\sin x < x$.", 1),
        (r"For all $n \ge 5$, $2^n > n^2$.", 1),
        (r"Suppose that $2^n > n^2$.", 0),
        (r"This works for $2^n > n^2$.", 0),
        (r"Hence $x > 3$.", 0),
    ],
)
def test_an_asserted_inequality_is_a_claim_and_no_range(text, count):
    assert [account.role for account in read(text, Language.LATEX).accounts].count("claim") == count
