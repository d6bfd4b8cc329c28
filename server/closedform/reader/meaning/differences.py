r"""Writes out `\Delta a_n`, `\Delta^2 a_n` and `\nabla a_n`, where they are differences of a sequence.

The same signs are increments, Laplacians and gradients, and authors differ on the direction of Δ.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import comb

from closedform.core.tree import (
    Add,
    Difference,
    Group,
    Juxtaposed,
    Mul,
    Neg,
    Node,
    Num,
    Ref,
    Relation,
    Sym,
    Unreadable,
    free_names,
    holds,
    integer,
    map_children,
    refs,
    terms_of,
    ungrouped,
    walk,
)
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.cues import Cue, Cues
from closedform.reader.meaning.layout import Item, Sentence, TextScope
from closedform.reader.meaning.shapes import INDEX_LETTERS, is_equation, shift, whole_number

_FORWARD, _BACKWARD = 1, -1
_USUAL = {"Delta": _FORWARD, "nabla": _BACKWARD}
_SIGNS = {"Delta": "Δ", "nabla": "∇"}
_INCREMENTS = ("x", "t")  # whose Δ is the width of a step, in either direction
_PLAIN_INDICES = ("n", "k", "m")  # with t, a time series steps backward


def read_differences(
    items: Sequence[Item], sentences: Sequence[Sentence], cues: Cues, context: SectionContext
) -> None:
    """Rewrite the items, so that none holds a `Difference`."""
    concerned = [item for item in items if holds(item.node, Difference)]
    if not concerned:
        return
    reader = _Differences(concerned, sentences, cues, context)
    for item, node in [(item, reader.written_out(item)) for item in concerned]:
        item.node = node


class _Differences:
    def __init__(
        self, concerned: Sequence[Item], sentences: Sequence[Sentence], cues: Cues, context: SectionContext
    ) -> None:
        self._sentences = sentences
        self._context = context
        self._defining: set[Item] = set()
        for item in concerned:
            if found := _definition(item.node):
                self._defining.add(item)
                context.settle(("difference", *found))
        self._spoken: dict[TextScope, set[Cue]] = {item.sentence.scope.section: set() for item in concerned}
        for sentence in sentences:
            if (spoken := self._spoken.get(sentence.scope.section)) is not None:
                heard = (Cue.DIFFERENCE, Cue.FORWARD, Cue.BACKWARD, Cue.VECTOR_CALCULUS)
                spoken.update(cue for cue in heard if cues.warns(cue, sentence.words))

    def written_out(self, item: Item) -> Node:
        def visit(node: Node) -> Node:
            if not isinstance(node, Difference):
                return map_children(node, visit)
            term = sequence_term(node.operand)
            step = self._step(node.sign, term, item) if term and item not in self._defining else None
            if term is None or step is None:
                return Unreadable(f"{_SIGNS[node.sign]} may be an operator or part of a name", span=node.span)
            return Group(_expanded(term, node.times, step), span=node.span)

        def side(node: Node) -> Node:
            """As the parser does, give up a whole side, and write a lone difference without brackets."""
            new = visit(node)
            if unread := next((part for part in walk(new) if isinstance(part, Unreadable)), None):
                return replace(unread, span=node.span)
            return replace(ungrouped(new), span=node.span) if isinstance(node, Difference) else new

        return map_children(item.node, side) if isinstance(item.node, Relation) else side(item.node)

    def _step(self, sign: str, term: Ref, item: Item) -> int | None:
        """The direction. One that the text does not state marks the item as guessed."""
        spoken = self._spoken[item.sentence.scope.section]
        steps = (_FORWARD, _BACKWARD, None)
        if defined := [step for step in steps if self._context.convention(("difference", sign, step))]:
            return defined[0] if len(defined) == 1 else None
        if Cue.VECTOR_CALCULUS in spoken or (term.name in _INCREMENTS and not self._has_value(term, item)):
            return None
        if (Cue.FORWARD if _USUAL[sign] == _FORWARD else Cue.BACKWARD) in spoken:
            return _USUAL[sign]
        if spoken & {Cue.FORWARD, Cue.BACKWARD} or not free_names(term) <= set(_PLAIN_INDICES):
            return None
        if Cue.DIFFERENCE not in spoken and (term.name in _INCREMENTS or not self._has_value(term, item)):
            return None
        item.guessed = True
        return _USUAL[sign]

    def _has_value(self, term: Ref, item: Item) -> bool:
        """Whether a term such as `a_0` is given in the item's sentence or in one beside it."""
        number = item.sentence.number
        nodes = (other.node for s in self._sentences[max(0, number - 1) : number + 2] for other in s.items)
        lefts = (
            sequence_term(node.sides[0]) for node in nodes if isinstance(node, Relation) and is_equation(node)
        )
        return any(left and left.name == term.name and not free_names(left) for left in lefts)


