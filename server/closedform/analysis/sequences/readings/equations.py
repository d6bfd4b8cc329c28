"""The least known recurrence of a sequence, and the differential equation of its generating function."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.holonomic.conversion import generating_ode

_LONGEST_FACTORED = 24  # the degree past which factoring a coefficient no longer helps the reader


def recurrence(model: Model) -> Iterator[Result]:
    problem, sequence = model.problem, model.sequence
    if problem is None or sequence is None:
        return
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
    problem, sequence = model.problem, model.sequence
    if problem is None or sequence is None:
        return
    sequence = sequence.starting_at(max(0, sequence.start))
    operator, right = problem.c_finite.ode() if problem.c_finite else generating_ode(sequence)
    if operator.order == 0:
        return
    x, name = model.series_variable, model.free_letter((model.name[0].upper(), "G", "y", "f"))
    unknown = sp.Function(name)(x)
    derivatives = [unknown, *(sp.Derivative(unknown, (x, i + 1)) for i in range(operator.order))]
    terms = (_term(c, x, d) for c, d in zip(operator.coeffs, derivatives, strict=True) if c)
    expr = model.tree(sp.Add(*terms, -right.to_sympy(x)), x)
    yield Fact(FactKind.ODE, model.status, (x.name,), expr, start=sequence.start, unknown=name)


def _term(coefficient: Poly, x: sp.Symbol, unknown: sp.Expr) -> sp.Expr:
    if coefficient.degree > _LONGEST_FACTORED:
        return coefficient.to_sympy(x) * unknown
    unit, factors = coefficient.sympy_factors(x)
    return sp.Mul(to_sympy(unit), *factors, unknown)
