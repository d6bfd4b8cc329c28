"""The tables of the analysis of sequences. A new capability is a module and a line here."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache

from closedform.analysis.facts import Result
from closedform.analysis.kinds import FactKind, Stage, function_named
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers import (
    closed_form,
    equations,
    growth,
    nonlinear,
    sums,
    tables,
    terms,
)
from closedform.analysis.sequences.scope import Closure, Scope, Source
from closedform.analysis.sequences.sources import coupled, explicit, linear, listed
from closedform.analysis.sequences.sources import nonlinear as nonlinear_rules
from closedform.analysis.sequences.sources import tables as table_rules
from closedform.core.task import Task
from closedform.solver.telescoping.definite import resolve_sums

Producer = Callable[[Model], Iterator[Result]]

SOURCES: tuple[Source, ...] = (
    table_rules.recognise,
    listed.recognise,
    explicit.recognise,
    linear.recognise,
    coupled.SystemModel.recognise,
    coupled.ConvolutionModel.recognise,
    nonlinear_rules.recognise,
)
"""The first source that recognises a definition makes its model."""


CLOSURES: tuple[Closure, ...] = (lambda expr, n, start, scope: resolve_sums(expr, n, start, scope.resolve),)
"""Each may find the holonomic sequence of a part of a formula that the closure properties do not reach."""

_LADDERS: dict[Stage, tuple[Producer, ...]] = {
    Stage.VALIDATE: (lambda model: iter(model.findings),),
    Stage.TERMS: (terms.wanted_term, terms.evaluated_terms, terms.modelled_terms, nonlinear.terms),
    Stage.CLOSED_FORM: (
        terms.rational_constant,
        tables.closed_form,
        nonlinear.closed_form,
        sums.closed_form,
        closed_form.closed_form,
        closed_form.special_solutions,
        closed_form.general_solution,
        growth.limit,
        sums.constant,
        closed_form.no_closed_form,
        closed_form.in_special_functions,
        closed_form.nested_sums,
        closed_form.product_coefficients,
        closed_form.by_product,
        closed_form.boundary_problem,
        closed_form.in_first_values,
    ),
    Stage.RECURRENCE: (equations.recurrence,),
    Stage.OGF: (equations.ogf, tables.ogf),
    Stage.EGF: (equations.egf,),
    Stage.ODE: (equations.ode, equations.nonlinear_ode),
    Stage.ALGEBRAIC_EQUATION: (equations.algebraic_equation,),
    Stage.ASYMPTOTIC: (growth.estimate,),
}


@cache
def producers(stage: Stage) -> tuple[Producer, ...]:
    """The producers that a stage tries until one gives a result. Those that a spec names come first."""
    named = (kind.spec.producer for kind in FactKind if kind.spec.stage is stage)
    return (*map(function_named, filter(None, named)), *_LADDERS.get(stage, ()))


def scope_of(task: Task) -> Scope:
    return Scope(task.definitions, task.options, SOURCES, CLOSURES)
