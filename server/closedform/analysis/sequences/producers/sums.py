"""Closed forms that come from summation itself rather than from a recurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.bridge.reasons import with_conditions
from closedform.analysis.facts import Fact, FactKind, Result, Status, joined
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers.closed_form import formula_fact, no_closed_form
from closedform.analysis.sequences.sources.explicit import ExplicitModel
from closedform.core.functions import FUNCTIONS
from closedform.core.task import Kind
from closedform.core.tree import Iterated, Node, holds
from closedform.solver.errors import NoSolution
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.holonomic.records import HEADS
from closedform.solver.sums.general_bounds import evaluated
from closedform.solver.sums.infinite import Conditional
from closedform.solver.sums.strategy import SumFormula, Summation

_STANDARD = {FUNCTIONS[name].letter: HEADS[name] for name in ("fibonacci", "lucas", "harmonic")}


def closed_form(model: Model) -> Iterator[Result]:
    """A formula in a sequence of the document's own is no closed form, so it goes beside the answer."""
    if not (isinstance(model, ExplicitModel) and _has_sum(model)):
        return
    expr, found = _standard(model, model.formula), None
    total = Summation(expr, model.index, model.formula_start, model.scope.resolve, lambda: model.problem)
    with suppress(NoSolution):
        found = total.closed_form()
    own = total.in_own_sequences
    answers = [_as_known(formula_fact(model, *found[:2]), found, model.tree)] if found else []
    if own is None:
        yield from answers
        return
    since = (f" for {model.index} ≥ {own.start}",) * (own.start > model.start)
    for answer in answers or no_closed_form(model):
        remark = joined(answer.remark, ("equals ", model.tree(own.expr), *since), separator="; ")
        yield replace(answer, remark=remark)


def constant(model: Model) -> Iterator[Result]:
    """The value of a series, of an infinite product, or of a sum between two letters."""
    if model.definition.kind is Kind.CONSTANT and _has_sum(model):
        expr = _standard(model, model.scope.expr(model.definition.rules[0].rhs))
        found = evaluated(expr, model.scope.resolve)
        yield _as_known(model.fact(FactKind.CLOSED_FORM, from_sympy(found.expr)), found, from_sympy)


def _as_known(fact: Fact, found: Conditional | SumFormula, tree: Callable[[sp.Expr], Node]) -> Fact:
    status = fact.status if found.is_proved or fact.status is Status.GUESSED else Status.CHECKED
    return replace(fact, status=status, remark=with_conditions(fact.remark, found.conditions, tree))


def _has_sum(model: Model) -> bool:
    return any(holds(rule.rhs, Iterated) for rule in model.definition.rules)


def _standard(model: Model, expr: sp.Expr) -> sp.Expr:
    """With the named functions for the document's F, L and H, where these are proved to be what is usual."""
    n = sp.Dummy("n")
    for name in {call.name for call in expr.atoms(AppliedUndef) if len(call.args) == 1} & _STANDARD.keys():
        own = model.scope.model(name).sequence if name in model.scope.definitions else None
        if (
            own
            and own.start >= 0
            and own.first_difference(sequence_of(_STANDARD[name](n), n, own.start)) is None
        ):
            expr = expr.replace(sp.Function(name), _STANDARD[name])
    return expr
