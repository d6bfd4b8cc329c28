"""How a sequence is made from a nearby one of the same document."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from closedform.analysis.facts import Fact, FactKind
from closedform.analysis.sequences.catalogue import scope_of
from closedform.analysis.sequences.producers.closed_form import formula_fact
from closedform.core.task import Definition, Task
from closedform.solver.special.relations import relation


def relations(task: Task, relative: Definition) -> Iterator[Fact]:
    """The task must have the relative among its definitions."""
    assert isinstance(task.subject, Definition)
    scope = scope_of(task)
    model, other = scope.model(task.subject.name), scope.model(relative.name)
    if model.sequence is None or other.sequence is None:
        return
    if found := relation(model.sequence, other.sequence, sp.Function(relative.name), model.index):
        yield replace(formula_fact(model, *found), kind=FactKind.RELATION)
