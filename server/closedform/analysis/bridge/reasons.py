"""The solver's reason for giving up, with its formulas as trees."""

from __future__ import annotations

import sympy as sp

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.facts import Message
from closedform.core.tree import Node
from closedform.solver.errors import Unsupported


def reason_for(error: Exception) -> Message:
    return tuple(_written(part) if isinstance(part, sp.Basic) else str(part) for part in error.args)


def _written(expr: sp.Expr) -> Node | str:
    try:
        return from_sympy(expr)
    except Unsupported:
        return "a part of the formula"
