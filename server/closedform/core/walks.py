"""Questions about syntax trees, and small rewrites, that several layers share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from closedform.core import tree
from closedform.core.tree import Add, Call, Group, N, Neg, Node, Num, Order, Ref, Relation, map_children, walk


def nodes_of(kind: type[N], *roots: Node) -> list[N]:
    """The nodes of one class, parents first: `nodes_of(Ref, a_n + b_n)` lists a_n and b_n."""
    return [node for root in roots for node in walk(root) if isinstance(node, kind)]


def refers_to(name: str, *roots: Node) -> bool:
    """Whether a tree uses the document's sequence or function of this name, as a_{n-1} + 1 uses a."""
    return any(ref.name == name for ref in tree.refs(*roots))


def called(*roots: Node) -> set[str]:
    """The names of the known functions in the trees: {"ln", "sin"} for ln sin x."""
    return {call.name for call in nodes_of(Call, *roots)}


def equality(left: Node, right: Node) -> Relation:
    return Relation((left, right), ("=",))


def added(terms: Sequence[Node]) -> Node:
    """The sum of the terms. One term stands alone, and no term is 0."""
    return Add(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Num(0)


def negated(node: Node) -> Node:
    return node.operand if isinstance(node, Neg) else Neg(node)


def renamed(node: Node, kind: type[Ref] | type[Call], names: Mapping[str, str]) -> Node:
    """The tree with other names for its nodes of one kind: `Call` and {"ln": "log"} turn ln x into log x."""
    node = map_children(node, lambda child: renamed(child, kind, names))
    if isinstance(node, Ref | Call) and isinstance(node, kind) and node.name in names:
        return replace(node, name=names[node.name])
    return node


def without_orders(node: Node) -> Node:
    """The tree with f in the place of Θ(f) or O(f)."""
    return Group(node.operand) if isinstance(node, Order) else map_children(node, without_orders)
