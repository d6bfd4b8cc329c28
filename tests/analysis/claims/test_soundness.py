"""Each file in `proofs/` holds one small document a line, whose claim agrees at the first points."""

from pathlib import Path

import pytest

from closedform.analysis.facts import Status, Verdict
from helpers import analyse

CAVEAT = "where both sides are defined"


def documents(name):
    return (Path(__file__).parent / "proofs" / f"{name}.txt").read_text(encoding="utf-8").splitlines()


def verdict(text):
    *_, last = (r for _, results in analyse(text, "claim") for r in results if isinstance(r, Verdict))
    return last


@pytest.mark.parametrize("text", documents("unproved"))
def test_what_is_false_or_undefined_further_out_is_not_proved(text):
    assert verdict(text).status is not Status.PROVED


@pytest.mark.parametrize("text", documents("where_defined"))
def test_a_pole_that_is_not_ruled_out_restricts_the_proof(text):
    found = verdict(text)
    assert found.status is Status.PROVED and CAVEAT in found.remark


@pytest.mark.parametrize("text", documents("proved"))
def test_a_range_without_poles_is_proved_whole(text):
    found = verdict(text)
    assert found.status is Status.PROVED and CAVEAT not in found.remark


def test_a_range_that_the_definition_leaves_is_stated():
    assert "run backwards" in verdict("Let $a_0=1$, $a_{n+1}=2a_n$. Then $a_{100-n}=2^{100-n}$.").remark[0]
