"""Closed forms that come from summation itself rather than from a recurrence."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.facts import Fact, FactKind, Message, Result, Status
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers import closed_form
from closedform.analysis.sequences.sources.explicit import ExplicitModel
from closedform.core.task import Kind
from closedform.core.tree import Iterated, Node, Relation, walk
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.recurrences.equation import first_defined
from closedform.solver.sums.general_bounds import evaluated
from closedform.solver.sums.in_sequences import in_sequences
from closedform.solver.sums.infinite import Conditional
from closedform.solver.telescoping.indefinite import simplified

_FEW = 4
_STANDARD = {"F": sp.fibonacci, "L": sp.lucas, "H": sp.harmonic}


def indefinite_sum(model: Model) -> Iterator[Result]:
    if isinstance(model, ExplicitModel) and _has_sum(model):
        with suppress(Unsupported):  # the later readings know better why not
            found = simplified(_standard(model, model.formula), model.index, model.formula_start)
            ends_in_zeros = found.expr == 0 and found.start > model.formula_start + _FEW  # more can be said
            if not found.expr.has(sp.Sum, sp.Product) and not ends_in_zeros:
                yield _fact(model, found.expr, found.start)


def in_summed_sequence(model: Model) -> Iterator[Result]:
    """A formula in a sequence of the document's own is no closed form, so it goes beside that answer."""
    if not (isinstance(model, ExplicitModel) and _has_sum(model) and model.sequence is not None):
        return
    total = model.sequence.starting_at(model.formula_start)
    found = in_sequences(_standard(model, model.formula), total, model.index, model.scope.resolve)
    if found is None:
        return
    fact = _fact(model, found.expr, found.start)
    if not found.expr.has(AppliedUndef):
        yield fact
        return
    for answer in islice(chain(closed_form.closed_form(model), closed_form.no_closed_form(model)), 1):
        assert isinstance(answer, Fact)
        assert fact.expr is not None
        since = (f" for {model.index} ≥ {found.start}",) * (found.start > model.start)
        yield replace(
            answer, remark=(*answer.remark, *("; ",) * bool(answer.remark), "equals ", fact.expr, *since)
        )


def general_bounds(model: Model) -> Iterator[Result]:
    """Series, products that are not holonomic, and sums between two letters."""
    if model.definition.kind is Kind.CONSTANT and _has_sum(model):
        found = evaluated(
            _standard(model, model.scope.expr(model.definition.rules[0].rhs)), model.scope.resolve
        )
        yield _as_known(_fact(model, found.expr, None, found.conditions), found)
    elif isinstance(model, ExplicitModel) and _has_sum(model) and _is_beyond_recurrences(model):
        n = model.index
        found = evaluated(_standard(model, model.formula), model.scope.resolve, [n])
        start, conditions = first_defined(found.expr, n, model.formula_start), []
        for condition in found.conditions:
            if (first := _holds_from(condition, n, start)) is None:
                conditions.append(condition)
            else:
                start = first
        yield _as_known(_fact(model, found.expr, start, tuple(conditions)), found)


def _holds_from(inequality: sp.Expr, n: sp.Symbol, start: int) -> int | None:
    """The first index, from the start on, after which it never fails."""
    later = inequality.xreplace({n: start + sp.Dummy(integer=True, nonnegative=True)})
    if later == sp.false:
        raise Unsupported("the bounds are out of order, or leave the range of the formula")
    if later == sp.true:
        return start
    slack = (inequality.gts - inequality.lts).as_poly(n)
    if slack is None or not (slack.domain.is_ZZ or slack.domain.is_QQ) or slack.LC() <= 0:
        return None
    near = (int(sp.floor(root)) - step for root in slack.real_roots() for step in (0, 1))
    return max([start, *(i + 1 for i in near if not inequality.xreplace({n: sp.Integer(i)}))])


def _as_known(fact: Fact, found: Conditional) -> Fact:
    return fact if found.is_proved or fact.status is Status.GUESSED else replace(fact, status=Status.CHECKED)


def _has_sum(model: Model) -> bool:
    return any(isinstance(part, Iterated) for rule in model.definition.rules for part in walk(rule.rhs))


def _is_beyond_recurrences(model: ExplicitModel) -> bool:
    try:
        return bool(model.problem is None or model.formula.has(sp.Product))
    except Unsupported:
        return True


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


def with_conditions(
    remark: Message, conditions: Iterable[sp.Expr], tree: Callable[[sp.Expr], Node]
) -> Message:
    for condition in conditions:
        relation = Relation((tree(condition.lhs), tree(condition.rhs)), (condition.rel_op,))
        remark = (*remark, " and " if remark else "where ", relation)
    return remark


def _fact(model: Model, expr: sp.Expr, start: int | None, conditions: tuple[sp.Expr, ...] = ()) -> Fact:
    def tree(part: sp.Expr) -> Node:
        return model.tree(part) if model.definition.variables else from_sympy(part)

    remark: Message = closed_form.provisos(model, expr) if model.definition.variables else ()
    remark = with_conditions(remark, conditions, tree)
    return Fact(
        FactKind.CLOSED_FORM, model.status, model.definition.variables, tree(expr), start=start, remark=remark
    )
