"""The stretches of a file in which `ignore`, `off` and `on` comments ask for no diagnostics."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from closedform.core.tree import Relation, Span
from closedform.reader.document import disjoint
from closedform.reader.meaning.directives import instruction
from closedform.reader.model import Problem
from closedform.reader.source import Directive, Formula

_BLANK_LINE = re.compile(r"\n[ \t>]*\n")
_REACH = 20  # formulas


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
    return disjoint(spans), [
        Problem(directive.span, "bad-directive", message) for directive, message in mistakes
    ]


def covers(spans: Sequence[Span], position: int) -> bool:
    """Whether the position lies in one of the spans, which are sorted and disjoint."""
    before = bisect_right(spans, position, key=lambda span: span.start)
    return before > 0 and position < spans[before - 1].end


def _ignored(comment: Span, formulas: Sequence[Formula], text: str) -> Span | None:
    """The comment's own line if a formula is before it, or else up to the next line with an equation."""
    line_start = text.rfind("\n", 0, comment.start) + 1
    first = bisect_left(formulas, line_start, key=lambda formula: formula.span.end)
    if first == len(formulas):
        return None
    if formulas[first].span.start < comment.start:
        later = formulas[bisect_left(formulas, comment.start, key=lambda formula: formula.span.start) - 1]
        return Span(formulas[first].span.start, _line_end(text, later.span.end))
    last = formulas[first]
    for formula in formulas[first : first + _REACH]:
        if not formula.display and _BLANK_LINE.search(text, last.span.end, formula.span.start):
            break
        last = formula
        if any(isinstance(part, Relation) and "=" in part.operators for part in formula.parts):
            break
    return Span(comment.start, _line_end(text, last.span.end))


def _line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end
