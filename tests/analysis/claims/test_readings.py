"""A formula has a second reading only where its typed text is ambiguous, and nothing of it is dropped."""

import pytest

from closedform.analysis.facts import Verdict
from closedform.reader.source import Language
from closedform.render.unicode import message_text
from helpers import analyse, verdicts

TICKS = ("proved", "checked")


def remark(text):
    found = [r for _, results in analyse(text, "claim") for r in results if isinstance(r, Verdict)]
    assert found[-1].status in TICKS
    return message_text(found[-1].remark)


@pytest.mark.parametrize(
    ("ambiguous", "words", "unambiguous"),
    [
        (r"\int_0^x t\,dt = 1/2x \cdot x", "(a/2)b", r"\int_0^x t\,dt = \frac{1}{2x} \cdot x"),
        (r"\int_0^x t\,dt = 1/2x \cdot x", "(a/2)b", r"\int_0^x t\,dt = 1/(2x) \cdot x"),
        (r"\lg 100 = 2", "base 10", r"\log_2 100 = 2"),
        (r"\log 32 = 5", "base 2", r"\ln 32 = 5"),
        (r"(5)_2 = 20", "falling", r"5^{\overline 2} = 20"),
        (r"\sum_{k=1}^n 2k - 1 = n^2", "inside", r"\sum_{k=1}^n (2k) - 1 = n^2"),
        (r"\sum_n 2^{-n} = 1", "from 1", r"\sum_k \binom{4}{k} = 15"),
        (r"e^{j\pi} = -1", "imaginary", r"e^{j\pi} = -1, \quad j \ge 1"),
    ],
)
def test_only_typed_ambiguity_has_a_second_reading(ambiguous, words, unambiguous):
    assert words in remark(f"We have ${ambiguous}$.")
    assert verdicts(f"We have ${unambiguous}$.")[-1] not in TICKS


@pytest.mark.parametrize(
    "formula",
    [
        r"\cos n\pi = -1^n",
        r"\prod_{k=1}^{2n} k = 2n!",
        r"\prod_{k=1}^n \frac{k}{k+1} = 1/n+1",
        r"\prod_{k=1}^n k + 1 = (n+1)!",
    ],
)
def test_a_missing_bracket_is_no_reading(formula):
    assert verdicts(rf"For all $n \ge 1$, ${formula}$.")[-1] not in TICKS


def test_a_called_sum_ends_at_its_bracket():
    assert verdicts("sum(2k, k, 1, n) - 1 = n^2", language=Language.PLAIN)[-1] not in TICKS


@pytest.mark.parametrize(
    ("true", "false"),
    [
        (r"-3 \bmod 5 = 2", r"-3 \bmod 5 = -3"),
        (r"\int_0^2 dt\, t^3 = 4", r"\int_0^2 dt\, t^3 = 2t^3"),
        (r"\frac{d^2}{dx^2} x^3 = 6x", r"\frac{d^3}{dx^2} x^3 = 6x"),
        (r"\frac{d}{dx}(x - 2) = 1", r"\left(\frac{d}{dx} - 2\right) e^x = 0"),
    ],
)
def test_nothing_is_dropped(true, false):
    assert verdicts(f"We have ${true}$.")[-1] in TICKS
    assert not set(verdicts(f"We have ${false}$.")) & set(TICKS)
