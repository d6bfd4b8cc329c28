"""Reads a text into what it says: definitions and claims, each with the definitions it uses.

The text is cut into sections, and each is scanned and understood by a memoised pure step. So an edit
rereads its own section, and another one only if a macro, a meaning or a convention that it asked for
has changed. An included file is more sections, whose exports enter where it is included.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from closedform.core.limits import FILE_SIZE
from closedform.core.task import Claim, Kind, Options
from closedform.core.tree import Span
from closedform.reader.document import Document, PlacedSection, StatementHandle
from closedform.reader.markup.table import Inclusion
from closedform.reader.meaning.bindings import included_notes
from closedform.reader.meaning.context import Ledger, Note
from closedform.reader.meaning.cues import Cues, cues_for
from closedform.reader.meaning.exports import GAP, Export
from closedform.reader.meaning.named import names_letters
from closedform.reader.memo import Memo
from closedform.reader.model import Annex, LocalStatement, Problem, SectionReading
from closedform.reader.project import Project, Route, Source, Stretch, Tour, declared, within_limit
from closedform.reader.relatives import with_relatives
from closedform.reader.sections import ScannedSection, SectionScanner
from closedform.reader.silence import covers, silenced
from closedform.reader.source import Formula, Language
from closedform.reader.syntax.macros import Macro
from closedform.reader.understanding import understand

_DEFAULTS = Options()
_SAMPLE = 20_000  # characters of prose that tell its language


def read(
    text: str, language: Language, options: Options = _DEFAULTS, project: Project | None = None
) -> Document:
    """Without a `project`, inclusions are not followed."""
    return Reader().read(text, language, options, project)


class _Piece(NamedTuple):
    start: int
    section: ScannedSection
    goes_on: bool
    routes: list[tuple[int, Route]]  # of its inclusions, by their places in it


class _Included(NamedTuple):
    """What a stretch of another file gives to the text after it."""

    sections: list[PlacedSection]
    exports: dict[str, Export]
    defined: list[str]
    named: dict[Hashable, Note]  # the letters that stand for standard functions and constants


class Reader:
    """Reads one version of a file after another. Each result is the one that `read` gives."""

    def __init__(self) -> None:
        self._scanner = SectionScanner()
        self._readings = Memo[SectionReading]()
        self._related = Memo[LocalStatement]()
        self._conventions: dict[Hashable, object] = {}
        self._given: tuple[object, _Included] | None = None

    def read(
        self, text: str, language: Language, options: Options = _DEFAULTS, project: Project | None = None
    ) -> Document:
        FILE_SIZE.check(len(text))
        macros: dict[str, Macro] = {}
        tour, before = Tour.up_to(project, macros) if project else (None, [])
        source = Source(project.path if project else Path(), text, language)
        macros = declared(macros) if language is Language.TYPST else macros
        pieces = self._scan(source, macros, lambda other: tour.follow(other, source, macros) if tour else [])
        last = max(
            (p.start + p.section.last_formula for p in pieces if p.section.last_formula >= 0), default=-1
        )
        routes = [(-1, before), *((p.start + at, route) for p in pieces for at, route in p.routes)]
        files = _OtherFiles(within_limit([(at, route) for at, route in routes if at < last]), len(text))
        sections = self._understand(pieces, options, files)
        quiet, idle = _silenced(pieces, text)
        idle += (problem for piece in pieces for problem in piece.section.problems(piece.start))
        handles = [
            StatementHandle(index, local)
            for index, (start, reading, is_annexed) in enumerate(sections)
            for local in (() if is_annexed else reading.statements)
            if not (quiet and _is_waived(local, start, quiet))
        ]
        handles = with_relatives(handles, self._related)
        return Document(language, sections, handles, tuple(idle), tuple(quiet), tuple(files.annexes.values()))

    def included(
        self, stretch: Stretch, known: Mapping[str, Export], named: Mapping[Hashable, Note]
    ) -> _Included:
        """Read a stretch of another file, before which the `known` names are defined."""
        if self._given is None or self._given[0] != (stretch, known, named):
            source = replace(stretch.source, text=stretch.source.text[slice(*stretch.span)])
            macros = dict(stretch.macros)
            pieces = self._scan(source, macros, lambda package: stretch.load(package, macros))
            sections = self._understand(
                pieces, _DEFAULTS, _OtherFiles([], 0, _Included([], dict(known), [], dict(named)))
            )
            exports = (export for section in sections for export in section.reading.exports)
            public = {e.name: e for e in exports if e.signature.kind is not Kind.CONSTANT or e.name[1:]}
            defined = [name for section in sections for name in section.reading.defined]
            notes = {k: note for s in sections for k, note in s.reading.notes.items() if names_letters(k)}
            self._given = (stretch, dict(known), dict(named)), _Included(sections, public, defined, notes)
        return self._given[1]

    def _scan(
        self, source: Source, macros: dict[str, Macro], follow: Callable[[Inclusion], Route]
    ) -> list[_Piece]:
        self._readings.age()
        self._related.age()
        return [
            _Piece(*found) for found in self._scanner.sections(source.text, source.language, macros, follow)
        ]

    def _understand(self, pieces: list[_Piece], options: Options, files: _OtherFiles) -> list[PlacedSection]:
        """A convention holds for earlier sections too, so the pass is repeated until none changes.

        Conventions depend on each other without a circle. So this ends, and in the same place from any start.
        """
        cues = _cues(pieces)
        self._conventions |= files.conventions
        while True:
            ledger, sections = Ledger(self._conventions), list[PlacedSection]()
            files.enter(-1, ledger, sections)
            for start, section, goes_on, routes in pieces:
                inner = [at for at, _ in routes if at < section.last_formula]
                for at in inner:  # One is at 0, unless the text could not be cut there, as in a list.
                    files.enter(start + at, ledger, sections, with_gaps=at == 0)
                gaps = tuple(at for at, route in routes if at and at in inner and None in route)
                reading = self._readings.get(
                    understand, section, goes_on, gaps, cues, options, ask=ledger.answer
                )
                sections.append(PlacedSection(start, reading))
                ledger.enter(reading.notes, reading.sentences, reading.headings)
                if gaps:
                    ledger.enter({GAP: Note(True, 0, None)}, 1)
                for at, _ in routes[len(inner) :]:
                    files.enter(start + at, ledger, sections)
            settled: dict[Hashable, object] = {}
            for _, reading, is_annexed in reversed(sections):
                settled.update({} if is_annexed else reading.conventions)
            settled |= files.conventions
            if settled == self._conventions:
                return sections
            self._conventions = settled


@lru_cache(maxsize=1024)
def _reader_of(_path: Path, _stretch: int) -> Reader:
    """The chapters of a book share what is read of the chapters before them."""
    return Reader()


class _OtherFiles:
    """What the routes of a file's inclusions define. Their texts are laid after its own, as annexes."""

    def __init__(self, routes: list[tuple[int, Route]], end: int, before: _Included | None = None):
        self.annexes: dict[Path, Annex] = {}
        self._found: dict[int, list[_Included | None]] = {-1: [before] if before and any(before) else []}
        known = before and before.exports
        named: dict[Hashable, Note] = {}
        names, count, stretches = dict[str, Export](), Counter[str](), Counter[Path]()
        for at, stretch in ((at, stretch) for at, route in routes for stretch in route):
            found = None
            if stretch:
                path, text = stretch.source.path, stretch.source.text
                stretches[path] += 1
                found = _reader_of(path, stretches[path]).included(stretch, names, named)
                named |= found.named
                names |= found.exports
                count.update(found.defined)
                if not found.exports:
                    self._found.setdefault(at, []).extend(
                        [found._replace(sections=[])] if found.named else []
                    )
                    continue
                if path not in self.annexes:
                    self.annexes[path], end = Annex(path, end + 1, text), end + 1 + len(text)
                offset = self.annexes[path].start + stretch.span.start
                found = found._replace(
                    sections=[PlacedSection(offset + s, r, True) for s, r, _ in found.sections]
                )
            self._found.setdefault(at, []).append(found)
        self.conventions = {
            k: v for export in (known or names).values() for k, v in export.conventions.items()
        }
        self._reused: dict[Hashable, Note] = {
            ("reused", name): Note(True, 0, None) for name, times in count.items() if times > 1
        }

    def enter(self, at: int, ledger: Ledger, sections: list[PlacedSection], with_gaps: bool = True) -> None:
        if at < 0:
            ledger.enter(self._reused, 0)
        for found in self._found.get(at, ()):
            if found:
                sections += found.sections
                ledger.enter(included_notes(found.exports.values(), ledger) | found.named, 1)
            elif with_gaps:
                ledger.enter({GAP: Note(True, 0, None)}, 1)


def _cues(pieces: Sequence[_Piece]) -> Cues:
    sample, length = [], 0
    for piece in pieces:
        if piece.section.prose and length < _SAMPLE:
            sample.append(piece.section.prose)
            length += len(piece.section.prose)
    return cues_for(sample)


def _silenced(pieces: Sequence[_Piece], text: str) -> tuple[list[Span], list[Problem]]:
    """A comment bears on the formulas of its own section, or of the next one that has any."""
    directives, near = [], dict[int, _Piece]()
    for index, piece in enumerate(pieces):
        if piece.section.directives:
            directives += [replace(d, span=d.span.shifted(piece.start)) for d in piece.section.directives]
            later = (p for p in pieces[index + 1 :] if p.section.last_formula >= 0)
            near |= {p.start: p for p in (piece, *islice(later, 1))}
    formulas = [
        replace(block, span=block.span.shifted(start))
        for start in sorted(near)
        for block in near[start].section.blocks
        if isinstance(block, Formula)
    ]
    return silenced(directives, formulas, text)


def _is_waived(local: LocalStatement, start: int, quiet: list[Span]) -> bool:
    statement = local.statement
    return isinstance(statement.task.subject, Claim) and covers(
        quiet, start + statement.formulas[-1].span.start
    )
