"""The growth of a sequence."""

from __future__ import annotations

from collections.abc import Iterator

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.solver.asymptotics.growth import growth


def estimate(model: Model) -> Iterator[Result]:
    if model.problem:
        expr = growth(model.problem, model.index)
        remark = ("for generic values of the parameters",) if expr.free_symbols - {model.index} else ()
        yield Fact(
            FactKind.ASYMPTOTIC, model.status, model.definition.variables, model.tree(expr), remark=remark
        )
