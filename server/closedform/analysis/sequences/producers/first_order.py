"""A linear rule of first order whose coefficient is not a rational function of the index."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.facts import FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers.closed_form import formula_fact
from closedform.analysis.sequences.sources.layout import difference, layout_of
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.recurrences.conditions import Condition
from closedform.solver.sums.variation import FirstOrderRule


def by_product(model: Model) -> Iterator[Result]:
    """The closed form if the first value is given, and else the general solution."""
    layout = layout_of(model.definition)
    if layout is None or len(layout.values) > 1 or not model.definition.name:
        return
    unknown, n = sp.Function(model.name), model.index
    expr, *values = (
        model.scope.expr(difference(equation), keep=model.name)
        for equation in (layout.rule, *(given.equation for given in layout.values))
    )
    rule = FirstOrderRule.read(expr, unknown, n)
    if (
        rule is None
        or rule.ratio.is_rational_function(n)
        or sp.Tuple(rule.ratio, rule.right).has(AppliedUndef)
    ):
        return
    stated = None if layout.start is None else layout.start + rule.offset
    if not values:
        if rule.is_regular_from(start := stated or 0):
            particular = None if rule.right == 0 else model.tree(rule.solution(start, sp.S.Zero))
            yield model.fact(
                FactKind.BASIS, particular, exprs=(model.tree(rule.product(start)),), start=start
            )
    elif (given := Condition.read(values[0], unknown)) and len(given.weights) == 1:
        start = given.index
        if (stated is None or stated <= start) and rule.is_regular_from(start):
            value = to_sympy(given.value / given.weights[start])
            yield formula_fact(model, rule.solution(start, value), start)
