"""The tool that fits the weights, on data whose answer is known."""

from math import exp
from random import Random

import pytest
from fitting.regression import LabelledAmounts, fit
from fitting.slips import planted

from closedform.reader.read import read
from closedform.reader.source import Language

TRUTH = {"base": -1.0, "slip": 2.5, "supposed": -1.5, "idle": 0.0}


def observations(random):
    for _ in range(4000):
        amounts = {name: 1.0 for name in TRUTH if name == "base" or random.random() < 0.4}
        yield LabelledAmounts(amounts, random.random() < 1 / (1 + exp(-sum(map(TRUTH.get, amounts)))))


def test_the_regression_finds_the_weights_that_made_its_data():
    found = fit(list(observations(Random(1))), {})
    assert {name: found.get(name, 0) for name in TRUTH} == pytest.approx(TRUTH, abs=0.25)


def test_a_weight_keeps_to_its_sign():
    assert "supposed" not in fit(list(observations(Random(2))), {"supposed": 1})


def test_slips_are_of_every_kind_and_change_the_side():
    (statement,) = read(r"\[ \sum_{k=1}^n (2k+1)x^k = 0 \]", Language.LATEX).statements
    side = statement.task.subject.sides[0]
    slips = [planted(side, Random(seed)) for seed in range(150)]
    assert len({kind for kind, _ in slips}) == 7 and all(new != side for _, new in slips)
