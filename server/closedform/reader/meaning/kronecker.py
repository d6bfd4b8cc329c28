r"""Reads `\delta_{n,k}` and `\delta_{nk}` as Kronecker's symbol, unless δ has another meaning."""

from __future__ import annotations

from collections.abc import Sequence

from closedform.core.tree import (
    Call,
    Case,
    Cases,
    Group,
    Juxtaposed,
    Mul,
    Node,
    Num,
    Ref,
    Relation,
    Sym,
    Unreadable,
    free_names,
    letters,
    map_children,
    refs,
    walk,
)
from closedform.reader.indices import index_pair
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.cues import Cues
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.shapes import is_equation

_FUNCTION = "KroneckerDelta"
_KNOWN = "δ is read as Kronecker's symbol"
_IMPLIED_SUM = "a repeated index may stand for a sum"


def _indices(node: Node) -> tuple[Node, ...]:
    if not (isinstance(node, Ref) and node.name == "delta" and node.order is None):
        return ()
    if node.subscripts != len(node.args):
        return ()
    return node.args if node.subscripts == 2 else index_pair(node)


def read_deltas(items: Sequence[Item], cues: Cues, context: SectionContext) -> None:
    """Rewrite the items that hold the symbol. Any section may show that δ means something else."""
    found = [(item, ref) for item in items for ref in refs(item.node) if ref.name == "delta"]
    concerned = dict.fromkeys(item for item, ref in found if _indices(ref))
    # Beside `\delta_n`, the `\delta_{2n}` is a term of the same sequence.
    if any(ref.subscripts == 1 and not _indices(ref) for _, ref in found):
        context.settle("delta is a sequence")
    if not concerned:
        return
    if any(_FUNCTION in cues.named(item.sentence.words) or _is_spelled_out(item.node) for item in concerned):
        context.settle("delta is named")
    if any(_has_other_meaning(item.node) for item in concerned):
        context.settle("delta is taken")
    named, is_sequence = context.convention("delta is named"), context.convention("delta is a sequence")
    if not named and context.convention("delta is taken"):
        return

    def convert(node: Node) -> Node:
        if (pair := _indices(node)) and isinstance(node, Ref) and (node.subscripts == 2 or not is_sequence):
            return Call(_FUNCTION, pair, span=node.span)
        node = map_children(node, convert)
        if isinstance(node, Juxtaposed) and isinstance(node.head, Call):
            return Mul((node.head, *map(Group, node.args)), span=node.span)
        return node

    for item in concerned:
        if _implies_sum(item.node):
            item.node = Unreadable(_IMPLIED_SUM, span=item.span)
        elif _states_value(item.node):
            item.node = Unreadable(_KNOWN, span=item.span)
        else:
            # What is said of a sum of δ is often said of errors or distances.
            item.guessed |= not named and _is_subject(item.node)
            item.node = convert(item.node)


def _is_subject(node: Node) -> bool:
    return isinstance(node, Relation) and any(map(_indices, refs(node.sides[0])))


def _states_value(node: Node) -> bool:
    r"""Whether it reads `\delta_{ij} = 1`, of which words or cases say when it holds."""
    match node:
        case Relation((left, Num() | Cases(), *_)):
            return bool(letters(_indices(left)))
    return False


def _is_spelled_out(node: Node) -> bool:
    """Whether it is the symbol's usual definition by cases."""
    match node:
        case Relation((left, Cases((Case(Num(1), (Relation(sides, ("=",)),)), Case(Num(0)))))):
            return set(sides) == set(_indices(left))
    return False


def _has_other_meaning(node: Node) -> bool:
    """Whether it is defined, bounded, or spoken of in words."""
    if isinstance(node, Relation):
        return any(map(_indices, node.sides[:1] if is_equation(node) else node.sides))
    return bool(_indices(node))


def _implies_sum(node: Node) -> bool:
    r"""As Einstein's convention does in `\delta_{ii} = 3` and in `\delta_{ij} a_j = a_i`."""
    free = free_names(node)
    for part in walk(node):
        if (pair := _indices(part)) and pair[0] == pair[1] and letters(pair) & free:
            return True
        factors = part.factors if isinstance(part, Mul) else ()
        for delta in factors:
            if (pair := _indices(delta)) and all(isinstance(index, Sym) for index in pair):
                others = (factor for factor in factors if factor is not delta and isinstance(factor, Ref))
                if letters(others) & letters(pair) & free:
                    return True
    return False
