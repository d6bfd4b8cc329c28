"""Passages in the manner of lecture notes, one a line, with ¶ for a line break.

`<wrong|right>` marks a typo. As it should be written, no passage may raise a warning.
One that begins with `MD ` is in Markdown.
"""

import re
from pathlib import Path

import pytest

from closedform.reader.source import Language
from helpers import analysed

TYPO = re.compile(r"<([^<>|$]*)\|([^<>|$]*)>")
PASSAGES = [
    pytest.param(line.replace("¶", "\n"), id=f"{path.stem}-{number}")
    for path in sorted(Path(__file__).with_name("passages").glob("*.txt"))
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
]


def warnings(text):
    language = Language.MARKDOWN if text.startswith("MD ") else Language.LATEX
    found = analysed(text.removeprefix("MD "), "claim", language, proofs=False).diagnostics()
    return [diagnostic for _, diagnostic in found if diagnostic.severity != "hint"]


@pytest.mark.parametrize("passage", PASSAGES)
def test_a_sound_passage_is_left_in_peace(passage):
    assert not warnings(TYPO.sub(r"\2", passage))


@pytest.mark.parametrize("passage", [p for p in PASSAGES if TYPO.search(p.values[0])])
def test_a_typo_is_found(passage):
    assert len(warnings(TYPO.sub(r"\1", passage))) == 1
