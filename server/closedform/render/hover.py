"""A view as text of 80 columns: plain, or in a Markdown code block."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence

from closedform.analysis.facts import Message, Result
from closedform.reader.meaning.declared import helpful_declaration
from closedform.reader.model import Statement
from closedform.reader.source import Language
from closedform.render.abridging import abridged_message
from closedform.render.unicode import message_text
from closedform.render.view import Row, view

WIDTH = 80
_MOST_LINES = 8  # of one formula in a hover
_TIE = "\N{NO-BREAK SPACE}"


def hover(statement: Statement, results: Sequence[Result], pending: bool) -> str:
    """Markdown. All of it is one code block, so that a document's words can be no link or image."""
    text = summary(statement, results, pending)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{text}\n{fence}"


def declaration_advice(reason: str, source: str, language: Language) -> str:
    """A paragraph with the comment that may let an unread formula be read, or nothing."""
    if not (offer := helpful_declaration(reason, source)):
        return ""
    comment = (
        "<!-- closedform: notation {} -->" if language is Language.MARKDOWN else "% closedform: notation {}"
    )
    return f"\n\nIf it names a sequence, declare that once:\n{comment.format(offer)}"


def summary(
    statement: Statement, results: Sequence[Result], pending: bool = False, whole: bool = False
) -> str:
    """Plain text. With `whole`, every fact is shown and none is abridged."""
    shown = view(statement.task, results, pending, whole)
    readings = (shown.reading,) if shown.reading else ()
    indent = max((len(row.label) for row in (*shown.rows, *readings)), default=0) + 2

    def lines(message: Message, first: str = "", hanging: int = 4) -> list[str]:
        text = first + message_text(message if whole else abridged_message(message))
        wrapped = _wrapped(text, hanging, whole)
        return (
            wrapped if whole or len(wrapped) <= _MOST_LINES else [*wrapped[:_MOST_LINES], " " * hanging + "…"]
        )

    def table(rows: Sequence[Row]) -> list[str]:
        return [line for row in rows for line in lines(row.content, row.label.ljust(indent), indent)]

    top = lines(shown.headline)
    if shown.status:
        status = message_text(shown.status)
        fits = len(top) == 1 and len(top[0]) + 3 + len(status) <= WIDTH
        top = [f"{top[0]}   {status}"] if fits else top + lines(shown.status)
    notes = [line for note in shown.notes for line in _filled(note) or lines(note, hanging=2)]
    blocks = (top, table(shown.rows), notes, table(readings))
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _filled(sentence: Message) -> list[str] | None:
    """Broken only between words, if each formula fits on a line."""
    parts = (message_text((part,)).replace(" ", " " if isinstance(part, str) else _TIE) for part in sentence)
    lines = textwrap.wrap("".join(parts), WIDTH, break_long_words=False, break_on_hyphens=False)
    fits = len(lines) <= _MOST_LINES and all(len(line) <= WIDTH for line in lines)
    return [line.replace(_TIE, " ") for line in lines] if fits else None


def _wrapped(text: str, hanging: int, whole: bool) -> list[str]:
    lines, start, room = [], 0, WIDTH
    while len(text) - start > room:
        cut = _best_break(text[start : start + room + 4], room)
        if cut is None:  # a long number stays in one piece where it may be copied
            cut = text.find(" ", start + room) - start if whole else room
            if cut < 0:
                break
        lines.append(text[start : start + cut].rstrip())
        start, room = start + cut, WIDTH - hanging
        while text[start : start + 1] == " ":
            start += 1
    lines.append(text[start:])
    return [lines[0], *(" " * hanging + line for line in lines[1:])]


def _best_break(text: str, room: int) -> int | None:
    """The last space in the fewest brackets, and there rather after a comma, or else before a sign."""
    depth, places = 0, []
    for position, character in enumerate(text[: room + 1]):
        depth += (character in "([{") - (character in ")]}")
        is_tied = text[position - 1] in "+−=/~≥≤·" or text.startswith((" = 0", " ≥"), position)
        if character == " " and position > room // 3 and not is_tied:
            is_prose = text[position - 3 : position].isalpha() and text[position - 3 : position].isascii()
            is_pause = text[position - 1] in ",;:" or text.startswith(("  ", " ·"), position)
            places.append(
                (-depth, is_pause, is_prose or text[position + 1 : position + 2] in "+−=/", position)
            )
    return max(places)[-1] if places else None
