"""Proofs of identities, with SymPy expressions in and out."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.germs.equations import differential_expression, recurrence_expression
from closedform.solver.identities.functions import common_equation
from closedform.solver.identities.sequences import prove_sequences
from closedform.solver.telescoping.definite import resolve_sums


@dataclass(frozen=True)
class SequenceProof:
    """Both sides begin with `values`, and make `recurrence` zero from `start` on, where it is regular."""

    recurrence: sp.Expr
    start: int
    values: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class FunctionProof:
    """Both sides make `equation` zero, and begin with `terms`, which no other solution does."""

    equation: sp.Expr
    terms: sp.Expr


def prove_sequence_identity(
    left: sp.Expr, right: sp.Expr, unknown: sp.Expr, *, start: int = 0
) -> SequenceProof:
    """A proof that the sides agree at all n ≥ start, for generic parameters. `unknown` is such as u(n).

    Raises `Unsupported` if they differ or no proof is found.

    >>> n, k, u = sp.Symbol("n"), sp.Symbol("k"), sp.Function("u")
    >>> prove_sequence_identity(sp.Sum(sp.binomial(n, k), (k, 0, n)), 2**n, u(n))
    SequenceProof(recurrence=-2*u(n) + u(n + 1), start=0, values=(1,))
    """
    found, _ = prove_sequences(sp.S(left), sp.S(right), unknown.args[0], start, resolve_sums)
    values = tuple(map(to_sympy, found.values))
    return SequenceProof(recurrence_expression(found.operator, unknown), found.holds_from, values)


def prove_function_identity(left: sp.Expr, right: sp.Expr, y: sp.Expr) -> FunctionProof:
    """A proof that two holonomic formulas agree just right of 0. `y` is such as y(x).

    Raises `Unsupported` if they differ or no proof is found.

    >>> x, y = sp.Symbol("x"), sp.Function("y")
    >>> prove_function_identity(sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x), y(x))
    FunctionProof(equation=4*y(x) + Derivative(y(x), (x, 2)), terms=2*x)
    """
    (x,) = y.args
    found = common_equation(sp.S(left), sp.S(right), x, sp.S.Zero)
    return FunctionProof(differential_expression(found.operator, y), found.series.to_sympy(x))
