"""Sums whose summand depends on the bound, and may hold the document's sequences."""

from __future__ import annotations

import sympy as sp

from closedform.analysis.sequences.scope import Scope
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.sums.definite import definite_sum


def closure(expr: sp.Expr, n: sp.Symbol, start: int, scope: Scope) -> HolonomicSequence | None:
    return definite_sum(expr, n, start, scope.resolve) if isinstance(expr, sp.Sum) else None
