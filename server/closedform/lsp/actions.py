"""Code actions: quick fixes for false claims, insertions of what was found, and more time."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from closedform.core.tree import Span
from closedform.judge.ruling import Outcome
from closedform.lsp.convert import Converter
from closedform.lsp.diagnostics import diagnostic
from closedform.lsp.question import Question, after
from closedform.render.comments import comment_edit
from closedform.render.insertions import insertions
from closedform.render.proofs import proof_insertion
from closedform.workspace.snapshot import Snapshot, Target

_FIX = types.CodeActionKind.QuickFix
_INSERTION = types.CodeActionKind.RefactorRewrite

# In seconds. Editors also ask by themselves, whenever the cursor rests.
_PATIENCE_WHEN_INVOKED = 3.0
_PATIENCE = 0.8


async def actions(question: Question, request: types.CodeActionParams) -> list[types.CodeAction]:
    context, buffer = request.context, question.buffer
    wanted = [kind for kind in (_FIX, _INSERTION) if _is_wanted(kind, context)]
    automatic = context.trigger_kind == types.CodeActionTriggerKind.Automatic
    until = after(_PATIENCE if automatic else _PATIENCE_WHEN_INVOKED)
    snapshot = await buffer.current(until) if wanted else None
    if snapshot is None:
        return []
    convert = question.converter(snapshot)
    span = convert.span(question.sheet, request.range)
    target = snapshot.target_at(span.start) or snapshot.target_at((span.start + span.end) // 2)
    may_work = not automatic or question.preferences.check == "onType"
    if target is not None and may_work and not any(_fixes(snapshot, span, convert)):
        await buffer.study(target, until)
        if snapshot is not buffer.snapshot:
            return []
    found = list(_fixes(snapshot, span, convert))
    if target is not None:
        found += (
            *_insertions(snapshot, target, convert),
            *_vouching(snapshot, target, convert),
            *_more_time(target, convert),
        )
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
        answered = [diagnostic(snapshot, entry, found, convert)]
        for title, place, new_text in found.fixes:
            edit = convert.edit(place, new_text)
            yield types.CodeAction(title, _FIX, answered, is_preferred=len(found.fixes) == 1, edit=edit)
        title, place, comment = comment_edit(
            "ignore", entry.statement, snapshot.text, snapshot.document.language, found.span.start
        )
        yield types.CodeAction(title, _FIX, answered, edit=convert.edit(place, comment))


def _insertions(snapshot: Snapshot, target: Target, convert: Converter) -> Iterator[types.CodeAction]:
    for entry in target.entries:
        subject = entry.statement, entry.results(), snapshot.text, snapshot.document.language
        for each in filter(None, (*insertions(*subject), proof_insertion(*subject))):
            yield types.CodeAction(each.title, _INSERTION, edit=convert.edit(each.span, each.new_text))


def _vouching(snapshot: Snapshot, target: Target, convert: Converter) -> Iterator[types.CodeAction]:
    """Where the sides differ and the judge gives no warning, the author can overrule it."""
    for entry in target.entries:
        if (ruling := entry.ruling) and ruling.outcome is not Outcome.WARNING:
            title, place, comment = comment_edit(
                "claim", entry.statement, snapshot.text, snapshot.document.language
            )
            yield types.CodeAction(title, _FIX, edit=convert.edit(place, comment))


def _more_time(target: Target, convert: Converter) -> Iterator[types.CodeAction]:
    if any(entry.analysis.timed_out() for entry in target.entries):
        title, middle = "Keep trying, ten times as long", (target.span.start + target.span.end) // 2
        place = convert.location(Span(middle, middle))
        yield types.CodeAction(
            title, _FIX, command=types.Command(title, "closedform.keepTrying", arguments=[place])
        )
