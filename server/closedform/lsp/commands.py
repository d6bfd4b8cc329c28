"""Commands about a place: the formula at a cursor, or what a selection holds."""

from __future__ import annotations

from lsprotocol import types

from closedform.core.tree import Span
from closedform.lsp import typesetter
from closedform.lsp.question import Question, after
from closedform.reader.source import Language
from closedform.render.right_sides import copies
from closedform.workspace.snapshot import Snapshot, Target

_READING = 30.0  # seconds
_PATIENCE = 3.0  # after which the client may show what there is, and ask again
_MOST_ENTRIES = 20


async def details(question: Question, place: types.Location) -> dict[str, object] | None:
    target = await _target(question, place)
    if target is None:
        return None
    await question.buffer.study(target, after(_PATIENCE), plots=True)
    pending = any(entry.is_pending() for entry in target.entries)
    return {"html": await typesetter.page(target.entries, question.preferences.theme), "pending": pending}


async def results(question: Question, place: types.Location) -> list[dict[str, str]] | None:
    target = await _target(question, place)
    if target is None:
        return None
    await question.buffer.study(target, after(_PATIENCE))
    return [each for entry in target.entries for each in copies(entry.statement.task, entry.results())]


async def keep_trying(question: Question, place: types.Location) -> None:
    if target := await _target(question, place):
        question.buffer.keep_trying(target)


async def _target(question: Question, place: types.Location) -> Target | None:
    snapshot = await question.buffer.current(after(_READING))
    if snapshot is None:
        return None
    span = question.converter(snapshot).span(question.sheet, place.range)
    selected = snapshot.text[span.start : span.end]
    if not selected.strip():
        return snapshot.target_at(span.start)
    if whole := _within(snapshot, span):
        return whole
    for formula in snapshot.document.formulas:
        if formula.body.start <= span.start and span.end <= formula.body.end:
            # Alone in its formula, the selection keeps the macros and definitions before it.
            opening, closing = (
                snapshot.text[: formula.body.start],
                snapshot.text[formula.body.end : formula.span.end],
            )
            variant = await question.buffer.read_variant(opening + selected.strip() + closing)
            alone = _within(variant, Span(formula.span.start, len(variant.text)))
            return alone or snapshot.target_at((span.start + span.end) // 2)
    variant = await question.buffer.read_variant(selected.strip(), Language.PLAIN)
    return _within(variant, Span(0, len(selected)))


def _within(snapshot: Snapshot, span: Span) -> Target | None:
    entries = [
        e for e in snapshot.entries if span.start <= e.statement.span.start < e.statement.span.end <= span.end
    ]
    return Target(span, tuple(entries[:_MOST_ENTRIES])) if entries else None
