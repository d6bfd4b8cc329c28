"""A short run, the same each time, of what `make fuzz` does at length."""

import os
import random
from contextlib import suppress

import pytest

from closedform.reader.source import Language
from fuzzing import degenerate, mutation, properties
from fuzzing.allowance import Overdue, cpu_allowance
from fuzzing.seeds import SEEDS

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs a timer signal")


def assert_survives(check, text, form):
    try:
        check(text, form)
    except Exception as error:
        error.add_note(f"on {text!r}")
        raise


def assert_is_analysed_or_slow(text):
    import closedform.analysis.engine  # noqa: F401  (an import must not be interrupted)

    with suppress(Overdue), cpu_allowance(1.5):
        assert_survives(properties.check_analysis, text, Language.LATEX)


@pytest.mark.parametrize("form", SEEDS)
def test_garbled_text_is_read_and_printed(form):
    chance = random.Random(form)
    for _ in range(250):
        text = mutation.garbled(chance.choice(SEEDS[form]), SEEDS[form], chance)
        assert_survives(properties.check_format, text, form)


@posix_only
@pytest.mark.parametrize("number", range(len(SEEDS["latex"])))
def test_varied_formulas_pass_through_the_engine_and_the_views(number):
    chance = random.Random(number)
    for _ in range(4):
        text = mutation.varied(SEEDS["latex"][number], chance)
        assert_is_analysed_or_slow(text)


@posix_only
def test_nonsense_passes_through_the_engine_and_the_views():
    chance = random.Random(0)
    for _ in range(40):
        assert_is_analysed_or_slow(degenerate.statement(chance))


@pytest.mark.parametrize(
    "text",
    [
        r"Let $a_n=\max(n,\ln n)$.",
        r"Let $a_0=1$ and $a_{n+1}=2a_n+\begin{cases}1&n>c\\n&\text{otherwise}\end{cases}$.",
        r"$$\sum_{k=0}^n (1)_{\lim_{k\to e} c}$$",
        r"Let $u_0=1$ and $u_{n+\sqrt2}=3u_n$ for $n\ge0$. Then $u_3=7$.",
        r"We have $\begin{cases}c&n\text{ even}\end{cases}\sim n$.",
        r"Let $a_n=1\bmod n$.",
        r"Let $a_0=1$, $a_1=1$ and $\sqrt[0.33\dots]{\pi}\cdot a_{n+2}=a_{n+1}+a_n$.",
        r"Let $F(x)=\sum_{n\ge0}\left(\int e\,dn\right)x^n$.",
    ],
)
def test_what_once_ended_in_an_internal_error(text):
    assert_survives(properties.check_analysis, text, Language.LATEX)
