"""A rule that sums over earlier terms: a full history, a Cauchy product or a binomial convolution."""

from __future__ import annotations

from functools import cached_property

from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.coupled import CoupledModel
from closedform.core.task import Definition
from closedform.solver.algebra.fields import Element
from closedform.solver.generating.convolutions import ConvolutionProblem
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.recurrences.problem import InitialValueProblem


class ConvolutionModel(CoupledModel):
    has_sums = True

    def __init__(self, definition: Definition, scope: Scope, names: list[str]) -> None:
        super().__init__(definition, scope, names)
        self._terms = Unrolling(self.rules, self.unknowns, list(self.given), scope.resolve)

    def check(self) -> None:
        self._terms.check()

    @cached_property
    def solution(self) -> ConvolutionProblem | None:
        return None if self.fault else ConvolutionProblem(self._terms, self.name)

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        sequence = self.solution.sequence if self.solution else None
        return None if sequence is None else InitialValueProblem.of(sequence)

    @cached_property
    def start(self) -> int | None:
        return None if self.fault else self._terms.start(self.name)

    def term(self, index: int) -> Element:
        return self.problem.term(index) if self.problem else self._terms.term(self.name, index)
