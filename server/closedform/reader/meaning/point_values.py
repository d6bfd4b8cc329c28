"""Values of a function that are given with their place in words: "y = 1 and y' = 0 when x = 0"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.core.task import Kind
from closedform.core.tree import Derivative, Node, Num, Ref, Relation, Sym, free_names, holds, refs, walk
from closedform.reader.meaning.bindings import Bindings
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.shapes import VARIABLE_LETTERS

_REACH = 12  # items


def place_values(sentence: Sentence, before: Sequence[Item], bindings: Bindings, cues: Cues) -> None:
    """Write them as `y(0) = 1`, if this sentence or the one before has a differential equation for y."""
    items = sentence.items[:_REACH]
    for position, item in enumerate(items):
        match item.node:
            case Relation((Sym(variable), point), ("=",)) if variable in VARIABLE_LETTERS:
                if not free_names(point) and cues.within(Cue.AT, item.lead.rstrip()):
                    unknowns = _unknowns([*before[-_REACH:], *items], variable)
                    unknowns = {name for name in unknowns if _is_open(name, item, bindings)}
                    if not _placed(items[:position][::-1], point, unknowns):
                        _placed(items[position + 1 :], point, unknowns)


def _unknowns(items: list[Item], variable: str) -> set[str]:
    """The letters that are differentiated in an equation which is more than a value."""
    relations = (item.node for item in items if isinstance(item.node, Relation) and not _value(item.node))
    parts = (part for node in relations if holds(node, Ref, Derivative) for part in walk(node))
    return {found[0] for part in parts if (found := _unplaced(part)) and found[1]} - {variable}


def _is_open(name: str, item: Item, bindings: Bindings) -> bool:
    """Whether the function still lacks values. Else `y = 1` may well be a tangent."""
    earlier = (other.node for other in item.sentence.items[:_REACH] if other.number < item.number)
    if any(isinstance(n, Relation) and n.sides[0] == Sym(name) and free_names(n.sides[1]) for n in earlier):
        return False
    draft = bindings.find(name, item, lambda draft: draft.kind is Kind.FUNCTION)
    is_new = any(m is Cue.DEFINE for _, m in item.sentence.moods) and name in _unknowns(
        item.sentence.items[:_REACH], ""
    )
    return draft is None or draft.lacks_values or not draft.is_near(item) or is_new


def _unplaced(node: Node) -> tuple[str, Node | None] | None:
    """The name and order of `y`, `y'` or `dy/dx`."""
    match node:
        case Sym(name):
            return name, None
        case Ref(name, () | (Sym(),), 0, Num() as order) | Derivative(Sym(name), _, Num() as order):
            return name, order
    return None


def _value(node: Node) -> tuple[str, Node | None] | None:
    match node:
        case Relation((left, right), ("=",)) if not (free_names(right) or refs(right)):
            return _unplaced(left)
    return None


def _placed(items: list[Item], point: Node, unknowns: set[str]) -> bool:
    """Change the values with which the items begin, and say if there are any."""
    count = 0
    for item in items:
        found = _value(item.node)
        if not (found and found[0] in unknowns and isinstance(item.node, Relation)):
            break
        left, right = item.node.sides
        item.node = replace(item.node, sides=(Ref(found[0], (point,), 0, found[1], span=left.span), right))
        count += 1
    return count > 0