def sequence_term(node: Node) -> Ref | None:
    """`a_{n+1}`, `a(n)` or `a_0`."""
    if isinstance(node, Juxtaposed) and isinstance(node.head, Sym):
        node = Ref(node.head.name, node.args)
        if not free_names(node) <= set(INDEX_LETTERS):
            return None
    if not (isinstance(node, Ref) and len(node.args) == 1 and node.order is None):
        return None
    return node if _offset(node) is not None else None


def _offset(term: Ref) -> int | None:
    return shift(term.args[0]) if free_names(term) else whole_number(term.args[0])


def _definition(node: Node) -> tuple[str, int | None] | None:
    r"""The sign and direction that `\Delta a_n = a_{n+1} - a_n` fixes; None is neither of the two."""
    if not (isinstance(node, Relation) and is_equation(node)):
        return None
    match node.sides[:2]:
        case (new, Add((old, Difference(_, 1, operand) as difference))) if _names([new]) == _names([operand]):
            return _definition(Relation((difference, Add((new, Neg(old)))), ("=",)))
    for left, right in (node.sides[:2], node.sides[1::-1]):
        if isinstance(left, Difference) and left.times == 1 and _is_of_terms(right, left.operand):
            term = sequence_term(left.operand)
            written = _as_terms(ungrouped(right))
            steps = (step for step in (_FORWARD, _BACKWARD) if term and written == _expanded(term, 1, step))
            return left.sign, next(steps, None)
    return None


def _is_of_terms(node: Node, operand: Node) -> bool:
    """Whether it holds the operand's sequence at two different places, and no difference."""
    name = _names([operand])[:1]
    places = {
        part for part in walk(node) if isinstance(part, Ref | Juxtaposed) and _names([part])[:1] == name
    }
    return len(places) > 1 and not holds(node, Difference)


def _names(nodes: Iterable[Node]) -> list[str]:
    heads = (node.head if isinstance(node, Juxtaposed) else node for node in nodes)
    return [head.name for head in heads if isinstance(head, Sym | Ref)]


def _as_terms(node: Node) -> Node:
    term = sequence_term(node)
    return moved_term(term, 0) if term else node if refs(node) == [node] else map_children(node, _as_terms)


def moved_term(term: Ref, by: int) -> Ref:
    offset = (_offset(term) or 0) + by
    letter = next((part for part in terms_of(ungrouped(term.args[0])) if isinstance(part, Sym)), None)
    index = integer(offset)
    if letter is not None:
        index = Add((Sym(letter.name), index)) if offset else Sym(letter.name)
    return Ref(term.name, (index,), term.subscripts)


def _expanded(term: Ref, times: int, step: int) -> Node:
    top = times if step == _FORWARD else 0
    parts: list[Node] = []
    for k in range(times + 1):
        part: Node = moved_term(term, top - k)
        part = Mul((Num(comb(times, k)), part)) if 0 < k < times else part
        parts.append(Neg(part) if k % 2 else part)
    return Add(tuple(parts))
