"""The solver's words as messages: why it gave up, and the values of parameters that a formula leaves out."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import sympy as sp

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.facts import Message
from closedform.core.tree import Node, Relation
from closedform.solver.errors import Unsupported


def reason_for(error: Exception) -> Message:
    return tuple(_written(part) if isinstance(part, sp.Basic) else str(part) for part in error.args)


def _written(expr: sp.Expr) -> Node | str:
    try:
        return from_sympy(expr)
    except Unsupported:
        return "a part of the formula"


def provisos(expr: sp.Expr, variables: Iterable[sp.Symbol], write: Callable[[sp.Expr], Node]) -> Message:
    """The conditions on the parameters under which the formula does not divide by zero."""
    parameters = expr.free_symbols - set(variables)
    bases = {
        power.base
        for power in (expr.atoms(sp.Pow) if parameters else ())
        if power.exp.is_negative and power.base.free_symbols and power.base.free_symbols <= parameters
    }
    bases = {base for base in bases if not isinstance(base, sp.gamma | sp.factorial | sp.exp)}
    return with_conditions((), (sp.Ne(base, 0, evaluate=False) for base in sorted(bases, key=str)), write)


def with_conditions(
    remark: Message, conditions: Iterable[sp.Expr], tree: Callable[[sp.Expr], Node]
) -> Message:
    """The remark with the conditions after it, as in "where |x| < 1 and a ≠ 0"."""
    for condition in conditions:
        relation = Relation((tree(condition.lhs), tree(condition.rhs)), (condition.rel_op,))
        remark = (*remark, " and " if remark else "where ", relation)
    return remark
