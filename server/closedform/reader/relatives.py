"""Pairs the sequences of a document that might be transformations of each other.

Only recurrences of order 2 with variable coefficients take part, so that no other task depends on them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.core.task import Definition, Kind
from closedform.core.tree import Node, Ref, Sym, children, free_names, walk
from closedform.reader.model import Statement

_NEAREST = 3


def with_relatives(statements: Sequence[Statement]) -> list[Statement]:
    """The same statements in the same order, the candidates with the nearest other ones in their tasks."""
    found = {i: each for i, s in enumerate(statements) if (each := _second_order(s))}
    places, result = list(found), list(statements)
    for rank, place in enumerate(places):
        ours = found[place]
        taken = {ours.name, *free_names(ours)}
        near = sorted(places[max(0, rank - _NEAREST) : rank + _NEAREST + 1], key=lambda i: abs(i - place))
        others = [
            found[i] for i in near if found[i].name not in taken and ours.name not in free_names(found[i])
        ]
        # A name that is defined twice would not say which sequence is meant.
        unique = [each for each in others if sum(each.name == other.name for other in others) == 1]
        if unique:
            task = replace(statements[place].task, relatives=tuple(unique[:_NEAREST]))
            result[place] = replace(statements[place], task=task)
    return result


def _second_order(statement: Statement) -> Definition | None:
    subject = statement.task.subject
    if not isinstance(subject, Definition) or subject.kind is not Kind.SEQUENCE or statement.task.uses:
        return None
    if len(subject.variables) != 1 or len(subject.rules) != 1 or len(subject.values) < 2:
        return None
    (rule,), index = subject.rules, Sym(subject.variables[0])
    terms = {node.args for side in (rule.lhs, rule.rhs) for node in walk(side) if isinstance(node, Ref)}
    is_variable = any(_holds_outside_terms(side, index) for side in (rule.lhs, rule.rhs))
    return subject if len(terms) == 3 and is_variable else None


def _holds_outside_terms(node: Node, index: Sym) -> bool:
    if isinstance(node, Ref):
        return False
    return node == index or any(_holds_outside_terms(child, index) for child in children(node))
