"""Several sequences that are defined together, or one whose rule changes with the residue of the index."""

from __future__ import annotations

from functools import cached_property

import sympy as sp

from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.coupled import CoupledModel
from closedform.core.task import Definition
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ
from closedform.solver.generating.elimination import TermCondition
from closedform.solver.generating.systems import LinearSystem
from closedform.solver.recurrences.problem import InitialValueProblem


class SystemModel(CoupledModel):
    has_sums = False

    def __init__(self, definition: Definition, scope: Scope, names: list[str]) -> None:
        super().__init__(definition, scope, names)
        self._system = LinearSystem(self.rules, self.unknowns, list(self.given), scope.resolve)

    def check(self) -> None:
        self._system.check()

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        return None if self.fault else InitialValueProblem.of(self._system.sequence(self.name))

    def with_free_values(self) -> LinearSystem | None:
        """The system with a letter such as `x_0` for each first value that is missing, if any is."""
        conditions, system = list(self.given), self._system
        while (term := system.first_free_term()) is not None:
            conditions.append(TermCondition({term: QQ.one}, element(sp.Symbol(f"{term[0]}_{term[1]}"))))
            system = LinearSystem(self.rules, self.unknowns, conditions, self.scope.resolve)
        return None if system is self._system else system
