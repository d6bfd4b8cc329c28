"""The values of parameters that a formula leaves out."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import sympy as sp

from closedform.analysis.facts import Message
from closedform.core.tree import Node, Num, Relation


def provisos(expr: sp.Expr, variables: Iterable[sp.Symbol], write: Callable[[sp.Expr], Node]) -> Message:
    """Those at which it divides by zero."""
    parameters = expr.free_symbols - set(variables)
    bases = {
        power.base
        for power in (expr.atoms(sp.Pow) if parameters else ())
        if power.exp.is_negative and power.base.free_symbols and power.base.free_symbols <= parameters
    }
    bases = {base for base in bases if not isinstance(base, sp.gamma | sp.factorial | sp.exp)}
    conditions = [Relation((write(base), Num(0)), ("!=",)) for base in sorted(bases, key=str)]
    words = ["where ", *[" and "] * len(conditions)]
    return tuple(part for pair in zip(words, conditions, strict=False) for part in pair)
