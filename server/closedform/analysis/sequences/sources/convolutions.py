"""A rule that sums over earlier terms: a full history, a Cauchy product or a binomial convolution."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Finding, Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.readings.equations import series_name
from closedform.analysis.sequences.readings.generating import generating_fact
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.given_values import inconsistent_value
from closedform.analysis.sequences.sources.layout import Given, Layout, difference, layout_of
from closedform.reader.model import Definition
from closedform.reader.tree import Ref, Sum, walk
from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.generating.convolutions import ConvolutionProblem
from closedform.solver.generating.elimination import Contradiction
from closedform.solver.generating.systems import term_condition
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.recurrences.problem import InitialValueProblem


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if (layout := layout_of(definition)) is None:
        return None
    sums = (node for node in walk(layout.rule) if isinstance(node, Sum))
    if not any(
        isinstance(node, Ref) and node.name == definition.name for each in sums for node in walk(each)
    ):
        return None
    try:
        return ConvolutionModel(definition, scope, layout)
    except Unsupported:
        return None


class ConvolutionModel(Model):
    def __init__(self, definition: Definition, scope: Scope, layout: Layout) -> None:
        super().__init__(definition, scope)
        unknown, values = sp.Function(self.name), {}
        self._given: dict[int, Given] = {}
        for given in layout.values:
            condition = term_condition(scope.expr(difference(given.equation), keep=self.name), [unknown])
            if len(condition.weights) > 1:
                raise Unsupported("a condition ties several terms")
            values[condition.term[1]] = condition.value / condition.weights[condition.term]
            self._given[condition.term[1]] = given
        rule = scope.expr(difference(layout.rule), keep=self.name)
        self._terms = Unrolling(rule, unknown, self.index, layout.start, values, scope.resolve)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        try:
            self._terms.check()
        except Contradiction as fault:
            return (inconsistent_value(self, fault, self._given[fault.condition.term[1]]),)
        except Unsupported:  # the reading that needs the terms will say why
            return ()
        return ()

    @cached_property
    def solution(self) -> ConvolutionProblem | None:
        return None if self.findings else ConvolutionProblem(self._terms)

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        sequence = self.solution.sequence if self.solution else None
        return None if sequence is None else InitialValueProblem.of(sequence)

    @cached_property
    def start(self) -> int | None:
        return None if self.findings else self._terms.start

    def term(self, index: int) -> Element:
        return self.problem.term(index) if self.problem else self._terms.term(index)


def _solved(model: Model, kind: FactKind) -> Iterator[Result]:
    if isinstance(model, ConvolutionModel) and model.solution:
        expr = model.solution.generating_function(model.series_variable, exponential=kind is FactKind.EGF)
        if expr is not None:
            yield generating_fact(model, kind, expr, max(0, model.solution.terms.start))


def solved_ogf(model: Model) -> Iterator[Result]:
    return _solved(model, FactKind.OGF)


def solved_egf(model: Model) -> Iterator[Result]:
    return _solved(model, FactKind.EGF)


def nonlinear_ode(model: Model) -> Iterator[Result]:
    if isinstance(model, ConvolutionModel) and model.solution:
        x, name = model.series_variable, series_name(model)
        if (expr := model.solution.differential_equation(sp.Function(name)(x), x)) is not None:
            start = max(0, model.solution.terms.start)
            yield Fact(FactKind.ODE, model.status, (x.name,), model.tree(expr, x), start=start, unknown=name)
