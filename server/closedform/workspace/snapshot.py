"""One version of a file's text: what it says, and what is known about that so far."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from closedform.analysis.facts import Result
from closedform.analysis.plan import PROOFREADING, Stage, stages
from closedform.reader.model import Document, Problem, Statement
from closedform.reader.tree import Span
from closedform.render.diagnostics import Diagnostic, diagnostics
from closedform.workspace.cache import Analysis, Cache
from closedform.workspace.lines import LineIndex
from closedform.workspace.pool.agenda import Demand, Priority, Step

# Most of a paper's formulas are outside the product's reach, so this is said only on request.
_NOT_UNDERSTOOD = "not-understood"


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

    def demand(self, notify: Callable[[], object]) -> Demand:
        """All that can be known about the statement, for a user who is looking at it."""
        return Demand(((Step(self.analysis, stage), Priority.CURSOR) for stage in self.stages()), notify)


class Snapshot:
    def __init__(self, text: str, document: Document, cache: Cache) -> None:
        self.text = text
        self.document = document
        self.entries = [Entry(statement, cache.analysis(statement.task)) for statement in document.statements]

    @cached_property
    def lines(self) -> LineIndex:
        return LineIndex(self.text)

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
        return diagnostics(entry.statement, entry.results(only), self.text, self.document.language)

    def notices(self) -> list[Problem]:
        """The reader's problems that an author should hear of unasked: limits, and faulty comments."""
        return [problem for problem in self.document.problems if problem.code != _NOT_UNDERSTOOD]

    def entries_at(self, offset: int) -> list[tuple[Span, Entry]]:
        """The statements meant by a place, the likeliest first, each with the stretch that stands for it."""
        by_statement = {id(entry.statement): entry for entry in self.entries}
        exact = [(entry.statement.span, entry) for entry in self.entries]
        exact += [
            (mention.span, by_statement[id(mention.definition)])
            for mention in self.document.mentions
            if id(mention.definition) in by_statement
        ]
        around = [(formula.span, entry) for entry in self.entries for formula in entry.statement.formulas]
        found: dict[Entry, Span] = {}
        for span, entry in _narrowest_first(exact, offset) or _narrowest_first(around, offset):
            found.setdefault(entry, span)
        return [(span, entry) for entry, span in found.items()]

    def problem_at(self, offset: int) -> Problem | None:
        return next((p for p in self.document.problems if p.span.start <= offset <= p.span.end), None)

    def definitions_used_by(self, entry: Entry) -> list[Statement]:
        """The statements of the definitions that the entry's task rests on."""
        places = {definition.span for definition in entry.statement.task.uses if definition.span}
        return [statement for statement in self.document.statements if statement.task.subject.span in places]

    def _steps(self, only: str | None) -> Iterator[Step]:
        return (Step(entry.analysis, stage) for entry in self.entries for stage in entry.stages(only))


def _narrowest_first(places: Iterable[tuple[Span, Entry]], offset: int) -> list[tuple[Span, Entry]]:
    hits = [place for place in places if place[0].start <= offset <= place[0].end]
    return sorted(hits, key=lambda place: place[0].end - place[0].start)
