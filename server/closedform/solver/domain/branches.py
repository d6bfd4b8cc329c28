"""Whether a formula that equals a power series for small x > 0 still does at x = 1.

It does if no argument of a many-valued function meets a branch point or a cut on the way.
"""

from __future__ import annotations

from collections.abc import Collection

import sympy as sp

_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.erf, sp.erfi, sp.Si, sp.Shi)
_CUT_FROM_ZERO = (sp.log, sp.Ei, sp.Ci, sp.Chi, sp.besselj, sp.besseli)
_CUT_OUTSIDE_THE_DISC = (
    sp.asin,
    sp.acos,
    sp.atan,
    sp.asinh,
    sp.atanh,
    sp.polylog,
    sp.elliptic_k,
    sp.elliptic_e,
)


def is_small(ratio: sp.Expr) -> sp.Expr:
    """The condition |ratio| < 1."""
    num, den = ratio.as_numer_denom()
    return sp.Abs(num) < sp.Abs(den)


def stays_on_its_branch(formula: sp.Expr, x: sp.Symbol, conditions: Collection[sp.Expr]) -> bool:
    """True only if that is proved for 0 < x < 1, where the parameters meet the conditions."""

    def in_the_disc(z: sp.Expr) -> bool:
        scale, power = z.as_coeff_exponent(x)
        if scale.has(x) or not power.is_positive:
            return False
        return is_small(scale) in conditions or (sp.Abs(scale) <= 1) == sp.true

    def off_the_cut(z: sp.Expr) -> bool:
        is_on_a_ray = not z.as_coeff_exponent(x)[0].has(x)
        return is_on_a_ray or in_the_disc(sp.expand(z - 1)) or _keeps_its_sign(z, x)

    def is_safe(part: sp.Expr) -> bool:
        if part.is_Pow:
            return bool(part.exp.is_Integer) or off_the_cut(part.base)
        if isinstance(part, _CUT_FROM_ZERO):
            return off_the_cut(part.args[-1])
        if isinstance(part, _CUT_OUTSIDE_THE_DISC):
            return in_the_disc(part.args[-1])
        return isinstance(part, _ENTIRE)

    parts = formula.atoms(sp.Pow, sp.Function, sp.RootSum)
    return all(is_safe(part) for part in parts if part.has(x))


def _keeps_its_sign(z: sp.Expr, x: sp.Symbol) -> bool:
    if z.free_symbols != {x} or not z.is_rational_function(x):
        return False
    poly = sp.Poly(sp.Mul(*z.as_numer_denom()), x)
    if not (poly.domain.is_ZZ or poly.domain.is_QQ):
        return False
    return bool(poly.sqf_part().count_roots(0, 1) == sum(poly.eval(end) == 0 for end in (0, 1)))
