"""Passages in the manner of lecture notes, one a line, with ¶ for a line break.

`<wrong|right>` marks a typo. As it should be written, no passage may raise a warning.
One that begins with `MD ` is in Markdown.
"""

import re
from functools import cache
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


@cache
def severities(text):
    language = Language.MARKDOWN if text.startswith("MD ") else Language.LATEX
    found = analysed(text.removeprefix("MD "), "claim", language, proofs=False).diagnostics()
    return [diagnostic.severity for _, diagnostic in found if diagnostic.code != "claim-range"]


@pytest.mark.parametrize("passage", PASSAGES)
def test_a_sound_passage_is_left_in_peace(passage):
    assert "warning" not in severities(TYPO.sub(r"\2", passage))


@pytest.mark.parametrize("passage", [p for p in PASSAGES if TYPO.search(p.values[0])])
def test_a_typo_gets_one_warning_or_else_a_hint(passage):
    found = severities(TYPO.sub(r"\1", passage))
    assert found and found.count("warning") <= 1


def test_nine_typos_in_ten_get_a_warning():
    spoiled = [TYPO.sub(r"\1", p.values[0]) for p in PASSAGES if TYPO.search(p.values[0])]
    assert sum("warning" in severities(passage) for passage in spoiled) >= 0.9 * len(spoiled)
