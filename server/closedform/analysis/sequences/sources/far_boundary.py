"""A value at an index that is a parameter, as `p_N = 1` is in the gambler's ruin, by the shooting method.

Two solutions u and w meet the other conditions, and are 0 and 1 at the first free index. The one that
has the value s there is u + s(w - u), and the far value fixes s.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.conditions import Condition, determined
from closedform.solver.recurrences.equation import LinearRecurrence


def near_condition(
    recurrence: LinearRecurrence, conditions: Sequence[Condition], index: sp.Expr, value: sp.Expr
) -> Condition | None:
    """The value of an early term that gives the far one its value; None if no formula for it is found."""
    given = {k for condition in conditions for k in condition.weights}
    free = next(k for k in range(min(given), max(given) + 2) if k not in given)
    try:
        u, w = (
            _far_term(recurrence, [*conditions, Condition({free: QQ.one}, s)], index)
            for s in (QQ.zero, QQ.one)
        )
        wanted, slope = sp.factor(value - u), sp.factor(w - u)
        # The answer shows where it fails by its denominator, so no zero of the slope may cancel.
        lost = sp.gcd(sp.numer(wanted), sp.numer(slope))
        if slope == 0 or (_depends(lost, index) and _depends(sp.cancel(lost / (index - min(given))), index)):
            return None
        return Condition({free: QQ.one}, element(wanted / slope))
    except SolverError:
        return None


def _far_term(recurrence: LinearRecurrence, conditions: Sequence[Condition], index: sp.Expr) -> sp.Expr:
    if (problem := determined(recurrence, conditions)) is None:
        raise Unsupported("the values do not single out one solution")
    found, n = ladder.closed_form(problem), sp.Dummy("n")
    formula = found.expr(n)
    if found.start > problem.start + 1 or formula.has(sp.Sum, sp.Product, sp.Piecewise, sp.RootSum):
        raise Unsupported("the far term has no simple formula")
    powers = (power for power in formula.atoms(sp.Pow) if power.exp.has(n))
    return formula.xreplace({p: sp.factor(p.base) ** p.exp for p in powers}).xreplace({n: index})


def _depends(expr: sp.Expr, index: sp.Expr) -> bool:
    return bool(expr.free_symbols & index.free_symbols)
