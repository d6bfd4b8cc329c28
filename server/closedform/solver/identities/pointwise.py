"""Simplification that is valid at every whole-number point of a region, not only at generic ones."""

from __future__ import annotations

import sympy as sp

from closedform.solver.domain.regions import Region
from closedform.solver.identities.functions import cancels_everywhere


def simplified(expr: sp.Basic, region: Region) -> sp.Basic:
    """With the floors, remainders, logarithms and conditions worked out that the region's bounds decide."""
    least = {n: bound for n in expr.free_symbols & region.integers if (bound := region.least(n)) is not None}
    offsets = {n: sp.Dummy(integer=True, nonnegative=True) for n in least}
    shifted = expr.xreplace({n: offsets[n] + least[n] for n in least})
    return _worked_out(shifted).xreplace({offsets[n]: n - least[n] for n in least})


def _worked_out(expr: sp.Basic) -> sp.Basic:
    if not expr.args:
        return expr
    args = [_worked_out(arg) for arg in expr.args]
    if expr.is_Relational:
        return _decided(expr.func, sp.expand(args[0] - args[1]))
    if isinstance(expr, sp.floor | sp.ceiling | sp.Mod):
        return expr.func(*map(sp.expand, args))
    if expr.is_Pow and not args[1].is_number:
        return sp.expand_power_exp(args[0] ** sp.expand(args[1]))
    return sp.expand_log(sp.log(*args)) if isinstance(expr, sp.log) else expr.func(*args)


def _decided(relation: type, gap: sp.Expr) -> sp.Basic:
    growing = (p for p in gap.atoms(sp.Pow) if p.base.is_Integer and p.base > 1 and p.exp.is_nonnegative)
    bounded = gap.xreplace({p: 1 + sp.Dummy(nonnegative=True) for p in growing if p.free_symbols})
    outcome = relation(sp.expand(bounded), 0)
    return outcome if outcome in (sp.true, sp.false) else relation(gap, 0)


def vanishes_on(expr: sp.Expr, region: Region) -> bool:
    """Whether the formula is zero at all points of the region where it has a value."""
    expr = expr.replace(sp.binomial, lambda top, bottom: _binomial(top, bottom, region))
    return expr == 0 or cancels_everywhere(expr) or _cancels_from_bounds(expr, region)


def _cancels_from_bounds(expr: sp.Expr, region: Region) -> bool:
    worked = simplified(expr, region)
    return worked == 0 or (worked != expr and cancels_everywhere(worked))


def _binomial(top: sp.Expr, bottom: sp.Expr, region: Region) -> sp.Expr:
    """As factorials, which is right unless the upper index is a negative integer."""
    if bottom.is_Integer:
        return sp.expand_func(sp.binomial(top, bottom))
    if not (region.has_nonnegative(top) and sp.Tuple(top, bottom).free_symbols <= region.integers):
        return sp.binomial(top, bottom)
    whole = {letter: sp.Dummy(integer=True) for letter in region.integers}
    for index in (bottom, top - bottom):
        if index.xreplace(whole).is_integer and region.has_positive(-index):
            return sp.S.Zero
    return sp.factorial(top) / (sp.factorial(bottom) * sp.factorial(top - bottom))
