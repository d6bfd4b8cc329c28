"""Changes of variable that can turn a series into a combination of named functions."""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm

import sympy as sp

from closedform.solver.algebra.fields import QQ, as_rational
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.generating.atoms import HALF
from closedform.solver.generating.combination import combination
from closedform.solver.generating.first_order import hyperexponential
from closedform.solver.generating.local_data import exponent_classes
from closedform.solver.generating.series import GeneratingSeries
from closedform.solver.generating.writing import power, written

_HIGHEST_ROOT = 4
_HIGHEST_ORDER = 4
_MOST_SINGULAR_FACTORS = 2


def substituted_forms(series: GeneratingSeries, x: sp.Symbol) -> Iterator[sp.Expr]:
    for inner, inverse in _substitutions(series, x):
        changed = series.substituted(inner)
        if (expr := hyperexponential(changed, x) or combination(changed, x)) is not None:
            yield expr.xreplace({x: inverse})


def _substitutions(series: GeneratingSeries, x: sp.Symbol) -> Iterator[tuple[RationalFunction, sp.Expr]]:
    """x as a function of the new variable, and that as a formula in x."""
    operator, factors, t = series.operator, series.singular_factors, QQ.x
    exponents = map(as_rational, exponent_classes(operator, series.field.x))
    step = lcm(*(int(e.q) for e in exponents if e is not None))
    if step == 1 and operator.order in (2, 3) and not factors:
        step = 2  # a Bessel function shows its root only at infinity
    if 1 < step <= _HIGHEST_ROOT:  # as in cosh √x
        yield RationalFunction(t**step), sp.root(x, step)
    if not 1 < operator.order <= _HIGHEST_ORDER or len(factors) > _MOST_SINGULAR_FACTORS:
        return
    for factor in (f for f in factors if f.degree == 1):
        classes, c = exponent_classes(operator, factor), -factor[1]
        if any(e + HALF in classes for e in classes):  # as in exp(1 - √(1 - 2x))
            yield RationalFunction((2 - t) * t / c), 1 - power(factor, HALF, x)
        elif sum(classes.values()) < operator.order:  # as in cos(x/(1 - x))
            yield RationalFunction(t, 1 + t * c), written(RationalFunction(t, factor), x)
