"""Finds the root of the project that a file belongs to."""

from __future__ import annotations

import re
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from closedform.reader.project import Source, Tour
from closedform.reader.source import Language
from closedform.workspace.files import LANGUAGES
from closedform.workspace.library import Library, enclosing_folders, entries

_MOST_LEVELS = 5
_MOST_CANDIDATES = 200  # in one folder
_MAGIC = re.compile(r"^[ \t]*%[ \t]*![ \t]*TeX[ \t]+root[ \t]*=[ \t]*(.*\S)", re.IGNORECASE | re.MULTILINE)
_CLASS = re.compile(
    r"^[^%\n]{0,80}\\documentclass\s*(?:\[([^\]]{0,1000})\])?\s*\{\s*([^{}]*?)\s*\}", re.MULTILINE
)
_INCLUDES = re.compile(
    r"\\(?:input|include|subfile|(?:sub)?import|sub(?:input|include)from)|include(?: +\"| +\S+ *>)|child *="
)


class _PossibleRoot(NamedTuple):
    path: Path
    is_complete: bool  # it has a preamble
    reach: frozenset[Path]


class Roots:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._candidates: dict[tuple[Path, Language], list[_PossibleRoot]] = {}

    def forget(self) -> None:
        self._candidates = {}

    def root_of(self, source: Source) -> Source | None:
        """The file that a comment names, or else the outermost near one that includes it."""
        root = source
        for _ in range(_MOST_LEVELS):  # the named file may name another
            root = self._named_by(root) or root
        if root is source or not _CLASS.search(root.text):  # a chapter may have a preamble of its own
            root = self._includer(root) or root
        return None if root.path == source.path else root

    def _named_by(self, source: Source) -> Source | None:
        magic, declared = _MAGIC.search(source.text, 0, 4_000), _CLASS.search(source.text, 0, 20_000)
        name = magic[1] if magic else declared[1] if declared and declared[2] == "subfiles" else None
        if not name or source.language is not Language.LATEX:
            return None
        paths = (source.path.parent / (name.strip('" ') + suffix) for suffix in ("", ".tex"))
        return next(filter(None, map(self._library.source, paths)), None)

    def _includer(self, source: Source) -> Source | None:
        found: list[_PossibleRoot] = []
        for folder in islice(enclosing_folders(source.path.parent), _MOST_LEVELS):
            candidates = self._candidates_in(folder, source.language)
            found += (c for c in candidates if source.path in c.reach and c.path != source.path)
            if any(candidate.is_complete for candidate in found):
                break
        best = max(found, key=lambda candidate: (candidate.is_complete, len(candidate.reach)), default=None)
        return self._library.source(best.path) if best else None

    def _candidates_in(self, folder: Path, language: Language) -> list[_PossibleRoot]:
        known = self._candidates
        if (folder, language) not in known:
            paths = (Path(e) for e in entries(folder) if LANGUAGES.get(Path(e).suffix.lower()) is language)
            sources = filter(None, map(self._library.source, islice(paths, _MOST_CANDIDATES)))
            known[folder, language] = [self._toured(s) for s in sources if _INCLUDES.search(s.text)]
        return known[folder, language]

    def _toured(self, source: Source) -> _PossibleRoot:
        tour = Tour(self._library, None)
        tour.start(source, {})
        return _PossibleRoot(source.path, _CLASS.search(source.text) is not None, frozenset(tour.visited))
