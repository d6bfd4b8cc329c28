"""Reads `d_{nk}` as `d_{n,k}` where the document shows that d has two indices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.core.tree import Mul, Node, Num, Ref, Sym, map_children, refs
from closedform.reader.meaning.context import SectionContext
from closedform.reader.source import Block, Formula


def with_paired_indices(blocks: Sequence[Block], context: SectionContext) -> Sequence[Block]:
    """Only for a letter that is also written with a comma, and never with one index that is no pair."""
    places: list[tuple[int, str]] = []
    for index, block in enumerate(blocks):
        for node in refs(*block.parts) if isinstance(block, Formula) else ():
            if node.subscripts == 2:
                context.settle(("two indices", node.name))
            elif index_pair(node):
                places.append((index, node.name))
            elif node.subscripts:
                context.settle(("one index", node.name))
    paired = {name for _, name in places if context.convention(("two indices", name))}
    tables, result = {name for name in paired if not context.convention(("one index", name))}, list(blocks)
    for index in {index for index, name in places if name in tables}:
        if isinstance(formula := result[index], Formula):
            result[index] = replace(formula, parts=tuple(_split(part, tables) for part in formula.parts))
    return result


def index_pair(ref: Ref) -> tuple[Node, ...]:
    """The two indices that `d_{nk}` or `d_{10}` would have."""
    index = ref.args[0] if ref.subscripts == 1 else None
    if isinstance(index, Mul) and len(index.factors) == 2:
        # No spans: an edit of one index would need a comma.
        return (
            tuple(replace(f, span=None) for f in index.factors) if all(map(_is_atom, index.factors)) else ()
        )
    if isinstance(index, Num) and index.span and index.span.end - index.span.start == 2:
        return tuple(map(Num, divmod(index.value, 10)))
    return ()


def _is_atom(node: Node) -> bool:
    return isinstance(node, Sym) or (isinstance(node, Num) and node.value < 10)


def _split(node: Node, tables: set[str]) -> Node:
    if isinstance(node, Ref) and node.name in tables and (pair := index_pair(node)):
        return replace(node, args=(*pair, *node.args[1:]), subscripts=2)
    return map_children(node, lambda child: _split(child, tables))
