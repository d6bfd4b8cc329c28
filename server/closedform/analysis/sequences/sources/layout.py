"""The general rule and the given values of a sequence with one index, and the warning when they clash."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from closedform.analysis.facts import Finding, Message
from closedform.analysis.sequences.indices import IndexSet, index_set
from closedform.analysis.sequences.model import Model
from closedform.core.evidence import Fix
from closedform.core.task import Definition, Equation, Kind
from closedform.core.tree import Add, Neg, Node, Path, Ref, Relation, Sym, free_names, integer, substitute
from closedform.solver.algebra.fields import Element


@dataclass(frozen=True)
class GivenValue:
    """An equation between terms at fixed indices, and where it stands in the definition."""

    equation: Equation
    path: Path
    is_literal: bool = True  # and not one instance of a case such as `n ≤ 1`


@dataclass(frozen=True)
class Layout:
    rule: Equation
    path: Path
    start: int | None  # the least index of the rule, if the author states one
    values: tuple[GivenValue, ...]
    is_bounded: bool  # by a parameter, as in `1 ≤ n < N`


def difference(equation: Equation) -> Node:
    return Add((equation.lhs, Neg(equation.rhs)))


def layout_of(definition: Definition) -> Layout | None:
    """None unless exactly one rule holds for all large indices, and the others for a few."""
    if definition.kind is not Kind.SEQUENCE or len(definition.variables) != 1:
        return None
    (index,), count = definition.variables, len(definition.rules)
    values = [GivenValue(value, (position,)) for position, value in enumerate(definition.values, count)]
    general = []
    for position, rule in enumerate(definition.rules):
        conditions = [c for c in rule.conditions if not _is_upper_bound(c, index)]
        is_bounded = len(conditions) < len(rule.conditions)
        indices = index_set(conditions, index)
        if indices is None or (count > 1 and any(index not in free_names(c) for c in rule.conditions)):
            return None
        if indices.tail is not None or indices == IndexSet():
            general.append((rule, (position,), indices.tail, is_bounded))
            continue
        values += instances(rule, position, index, indices)
    if len(general) != 1:
        return None
    rule, path, start, is_bounded = general[0]
    return Layout(rule, path, start, tuple(values), is_bounded)


def instances(rule: Equation, position: int, index: str, indices: IndexSet) -> Iterator[GivenValue]:
    """Of a rule that holds for a few indices only."""
    head = () if indices.head is None else range(min(0, indices.head), indices.head + 1)
    for k in (*head, *indices.middle):
        lhs, rhs = (substitute(side, {index: integer(k)}) for side in (rule.lhs, rule.rhs))
        yield GivenValue(Equation(lhs, rhs), (position,), is_literal=False)


def _is_upper_bound(condition: Node, index: str) -> bool:
    match condition:
        case Relation((Sym(name), bound), ("<" | "<=",)):
            return name == index and bool(free_names(bound)) and index not in free_names(bound)
    return False


def inconsistent_value(
    model: Model, given: GivenValue, index: int, stated: Element | None, forced: Element
) -> Finding:
    """The warning on a value that the recurrence contradicts. `stated` is None if it ties several terms."""
    term = model.reference(index)
    message: Message = ("The condition on ", term, " contradicts the recurrence and the values before it.")
    fixes: tuple[Fix, ...] = ()
    if stated is not None:
        right, wrong = model.number(forced), model.number(stated)
        implied = Relation((term, right), ("=",))
        message = ("The recurrence and the values before it give ", implied, ", not ", wrong, ".")
        if given.is_literal and isinstance(given.equation.lhs, Ref):
            fixes = (Fix((*given.path, 1), right),)
    return Finding("inconsistent-initial-values", "warning", message, given.path, fixes)
