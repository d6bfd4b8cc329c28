"""The growth of a sequence."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.facts import Fact, FactKind, Message, Result, Status
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.explicit import ExplicitModel
from closedform.reader.tree import Node
from closedform.solver.asymptotics.estimate import Estimate
from closedform.solver.asymptotics.growth import first_estimate, formula_estimate, sequence_estimate
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.recurrences.equation import first_defined
from closedform.solver.recurrences.problem import InitialValueProblem

_MOST_RESIDUES = 6


def estimate(model: Model) -> Iterator[Result]:
    if len(model.definition.variables) == 1 and (isinstance(model, ExplicitModel) or model.problem):
        yield growth_fact(_of_model(model, model.index), model.index, model.tree, model.status)


def growth_fact(
    found: Estimate, n: sp.Symbol, tree: Callable[[sp.Expr], Node], status: Status = Status.PROVED
) -> Fact:
    """`status` is that of what the estimate was derived from."""
    if status is Status.PROVED and not found.is_proved:
        status = Status.CHECKED
    return Fact(FactKind.ASYMPTOTIC, status, (n.name,), tree(found.expr), remark=_remark(found, n))


def _remark(found: Estimate, n: sp.Symbol) -> Message:
    notes = []
    if found.gaps:
        notes.append(_residues(found, n))
    if found.expr.free_symbols - {n}:
        notes.append("for generic values of the parameters")
    if found.expr.has(sp.Float):
        notes.append("the constant is numerical")
    elif found.digits:
        notes.append(f"the constant is recognised from {found.digits} numerical digits")
    return ("; ".join(notes),) if notes else ()


def _residues(found: Estimate, n: sp.Symbol) -> str:
    kept = [residue for residue in range(found.period) if residue not in found.gaps]
    if found.period == 2:
        return f"for {'odd' if kept[0] else 'even'} {n}"
    if len(kept) > _MOST_RESIDUES:
        return "where this is not zero"
    return f"for {n} ≡ {', '.join(map(str, kept))} (mod {found.period})"


def estimate_in(scope: Scope, expr: sp.Expr, n: sp.Symbol) -> Estimate:
    """Of a formula that may use the document's sequences."""
    return first_estimate([partial(_by_parts, scope, expr, n), partial(_as_holonomic, scope, expr, n)])


def _of_model(model: Model, n: sp.Symbol) -> Estimate:
    known = None
    if isinstance(model, ExplicitModel):
        known = partial(_by_parts, model.scope, model.formula.xreplace({model.index: n}), n)
    try:
        problem = model.problem
    except Unsupported:
        problem = None
    if problem is None:
        return first_estimate(filter(None, [known]))
    return sequence_estimate(problem, n, known=known)


def _by_parts(scope: Scope, expr: sp.Expr, n: sp.Symbol) -> Estimate:
    return formula_estimate(expr, n, partial(_as_holonomic, scope))


def _as_holonomic(scope: Scope, expr: sp.Expr, n: sp.Symbol) -> Estimate:
    if isinstance(expr, AppliedUndef) and expr.args == (n,) and expr.name in scope.definitions:
        model = scope.model(expr.name)
        # A formula could lead back here, so it goes the long way, which notices that.
        if model.status is not Status.GUESSED and not isinstance(model, ExplicitModel) and model.problem:
            return _of_model(model, n)
    sequence = sequence_of(expr, n, first_defined(expr, n, 1, scope.resolve), scope.resolve)
    return sequence_estimate(InitialValueProblem.of(sequence), n)
