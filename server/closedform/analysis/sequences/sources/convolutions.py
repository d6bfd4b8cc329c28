"""A rule that sums over earlier terms: a full history, a Cauchy product or a binomial convolution."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers.equations import series_name
from closedform.analysis.sequences.producers.generating import generating_fact
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.coupled import CoupledModel, members, sums_over
from closedform.core.task import Definition
from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.generating.convolutions import ConvolutionProblem
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.recurrences.problem import InitialValueProblem


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if not sums_over(definition, names := members(definition, scope)):
        return None
    try:
        return ConvolutionModel(definition, scope, names)
    except Unsupported:
        return None


class ConvolutionModel(CoupledModel):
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


def _solved(model: Model, kind: FactKind) -> Iterator[Result]:
    if isinstance(model, ConvolutionModel) and model.solution:
        expr = model.solution.generating_function(model.series_variable, exponential=kind is FactKind.EGF)
        if expr is not None:
            yield generating_fact(model, kind, expr, model.solution.first_power)


def solved_ogf(model: Model) -> Iterator[Result]:
    return _solved(model, FactKind.OGF)


def solved_egf(model: Model) -> Iterator[Result]:
    return _solved(model, FactKind.EGF)


def nonlinear_ode(model: Model) -> Iterator[Result]:
    if isinstance(model, ConvolutionModel) and model.solution:
        x, name = model.series_variable, series_name(model)
        if (expr := model.solution.differential_equation(sp.Function(name)(x), x)) is not None:
            start = model.solution.first_power
            yield Fact(FactKind.ODE, model.status, (x.name,), model.tree(expr, x), start=start, unknown=name)
