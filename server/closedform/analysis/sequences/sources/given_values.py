"""The diagnostic for a given value that the rules of a system or convolution contradict."""

from __future__ import annotations

from closedform.analysis.facts import Finding, Fix, Message
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.sources.layout import Given
from closedform.reader.tree import Ref, Relation
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.generating.elimination import Contradiction


def inconsistent_value(model: Model, fault: Contradiction, given: Given) -> Finding:
    condition, forced = fault.condition, model.tree(to_sympy(fault.forced))
    term = model.reference(condition.term[1])
    message: Message = ("The condition on ", term, " contradicts the recurrence and the values before it.")
    fixes: tuple[Fix, ...] = ()
    if dict(condition.weights) == {condition.term: 1}:
        implied, stated = Relation((term, forced), ("=",)), model.tree(to_sympy(condition.value))
        message = ("The recurrence and the values before it give ", implied, ", not ", stated, ".")
        if given.is_literal and isinstance(given.equation.lhs, Ref):
            fixes = (Fix((*given.path, 1), forced),)
    return Finding("inconsistent-initial-values", "warning", message, given.path, fixes)
