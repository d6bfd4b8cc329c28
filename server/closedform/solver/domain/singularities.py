"""The points at which a formula may be singular: a superset, of which those nearest to 0 are complete."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import sympy as sp
from flint import ctx

from closedform.solver.algebra.border import polynomial
from closedform.solver.algebra.embeddings import Embedding, ball, root_name
from closedform.solver.algebra.towers import radical_roots
from closedform.solver.errors import Unsupported

_BITS = 200
_BRANCHES = range(-2, 3)  # of a logarithm
_LARGEST_DEGREE = 40

_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.erf, sp.erfc, sp.erfi, sp.Si, sp.Shi)
_CIRCULAR = (
    sp.sin,
    sp.cos,
    sp.tan,
    sp.cot,
    sp.sec,
    sp.csc,
    sp.sinh,
    sp.cosh,
    sp.tanh,
    sp.coth,
    sp.sech,
    sp.csch,
)
_VANISHING: dict[object, Callable[[sp.Expr], sp.Expr]] = {
    sp.log: lambda u: u,
    **dict.fromkeys((sp.tan, sp.sec), sp.cos),
    **dict.fromkeys((sp.cot, sp.csc), sp.sin),
    **dict.fromkeys((sp.tanh, sp.sech), sp.cosh),
    **dict.fromkeys((sp.coth, sp.csch), sp.sinh),
    **dict.fromkeys((sp.atan, sp.asinh), lambda u: (u - sp.I) * (u + sp.I)),
    **dict.fromkeys((sp.atanh, sp.asin, sp.acos), lambda u: (u - 1) * (u + 1)),
}
"""A function is singular where this function of its argument is zero, or where the argument is singular."""


class Place(NamedTuple):
    point: sp.Expr | None  # None for a root that has no short formula
    distance: float | None  # None if it depends on parameters


def singular_places(expr: sp.Expr, x: sp.Symbol) -> list[Place]:
    """Without 0 itself."""
    with ctx.workprec(_BITS):
        found = {place for locus in set(_loci(expr, x)) for place in _zeros(locus, x)}
    return [place for place in found if place.point != 0]


def _loci(expr: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    if expr == x or not expr.has(x):
        return
    if expr.is_Pow:
        if not (expr.exp.is_Integer and expr.exp > 0):
            yield expr.base
    elif expr.func in _VANISHING:
        yield _VANISHING[expr.func](expr.args[0])
    elif not isinstance(expr, (sp.Add, sp.Mul, *_ENTIRE)):
        raise Unsupported("the singularities of the function are not known")
    for argument in expr.args:
        yield from _loci(argument, x)


def _zeros(expr: sp.Expr, x: sp.Symbol) -> Iterator[Place]:
    if not expr.has(x) or isinstance(expr, sp.exp):
        return
    if expr.is_Mul or expr.is_Pow:
        # The zeros of a denominator are singular places anyway.
        for factor in expr.args if expr.is_Mul else (expr.base,):
            yield from _zeros(factor, x)
    elif expr.is_rational_function(x):
        yield from _roots(expr.as_numer_denom()[0], x)
    else:
        for simpler in _unwrapped(expr.rewrite(list(_CIRCULAR), sp.exp), x):
            yield from _zeros(simpler, x)


def _roots(expr: sp.Expr, x: sp.Symbol) -> Iterator[Place]:
    poly = polynomial(expr, x)
    if not 0 <= poly.degree <= _LARGEST_DEGREE:
        raise Unsupported("the singularities of the function are not known")
    for factor, _ in poly.factor():
        if (radicals := radical_roots(factor)) is not None:
            yield from (Place(r, None if r.free_symbols else float(abs(ball(r)))) for r in radicals)
        else:
            yield from (Place(root_name(factor, r), float(abs(r))) for r in Embedding().roots(factor))


def _kernels(expr: sp.Expr, x: sp.Symbol) -> set[sp.Expr]:
    """The outermost parts of which the formula is a rational function, besides x."""
    if expr == x or not expr.has(x):
        return set()
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return set().union(*(_kernels(argument, x) for argument in expr.args))
    return {expr}


def _unwrapped(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Formulas with one radical, exponential or logarithm less, that vanish wherever this one does."""
    y, kernels = sp.Dummy("y"), sorted(_kernels(expr, x), key=lambda k: (-sp.count_ops(k), str(k)))
    if not kernels:
        return [expr]
    first = kernels[0]
    if all(k.is_Pow and k.exp.is_Rational for k in kernels):
        degree = sp.ilcm(1, *(k.exp.q for k in kernels if k.base == first.base))
        plain = expr.xreplace({k: y ** (k.exp * degree) for k in kernels if k.base == first.base})
        return [sp.expand(sp.resultant(plain.as_numer_denom()[0], y**degree - first.base, y))]
    if all(isinstance(k, sp.exp) for k in kernels):
        ratios = [sp.cancel(k.exp / first.exp) for k in kernels]
        if all(ratio.is_Rational for ratio in ratios):
            step = sp.gcd_list(ratios)
            plain = expr.xreplace({k: y ** (ratio / step) for k, ratio in zip(kernels, ratios, strict=True)})
            logarithms = [
                sp.expand_complex(sp.log(v)) if v.is_number else sp.log(v)
                for v in _values(plain, y, x)
                if v != 0
            ]
            return [first.exp * step - log - 2 * sp.pi * sp.I * k for log in logarithms for k in _BRANCHES]
    if kernels == [first] and isinstance(first, sp.log):
        return [first.args[0] - sp.exp(value) for value in _values(expr.xreplace({first: y}), y, x)]
    raise Unsupported("the singularities of the function have no formula")


def _values(expr: sp.Expr, y: sp.Symbol, x: sp.Symbol) -> list[sp.Expr]:
    """The zeros of a rational function of y alone."""
    numerator = expr.as_numer_denom()[0]
    if numerator.has(x) or None in (points := [place.point for place in _roots(numerator, y)]):
        raise Unsupported("the singularities of the function have no formula")
    return points
