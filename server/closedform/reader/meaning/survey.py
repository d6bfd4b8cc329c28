"""What a tree holds. Reading asks this of the same trees many times."""

from __future__ import annotations

from collections.abc import Iterable

from closedform.core.tree import Node
from closedform.reader.notes import contents
from closedform.reader.notes import refs as refs


def holds(node: Node, *kinds: type[Node]) -> bool:
    return not contents(node).kinds.isdisjoint(kinds)


def free_names(node: Node) -> set[str]:
    return set(contents(node).names)


def letters(nodes: Iterable[Node]) -> set[str]:
    names: set[str] = set()
    for node in nodes:
        names |= contents(node).names
    return names
