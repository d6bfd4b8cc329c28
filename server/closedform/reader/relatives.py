"""Pairs the sequences of a document that might be transformations of each other.

Only recurrences of order 2 with variable coefficients take part, so that no other task depends on them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from closedform.core.task import Definition, Kind, Task
from closedform.core.tree import Node, Ref, Sym, children, free_names, walk
from closedform.reader.document import StatementHandle
from closedform.reader.memo import Memo
from closedform.reader.model import LocalStatement

_NEAREST = 3


def with_relatives(handles: Sequence[StatementHandle], memo: Memo[LocalStatement]) -> list[StatementHandle]:
    """The same statements in the same order, the candidates with the nearest other ones in their tasks."""
    found = {i: handle.local.definition for i, handle in enumerate(handles) if handle.local.is_second_order}
    places, result = list(found), list(handles)
    for rank, place in enumerate(places):
        ours = found[place]
        taken = {ours.name, *free_names(ours)}
        near = sorted(places[max(0, rank - _NEAREST) : rank + _NEAREST + 1], key=lambda i: abs(i - place))
        others = [i for i in near if found[i].name not in taken and ours.name not in free_names(found[i])]
        # A name that is defined twice would not say which sequence is meant.
        unique = [handles[i] for i in others if sum(found[i].name == found[j].name for j in others) == 1]
        if relatives := tuple(unique[:_NEAREST]):
            local = memo.get(_related, handles[place].local, *(handle.local for handle in relatives))
            result[place] = StatementHandle(handles[place].section, local, relatives)
    return result


def _related(local: LocalStatement, *relatives: LocalStatement) -> LocalStatement:
    task = replace(local.statement.task, relatives=tuple(other.definition for other in relatives))
    return LocalStatement(replace(local.statement, task=task))


def is_second_order(task: Task) -> bool:
    subject = task.subject
    if not isinstance(subject, Definition) or subject.kind is not Kind.SEQUENCE or task.uses:
        return False
    if len(subject.variables) != 1 or len(subject.rules) != 1 or len(subject.values) < 2:
        return False
    (rule,), index = subject.rules, Sym(subject.variables[0])
    terms = {node.args for side in (rule.lhs, rule.rhs) for node in walk(side) if isinstance(node, Ref)}
    is_variable = any(_holds_outside_terms(side, index) for side in (rule.lhs, rule.rhs))
    return len(terms) == 3 and is_variable


def _holds_outside_terms(node: Node, index: Sym) -> bool:
    if isinstance(node, Ref):
        return False
    return node == index or any(_holds_outside_terms(child, index) for child in children(node))
