"""The closed form of a sequence, or the general solution of a recurrence without enough values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Message, Result
from closedform.analysis.provisos import provisos as provisos_of
from closedform.analysis.sequences.model import Model
from closedform.core.task import Definition
from closedform.core.tree import Ref, Sum, free_names, walk
from closedform.evaluator.parameters import parameters_of
from closedform.solver.errors import NoSolution, Unsupported
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.families import SolutionSpace
from closedform.solver.sums.general_bounds import with_evident_sums


def closed_form(model: Model) -> Iterator[Result]:
    """A formula in which no sum is left."""
    if (found := _formula(model)) is not None and not found[0].has(sp.Sum):
        yield formula_fact(model, *found)


def nested_sums(model: Model) -> Iterator[Result]:
    """A formula with sums, unless it would only restate the definition."""
    if not _is_indefinite_sum(model.definition) and (found := _formula(model)) is not None:
        expr, start = found
        yield formula_fact(model, with_evident_sums(expr, model.index, start), start)


def _is_indefinite_sum(definition: Definition) -> bool:
    parts = [part for rule in definition.rules for part in walk(rule.rhs)]
    sums = [part for part in parts if isinstance(part, Sum)]
    return (
        bool(sums)
        and all(isinstance(rule.lhs, Ref) for rule in definition.rules)
        and not any(isinstance(part, Ref) and part.name == definition.name for part in parts)
        and not any(definition.variables[0] in free_names(each.body) for each in sums if definition.variables)
    )


def no_closed_form(model: Model) -> Iterator[Result]:
    """It speaks of hypergeometric terms only, so a later producer may still find a formula."""
    if (recurrence := model.open_recurrence) is not None:
        is_proved = not recurrence.forcing and ladder.has_no_hypergeometric_solution(recurrence.operator)
    else:
        problem = None if model.is_closed_form else model.problem
        is_proved = problem is not None and ladder.is_not_hypergeometric(problem)
    if is_proved:
        is_generic = bool(parameters_of(tuple(model.scope.definitions.values())))
        remark = ("for generic values of the parameters",) * is_generic
        yield Fact(FactKind.NO_CLOSED_FORM, model.status, model.definition.variables, remark=remark)


@lru_cache(maxsize=1)
def _formula(model: Model) -> tuple[sp.Expr, int] | None:
    if model.is_closed_form or model.problem is None:
        return None
    try:
        found = ladder.closed_form(model.problem)
    except NoSolution:
        return None
    expr = found.expr(model.index)
    if expr.has(sp.oo):
        raise Unsupported("an infinite sum or product was not evaluated")
    return expr, found.start


def formula_fact(model: Model, expr: sp.Expr, start: int) -> Fact:
    variables, remark = model.definition.variables, provisos(model, expr)
    return Fact(FactKind.CLOSED_FORM, model.status, variables, model.tree(expr), start=start, remark=remark)


def general_solution(model: Model) -> Iterator[Result]:
    if (recurrence := model.open_recurrence) is None:
        return
    try:
        space = ladder.solution_space(recurrence)
    except NoSolution:
        return
    yield basis_fact(model, recurrence, space, (), space.start)


def basis_fact(
    model: Model, recurrence: LinearRecurrence, space: SolutionSpace, others: Sequence[sp.Expr], start: int
) -> Fact:
    """The space, enlarged by other solutions of the homogeneous equation that hold from `start`."""
    dimension = space.dimension + len(others)
    particular = space.particular_expr(model.index)
    gaps = []
    if dimension < recurrence.order:
        gaps.append(f"spans {dimension} of {recurrence.order} dimensions")
    if recurrence.forcing and particular is None:
        gaps.append("solves the homogeneous equation only")
    return Fact(
        FactKind.BASIS,
        model.status,
        model.definition.variables,
        None if particular is None else model.tree(particular),
        tuple(map(model.tree, (*space.basis(model.index), *others))),
        max(space.start, start),
        remark=("; ".join(gaps),) if gaps else () if particular is None else provisos(model, particular),
    )


def provisos(model: Model, expr: sp.Expr) -> Message:
    """The values of the parameters at which the formula divides by zero."""
    return provisos_of(expr, (model.index, model.series_variable), model.tree)
