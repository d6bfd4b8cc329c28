"""What a tree holds. Reading asks this of the same trees many times, so the answers are kept."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from closedform.reader import tree
from closedform.reader.tree import Binder, Node, Num, Ref, Sym, children

_KEPT = 4096


class _Survey(NamedTuple):
    node: Node  # kept alive, so that no other tree can take its id
    kinds: frozenset[type[Node]]
    refs: tuple[Ref, ...]
    names: frozenset[str]


# By identity: equal trees differ in their spans, and hashing one costs as much as walking it.
_surveys: dict[int, _Survey] = {}


def _survey(root: Node) -> _Survey:
    if known := _surveys.get(id(root)):
        return known
    kinds: set[type[Node]] = set()
    found: list[Ref] = []
    names: set[str] = set()
    stack = [root]
    while stack:
        node = stack.pop()
        kinds.add(node.__class__)
        if isinstance(node, Sym):
            names.add(node.name)
        elif not isinstance(node, Num):
            if isinstance(node, Ref):
                found.append(node)
            stack += reversed(children(node))
    if any(issubclass(kind, Binder) for kind in kinds):
        names = tree.free_names(root)
    if len(_surveys) >= _KEPT:
        _surveys.clear()
    survey = _surveys[id(root)] = _Survey(root, frozenset(kinds), tuple(found), frozenset(names))
    return survey


def holds(node: Node, *kinds: type[Node]) -> bool:
    return any(issubclass(kind, kinds) for kind in _survey(node).kinds)


def refs(*nodes: Node) -> list[Ref]:
    return [ref for node in nodes for ref in _survey(node).refs]


def free_names(node: Node) -> set[str]:
    return {node.name} if isinstance(node, Sym) else set(_survey(node).names)


def letters(nodes: Iterable[Node]) -> set[str]:
    return {name for node in nodes for name in free_names(node)}
