"""The diagnostic for a given value that the recurrence contradicts."""

from __future__ import annotations

from closedform.analysis.facts import Finding, Message
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.sources.layout import GivenValue
from closedform.core.evidence import Fix
from closedform.core.tree import Ref, Relation
from closedform.solver.algebra.fields import Element


def inconsistent_value(
    model: Model, given: GivenValue, index: int, stated: Element | None, forced: Element
) -> Finding:
    """`stated` is None where the condition ties several terms, of which the last is at `index`."""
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
