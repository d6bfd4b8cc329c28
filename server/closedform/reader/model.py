"""What a section says: its tasks, each with its place in the text."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from closedform.core.evidence import Signal
from closedform.core.task import Definition, Task
from closedform.core.tree import Span
from closedform.reader.source import Formula

if TYPE_CHECKING:
    from closedform.reader.meaning.context import Note
    from closedform.reader.meaning.exports import Export
    from closedform.reader.meaning.layout import TextScope


@dataclass(frozen=True, slots=True)
class Statement:
    """A task and its place. The nodes of `task.subject` carry their spans."""

    task: Task
    span: Span  # the main rule, or the chain
    formulas: tuple[Formula, ...]  # all that contribute, in order; insertions go after the last
    signals: tuple[Signal, ...] = ()  # what the text says of a claim; they are no part of its task


@dataclass(frozen=True, slots=True)
class Mention:
    """A place where a defined name is used."""

    span: Span
    definition: Statement


@dataclass(frozen=True, slots=True)
class Problem:
    """Something that the reader has to say: a part it did not understand, a limit, a bad comment."""

    span: Span
    code: str
    message: str


@dataclass(frozen=True, slots=True)
class Annex:
    """Another file of the project. Spans in it count on from `start`, which is past the document's end."""

    path: Path
    start: int
    text: str


@dataclass(frozen=True, eq=False)
class LocalStatement:
    """A statement whose spans count from its section's start. It is one object until that is reread."""

    statement: Statement
    is_second_order: bool = False  # it takes part in `relatives`

    @property
    def definition(self) -> Definition:
        assert isinstance(self.statement.task.subject, Definition)
        return self.statement.task.subject

    def reaches(self, offset: int) -> bool:
        spans = (self.statement.span, *(formula.span for formula in self.statement.formulas))
        return any(start <= offset <= end for start, end in spans)


class Role(StrEnum):
    """What a formula is to the reader."""

    DEFINITION = "definition"
    CLAIM = "claim"
    OTHER = "other"  # It is a condition, an expression or the like, with nothing to check.
    UNREAD = "unread"  # It may assert something, but a sign or a name in it is not known.


@dataclass(frozen=True, slots=True)
class LocalAccount:
    """An `Account` whose span counts from its section's start."""

    span: Span
    display: bool
    role: Role
    reason: str | None
    statements: tuple[LocalStatement, ...]


@dataclass(frozen=True, eq=False)
class SectionReading:
    """All spans count from the section's start."""

    formulas: tuple[Formula, ...]
    statements: tuple[LocalStatement, ...]
    accounts: tuple[LocalAccount, ...]
    definitions: tuple[Definition, ...]  # its own, also those that are no statements
    mentions: tuple[tuple[Span, Definition], ...]
    problems: tuple[Problem, ...]
    unsure: tuple[Span, ...]  # definitions that rest on a guess
    exports: tuple[Export, ...]
    defined: tuple[str, ...]  # a name for each definition, if only in an example
    notes: Mapping[Hashable, Note]
    conventions: Mapping[Hashable, object]
    sentences: int
    headings: tuple[TextScope, ...]
