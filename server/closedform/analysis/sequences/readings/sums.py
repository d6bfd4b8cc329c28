"""Closed forms that come from summation itself rather than from a recurrence."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.readings.closed_form import provisos
from closedform.analysis.sequences.sources.explicit import ExplicitModel
from closedform.solver.sums.indefinite import simplified


def indefinite_sum(model: Model) -> Iterator[Result]:
    if isinstance(model, ExplicitModel) and not model.is_closed_form and model.formula.has(sp.Sum):
        found = simplified(model.formula, model.index, model.formula_start)
        if not found.expr.has(sp.Sum):
            tree, remark = model.tree(found.expr), provisos(model, found.expr)
            yield Fact(
                FactKind.CLOSED_FORM,
                model.status,
                model.definition.variables,
                tree,
                start=found.start,
                remark=remark,
            )
