"""Claims whose truth turns on their range, point or side.

Each line begins with the verdict that is due, and the words that its remark must hold.
"""

from pathlib import Path

import pytest

from closedform.analysis.facts import Verdict
from closedform.render.unicode import message_text
from helpers import analyse

LINES = (Path(__file__).with_name("proofs") / "domains.txt").read_text(encoding="utf-8").splitlines()
ALLOWED = {
    "proved": {"proved"},
    "tick": {"proved", "checked"},
    "unproved": {"checked", "undecided", "false"},
    "no tick": {"undecided", "false"},
    "not false": {"proved", "checked", "undecided"},
    "false": {"false"},
}


@pytest.mark.parametrize("line", LINES)
def test_the_verdict_is_about_the_stated_domain(line):
    due, text = line.split(" | ", 1)
    status = next(status for status in ALLOWED if due.startswith(status))
    *_, verdict = (r for _, results in analyse(text, "claim") for r in results if isinstance(r, Verdict))
    assert verdict.status in ALLOWED[status]
    assert due.removeprefix(status).strip() in message_text(verdict.remark)
