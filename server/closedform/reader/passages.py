"""The passages of a file that define something for the files after it.

A chapter is read with just those passages that its letters need, so it costs little in a long book.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import OrderedDict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from closedform.core.task import Kind
from closedform.core.tree import Juxtaposed, Ref, Sym, walk
from closedform.reader.indices import with_paired_indices
from closedform.reader.markup.scan import scan
from closedform.reader.meaning.bindings import Draft
from closedform.reader.meaning.cues import Environment
from closedform.reader.meaning.directives import with_settled_readings
from closedform.reader.project import Source
from closedform.reader.source import Block, Boundary, Formula, Prose
from closedform.reader.syntax.macros import Macro
from closedform.reader.understanding import understand

_KEPT = 256  # files
_PRIVATE = (Environment.EXAMPLE, Environment.SEQUEL, Environment.FALSE)


@dataclass(frozen=True, slots=True)
class Passage:
    blocks: tuple[Block, ...]
    defines: frozenset[str]
    uses: frozenset[str]


@dataclass(frozen=True, slots=True)
class Digest:
    passages: tuple[Passage, ...]
    meanings: tuple[tuple[int, str], ...]  # where each letter is given one, if only for an example


_digests: OrderedDict[Source, tuple[dict[str, Macro], Digest]] = OrderedDict()


def digest(source: Source, macros: dict[str, Macro]) -> Digest:
    kept = _digests.pop(source, None)
    if kept is None or kept[0] != macros:
        kept = macros, _digest(source, macros)
    _digests[source] = kept
    if len(_digests) > _KEPT:
        _digests.popitem(last=False)
    return kept[1]


def names_in(blocks: Iterable[Block]) -> set[str]:
    """The names that another file may have defined: sequences, functions and Greek constants."""
    names = set()
    for node in (n for b in blocks if isinstance(b, Formula) for part in b.parts for n in walk(part)):
        named = node.head if isinstance(node, Juxtaposed) else node
        if isinstance(named, Ref | Sym) and (named is not node or isinstance(named, Ref) or named.name[1:]):
            names.add(named.name)
    return names


def _digest(source: Source, macros: dict[str, Macro]) -> Digest:
    blocks = with_settled_readings(with_paired_indices(scan(source.text, source.language, macros)))
    drafts = [d for d in understand(blocks, source.text).sorter.bindings.drafts if d.name and not d.withdrawn]
    drafts = [draft for draft in drafts if draft.kind is not Kind.CONSTANT or draft.name[1:]]
    places = [index for index, block in enumerate(blocks) if isinstance(block, Formula)]
    starts = [blocks[index].span.start for index in places]
    extents: list[tuple[int, int, frozenset[str]]] = []
    for draft in filter(_is_public, drafts):
        items = (draft.item, *(item for _, item in (*draft.rules, *draft.values)))
        own = [places[bisect_left(starts, item.formula.span.start)] for item in items]
        extents.append((_edge(blocks, min(own), -1), _edge(blocks, max(own), 1), frozenset({draft.name})))
    passages = (_passage(blocks[first : last + 1], names) for first, last, names in _merged(extents))
    return Digest(tuple(passages), tuple((d.item.formula.span.start, d.name) for d in drafts if d.rules))


def _is_public(draft: Draft) -> bool:
    return not any(scope.kind == "item" or scope.role in _PRIVATE for scope in draft.sentence.scope.chain)


def _edge(blocks: Sequence[Block], index: int, step: int) -> int:
    """The paragraph's last block in one direction. A blank line beside a display does not end it."""
    while 0 <= index + step < len(blocks):
        here, beside = blocks[index], blocks[index + step]
        if isinstance(beside, Boundary):
            beyond = blocks[index + 2 * step] if 0 <= index + 2 * step < len(blocks) else None
            if beside.kind != "paragraph" or not any(
                isinstance(b, Formula) and b.display for b in (here, beyond)
            ):
                break
        index += step
    return index


def _merged(extents: list[tuple[int, int, frozenset[str]]]) -> list[tuple[int, int, frozenset[str]]]:
    merged: list[tuple[int, int, frozenset[str]]] = []
    for first, last, names in sorted(extents, key=lambda extent: extent[0]):
        if merged and first <= merged[-1][1]:
            first, end, others = merged.pop()
            last, names = max(last, end), names | others
        merged.append((first, last, names))
    return merged


def _passage(blocks: Sequence[Block], names: frozenset[str]) -> Passage:
    kept = (
        b
        for b in blocks
        if isinstance(b, Prose | Formula) or (isinstance(b, Boundary) and b.kind == "paragraph")
    )
    return Passage(tuple(kept), names, frozenset(names_in(blocks) - names))
