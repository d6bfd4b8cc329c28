"""What a document says. Spans that count from a section's start become absolute here, on demand."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from closedform.core.task import Definition
from closedform.core.tree import Span, shifted
from closedform.reader.model import Annex, LocalStatement, Mention, Problem, Role, SectionReading, Statement
from closedform.reader.source import Formula, Language


class PlacedSection(NamedTuple):
    start: int
    reading: SectionReading
    is_annexed: bool = False  # it stands in another file


class StatementHandle(NamedTuple):
    """Enough to schedule a statement's task. `Document.statement` gives the statement with its spans."""

    section: int
    local: LocalStatement
    relatives: tuple[StatementHandle, ...] = ()


class Account(NamedTuple):
    """What became of a display, or of an inline formula with a relation.

    The `reason` is in an author's words. A claim or a definition has one only if a part of it was not read.
    """

    span: Span  # It includes the delimiters.
    display: bool
    role: Role
    reason: str | None
    handles: tuple[StatementHandle, ...]


@dataclass(frozen=True, eq=False)
class Document:
    language: Language
    sections: Sequence[PlacedSection] = ()  # in the order in which they are set
    handles: Sequence[StatementHandle] = ()
    remarks: tuple[Problem, ...] = ()  # the problems that belong to no section
    quiet: tuple[Span, ...] = ()  # where the author wants no diagnostics
    annexes: tuple[Annex, ...] = ()
    _placed: dict[tuple[int, int], Statement] = field(default_factory=dict)

    def statement(self, handle: StatementHandle) -> Statement:
        section, local = handle.section, handle.local.statement
        key = section, id(local.task.subject)
        if key not in self._placed:
            start = self.sections[section].start
            task = replace(
                local.task,
                subject=shifted(local.task.subject, start),
                uses=tuple(self._definition(section, used) for used in local.task.uses),
                relatives=tuple(self._definition(h.section, h.local.definition) for h in handle.relatives),
            )
            formulas = tuple(formula.shifted(start) for formula in local.formulas)
            signals = tuple(replace(signal, span=signal.span.shifted(start)) for signal in local.signals)
            self._placed[key] = Statement(task, local.span.shifted(start), formulas, signals)
        return self._placed[key]

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        return tuple(map(self.statement, self.handles))

    @cached_property
    def formulas(self) -> tuple[Formula, ...]:
        return tuple(formula.shifted(start) for _, start, own in self._own() for formula in own.formulas)

    @cached_property
    def accounts(self) -> tuple[Account, ...]:
        kept = {(h.section, id(h.local.statement.task.subject)): h for h in self.handles}
        found = []
        for index, start, own in self._own():
            for account in own.accounts:
                keys = ((index, id(local.statement.task.subject)) for local in account.statements)
                handles = tuple(kept[key] for key in keys if key in kept)
                role, reason = account.role, account.reason
                if role is Role.CLAIM and len(handles) < len(account.statements):
                    role, reason = Role.OTHER, "a comment turns checking off here"
                found.append(Account(account.span.shifted(start), account.display, role, reason, handles))
        return tuple(found)

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        return self.problems_but("")

    def problems_but(self, code: str) -> tuple[Problem, ...]:
        found = [
            replace(problem, span=problem.span.shifted(start))
            for _, start, own in self._own()
            for problem in own.problems
            if problem.code != code
        ]
        return tuple(sorted((*self.remarks, *found), key=lambda problem: problem.span))

    @cached_property
    def silenced(self) -> tuple[Span, ...]:
        """Where the author wants no diagnostics, or the reading is a guess."""
        unsure = (span.shifted(start) for _, start, own in self._own() for span in own.unsure)
        return tuple(disjoint([*self.quiet, *unsure]))

    def mentioned(self, offset: int | None = None) -> Iterator[tuple[Span, StatementHandle]]:
        """The uses of defined names with their definitions: all, or those at the offset."""
        for index, start, own in self._own():
            for (first, last), definition in own.mentions:
                is_wanted = offset is None or first <= offset - start <= last
                if is_wanted and (handle := self.handle_of(index, definition)):
                    yield Span(first + start, last + start), handle

    @cached_property
    def mentions(self) -> tuple[Mention, ...]:
        return tuple(Mention(span, self.statement(handle)) for span, handle in self.mentioned())

    def handle_of(self, section: int, definition: Definition) -> StatementHandle | None:
        """The statement of a definition that the section uses. A plain constant has none."""
        home, original = self._origin(section, definition)
        locals_ = self.sections[home].reading.statements
        local = next((local for local in locals_ if local.statement.task.subject is original), None)
        if local is None:
            return None
        return self._with_relatives.get((home, id(original)), StatementHandle(home, local))

    @cached_property
    def _with_relatives(self) -> dict[tuple[int, int], StatementHandle]:
        return {(h.section, id(h.local.statement.task.subject)): h for h in self.handles if h.relatives}

    def _definition(self, section: int, definition: Definition) -> Definition:
        home, original = self._origin(section, definition)
        return shifted(original, self.sections[home].start)

    def _origin(self, section: int, definition: Definition) -> tuple[int, Definition]:
        """A section may keep a definition from before an edit, so the present one is found by its value."""
        if any(own is definition for own in self.sections[section].reading.definitions):
            return section, definition
        for index in reversed(range(section)):
            reading = self.sections[index].reading
            exported = (used.definition for export in reversed(reading.exports) for used in export.closure)
            for found in exported:
                if found == definition and any(own is found for own in reading.definitions):
                    return index, found
        raise LookupError(definition.name)

    def _own(self) -> Iterator[tuple[int, int, SectionReading]]:
        return ((i, s.start, s.reading) for i, s in enumerate(self.sections) if not s.is_annexed)


def disjoint(spans: list[Span]) -> list[Span]:
    merged: list[Span] = []
    for span in sorted(spans):
        if merged and span.start <= merged[-1].end:
            merged[-1] = Span(merged[-1].start, max(span.end, merged[-1].end))
        else:
            merged.append(span)
    return merged
