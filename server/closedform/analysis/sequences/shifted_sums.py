"""Sums such as Σ F(n + k) or Σ a(n - k), which are partial sums after a change of the summation index."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.sequences.scope import Scope
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.holonomic.sequence import HolonomicSequence


def closure(expr: sp.Expr, n: sp.Symbol, start: int, scope: Scope) -> HolonomicSequence | None:
    if not isinstance(expr, sp.Sum) or len(expr.limits) != 1:
        return None
    k, low, high = expr.limits[0]
    calls = expr.function.atoms(AppliedUndef, sp.fibonacci, sp.lucas, sp.harmonic)
    arguments = [call.args[0] for call in calls if call.args[0].has(k)]
    if not arguments or not (slope := arguments[0].coeff(k)).is_Integer or not slope:
        return None
    step, sign = arguments[0].coeff(n) / abs(slope), sp.sign(slope)
    if not step.is_Integer or not step:
        return None
    body = expr.function.xreplace({k: sign * (k - step * n)})
    if any(call.has(k) and call.has(n) for call in body.atoms(sp.Function)):
        return None
    bounds = [sign * bound + step * n for bound in (low, high)][:: int(sign)]
    return sequence_of(sp.Sum(body, (k, *bounds)), n, start, scope.resolve)
