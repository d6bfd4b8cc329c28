r"""Puts matrices and operators in the place of their names, and applies operators to what follows them.

After `\theta = x\frac{d}{dx}`, the formula `\theta^2 e^x` is the structure `applied((x D)^2, e^x)`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from closedform.core.tree import (
    Binder,
    Derivative,
    Group,
    Juxtaposed,
    Matrix,
    Mul,
    Node,
    Num,
    Pow,
    Relation,
    Structure,
    Sym,
    Unreadable,
    free_names,
    holds,
    map_children,
    shifted,
    ungrouped,
)
from closedform.core.walks import is_matrix, is_operator, nodes_of
from closedform.reader.meaning.cues import Cue
from closedform.reader.meaning.layout import Item, Sentence
from closedform.reader.meaning.shapes import is_equation, is_readable

_MATRIX_LASTS, _OPERATOR_LASTS = 3, 12  # These count the sentences after the last use.
_UNAPPLIED = "an operator is applied to nothing that is known"


def read_structures(items: Sequence[Item]) -> None:
    if not any(holds(item.node, Structure, Matrix) for item in items):
        return
    known: dict[str, tuple[Node, Sentence]] = {}
    for sentence, group in groupby(items, key=lambda item: item.sentence):
        own = list(group)
        known = {name: entry for name, entry in known.items() if _lasts(*entry, sentence)}
        given = [(name, item) for item in own if (name := _introduced(item))]
        counts = Counter(name for name, _ in given)
        for name, item in given:
            known.pop(name, None)
            if counts[name] == 1 and (value := _value(item.node)):
                known[name] = shifted(value, None), sentence
        for item in own:
            names = free_names(item.node) & known.keys() - {_introduced(item)}
            if names and isinstance(item.node, Relation):
                known |= {name: (known[name][0], sentence) for name in names}
                item.node = _substituted(item.node, {name: known[name][0] for name in names})
            if holds(item.node, Structure, Matrix):
                item.node = (
                    map_children(item.node, _side) if isinstance(item.node, Relation) else _side(item.node)
                )


def _lasts(value: Node, used: Sentence, here: Sentence) -> bool:
    if is_matrix(value):
        return here.shares_passage(used) and here.number - used.number <= _MATRIX_LASTS
    return here.number - used.number <= _OPERATOR_LASTS


def _introduced(item: Item) -> str:
    """The letter that the item gives a new meaning, as `A = ...` and "let A be ..." do."""
    node = item.node
    if isinstance(node, Relation) and (is_equation(node) or node.operators[0] == "in"):
        return node.sides[0].name if isinstance(node.sides[0], Sym) else ""
    return node.name if isinstance(node, Sym) and item.mood in (Cue.DEFINE, Cue.SUPPOSE) else ""


def _value(node: Node) -> Node | None:
    if not (isinstance(node, Relation) and is_equation(node) and is_readable(value := node.sides[1])):
        return None
    if free_names(node.sides[0]) & free_names(value):
        return None
    return value if is_matrix(value) or is_operator(_applied(value)) else None


def _substituted(node: Node, values: Mapping[str, Node]) -> Node:
    if isinstance(node, Sym) and node.name in values:
        return Group(values[node.name])
    if isinstance(node, Binder) and node.variable in values:
        return node
    if isinstance(node, Juxtaposed) and isinstance(node.head, Sym) and node.head.name in values:
        if len(node.args) != 1:
            return Unreadable(f"{node.head.name} is not a function", span=node.span)
        node = Mul((node.head, Group(node.args[0])), span=node.span)
    return map_children(node, lambda child: _substituted(child, values))


def _side(side: Node) -> Node:
    side = _applied(_with_matrix_letters(side) if holds(side, Matrix) else side)
    return Unreadable(_UNAPPLIED, span=side.span) if is_operator(side) else side


def _with_matrix_letters(node: Node) -> Node:
    """Beside a matrix, I is the identity, and a raised T transposes."""
    match node:
        case Matrix():
            return node
        case Sym("I"):
            return Num(1)
        case Pow(base, Sym("T" | "t")) if is_matrix(base):
            return Structure("transpose", (_with_matrix_letters(base),), span=node.span)
    return map_children(node, _with_matrix_letters)


def _applied(node: Node) -> Node:
    if not holds(node, Structure):
        return node
    match node:
        case Pow(Juxtaposed(head, (argument,)), exponent) if is_operator(argument):
            node = Mul((head, Pow(Group(argument), exponent)), span=node.span)
        case Juxtaposed(head, (argument,)) if is_operator(argument):
            node = Mul((head, Group(argument)), span=node.span)
    node = map_children(node, _applied)
    if not isinstance(node, Mul) or is_operator(node.factors[-1]):
        return node
    factors = list(node.factors)
    for place in reversed(range(len(factors) - 1)):
        if is_operator(operator := factors[place]):
            operand = factors[place + 1] if place + 2 == len(factors) else Mul(tuple(factors[place + 1 :]))
            variables = {
                name for s in nodes_of(Structure, operator) if s.name == "D" for name in free_names(s)
            }
            # In `(d/dx + 1)y` the letter is an unknown function, and no constant.
            is_known = variables <= free_names(operand) or isinstance(ungrouped(operand), Num)
            if not is_known or holds(operator, Derivative):
                return node
            factors[place:] = [Structure("applied", (operator, operand))]
    return replace(factors[0], span=node.span) if len(factors) == 1 else replace(node, factors=tuple(factors))
