"""The generating functions of a C-finite sequence."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.readings.closed_form import provisos


def rational_ogf(model: Model) -> Iterator[Result]:
    if model.problem and (sequence := model.problem.c_finite):
        yield generating_fact(
            model, FactKind.OGF, sequence.ogf().factored(model.series_variable), sequence.first_power
        )


def exponential_egf(model: Model) -> Iterator[Result]:
    if model.problem and (sequence := model.problem.c_finite):
        yield generating_fact(model, FactKind.EGF, sequence.egf(model.series_variable), sequence.first_power)


def generating_fact(model: Model, kind: FactKind, expr: sp.Expr, start: int) -> Fact:
    """`expr` is a formula in `model.series_variable`, and sums the terms from `start` on."""
    x = model.series_variable
    tree = model.tree(expr, x, ascending=True)
    return Fact(kind, model.status, (x.name,), tree, start=start, remark=provisos(model, expr))
