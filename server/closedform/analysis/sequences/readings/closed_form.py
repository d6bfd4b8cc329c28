"""The closed form of a sequence, or the general solution of a recurrence without enough values."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Message, Result
from closedform.analysis.sequences.model import Model
from closedform.reader.tree import Num, Relation
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences import ladder


def closed_form(model: Model) -> Iterator[Result]:
    if model.is_closed_form or model.problem is None:
        return
    found = ladder.closed_form(model.problem)
    expr = found.expr(model.index)
    if expr.has(sp.oo):
        raise Unsupported("an infinite sum or product was not evaluated")
    yield Fact(
        FactKind.CLOSED_FORM,
        model.status,
        model.definition.variables,
        model.tree(expr),
        start=found.start,
        remark=provisos(model, expr),
    )


def general_solution(model: Model) -> Iterator[Result]:
    if (recurrence := model.open_recurrence) is None:
        return
    space = ladder.solution_space(recurrence)
    particular = space.particular_expr(model.index)
    gaps = []
    if space.dimension < recurrence.order:
        gaps.append(f"spans {space.dimension} of {recurrence.order} dimensions")
    if recurrence.forcing and particular is None:
        gaps.append("solves the homogeneous equation only")
    yield Fact(
        FactKind.BASIS,
        model.status,
        model.definition.variables,
        None if particular is None else model.tree(particular),
        tuple(map(model.tree, space.basis(model.index))),
        space.start,
        remark=("; ".join(gaps),) if gaps else () if particular is None else provisos(model, particular),
    )


def provisos(model: Model, expr: sp.Expr) -> Message:
    """The values of the parameters at which the formula divides by zero."""
    parameters = expr.free_symbols - {model.index, model.series_variable}
    bases = {
        power.base
        for power in (expr.atoms(sp.Pow) if parameters else ())
        if power.exp.is_negative and power.base.free_symbols and power.base.free_symbols <= parameters
    }
    conditions = [Relation((model.tree(base), Num(0)), ("!=",)) for base in sorted(bases, key=str)]
    words = ["where ", *[" and "] * len(conditions)]
    return tuple(part for pair in zip(words, conditions, strict=False) for part in pair)
