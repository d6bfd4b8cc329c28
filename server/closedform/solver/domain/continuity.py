"""When an identity that holds for generic parameters holds for particular ones too.

The solver takes every letter but the index for an indeterminate. What it proves carries over to a
whole value of such a letter if both sides are continuous there.
"""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from closedform.solver.holonomic.from_expression import outermost

_ANALYTIC = (sp.exp, sp.log, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.factorial, sp.gamma)


def is_continuous(expr: sp.Expr, letter: sp.Symbol, least: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether it is, wherever it has a value. `least` holds lower bounds of the whole-number letters."""
    if expr.is_Symbol or not expr.has_free(letter):
        return True
    if isinstance(expr, sp.Sum | sp.Product):
        body, (k, low, high) = outermost(expr)
        if low.has(letter) and low.is_finite is not False:
            body, low, high = body.xreplace({k: k + low}), sp.S.Zero, high - low
        return not high.has(letter) and is_continuous(body, letter, {k: low, **least})
    if isinstance(expr, sp.binomial | sp.rf | sp.ff) and expr.args[1].has(letter):
        # Else it is a polynomial. As a quotient of Gamma functions it jumps at a negative upper index.
        if not (isinstance(expr, sp.binomial) and is_natural(expr.args[0], least)):
            return False
    elif not (
        expr.is_Add or expr.is_Mul or isinstance(expr, (sp.Pow, sp.binomial, sp.rf, sp.ff, *_ANALYTIC))
    ):
        return False
    if expr.is_Pow and expr.exp.has(letter) and not _is_nonzero(expr.base, least):
        return False  # 0^m jumps at m = 0
    return all(is_continuous(arg, letter, least) for arg in expr.args)


def _is_nonzero(base: sp.Expr, least: Mapping[sp.Symbol, sp.Expr]) -> bool:
    return bool(base != 0) and not base.free_symbols & set(least)


def is_natural(expr: sp.Expr, least: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether the bounds keep the formula from being negative. Each may hold the letters after it."""
    for letter, bound in least.items():
        expr = expr.xreplace({letter: bound + sp.Dummy(nonnegative=True)})
    return bool(sp.expand(expr).is_nonnegative)


def has_hidden_signs(expr: sp.Expr) -> bool:
    """Whether roots of parameters may be related in a way that depends on their signs, as √(a²) and a are."""
    radicands = {
        power.base
        for power in expr.atoms(sp.Pow)
        if power.base.free_symbols
        and not all(t.as_coeff_Mul()[0].is_Integer for t in sp.Add.make_args(power.exp))
    }
    if len(radicands) != 1:
        return bool(radicands)
    (radicand,) = radicands
    return not radicand.is_polynomial() or any(e > 1 for _, e in sp.sqf_list(radicand)[1])
