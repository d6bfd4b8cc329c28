"""Code actions: quick fixes for false claims, and insertions of what was found."""

from __future__ import annotations

import asyncio
from collections.abc import Iterator

from lsprotocol import types

from closedform.lsp.convert import Converter, Dialect
from closedform.lsp.diagnostics import diagnostic
from closedform.reader.tree import Span
from closedform.render.insertions import insertions
from closedform.workspace.buffers import Buffer
from closedform.workspace.snapshot import Snapshot, Target

_FIX = types.CodeActionKind.QuickFix
_INSERTION = types.CodeActionKind.RefactorRewrite

# In seconds. Editors also ask by themselves, whenever the cursor rests.
_PATIENCE_WHEN_INVOKED = 3.0
_PATIENCE = 0.8


async def actions(
    buffer: Buffer, dialect: Dialect, request: types.CodeActionParams
) -> list[types.CodeAction]:
    context = request.context
    wanted = [kind for kind in (_FIX, _INSERTION) if _is_wanted(kind, context)]
    automatic = context.trigger_kind == types.CodeActionTriggerKind.Automatic
    until = asyncio.get_running_loop().time() + (_PATIENCE if automatic else _PATIENCE_WHEN_INVOKED)
    snapshot = await buffer.current(until) if wanted else None
    if snapshot is None:
        return []
    convert = Converter(dialect, buffer, snapshot.lines)
    span = convert.span(request.range)
    target = snapshot.target_at(span.start) or snapshot.target_at((span.start + span.end) // 2)
    if target is not None and not any(_fixes(snapshot, span, convert)):
        await buffer.study(target, until)
        if snapshot is not buffer.snapshot:
            return []
    found = [*_fixes(snapshot, span, convert), *(_insertions(snapshot, target, convert) if target else ())]
    return [action for action in found if action.kind in wanted]


def _is_wanted(kind: types.CodeActionKind, context: types.CodeActionContext) -> bool:
    """Kinds are hierarchical: `refactor` includes `refactor.rewrite`."""
    parts = kind.value.split(".")
    return not context.only or any(".".join(parts[:n]) in context.only for n in range(len(parts) + 1))


def _fixes(snapshot: Snapshot, span: Span, convert: Converter) -> Iterator[types.CodeAction]:
    """Offered anywhere in the faulty statement, since its faulty part may be one character."""
    for entry, found in snapshot.diagnostics():
        if not any(
            part.start <= span.end and span.start <= part.end for part in (found.span, entry.statement.span)
        ):
            continue
        for title, place, new_text in found.fixes:
            yield types.CodeAction(
                title=title,
                kind=_FIX,
                diagnostics=[diagnostic(snapshot, entry, found, convert)],
                is_preferred=len(found.fixes) == 1,
                edit=convert.edit(place, new_text),
            )


def _insertions(snapshot: Snapshot, target: Target, convert: Converter) -> Iterator[types.CodeAction]:
    for entry in target.entries:
        for each in insertions(entry.statement, entry.results(), snapshot.text, snapshot.document.language):
            yield types.CodeAction(each.title, _INSERTION, edit=convert.edit(each.span, each.new_text))
