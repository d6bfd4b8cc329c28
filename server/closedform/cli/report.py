"""What is known about one input, placed as in the file on disk."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from closedform.core.task import Definition
from closedform.core.tree import Span
from closedform.workspace.lines import LineIndex
from closedform.workspace.notebooks import Notebook
from closedform.workspace.pool.agenda import Demand
from closedform.workspace.snapshot import Snapshot, SnapshotEntry


class ReportRegion(NamedTuple):
    """Lines and code points count from 1, and `end_column` is that of the last character."""

    path: str
    line: int
    column: int
    end_line: int
    end_column: int


class Repair(NamedTuple):
    title: str
    region: ReportRegion
    text: str
    is_insertion: bool  # the text goes before the region, and replaces nothing


class Remark(NamedTuple):
    """A diagnostic, or a notice of the reader's."""

    span: Span
    severity: str
    code: str
    message: str
    fixes: tuple[Repair, ...] = ()
    definitions: tuple[tuple[str, ReportRegion], ...] = ()  # on which it rests, by name


@dataclass(frozen=True)
class Report:
    name: str
    snapshot: Snapshot
    only: str | None
    demand: Demand
    read_from: float
    read_until: float
    notebook: Notebook | None = None

    @property
    def seconds(self) -> float:
        """The wall time during which this input was read or worked on, not that spent behind others."""
        busy = [interval for entry in self.snapshot.entries for interval in entry.analysis.busy]
        total, reached = self.read_until - self.read_from, self.read_until
        for start, end in sorted(busy):
            if end > reached:
                total += end - max(start, reached)
                reached = end
        return total

    @cached_property
    def lines(self) -> LineIndex:
        return LineIndex(self.notebook.file_text) if self.notebook else self.snapshot.lines

    def in_file(self, span: Span) -> Span:
        return self.notebook.in_file(span) if self.notebook else span

    def region(self, span: Span) -> ReportRegion:
        path, lines, span = self.snapshot.place(span)
        if path is None:
            name, lines, span = self.name, self.lines, self.in_file(span)
        else:
            name = str(path) if os.path.isabs(self.name) else _relative(str(path))
        first, last = lines.locate(span.start), lines.locate(max(span.start, span.end - 1))
        return ReportRegion(name, first[0] + 1, first[1] + 1, last[0] + 1, last[1] + 1)

    def remarks(self) -> list[Remark]:
        """In the order of the text."""
        found = [Remark(p.span, "hint", p.code, p.message) for p in self.snapshot.notices()]
        for entry, said in self.snapshot.diagnostics(self.only):
            fixes = tuple(self._repair(*fix) for fix in said.fixes)
            found.append(
                Remark(said.span, said.severity, said.code, said.message, fixes, self._used_by(entry))
            )
        return sorted(found, key=lambda remark: remark.span)

    def _repair(self, title: str, span: Span, text: str) -> Repair:
        written = json.dumps(text, ensure_ascii=False)[1:-1] if self.notebook else text
        return Repair(title, self.region(span), written, span.start == span.end)

    def _used_by(self, entry: SnapshotEntry) -> tuple[tuple[str, ReportRegion], ...]:
        used = ((s.task.subject, s.span) for s in self.snapshot.definitions_used_by(entry))
        return tuple((d.name, self.region(span)) for d, span in used if isinstance(d, Definition))


def _relative(path: str) -> str:
    try:
        return os.path.relpath(path)
    except ValueError:  # on another drive
        return path
