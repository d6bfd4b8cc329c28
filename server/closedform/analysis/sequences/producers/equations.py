"""The least known recurrence of a sequence, and the equations of its generating function."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers.generating import power_coefficients
from closedform.solver.algebra.fields import QQ, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.generating.closed_form import is_searched, minimal_polynomial, series_of
from closedform.solver.holonomic.conversion import generating_ode
from closedform.solver.holonomic.minimization import minimized

_LONGEST_FACTORED = 24  # the degree past which factoring a coefficient no longer helps the reader


def recurrence(model: Model) -> Iterator[Result]:
    problem, sequence = model.problem, model.sequence
    if problem is None or sequence is None:
        return
    if not problem.c_finite:
        sequence = minimized(sequence, (sequence.order + 1) * (sequence.operator.degree + 1))
    operator, start = sequence.operator, sequence.holds_from
    if (constant := problem.c_finite) and (
        constant.operator.order <= operator.order or problem.recurrence.characteristic is not None
    ):
        operator, start = constant.operator, constant.holds_from
    n, unknown = model.index, sp.Function(model.name)
    expr = sp.Add(*(_term(c, n, unknown(n + i)) for i, c in enumerate(operator.coeffs) if c))
    variables = model.definition.variables
    yield Fact(
        FactKind.RECURRENCE, model.status, variables, model.tree(expr), start=start, unknown=model.name
    )


def ode(model: Model) -> Iterator[Result]:
    problem, sequence = model.problem, power_coefficients(model)
    if problem is None or sequence is None:
        return
    operator, right = problem.c_finite.ode() if problem.c_finite else generating_ode(sequence)
    if operator.order == 0:
        return
    if operator.order > 1 and is_searched(sequence) and series_of(sequence).operator.order < operator.order:
        operator, right = series_of(sequence).operator, QQ.poly([])
    x, name = model.series_variable, series_name(model)
    unknown = sp.Function(name)(x)
    derivatives = [unknown, *(sp.Derivative(unknown, (x, i + 1)) for i in range(operator.order))]
    terms = (_term(c, x, d) for c, d in zip(operator.coeffs, derivatives, strict=True) if c)
    expr = model.tree(sp.Add(*terms, -right.to_sympy(x)), x)
    yield Fact(FactKind.ODE, model.status, (x.name,), expr, start=sequence.start, unknown=name)


def algebraic_equation(model: Model) -> Iterator[Result]:
    """That of a rational function would say nothing new."""
    if model.problem is None or model.problem.c_finite or (sequence := power_coefficients(model)) is None:
        return
    if sequence.order and (coeffs := minimal_polynomial(sequence)):
        x, name = model.series_variable, series_name(model)
        f = sp.Function(name)(x)
        expr = model.tree(sp.Add(*(_term(c, x, f**i) for i, c in enumerate(coeffs) if c)), x)
        yield Fact(
            FactKind.ALGEBRAIC_EQUATION, model.status, (x.name,), expr, start=sequence.start, unknown=name
        )


def series_name(model: Model) -> str:
    return model.free_letter((model.name[0].upper(), "G", "y", "f"))


def _term(coefficient: Poly, x: sp.Symbol, unknown: sp.Expr) -> sp.Expr:
    if coefficient.degree > _LONGEST_FACTORED:
        return coefficient.to_sympy(x) * unknown
    unit, factors = coefficient.sympy_factors(x)
    return sp.Mul(to_sympy(unit), *factors, unknown)
