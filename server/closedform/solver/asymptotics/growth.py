"""The growth of a sequence, by the first method that applies to it."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from closedform.solver.asymptotics.c_finite import c_finite_growth
from closedform.solver.asymptotics.hypergeometric import hypergeometric_growth
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences.problem import InitialValueProblem

Method = Callable[[InitialValueProblem, sp.Symbol], sp.Expr | None]
"""Gives None where it does not apply, and raises `Unsupported` where it shows that nothing will."""

METHODS: tuple[Method, ...] = (
    c_finite_growth,
    hypergeometric_growth,
)


def growth(problem: InitialValueProblem, n: sp.Symbol) -> sp.Expr:
    """An estimate by which the terms, divided, tend to 1."""
    for method in METHODS:
        if (estimate := method(problem, n)) is not None:
            return estimate
    raise Unsupported("the growth of this sequence is not known")
