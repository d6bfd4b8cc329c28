"""Scans a file within its project, and sets what other files define among its own blocks.

Those files are laid after its text, so that a span tells which file it is in.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from closedform.core.limits import PROJECT_TEXT
from closedform.core.task import Claim, Stance
from closedform.core.tree import Span
from closedform.reader.markup.outline import Inclusion
from closedform.reader.markup.scan import scan
from closedform.reader.model import Annex, Statement
from closedform.reader.notes import moved
from closedform.reader.passages import Passage, digest, names_in
from closedform.reader.project import Project, Route, Source, Tour
from closedform.reader.source import Block, Boundary, Formula, Language
from closedform.reader.syntax.macros import Macro

_INNERMOST = 9  # a heading of this level parts a passage from its neighbours, and closes no section


@dataclass(slots=True)
class Splice:
    text: str  # with the annexes
    blocks: list[Block]
    annexes: dict[Source, Annex] = field(default_factory=dict)
    gaps: list[int] = field(default_factory=list)  # where the file includes one that could not be read
    positions: list[tuple[Span, int, frozenset[str]]] = field(default_factory=list)
    """Of each passage: its place in an annex, where in the file it is set, and its unsure letters."""

    def hedged(self, statement: Statement) -> Statement:
        """A claim is doubtful if its letters may well have been given another meaning in between."""
        claim = statement.task.subject
        if not isinstance(claim, Claim) or not (self.gaps or self.positions):
            return statement
        if all(self._is_sure(used.name, used.span, statement.span) for used in statement.task.uses):
            return statement
        return replace(
            statement, task=replace(statement.task, subject=replace(claim, stance=Stance.DOUBTFUL))
        )

    def _is_sure(self, name: str, definition: Span | None, use: Span) -> bool:
        if definition is None:
            return True
        holders = (p[1:] for p in self.positions if p[0].start <= definition.start < p[0].end)
        position, unsure = next(holders, (definition.start, frozenset()))
        return name not in unsure and not any(position < gap < use.start for gap in self.gaps)

    def place(self, source: Source, passage: Passage, at: int, unsure: frozenset[str]) -> list[Block]:
        if source not in self.annexes:
            self.annexes[source] = Annex(source.path, len(self.text) + 1, source.text)
            self.text += "\n" + source.text
        blocks = [_moved_block(block, self.annexes[source].start) for block in passage.blocks]
        span = Span(min(b.span.start for b in blocks), max(b.span.end for b in blocks))
        self.positions.append((span, at, unsure))
        parting = Boundary(Span(span.end, span.end), "heading", "", _INNERMOST)
        return [parting, *blocks, parting]


def splice(text: str, language: Language, project: Project) -> Splice:
    own = Source(project.path, text, language)
    tour, macros = Tour(project.library, project.path), dict[str, Macro]()
    before = tour.start(project.root, macros) if project.root else []
    routes: list[tuple[int, Route]] = [(-1, before if tour.has_arrived else [])]
    tour.resume(project.path)

    def follow(inclusion: Inclusion, in_force: dict[str, Macro]) -> None:
        routes.append((inclusion.span.start, tour.follow(inclusion, own, in_force)))

    result = Splice(text, scan(text, language, {} if language is Language.TYPST else macros, follow))
    last = max((block.span.start for block in result.blocks if isinstance(block, Formula)), default=-1)
    routes = [(at, route) for at, route in routes if route and at < last]
    if routes and (wanted := names_in(result.blocks)):
        _add_passages(result, _within_limit(routes), wanted)
    return result


def _within_limit(routes: list[tuple[int, Route]]) -> list[tuple[int, Route]]:
    """Of a very long book only the nearest chapters are read."""
    sizes: dict[Source, int] = {}
    for _, route in reversed(routes):
        for index, stretch in reversed(list(enumerate(route))):
            if stretch:
                sizes[stretch.source] = len(stretch.source.text)
                route[index] = stretch if sum(sizes.values()) <= PROJECT_TEXT.most else None
    return routes


def _add_passages(result: Splice, routes: list[tuple[int, Route]], wanted: set[str]) -> None:
    meanings = Counter(name for _, route in routes for name in _meanings(route))
    reused = frozenset(name for name, count in meanings.items() if count > 1)
    own, result.blocks = result.blocks, []
    for at, route in reversed(routes):
        needed, is_interrupted = set(wanted), False
        while own and own[-1].span.start > at:
            result.blocks.append(own.pop())
        for found in reversed(list(_passages(route))):
            is_interrupted |= found is None
            if found and found[1].defines & needed:
                source, passage = found
                needed = needed - passage.defines | passage.uses
                wanted |= passage.uses
                unsure = passage.defines if is_interrupted else reused
                result.blocks += reversed(result.place(source, passage, at, unsure))
        if is_interrupted:
            result.gaps.append(at)
    result.blocks = own + result.blocks[::-1]


def _meanings(route: Route) -> Iterator[str]:
    for stretch in filter(None, route):
        start, end = stretch.span
        yield from (name for at, name in digest(stretch.source, stretch.macros).meanings if start <= at < end)


def _passages(route: Route) -> Iterator[tuple[Source, Passage] | None]:
    for stretch in route:
        if stretch is None:
            yield None
            continue
        for passage in digest(stretch.source, stretch.macros).passages:
            first = next(block for block in passage.blocks if isinstance(block, Formula))
            if stretch.span.start <= first.span.start < stretch.span.end:
                yield stretch.source, passage


def _moved_block(block: Block, by: int) -> Block:
    span = Span(block.span.start + by, block.span.end + by)
    if not isinstance(block, Formula):
        return replace(block, span=span)
    body = Span(block.body.start + by, block.body.end + by)
    return replace(block, span=span, body=body, parts=tuple(moved(part, by) for part in block.parts))
