"""Passages in the manner of lecture notes, one a line, with ¶ for a line break.

`<wrong|right>` marks a typo. As it should be written, no passage may raise a warning.
One that begins with `MD ` is in Markdown.
"""

import re
from pathlib import Path

import pytest

from closedform.analysis import engine
from closedform.analysis.facts import Finding
from closedform.analysis.plan import Stage
from closedform.core.task import Claim
from closedform.reader.read import read
from closedform.reader.source import Language

TYPO = re.compile(r"<([^<>|$]*)\|([^<>|$]*)>")
PASSAGES = [
    pytest.param(line.replace("¶", "\n"), id=f"{path.stem}-{number}")
    for path in sorted(Path(__file__).with_name("passages").glob("*.txt"))
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
]


def warnings(text):
    language = Language.MARKDOWN if text.startswith("MD ") else Language.LATEX
    tasks = (statement.task for statement in read(text.removeprefix("MD "), language).statements)
    results = (
        result
        for task in tasks
        for result in engine.run(task, Stage.REFUTE if isinstance(task.subject, Claim) else Stage.VALIDATE)
    )
    return [result for result in results if isinstance(result, Finding) and result.severity != "hint"]


@pytest.mark.parametrize("passage", PASSAGES)
def test_a_sound_passage_is_left_in_peace(passage):
    assert not warnings(TYPO.sub(r"\2", passage))


@pytest.mark.parametrize("passage", [p for p in PASSAGES if TYPO.search(p.values[0])])
def test_a_typo_is_found(passage):
    assert len(warnings(TYPO.sub(r"\1", passage))) == 1
