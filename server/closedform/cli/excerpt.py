"""A line of source with a part of it underlined, as compilers print it."""

from __future__ import annotations

import unicodedata

from closedform.cli.terminal import Style, harmless, styled
from closedform.core.tree import Span
from closedform.workspace.lines import LineIndex

_CONTEXT = 60  # characters on either side: a paragraph is often one line
_LONGEST_MARK = 400


def excerpt(lines: LineIndex, span: Span, style: Style | None) -> str:
    number, column = lines.locate(span.start)
    line = harmless(lines.text_of(number)).replace("\t", " ")
    end = column + span.end - span.start
    before, marked, after = line[:column], line[column:end], line[end:]
    if len(before) > _CONTEXT:
        before = "…" + before[-_CONTEXT:]
    if len(marked) > _LONGEST_MARK:
        marked, after = marked[:_LONGEST_MARK] + "…", ""
    if len(after) > _CONTEXT:
        after = after[:_CONTEXT] + "…"
    marks = "^".ljust(_width(marked), "~")
    underline = " " * _width(before) + (styled(marks, style) if style else marks)
    return f"{number + 1:5} | {before}{marked}{after}\n      | {underline}"


def _width(text: str) -> int:
    """In a terminal's cells."""
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else not unicodedata.combining(c) for c in text)
