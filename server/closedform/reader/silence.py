"""The stretches of a file in which `ignore`, `off` and `on` comments ask for no diagnostics."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence

from closedform.reader.meaning.directives import instruction
from closedform.reader.model import Problem
from closedform.reader.source import Directive, Formula
from closedform.reader.tree import Relation, Span

_BLANK_LINE = re.compile(r"\n[ \t>]*\n|\Z")


def silenced(
    directives: Sequence[Directive], formulas: Sequence[Formula], text: str
) -> tuple[list[Span], list[Problem]]:
    """The stretches, and the comments that can have no effect."""
    spans: list[Span] = []
    mistakes: list[tuple[Directive, str]] = []
    off_since: int | None = None
    for directive in directives:
        word = instruction(directive)[0]
        if word == "ignore":
            if ignored := _ignored(directive.span, formulas, text):
                spans.append(ignored)
            else:
                mistakes.append((directive, "no formula follows this `ignore`"))
        elif word == "off" and off_since is None:
            off_since = directive.span.start
        elif word == "on":
            if off_since is None:
                mistakes.append((directive, "no `off` comes before this `on`"))
            else:
                spans.append(Span(off_since, directive.span.end))
            off_since = None
    if off_since is not None:
        spans.append(Span(off_since, len(text)))
    return spans, [Problem(directive.span, "bad-directive", message) for directive, message in mistakes]


def _ignored(comment: Span, formulas: Sequence[Formula], text: str) -> Span | None:
    """The formulas before the comment on its line, or else up to the next line with an equation."""
    line_start = text.rfind("\n", 0, comment.start) + 1
    first = bisect_left(formulas, line_start, key=lambda formula: formula.span.end)
    if first == len(formulas):
        return None
    if formulas[first].span.start < comment.start:
        later = formulas[bisect_left(formulas, comment.start, key=lambda formula: formula.span.start) - 1]
        return Span(formulas[first].span.start, later.span.end)
    last = formulas[first]
    for formula in formulas[first:]:
        blank = _BLANK_LINE.search(text, last.span.end)
        if blank and formula.span.start > blank.start() and not formula.display:
            break
        last = formula
        if any(isinstance(part, Relation) and "=" in part.operators for part in formula.parts):
            break
    line_end = text.find("\n", last.span.end)
    return Span(comment.start, len(text) if line_end < 0 else line_end)
