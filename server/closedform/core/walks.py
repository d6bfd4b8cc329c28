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


def is_matrix(node: Node) -> bool:
    """Whether the value of a tree is a matrix, as that of 2A is and that of det A is not."""
    if isinstance(node, tree.Matrix):
        return True
    if not tree.holds(node, tree.Matrix) or (isinstance(node, tree.Structure) and node.name != "transpose"):
        return False
    return any(map(is_matrix, tree.children(node)))


def is_operator(node: Node) -> bool:
    """Whether the tree has a `d/dx` that is not applied to anything."""
    if isinstance(node, tree.Structure) and node.name in ("D", "applied"):
        return node.name == "D" or is_operator(node.args[1])
    return tree.holds(node, tree.Structure) and any(map(is_operator, tree.children(node)))


def is_prime(number: Node) -> Relation:
    """The condition that a number is prime."""
    return equality(Call("prime_indicator", (number,)), Num(1))
