"""A short run, the same each time, of what `make fuzz` does at length."""

import random

import pytest

from closedform.reader.source import Language
from fuzzing import mutation, properties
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
