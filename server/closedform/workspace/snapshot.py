"""One version of a file's text: what it says, and what is known about that so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from closedform.analysis.facts import Result
from closedform.analysis.plan import PROOFREADING, Stage, stages
from closedform.core.tree import Span
from closedform.reader.model import Document, Problem, Statement
from closedform.reader.silence import covers
from closedform.render.diagnostics import Diagnostic, diagnostics
from closedform.workspace.cache import Analysis, Cache
from closedform.workspace.configuration import Configuration
from closedform.workspace.lines import LineIndex
from closedform.workspace.pool.agenda import Demand, Priority, Step

# Most of a paper's formulas are outside the product's reach, so this is said only on request.
_NOT_UNDERSTOOD = "not-understood"
_UNCONFIGURED = Configuration()


@dataclass(frozen=True, eq=False)
class Entry:
    """A statement, and the analysis that it shares with all equal ones."""

    statement: Statement
    analysis: Analysis

    def stages(self, only: str | None = None) -> tuple[Stage, ...]:
        return stages(self.statement.task, only)

    def results(self, only: str | None = None) -> list[Result]:
        return self.analysis.results(self.stages(only))

    def is_pending(self, only: str | None = None) -> bool:
        return self.analysis.is_pending(self.stages(only))


@dataclass(frozen=True)
class Target:
    """A stretch of text that the user points at. It has several entries if it defines a system."""

    span: Span
    entries: tuple[Entry, ...]


class Place(NamedTuple):
    """A span in the file that holds it. `path` is None for the snapshot's own."""

    path: Path | None
    lines: LineIndex
    span: Span


class Snapshot:
    def __init__(
        self, text: str, document: Document, cache: Cache, configuration: Configuration = _UNCONFIGURED
    ) -> None:
        self.text = text
        self.document = document
        self.configuration = configuration
        self.imported = [Entry(statement, cache.analysis(statement.task)) for statement in document.imported]
        self.entries = [Entry(statement, cache.analysis(statement.task)) for statement in document.statements]

    @cached_property
    def lines(self) -> LineIndex:
        return LineIndex(self.text)

    def place(self, span: Span) -> Place:
        for annex in reversed(self.document.annexes):
            if span.start >= annex.start:
                inner = Span(span.start - annex.start, span.end - annex.start)
                return Place(annex.path, LineIndex(annex.text), inner)
        return Place(None, self.lines, span)

    def entry_of(self, statement: Statement) -> Entry:
        return next(entry for entry in (*self.entries, *self.imported) if entry.statement is statement)

    def demand(self, only: str | None = None) -> Demand:
        """Every statement's stages, in the order of the text."""
        return Demand((step, Priority.BACKGROUND) for step in self._steps(only))

    def proofreading(self, notify: Callable[[], object]) -> Demand:
        """The stages that can end in a diagnostic, with the proofs last."""
        steps = [step for step in self._steps(None) if step.stage in PROOFREADING]
        ranks = (Priority.BACKGROUND if step.stage is Stage.PROVE else Priority.REFUTATION for step in steps)
        return Demand(zip(steps, ranks, strict=True), notify)

    def diagnostics(self, only: str | None = None) -> Iterator[tuple[Entry, Diagnostic]]:
        for entry in self.entries:
            for diagnostic in self.diagnostics_of(entry, only):
                yield entry, diagnostic

    def diagnostics_of(self, entry: Entry, only: str | None = None) -> list[Diagnostic]:
        """Those that the author's comments and configuration let through."""
        found = diagnostics(entry.statement, entry.results(only), self._annexed_text, self.document.language)
        kept = []
        for diagnostic in found:
            span = diagnostic.span if diagnostic.span.end <= len(self.text) else entry.statement.span
            fixes = tuple(fix for fix in diagnostic.fixes if fix.span.end <= len(self.text))
            severity = self.configuration.severities.get(diagnostic.code, diagnostic.severity)
            if severity != "off" and not covers(self.document.silenced, span.start):
                kept.append(replace(diagnostic, span=span, severity=severity, fixes=fixes))
        return kept

    @cached_property
    def _annexed_text(self) -> str:
        return "\n".join([self.text, *(annex.text for annex in self.document.annexes)])

    def notices(self) -> list[Problem]:
        """The reader's problems that an author should hear of unasked: limits, and faulty comments."""
        return [problem for problem in self.document.problems if problem.code != _NOT_UNDERSTOOD]

    def target_at(self, offset: int) -> Target | None:
        """What a place stands for: a mention's definition, a statement, or one that its formula adds to."""
        by_statement = {id(entry.statement): entry for entry in (*self.entries, *self.imported)}
        places = [(entry.statement.span, entry) for entry in self.entries]
        places += [(m.span, by_statement[id(m.definition)]) for m in self.document.mentions]
        formulas = ((formula.span, entry) for entry in self.entries for formula in entry.statement.formulas)
        return _narrowest(places, offset) or _narrowest(formulas, offset)

    def problem_at(self, offset: int) -> Problem | None:
        return next((p for p in self.document.problems if p.span.start <= offset <= p.span.end), None)

    def definitions_used_by(self, entry: Entry) -> list[Statement]:
        """The statements of the definitions that the entry's task rests on."""
        places = {definition.span for definition in entry.statement.task.uses if definition.span}
        ranked = (pair for place in places for pair in self._statements_by_place.get(place, ()))
        return [statement for _, statement in sorted(ranked, key=lambda pair: pair[0])]

    @cached_property
    def _statements_by_place(self) -> dict[Span | None, list[tuple[int, Statement]]]:
        found: dict[Span | None, list[tuple[int, Statement]]] = {}
        for rank, statement in enumerate((*self.document.imported, *self.document.statements)):
            found.setdefault(statement.task.subject.span, []).append((rank, statement))
        return found

    def _steps(self, only: str | None) -> Iterator[Step]:
        return (Step(entry.analysis, stage) for entry in self.entries for stage in entry.stages(only))


def _narrowest(places: Iterable[tuple[Span, Entry]], offset: int) -> Target | None:
    hits = [(span, entry) for span, entry in places if span.start <= offset <= span.end]
    if not hits:
        return None
    narrowest = min((span for span, _ in hits), key=lambda span: span.end - span.start)
    return Target(narrowest, tuple(dict.fromkeys(entry for span, entry in hits if span == narrowest)))
