"""The least known recurrence of a sequence, its generating functions, and their equations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.sources.coupled import ConvolutionModel
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.generating.closed_form import minimal_polynomial
from closedform.solver.generating.strategy import from_zero, generating_function, least_ode, least_recurrence

_LONGEST_FACTORED = 24  # the degree past which factoring a coefficient no longer helps the reader


def recurrence(model: Model) -> Iterator[Result]:
    if model.problem is None or model.sequence is None:
        return
    operator, start = least_recurrence(model.problem)
    n, unknown = model.index, sp.Function(model.name)
    expr = sp.Add(*(_term(c, n, unknown(n + i)) for i, c in enumerate(operator.coeffs) if c))
    yield model.fact(FactKind.RECURRENCE, model.tree(expr), start=start, unknown=model.name)


def ode(model: Model) -> Iterator[Result]:
    if model.problem is None or model.sequence is None:
        return
    operator, right = least_ode(model.problem)
    if operator.order == 0:
        return
    x, unknown = model.series_variable, _series(model)
    derivatives = [unknown, *(sp.Derivative(unknown, (x, i + 1)) for i in range(operator.order))]
    terms = (_term(c, x, d) for c, d in zip(operator.coeffs, derivatives, strict=True) if c)
    yield _equation(FactKind.ODE, model, sp.Add(*terms, -right.to_sympy(x)), max(0, model.sequence.start))


def nonlinear_ode(model: Model) -> Iterator[Result]:
    source = model.solution if isinstance(model, ConvolutionModel) else None
    if source and (expr := source.differential_equation(_series(model), model.series_variable)) is not None:
        yield _equation(FactKind.ODE, model, expr, source.first_power)


def algebraic_equation(model: Model) -> Iterator[Result]:
    """The equation of a rational function would say nothing new, and is left out."""
    if model.problem is None or model.problem.c_finite or model.sequence is None:
        return
    if (sequence := from_zero(model.sequence)).order and (coeffs := minimal_polynomial(sequence)):
        terms = (_term(c, model.series_variable, _series(model) ** i) for i, c in enumerate(coeffs) if c)
        yield _equation(FactKind.ALGEBRAIC_EQUATION, model, sp.Add(*terms), sequence.start)


def _series(model: Model) -> sp.Expr:
    """The unknown that stands for the generating function, such as A(x) for a_n."""
    capital = model.name[0].upper() if model.name[0].isalpha() else "G"
    return sp.Function(model.free_letter((capital, "G", "y", "f")))(model.series_variable)


def _equation(kind: FactKind, model: Model, expr: sp.Expr, start: int) -> Fact:
    x = model.series_variable
    return Fact(kind, model.status, (x.name,), model.tree(expr, x), start=start, unknown=_series(model).name)


def _term(coefficient: Poly, x: sp.Symbol, unknown: sp.Expr) -> sp.Expr:
    if coefficient.degree > _LONGEST_FACTORED:
        return coefficient.to_sympy(x) * unknown
    unit, factors = coefficient.sympy_factors(x)
    return sp.Mul(to_sympy(unit), *factors, unknown)


def _generating_function(kind: FactKind, model: Model) -> Iterator[Result]:
    source = model.solution if isinstance(model, ConvolutionModel) else model.problem
    x = model.series_variable
    if source and (found := generating_function(source, x, exponential=kind is FactKind.EGF, legible=True)):
        tree, remark = model.tree(found.expr, x, ascending=True), model.provisos(found.expr)
        yield Fact(kind, model.status, (x.name,), tree, start=found.start, remark=remark)


ogf, egf = partial(_generating_function, FactKind.OGF), partial(_generating_function, FactKind.EGF)
