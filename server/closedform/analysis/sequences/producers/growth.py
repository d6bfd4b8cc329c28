"""The growth of a sequence."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

import sympy as sp

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.facts import Fact, FactKind, Message, Result, Status
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.sources.coupled import ConvolutionModel
from closedform.analysis.sequences.sources.explicit import ExplicitModel
from closedform.core.domain import CUSTOMARY_INTEGERS
from closedform.core.task import Kind
from closedform.core.tree import Const, Limit, Node, ungrouped
from closedform.solver.asymptotics.estimate import Estimate, Term, compare
from closedform.solver.asymptotics.growth import (
    expression_estimate,
    expression_terms,
    first_estimate,
    sequence_estimate,
)
from closedform.solver.asymptotics.transfer import coefficient_estimate
from closedform.solver.errors import Unsupported

_MOST_RESIDUES = 6


def estimate(model: Model) -> Iterator[Result]:
    if (
        len(model.definition.variables) == 1
        and not model.findings
        and (isinstance(model, ExplicitModel | ConvolutionModel) or model.problem)
    ):
        found = _of_model(model)
        if found.expr.has(sp.EulerGamma) and sp.Symbol("gamma") in found.expr.free_symbols:
            raise Unsupported("the growth depends on whether γ is Euler's constant")
        yield growth_fact(found, model.index, model.tree, model.status)


def limit(model: Model) -> Iterator[Result]:
    """The value of a bare limit as n → ∞, from the leading term of its body."""
    written = ungrouped(model.definition.rules[0].rhs)
    if model.definition.kind is Kind.CONSTANT and isinstance(written, Limit) and written.point == Const("oo"):
        if written.variable not in CUSTOMARY_INTEGERS:
            return
        n = sp.Symbol(written.variable)
        terms = expression_terms(model.scope.expr(written.body), n, model.scope.resolve)
        lasting = [term for term in terms if compare(term, Term(sp.S.One)) >= 0]
        if any(term.differences(Term(term.constant)) for term in lasting):
            raise Unsupported("the sequence has no finite limit")
        value = sp.Add(*(term.constant for term in lasting))
        yield Fact(
            FactKind.CLOSED_FORM, Status.CHECKED, expr=from_sympy(value), remark=("by the leading term",)
        )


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
    gaps = set(found.gaps)
    period = next(p for p in count(2) if {(gap + p) % found.period for gap in gaps} == gaps)
    kept = [residue for residue in range(period) if residue not in gaps]
    if period == 2:
        return f"for {'odd' if kept[0] else 'even'} {n}"
    if len(kept) > _MOST_RESIDUES:
        return "where this is not zero"
    return f"for {n} ≡ {', '.join(map(str, kept))} (mod {period})"


def _of_model(model: Model) -> Estimate:
    try:
        problem = model.problem
    except Unsupported:
        if not isinstance(model, ExplicitModel):
            raise
        problem = None
    own = partial(_by_definition, model)
    return first_estimate([own]) if problem is None else sequence_estimate(problem, model.index, known=own)


def _by_definition(model: Model) -> Estimate | None:
    """From the model's formula, or from the generating function of one that is not holonomic."""
    if isinstance(model, ExplicitModel):
        return expression_estimate(model.formula, model.index, model.scope.resolve)
    if isinstance(model, ConvolutionModel) and model.solution and not model.problem:
        x = model.series_variable
        for exponential in (False, True):
            if (function := model.solution.generating_function(x, exponential=exponential)) is not None:
                return coefficient_estimate(function, x, model.index, exponential=exponential)
    return None
