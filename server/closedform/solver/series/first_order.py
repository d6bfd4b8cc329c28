"""A formula for the solution of y' = f(x, y) with a given value.

A substitution v = φ(y) makes Bernoulli's equation and many separable ones linear, and Riccati's becomes
linear of order 2 (Ince, Ordinary Differential Equations, chapter 2). The formula solves the equation and
has the value, and the equation forces the series: so they are equal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import Element, to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import constant
from closedform.solver.generating.equations import X
from closedform.solver.generating.functional import linear_solution, riccati_solution, tidy
from closedform.solver.generating.series import begins_with
from closedform.solver.generating.writing import shortest
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.undetermined import ImplicitSeries

_Y, _V = sp.Dummy("y"), sp.Dummy("v", positive=True)
_TERMS_COMPARED = 4


def first_order_formula(function: ImplicitSeries) -> sp.Expr:
    slope = _slope(function)

    @cache
    def coefficient(n: int) -> Element:
        return function.series(n + 1).coefficient(n)

    value = to_sympy(coefficient(0))
    if slope.xreplace({X: sp.S.Zero}).xreplace({_Y: value}).has(sp.zoo, sp.nan):
        raise Unsupported("the equation is singular at the point of its value")
    for formula in _formulas(slope, value, coefficient):
        if begins_with(formula, X, [coefficient(n) for n in range(_TERMS_COMPARED)]):
            moved = formula.xreplace({X: function.variable - function.point})
            return moved if function.point == 0 else shortest([moved, sp.expand_mul(moved), tidy(moved)])
    raise Unsupported("no formula for the solution of this equation was found")


def _slope(function: ImplicitSeries) -> sp.Expr:
    """f, with the point moved to 0."""
    x, y, derivative = function.variable, function.unknown, sp.Dummy()
    flat = function.equation.xreplace({y.diff(x): derivative, y: _Y})
    weight = flat.diff(derivative)
    if flat.has(y.func, sp.Derivative, sp.Integral, sp.Sum) or weight == 0 or weight.has(derivative):
        raise Unsupported("the equation does not give the first derivative")
    return (-flat.xreplace({derivative: sp.S.Zero}) / weight).xreplace({x: X + function.point})


def _formulas(slope: sp.Expr, value: sp.Expr, coefficient: Callable[[int], Element]) -> Iterator[sp.Expr]:
    for inverse, first in _substitutions(slope, value):
        with suppress(Unsupported):
            yield inverse.xreplace({_V: _linear(slope.xreplace({_Y: inverse}) / inverse.diff(_V), first)})
    speed, autonomous = sp.factor(slope).as_independent(_Y, as_Add=False)
    if speed.has(X) and autonomous.has(_Y) and not autonomous.has(X):
        with suppress(Unsupported):
            y = sp.Function("y")(X)
            inner = ImplicitSeries(
                y.diff(X) - autonomous.xreplace({_Y: y}), y, sp.S.Zero, {0: coefficient(0)}
            )
            yield first_order_formula(inner).xreplace({X: _linear(speed, sp.S.Zero)})
    if not slope.has(X) and (square := (slope**2).as_poly(_Y)) and square.degree() == 2:
        a, b, _ = square.all_coeffs()  # y'' = ay + b/2
        rate, level, first = sp.sqrt(a), -b / (2 * a), to_sympy(coefficient(1))
        yield level + (value - level) * sp.cosh(rate * X) + first * sp.sinh(rate * X) / rate
    if slope.is_polynomial(_Y) and sp.degree(slope, _Y) == 2:
        c, b, a = (rational_function(part, X) for part in sp.Poly(slope, _Y).all_coeffs())
        yield riccati_solution(a, b, c, coefficient)


def _substitutions(slope: sp.Expr, value: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """y as a function of v, and the v that belongs to the value."""
    yield _V, value
    parts = sp.Tuple(slope, sp.expand_mul(slope)).atoms(sp.Pow, sp.exp, sp.log)
    for part in sp.ordered(parts):
        inner = part.args[0]
        if not inner.has(_Y) or (rate := inner.diff(_Y)).has(_Y, X):
            continue
        rest = sp.expand(inner - rate * _Y)
        if isinstance(part, sp.exp):
            yield -sp.log(_V) / rate, sp.exp(-rate * value)
        elif rest.has(X) or (first := inner.xreplace({_Y: value})) == 0:
            continue
        elif isinstance(part, sp.log):
            yield (sp.exp(_V) - rest) / rate, sp.log(first)
        elif not part.exp.has(X, _Y):
            # A letter is not known to be positive, so that a root of its power need not give it back.
            is_plain = first.is_real or part.exp == 2
            scale = first if not is_plain else -1 if first.is_negative else 1
            yield (scale * _V ** (1 / (1 - part.exp)) - rest) / rate, (first / scale) ** (1 - part.exp)


def _linear(slope: sp.Expr, first: sp.Expr) -> sp.Expr:
    """The solution of v' = slope that begins with this value, if the slope is linear in v."""
    slope = sp.powsimp(sp.expand(slope.replace(sp.log, lambda z: sp.expand_log(sp.log(z)))))
    slope = slope.replace(lambda e: e.is_Pow and e.base == _V, lambda e: _V ** sp.cancel(e.exp))
    rate = sp.cancel(slope.diff(_V))
    source = sp.cancel(slope - rate * _V)
    if rate.has(_V) or source.has(_V):
        raise Unsupported("the substitution does not make the equation linear")
    weight, tangent = rate.as_independent(X, as_Add=False)
    if isinstance(tangent, sp.tan) and not (speed := tangent.args[0].diff(X)).has(X):
        cosine = sp.cos(tangent.args[0])
        growth = (cosine / cosine.subs(X, 0)) ** (-weight / speed)
        return growth * _linear(source / growth, first)
    level = sp.S.Zero if rate == 0 else sp.cancel(-source / rate)
    if rate == 0 or level.has(X):
        return linear_solution(rate, source, lambda _: constant(first))
    return level + (first - level) * linear_solution(rate, sp.S.Zero, lambda _: constant(sp.S.One))


def with_formula(function: ImplicitSeries) -> FormulaGerm | None:
    with suppress(Unsupported):
        return FormulaGerm(first_order_formula(function), function.variable, function.point)
    return None
