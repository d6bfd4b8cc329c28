"""A short run, the same each time, of what `make fuzz` does at length."""

import random

import pytest

from closedform.reader.source import Language
from fuzzing import degenerate, mutation, properties
from fuzzing.seeds import SEEDS


def assert_survives(check, text, form):
    try:
        check(text, form)
    except Exception as error:
        error.add_note(f"on {text!r}")
        raise


@pytest.mark.parametrize("form", SEEDS)
def test_garbled_text_is_read_and_printed(form):
    chance = random.Random(form)
    for _ in range(250):
        text = mutation.garbled(chance.choice(SEEDS[form]), SEEDS[form], chance)
        assert_survives(properties.check_format, text, form)


@pytest.mark.parametrize("number", range(len(SEEDS["latex"])))
def test_varied_formulas_pass_through_the_engine_and_the_views(number):
    chance = random.Random(number)
    for _ in range(4):
        text = mutation.varied(SEEDS["latex"][number], chance)
        assert_survives(properties.check_analysis, text, Language.LATEX)


def test_nonsense_passes_through_the_engine_and_the_views():
    chance = random.Random(0)
    for _ in range(40):
        assert_survives(properties.check_analysis, degenerate.statement(chance), Language.LATEX)


@pytest.mark.parametrize(
    "text",
    [
        r"Let $a_n=\max(n,\ln n)$.",
        r"Let $a_0=1$ and $a_{n+1}=2a_n+\begin{cases}1&n>c\\n&\text{otherwise}\end{cases}$.",
        r"$$\sum_{k=0}^n (1)_{\lim_{k\to e} c}$$",
        r"Let $u_0=1$ and $u_{n+\sqrt2}=3u_n$ for $n\ge0$. Then $u_3=7$.",
        r"We have $\begin{cases}c&n\text{ even}\end{cases}\sim n$.",
    ],
)
def test_what_once_ended_in_an_internal_error(text):
    assert_survives(properties.check_analysis, text, Language.LATEX)
