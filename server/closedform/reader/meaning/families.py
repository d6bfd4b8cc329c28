"""Letters with both a subscript and an argument: `P_n(x)` and `f_1(x)`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.core.tree import Node, Num, Ref, Sym, letters, map_children, refs
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.shapes import INDEX_LETTERS
from closedform.reader.meaning.standard import BESSEL_LETTERS


def _has_both(ref: Ref) -> bool:
    return 0 < ref.subscripts < len(ref.args)


def simplify_families(items: Sequence[Item], context: SectionContext) -> None:
    """Read `P_n(x)` as a sequence with the parameter x, and a lone `f_1(x)` as a function `f_1`.

    Changes the items, and settles under `hidden` the arguments that each sequence has lost.
    """
    concerned = [item for item in items if any(map(_has_both, refs(item.node)))]
    for ref in refs(*(item.node for item in concerned)):
        if _has_both(ref) and letters(ref.args[: ref.subscripts]):
            context.settle(("family", ref.name))

    def simplify(node: Node) -> Node:
        node = map_children(node, simplify)
        if not (isinstance(node, Ref) and _has_both(node)):
            return node
        scripts, rest = node.args[: node.subscripts], node.args[node.subscripts :]
        if context.convention(("family", node.name)):
            passive = all(isinstance(arg, Sym) and arg.name not in INDEX_LETTERS for arg in rest)
            if passive and node.order is None:
                context.settle(("hidden", node.name), rest)
                if context.convention(("hidden", node.name)) == rest:
                    return replace(node, args=scripts)
        elif len(scripts) == 1 and isinstance(scripts[0], Num) and node.name not in BESSEL_LETTERS:
            return replace(node, name=f"{node.name}_{scripts[0].value}", args=rest, subscripts=0)
        return node

    for item in concerned:
        item.node = simplify(item.node)
