"""Several sequences that are defined together, or one whose rule changes with the residue of the index."""

from __future__ import annotations

from functools import cached_property

from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.coupled import CoupledModel, members, sums_over
from closedform.reader.model import Definition
from closedform.solver.errors import Unsupported
from closedform.solver.generating.systems import LinearSystem
from closedform.solver.recurrences.problem import InitialValueProblem


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if not (names := members(definition, scope)) or sums_over(definition, names):
        return None
    try:
        return SystemModel(definition, scope, names)
    except Unsupported:
        return None


class SystemModel(CoupledModel):
    def __init__(self, definition: Definition, scope: Scope, names: list[str]) -> None:
        super().__init__(definition, scope, names)
        self._system = LinearSystem(self.rules, self.unknowns, list(self.given), scope.resolve)

    def check(self) -> None:
        self._system.check()

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        return None if self.fault else InitialValueProblem.of(self._system.sequence(self.name))
