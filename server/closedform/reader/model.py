"""What a document says: its tasks, each with its place in the text."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from closedform.core.task import Task
from closedform.core.tree import Span
from closedform.reader.source import Formula, Language


@dataclass(frozen=True, slots=True)
class Statement:
    """A task and its place. The nodes of `task.subject` carry their spans."""

    task: Task
    span: Span  # the main rule, or the chain
    formulas: tuple[Formula, ...]  # all that contribute, in order; insertions go after the last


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


@dataclass(frozen=True, slots=True)
class Document:
    language: Language
    formulas: tuple[Formula, ...]
    statements: tuple[Statement, ...]
    mentions: tuple[Mention, ...] = ()
    problems: tuple[Problem, ...] = ()
    silenced: tuple[Span, ...] = ()  # where the author wants no diagnostics, or the reading is a guess
    annexes: tuple[Annex, ...] = ()
    imported: tuple[Statement, ...] = ()  # the definitions that stand in annexes
