"""The hover on a definition, a claim or a mention: what is known by now, within a second."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence
from contextlib import suppress

from lsprotocol import types

from closedform.lsp import typesetter
from closedform.lsp.question import Question, after
from closedform.render.hover import declaration_advice, summary
from closedform.render.hover import hover as markdown
from closedform.workspace.snapshot import SnapshotEntry

# In seconds from the request. What is not typeset in time is shown as text, and is ready the next time.
_PATIENCE = 0.7
_TYPESETTING_PATIENCE = 0.9


async def hover(question: Question, params: types.HoverParams) -> types.Hover | None:
    until, latest, buffer = after(_PATIENCE), after(_TYPESETTING_PATIENCE), question.buffer
    snapshot = await buffer.current(until)
    if snapshot is None:
        return types.Hover(_plain("closedform is still reading this file…"))
    convert = question.converter(snapshot)
    offset = convert.offset(question.sheet, params.position)
    if target := snapshot.target_at(offset):
        await buffer.study(target, until, plots=question.preferences.typeset)
        contents = await _contents(target.entries, question, latest)
        return types.Hover(contents, convert.range(target.span)) if snapshot is buffer.snapshot else None
    if problem := snapshot.problem_at(offset):
        source = snapshot.text[slice(*problem.span)]
        advice = declaration_advice(problem.message, source, snapshot.document.language)
        return types.Hover(_plain(f"closedform: {problem.message}{advice}"), convert.range(problem.span))
    return None


async def _contents(
    entries: Sequence[SnapshotEntry], question: Question, latest: float
) -> types.MarkupContent:
    # Asked first: a stage that ends in between must not leave a partial answer that looks complete.
    states = [(entry, entry.is_pending()) for entry in entries]
    if not question.dialect.markdown:
        return _plain("\n\n".join(summary(e.statement, e.results(), pending) for e, pending in states))
    parts = []
    for entry, pending in states:
        image = None
        if question.preferences.typeset:
            with suppress(TimeoutError):
                async with asyncio.timeout_at(latest):
                    image = await typesetter.card(entry, pending, question.preferences.theme, len(entries))
        parts.append(image or markdown(entry.statement, entry.results(), pending))
    return types.MarkupContent(types.MarkupKind.Markdown, "\n\n---\n\n".join(parts))


def _plain(text: str) -> types.MarkupContent:
    return types.MarkupContent(types.MarkupKind.PlainText, text)
