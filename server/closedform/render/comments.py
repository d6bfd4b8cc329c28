"""The edits that add a comment such as `closedform: ignore`, without changing how the document is set."""

from __future__ import annotations

import re

from closedform.core.tree import Span
from closedform.reader.model import Statement
from closedform.reader.source import Language
from closedform.render.fixes import Edit

_TITLES = {"ignore": "Ignore this formula", "claim": "Check this as a claim"}
_COMMENTS = {
    Language.LATEX: "% closedform: {}",
    Language.MARKDOWN: "<!-- closedform: {} -->",
    Language.TYPST: "// closedform: {}",
}


def comment_edit(
    word: str, statement: Statement, text: str, language: Language, at: int | None = None
) -> Edit:
    """`at` is where the diagnostic starts, which in a definition need not be in its main rule."""
    place = statement.span.start if at is None else at
    own = [formula for formula in statement.formulas if formula.span.end <= len(text)]
    formula = next((f for f in own if f.span.start <= place < f.span.end), own[-1])
    comment = _COMMENTS.get(language, _COMMENTS[Language.LATEX]).format(word)
    line_start = text.rfind("\n", 0, formula.span.start) + 1
    before = text[line_start : formula.span.start]
    if language is not Language.MARKDOWN:
        margin = before[: len(before) - len(before.lstrip())]
        return Edit(_TITLES[word], Span(line_start, line_start), f"{margin}{comment}\n")
    if formula.display and re.fullmatch(r"[ \t>]*", before):
        return Edit(_TITLES[word], Span(line_start, line_start), f"{before}{comment}\n")
    # On a line of its own, the comment would end the paragraph.
    return Edit(_TITLES[word], Span(formula.span.end, formula.span.end), comment)
