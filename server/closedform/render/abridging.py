"""Huge formulas cut down to what a hover or a message has room for."""

from __future__ import annotations

from closedform.analysis.facts import Message
from closedform.core.tree import Add, Dots, Listing, Node, Num, Text, map_children
from closedform.render.digits import digits

_LONGEST_NUMBER = 10**60
_MOST_ITEMS = 24


def abridged(node: Node) -> Node:
    match node:
        case Num(value) if value >= _LONGEST_NUMBER:
            text = digits(value)
            return Text(f"{text[:12]}…{text[-12:]}⟨{len(text):,} digits⟩")
        case Add(parts) | Listing(parts) if len(parts) > _MOST_ITEMS:
            node = type(node)((*parts[:8], Dots(), *parts[-3:]))
    return map_children(node, abridged)


def abridged_message(message: Message) -> Message:
    return tuple(part if isinstance(part, str) else abridged(part) for part in message)
