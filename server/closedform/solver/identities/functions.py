"""Identities between functions and power series, near a point.

Holonomic sides satisfy one linear differential equation. The first term of a nonzero solution has a
root of the indicial polynomial as its exponent, so the sides are equal if their expansions agree past
all such roots (Teguia Tabuguia, 2020, sections 4.3 and 8.4). For other elementary functions the
difference is brought to zero in a field of exponentials, if need be after one derivative.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from operator import add, mul
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.core.limits import ORDER
from closedform.solver.algebra.border import element
from closedform.solver.domain.regions import LinearRegion, simplified
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.expansions import tables
from closedform.solver.expansions.expansion import Expansion
from closedform.solver.expansions.local import LocalSeries
from closedform.solver.germs.coordinates import Coordinates
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ
from closedform.solver.germs.nonlinear import in_exponentials
from closedform.solver.holonomic.conversion import theta_form
from closedform.solver.operators.ore import DifferentialOperator

Leaves = Callable[[sp.Expr], Germ | None]
"""The germ of an infinite sum, or of a function that has no formula."""

_HIGHEST_ORDER = 8
_SPARE_TERMS = (0, 8, 40)  # a factor with a pole costs precision
_FIRST_TERMS = 6
_INVERSES = {
    sp.log: sp.exp,
    sp.asin: sp.sin,
    sp.acos: sp.cos,
    sp.atan: sp.tan,
    sp.asinh: sp.sinh,
    sp.acosh: sp.cosh,
    sp.atanh: sp.tanh,
}


@dataclass(frozen=True)
class CommonEquation:
    """`operator`, in the local variable, kills both sides, and both begin with `series`."""

    operator: DifferentialOperator
    series: LocalSeries


class _Holonomic(NamedTuple):
    operator: DifferentialOperator
    expansion: Callable[[int], Expansion]


def common_equation(
    left: sp.Expr, right: sp.Expr, x: sp.Symbol, point: sp.Expr, leaves: Leaves = lambda _: None
) -> CommonEquation:
    a, b = (_holonomic(side, x, point, leaves) for side in (left, right))
    operator = _small(a.operator.lclm(b.operator))
    indicial = next(iter(theta_form(operator).values()))
    order = max((int(root.floor()) + 1 for root in indicial.rational_roots()), default=0)
    ORDER.check(order)
    first, second = (_series(side, point, order) for side in (a, b))
    if _below(first, order) != _below(second, order):
        raise Unsupported("the expansions of the sides differ")
    return CommonEquation(operator, first)


def _below(series: LocalSeries, order: int) -> dict[object, object]:
    return {place: c for place, c in series.terms.items() if place[0] < order}


def _series(function: _Holonomic, point: sp.Expr, order: int) -> LocalSeries:
    for spare in _SPARE_TERMS:
        if (expansion := function.expansion(max(order, 0) + 1 + spare)).precision > order:
            return LocalSeries.of(expansion, point, order)
    raise Unsupported("too many terms of the expansion cancel")


def _small(operator: DifferentialOperator) -> DifferentialOperator:
    if operator.order > _HIGHEST_ORDER:
        raise Unsupported("the common differential equation is too long")
    return operator


def _has_leaf(expr: sp.Expr, x: sp.Symbol) -> bool:
    parts = expr.atoms(sp.Sum, AppliedUndef)
    return any(part.has_free(x) and (isinstance(part, AppliedUndef) or part.has(sp.oo)) for part in parts)


def _holonomic(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, leaves: Leaves) -> _Holonomic:
    germ = leaves(expr) if _has_leaf(expr, x) else FormulaGerm(expr, x, point)
    if germ is not None:
        return _Holonomic(_small(germ.local_equations()[0].operator), germ.expansion)
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= _HIGHEST_ORDER:
        operands = [expr.base] * int(expr.exp)
    elif expr.is_Add or expr.is_Mul:
        series, formulas = sp.utilities.iterables.sift(expr.args, lambda e: _has_leaf(e, x), binary=True)
        operands = [*series, *([expr.func(*formulas)] if formulas else [])]
    else:
        raise Unsupported("a side is not known to be holonomic")
    parts = [_holonomic(operand, x, point, leaves) for operand in operands]
    join, combine = (
        (DifferentialOperator.lclm, add) if expr.is_Add else (DifferentialOperator.symmetric_product, mul)
    )
    operator = reduce(lambda a, b: _small(join(a, b)), (part.operator for part in parts))
    return _Holonomic(operator, lambda order: reduce(combine, (part.expansion(order) for part in parts)))


def differentiated(expr: sp.Expr) -> sp.Expr:
    """With its derivatives carried out."""
    return expr.replace(lambda e: isinstance(e, sp.Derivative | sp.Subs), lambda e: e.doit(deep=False))


def cancels_everywhere(expr: sp.Expr) -> bool:
    """Whether the formula is zero as a rational function of exponentials and of its other parts."""
    if expr.has(sp.Sum, sp.Product, sp.Integral, sp.Limit, AppliedUndef, sp.binomial, sp.rf, sp.ff):
        return False
    with suppress(SolverError):
        expr = differentiated(expr)
        for letter in expr.free_symbols:
            expr = in_exponentials(expr, letter)
        roots = (p for p in expr.atoms(sp.Pow) if not p.exp.is_Integer and p.base.free_symbols)
        return not any(
            p.exp.as_coeff_Add()[0].q > 1 or p.exp.as_coeff_Mul()[0].q > 1 for p in roots
        ) and not element(expr)
    return False


def vanishes_on(expr: sp.Expr, region: LinearRegion) -> bool:
    """Whether the formula is zero at all points of the region where it has a value."""
    expr = expr.replace(sp.binomial, lambda top, bottom: _binomial(top, bottom, region))
    return expr == 0 or cancels_everywhere(expr) or _cancels_from_bounds(expr, region)


def _cancels_from_bounds(expr: sp.Expr, region: LinearRegion) -> bool:
    worked = simplified(expr, region)
    return worked == 0 or (worked != expr and cancels_everywhere(worked))


def _binomial(top: sp.Expr, bottom: sp.Expr, region: LinearRegion) -> sp.Expr:
    """The binomial in factorials, which is right unless the upper index is a negative integer."""
    if bottom.is_Integer:
        return sp.expand_func(sp.binomial(top, bottom))
    if not (region.has_nonnegative(top) and sp.Tuple(top, bottom).free_symbols <= region.integers):
        return sp.binomial(top, bottom)
    whole = {letter: sp.Dummy(integer=True) for letter in region.integers}
    for index in (bottom, top - bottom):
        if index.xreplace(whole).is_integer and region.has_positive(-index):
            return sp.S.Zero
    return sp.factorial(top) / (sp.factorial(bottom) * sp.factorial(top - bottom))


def cancels_near(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> bool:
    """Whether the formula is zero just right of the point, on the branches that it has there."""
    if cancels_everywhere(expr):
        return True
    spelled = expr.replace(lambda e: e.func in tables.SYNONYMS, lambda e: tables.SYNONYMS[e.func](*e.args))
    with suppress(SolverError):
        return not Coordinates(x, point, adjoin=True).of(sp.together(spelled).as_numer_denom()[0])
    return False


def starts_with_zeros(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> bool:
    return not FormulaGerm(expr, x, point).series(_FIRST_TERMS).terms


def vanishing_derivative(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> bool:
    """Whether the formula is constant near the point, and that constant is zero."""
    return cancels_near(expr.diff(x), x, point) and starts_with_zeros(expr, x, point)


def inverted(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """For expr = c·(g⁻¹(u) - v): (g(v), u), if these are equal and g⁻¹ has the branch that gives v."""
    for term in sp.Add.make_args(expr):
        factor, call = term.as_independent(x, as_Add=False)
        if call.func not in _INVERSES:
            continue
        value = sp.expand_mul((term - expr) / factor, deep=False)
        image = _INVERSES[call.func](value, evaluate=False)
        if cancels_near(image.rewrite(sp.exp, deep=False) - call.args[0], x, point):
            # Two branches differ by a constant, or in their first term that is not constant.
            varies = any(power for power, _ in FormulaGerm(value, x, point).series(_FIRST_TERMS).terms)
            return (image, call.args[0]) if varies and starts_with_zeros(expr, x, point) else None
    return None
