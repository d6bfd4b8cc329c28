"""The ordinary and exponential generating functions of a sequence, in closed form."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers.closed_form import provisos
from closedform.analysis.sequences.sources.convolutions import ConvolutionModel
from closedform.solver.generating.strategy import generating_function


def _generating_function(kind: FactKind, model: Model) -> Iterator[Result]:
    source, x = (
        model.solution if isinstance(model, ConvolutionModel) else model.problem,
        model.series_variable,
    )
    if source and (found := generating_function(source, x, exponential=kind is FactKind.EGF, legible=True)):
        tree, remark = model.tree(found.expr, x, ascending=True), provisos(model, found.expr)
        yield Fact(kind, model.status, (x.name,), tree, start=found.start, remark=remark)


ogf, egf = partial(_generating_function, FactKind.OGF), partial(_generating_function, FactKind.EGF)
