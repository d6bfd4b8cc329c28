"""The closed form of a boundary value problem, whose linear recurrence holds between two numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from closedform.analysis.facts import Result
from closedform.analysis.sequences.indices import index_set
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers import closed_form
from closedform.analysis.sequences.sources import linear
from closedform.core.tree import Relation, Sym, integer


def boundary_problem(model: Model) -> Iterator[Result]:
    """That of the sequence which goes on by the same rule, with the last index for which it is meant."""
    definition = model.definition
    if len(definition.rules) != 1 or len(definition.variables) != 1:
        return
    (rule,), index = definition.rules, Sym(definition.variables[0])
    indices = index_set(rule.conditions, index.name)
    if indices is None or (indices.head, indices.tail) != (None, None) or not indices.middle:
        return
    first, last = indices.middle[0], indices.middle[-1]
    endless = replace(rule, conditions=(Relation((index, integer(first)), (">=",)),))
    continued = linear.recognise(replace(definition, rules=(endless,)), model.scope)
    if not isinstance(continued, linear.LinearModel) or len(indices.middle) <= last - first:
        return
    end = last + continued.rule.offset + continued.rule.operator.order
    if any(condition.index > end for condition in continued.conditions):
        return
    for fact in closed_form.closed_form(continued):
        bound = Relation((index, integer(end)), ("<=",))
        yield replace(fact, remark=(*fact.remark, " and " if fact.remark else "where ", bound))
