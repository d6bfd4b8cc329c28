"""Each kind of fact has a spec, a check and a row, and the manual lists its keys."""

import re
from pathlib import Path

import pytest

from closedform.analysis.kinds import PLANS, FactKind, Stage, function_named
from closedform.core.tree import Sym
from closedform.reader.source import Language
from closedform.render.kinds import ROWS
from closedform.render.right_sides import right_sides
from helpers import analyse

MANUAL = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", FactKind)
def test_a_kind_is_planned_checked_and_shown(kind):
    assert kind.spec.stage in [Stage.RELATION, *" ".join(PLANS.values()).split()]
    assert ROWS[kind].label
    assert kind is FactKind.NO_CLOSED_FORM or callable(function_named(kind.spec.check))
    assert kind.spec.producer is None or callable(function_named(kind.spec.producer))


@pytest.mark.parametrize("kind", FactKind)
def test_the_manual_lists_the_keys_of_a_kind(kind):
    rows = (line.split("|")[1:3] for line in MANUAL.splitlines() if line.startswith("|"))
    (keys,) = (keys for names, keys in rows if f"`{kind}`" in names)
    assert set(re.findall(r"`(\w+)`", keys)) == set(kind.spec.keys.split())


def test_an_order_of_growth_can_follow_the_equals_sign():
    ((statement, results),) = analyse("Let $T(n) = T(n/3) + T(2n/3) + n$.", "order_of_growth")
    (offer,) = right_sides(statement.task, results, [Sym("n")], Language.LATEX)
    assert offer.detail.startswith("order of growth · proved")
    assert offer.source.startswith(r"\Theta")
