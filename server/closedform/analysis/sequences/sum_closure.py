"""Sums and products whose body depends on the bound, and may hold the document's sequences."""

from __future__ import annotations

import sympy as sp

from closedform.analysis.sequences.scope import Scope
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.telescoping.definite import resolve_sums


def closure(expr: sp.Expr, n: sp.Symbol, start: int, scope: Scope) -> HolonomicSequence | None:
    return resolve_sums(expr, n, start, scope.resolve)
