"""Warnings and hints, each linked to the definitions that it rests on."""

from __future__ import annotations

from collections import defaultdict

from lsprotocol import types

from closedform.core.task import Definition
from closedform.lsp.convert import Converter
from closedform.lsp.sheets import Sheet
from closedform.render.diagnostics import Diagnostic
from closedform.workspace.snapshot import Snapshot, SnapshotEntry

_SOURCE = "closedform"
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "hint": types.DiagnosticSeverity.Hint,
}


def diagnostics(snapshot: Snapshot, convert: Converter) -> dict[Sheet, list[types.Diagnostic]]:
    found: dict[Sheet, list[types.Diagnostic]] = defaultdict(list)
    for entry, each in snapshot.diagnostics():
        found[convert.sheet_at(each.span.start)].append(diagnostic(snapshot, entry, each, convert))
    for notice in snapshot.notices():
        extent, severity = convert.range(notice.span), types.DiagnosticSeverity.Information
        said = types.Diagnostic(extent, notice.message, severity, notice.code, source=_SOURCE)
        found[convert.sheet_at(notice.span.start)].append(said)
    return found


def diagnostic(
    snapshot: Snapshot, entry: SnapshotEntry, found: Diagnostic, convert: Converter
) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(convert.location(used.span), f"{subject.name} is defined here")
        for used in snapshot.definitions_used_by(entry)
        if isinstance(subject := used.task.subject, Definition)
    ]
    return types.Diagnostic(
        range=convert.range(found.span),
        message=found.message,
        severity=_SEVERITIES[found.severity],
        code=found.code,
        source=_SOURCE,
        related_information=related or None,
    )
