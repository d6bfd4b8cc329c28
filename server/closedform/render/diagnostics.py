"""Findings as diagnostics: a place in the text, a plain message and quick fixes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from closedform.analysis.facts import Finding, Result
from closedform.core.tree import Path, Span, node_at
from closedform.reader.model import Statement
from closedform.reader.source import Language
from closedform.render.abridging import abridged_message
from closedform.render.fixes import Edit, quick_fix
from closedform.render.unicode import message_text


@dataclass(frozen=True, slots=True)
class Diagnostic:
    span: Span
    severity: Literal["error", "warning", "hint"]
    code: str
    message: str
    fixes: tuple[Edit, ...] = ()


def diagnostics(
    statement: Statement, results: Sequence[Result], text: str, language: Language
) -> list[Diagnostic]:
    findings = dict.fromkeys(result for result in results if isinstance(result, Finding))
    return [_diagnostic(statement, finding, text, language) for finding in findings]


def _diagnostic(statement: Statement, finding: Finding, text: str, language: Language) -> Diagnostic:
    edits = (quick_fix(statement.task.subject, fix, text, language) for fix in finding.fixes)
    message = message_text(abridged_message(finding.message))
    fixes = tuple(dict.fromkeys(edit for edit in edits if edit is not None))
    return Diagnostic(_place(statement, finding.path), finding.severity, finding.code, message, fixes)


def _place(statement: Statement, path: Path) -> Span:
    """The span of the node, or of the nearest one above it that the author wrote."""
    spans = (node_at(statement.task.subject, path[:depth]).span for depth in range(len(path), 0, -1))
    return next((span for span in spans if span is not None), statement.span)
