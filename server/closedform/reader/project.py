"""Goes through a project's files in the order in which they are set, for their macros and their text."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from closedform.core.limits import INCLUDED_FILES, NESTING, PROJECT_TEXT
from closedform.core.tree import Span
from closedform.reader.markup.outline import outline
from closedform.reader.markup.table import CONDITIONALS, Inclusion
from closedform.reader.meaning.declared import NOTATION
from closedform.reader.source import Language
from closedform.reader.syntax.macros import UNKNOWN, Macro

_TEXTS = ("", ".tex", ".ltx", ".typ", ".md", ".qmd", ".rmd")


@dataclass(frozen=True, slots=True)
class Source:
    path: Path
    text: str
    language: Language


class FileFinder(Protocol):
    def find(self, inclusion: Inclusion, includer: Source, folders: tuple[Path, ...]) -> Source | None:
        """The included file. `folders` are those that TeX would search, the root's last."""


@dataclass(frozen=True, slots=True)
class Project:
    """Where a file stands. `root` is None if no other file includes it."""

    path: Path
    root: Source | None
    library: FileFinder
    notation: tuple[str, ...] = ()  # the declarations of its configuration


def declared(macros: dict[str, Macro]) -> dict[str, Macro]:
    """What one of Typst's files starts with: each has a scope of its own, but declared notation holds on."""
    return {NOTATION: macros[NOTATION]} if NOTATION in macros else {}


@dataclass(frozen=True, slots=True)
class Stretch:
    """A part of another file between its inclusions, and the macros with which that file is read."""

    source: Source
    span: Span
    macros: dict[str, Macro]
    packages: dict[str, dict[str, Macro]]  # the macros in force after each package that it loads

    def load(self, package: Inclusion, macros: dict[str, Macro]) -> Route:
        macros.update(self.packages.get(package.name, {}))
        return []


Route = list[Stretch | None]
"""None stands for a file that could not be read, and so may say anything."""


def within_limit(routes: list[tuple[int, Route]]) -> list[tuple[int, Route]]:
    """Of a very long book only the nearest chapters are read."""
    sizes: dict[Path, int] = {}
    for _, route in reversed(routes):
        for index, stretch in reversed(list(enumerate(route))):
            if stretch:
                sizes[stretch.source.path] = len(stretch.source.text)
                route[index] = stretch if sum(sizes.values()) <= PROJECT_TEXT.most else None
    return routes


@dataclass(slots=True)
class Tour:
    """A walk from the root. It halts at `goal`, and goes on from there with `follow`."""

    library: FileFinder
    goal: Path | None
    folders: tuple[Path, ...] = ()
    visited: set[Path] = field(default_factory=set)
    has_arrived: bool = False
    _open: list[Path] = field(default_factory=list)
    _modules: dict[Path, dict[str, Macro]] = field(default_factory=dict)
    _visits: int = 0

    def start(self, root: Source, macros: dict[str, Macro]) -> Route:
        self.folders = (root.path.parent,)
        return self._visit(root, macros)

    @staticmethod
    def up_to(project: Project, macros: dict[str, Macro]) -> tuple[Tour, Route]:
        """A tour that has arrived at the project's file, whose steps the caller takes, and its way there."""
        macros.update({NOTATION: Macro("\n".join(project.notation))} if project.notation else {})
        tour = Tour(project.library, project.path)
        route = tour.start(project.root, macros) if project.root else []
        route = route if tour.has_arrived else []
        tour.folders = tour.folders or (project.path.parent,)
        tour.goal, tour.has_arrived = None, False
        tour._open.append(project.path)
        return tour, route

    def follow(self, inclusion: Inclusion, includer: Source, macros: dict[str, Macro]) -> Route:
        """Add the macros of an included file to `macros`."""
        outer = self.folders
        if inclusion.folder is not None:
            self.folders = (outer[0] / inclusion.folder, outer[-1] / inclusion.folder, *outer)
        source = self.library.find(inclusion, includer, self.folders)
        route: Route = [None] if Path(inclusion.name).suffix.lower() in _TEXTS else []
        if source and source.path == self.goal:
            self.has_arrived = True
            return []
        if source and self._may_enter(source, inclusion):
            if includer.language is not Language.TYPST:
                route = self._visit(source, macros)
            elif inclusion.has_text:
                route = self._visit(source, declared(macros))
            else:
                macros.update(self._imported(source, inclusion.only))
        elif not inclusion.has_text:
            macros.update(self._imported(None, inclusion.only))
        if not self.has_arrived:
            self.folders = outer
        return route if inclusion.has_text else []

    def _imported(self, module: Source | None, only: frozenset[tuple[str, str]] | None) -> dict[str, Macro]:
        """What is taken by name from a module that is not read is not known."""
        if module and module.path not in self._modules:
            self._visit(module, self._modules.setdefault(module.path, {}))
            self._modules[module.path].pop(NOTATION, None)
        offered = self._modules[module.path] if module else {}
        return offered if only is None else {new: offered.get(old, UNKNOWN) for old, new in only}

    def _may_enter(self, source: Source, inclusion: Inclusion) -> bool:
        is_loaded = inclusion.suffix in (".sty", ".cls") and source.path in self.visited
        is_too_far = len(self._open) >= NESTING.most or self._visits >= INCLUDED_FILES.most
        return not (is_loaded or is_too_far or source.path in self._open)

    def _visit(self, source: Source, macros: dict[str, Macro]) -> Route:
        self._visits += 1
        self.visited.add(source.path)
        self._open.append(source.path)
        conditionals = macros.get(CONDITIONALS)
        route, position, starts = Route(), 0, list[dict[str, Macro]]()
        first, packages = 0, list[str]()

        def stretch_to(end: int) -> Stretch:
            loaded = dict(zip(packages, starts[first + 1 :], strict=False))
            return Stretch(source, Span(position, max(position, end)), starts[first], loaded)

        for inclusion in outline(source.text, source.language).walk(macros, starts):
            if inclusion.has_text:
                route.append(stretch_to(inclusion.span.start))
                position, first, packages = inclusion.span.end, len(starts), []
            else:
                packages.append(inclusion.name)
            route += self.follow(inclusion, source, macros)
            if self.has_arrived:
                return route
        route.append(stretch_to(len(source.text)))
        self._open.pop()
        macros.pop(CONDITIONALS, None)  # A conditional that seems to stay open ends with its file.
        macros.update({CONDITIONALS: conditionals} if conditionals else {})
        return route
