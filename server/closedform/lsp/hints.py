"""Inlay hints: a mark after each claim that holds."""

from __future__ import annotations

from lsprotocol import types

from closedform.analysis.facts import Finding, Status
from closedform.core.task import Claim
from closedform.lsp.question import Question, after
from closedform.render.view import verdict_of
from closedform.workspace.snapshot import Snapshot, SnapshotEntry

_PATIENCE = 20.0  # seconds. An empty answer would wipe the hints that are showing.
_MARKS = {
    Status.PROVED: ("✓", "Proved"),
    Status.CHECKED: ("(✓)", "Holds for all values tried, but is not proved"),
}


def statuses(snapshot: Snapshot) -> list[tuple[SnapshotEntry, Status]]:
    """Of the claims that have a verdict. A false one counts only if the author is warned of it."""
    claims = (entry for entry in snapshot.entries if isinstance(entry.analysis.task.subject, Claim))
    judged = ((entry, verdict.status) for entry in claims if (verdict := verdict_of(entry.results())))
    return [
        (entry, Status.UNDECIDED if status is Status.FALSE and not snapshot.diagnostics_of(entry) else status)
        for entry, status in judged
    ]


async def hints(question: Question, params: types.InlayHintParams) -> list[types.InlayHint]:
    snapshot = await question.buffer.settled(after(_PATIENCE)) if question.preferences.hints else None
    if snapshot is None:
        return []
    convert = question.converter(snapshot)
    span = convert.span(question.sheet, params.range)
    # Claims that end in one place, as those of a `cases` do, share the weakest of their marks.
    by_place: dict[int, set[Status]] = {}
    for entry, status in statuses(snapshot):
        is_clean = not any(isinstance(result, Finding) for result in entry.results())
        by_place.setdefault(entry.statement.span.end, set()).add(status if is_clean else Status.UNDECIDED)
    found = []
    for end, each in by_place.items():
        if span.start <= end <= span.end and each <= _MARKS.keys():
            label, meaning = _MARKS[Status.CHECKED if Status.CHECKED in each else Status.PROVED]
            found.append(types.InlayHint(convert.position(end), label, tooltip=meaning, padding_left=True))
    return found
