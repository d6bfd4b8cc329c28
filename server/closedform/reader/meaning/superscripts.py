"""Decides whether `x^{(n)}` is a derivative, the n-th term of a sequence of iterates, or a mere label."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto

from closedform.core.tree import (
    Decimal,
    Group,
    Juxtaposed,
    Mul,
    Node,
    Num,
    Pow,
    Ref,
    Relation,
    Sym,
    Unreadable,
    free_names,
    holds,
    letters,
    map_children,
    refs,
    walk,
)
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item, TextScope
from closedform.reader.meaning.shapes import VARIABLE_LETTERS, is_equation, whole_number

_UNCLEAR = "the superscript in brackets may number an iterate or a derivative"


class _Meaning(Enum):
    DERIVATIVE = auto()
    ITERATE = auto()
    UNCLEAR = auto()


def _is_bracketed(ref: Ref) -> bool:
    """The number of primes has no place in the text."""
    order = ref.order
    counted = isinstance(order, Num) and order.value > 0 and order.span is None
    return order is not None and not ref.subscripts and not counted


def _raised(node: Node) -> tuple[str, Node] | None:
    """The letter and superscript of `x^{(n)}` or `x^{(n+1)}`, with no argument."""
    match node:
        case Ref(name, (), 0, Node() as order) if _is_bracketed(node):
            return name, order
        case Pow(Sym(name), Group(order)):
            return name, order
    return None


class _Use:
    """How one formula, not yet resolved, uses a letter."""

    def __init__(self, node: Node, name: str) -> None:
        parts = list(walk(node))
        raised = [part for part in parts if (found := _raised(part)) and found[0] == name]
        own = [ref for ref in refs(node) if ref.name == name]
        calls = [part for part in parts if isinstance(part, Juxtaposed) and part.head == Sym(name)]
        left, right = node.sides[:2] if isinstance(node, Relation) and is_equation(node) else (Num(0),) * 2
        self.raised = bool(raised)
        self.bracketed = bool(raised) or any(map(_is_bracketed, own))
        self.subscripted = any(ref.subscripts for ref in own)
        self.bare = parts.count(Sym(name)) > len(calls) + sum(isinstance(part, Pow) for part in raised)
        self.is_function = (
            any(ref.order is not None and not ref.subscripts and not _is_bracketed(ref) for ref in own)
            or any(isinstance(call.args[0], Sym | Num) for call in calls)
            or (left == Sym(name) and bool(free_names(right)) and not raised)
        )
        on_left = [found[1] for part in walk(left) if (found := _raised(part)) and found[0] == name]
        self.runs = bool(letters(on_left))
        self.recurs = self.runs and len(set(raised)) > 1
        self.varies = not (free_names(right) - {name}).isdisjoint(VARIABLE_LETTERS)
        self.is_function |= bool(on_left) and not self.runs and self.bare  # `y^{(4)} = y`
        number = whole_number(on_left[0]) if on_left and _raised(left) and not self.bare else None
        self.is_given = number is not None
        self.is_start = number == 0
        self.is_value = number is not None and not self.varies and (number <= 2 or holds(right, Decimal))
        # As Picard's iteration begins: `y^{(0)}(t) = 1`.
        self.is_first_function = left in own[:1] and own[0].order == Num(0) and bool(letters(own[0].args))


def _meaning(uses: Sequence[_Use], spoken: set[Cue], known: bool) -> _Meaning:
    """`known` says that the letter has numbered iterates earlier in the section."""
    raised = [use for use in uses if use.raised]
    runs = any(use.runs for use in raised)
    if not any(use.is_start for use in raised):
        if any(use.is_function for use in uses):
            return _Meaning.DERIVATIVE
        if any(use.is_first_function for use in uses):
            return _Meaning.UNCLEAR
        numbered = Cue.ITERATION in spoken and any(use.runs and not use.varies for use in raised)
        if not (known or numbered or any(use.recurs for use in raised)):
            labels = any(use.is_value for use in raised) and Cue.DERIVATIVE not in spoken
            return _Meaning.UNCLEAR if labels else _Meaning.DERIVATIVE
        if not (known or Cue.ITERATION in spoken or any(use.is_given for use in raised)):
            return _Meaning.UNCLEAR
    # In `x^{(n+1)} = (x + n) x^{(n)}` the letter has two meanings, as it has beside its components `x_i`.
    twofold = any(use.subscripted or (use.runs and use.bare) for use in uses)
    return _Meaning.ITERATE if (runs or known) and not twofold else _Meaning.UNCLEAR


def read_superscripts(
    indexed: Sequence[Item], items: Sequence[Item], cues: Cues, context: SectionContext
) -> None:
    """Write iterates with subscripts, and mute what is neither they nor derivatives.

    Changes the `items`, of which the `indexed` ones hold a `Ref`.
    """
    iterated: set[tuple[TextScope, str]] = set()
    for ref in refs(*(item.node for item in indexed)):
        if ref.subscripts:
            context.settle(("subscripted", ref.name))
    for passage, names in list(_passages(indexed, items)):
        sentences = dict.fromkeys(item.sentence for item in passage)
        spoken = {c for c in (Cue.ITERATION, Cue.DERIVATIVE) for s in sentences if cues.warns(c, s.words)}
        section = passage[0].sentence.scope.section
        for name in sorted(names):
            uses = {item: _Use(item.node, name) for item in passage if _mentions(item.node, name)}
            if earlier := context.recall(("iterated", name)):
                iterated.add((earlier[1].scope.section, name))
            meaning = _meaning(list(uses.values()), spoken, (section, name) in iterated)
            if meaning is _Meaning.ITERATE:
                iterated.add((section, name))
                context.leave(("iterated", name), True, passage[0].sentence)
            for item in (item for item, use in uses.items() if use.bracketed):
                if meaning is _Meaning.UNCLEAR:
                    item.node = Unreadable(_UNCLEAR, span=item.span)
                elif meaning is _Meaning.ITERATE:
                    # Beside a sequence `x_n`, it takes another name that is printed alike.
                    new = f"mathit_{name}" if context.convention(("subscripted", name)) else name
                    item.node, item.respelled = _lowered(item.node, name, new), True


def _mentions(node: Node, name: str) -> bool:
    return name in free_names(node) or any(ref.name == name for ref in refs(node))


def _passages(indexed: Sequence[Item], items: Sequence[Item]) -> Iterator[tuple[list[Item], set[str]]]:
    """Each paragraph or example that has letters with a superscript in brackets, and those letters."""

    def place(item: Item) -> TextScope | int:
        return item.sentence.scope.unit or item.sentence.paragraph

    marked: dict[TextScope | int, set[str]] = defaultdict(set)
    member: dict[TextScope | int, Item] = {}
    for item in indexed:
        for ref in refs(item.node):
            if ref.order is not None and _is_bracketed(ref):
                marked[place(item)].add(ref.name)
                member[place(item)] = item
    for key, item in member.items():
        start = end = item.number
        while start and place(items[start - 1]) == key:
            start -= 1
        while end < len(items) and place(items[end]) == key:
            end += 1
        yield list(items[start:end]), marked[key]


def _lowered(node: Node, name: str, new: str) -> Node:
    if (found := _raised(node)) and found[0] == name:
        return Ref(new, (found[1],), 1, span=node.span)
    node = map_children(node, lambda child: _lowered(child, name, new))
    match node:
        case Ref(letter, (factor,), 0, Node() as order) if letter == name and _is_bracketed(node):
            if isinstance(factor, Sym):
                return Unreadable(_UNCLEAR, span=node.span)
            return Mul((Ref(new, (order,), 1), Group(factor)), span=node.span)  # `x^{(n)}(1 - x^{(n)})`
    return node
