"""Whether a formula keeps away from zero throughout a region. False means only that it was not shown."""

from __future__ import annotations

from math import comb

import sympy as sp

from closedform.solver.domain.regions import Region, linear_terms

_MOST_OPERATIONS = 60
_HIGHEST_DEGREE = 30
_MOST_MONOMIALS = 1000
_ROOT_WIDTH = sp.Rational(1, 10**6)


def is_nonzero(expr: sp.Expr, region: Region) -> bool:
    """Wherever it has a value."""
    if not expr.free_symbols:
        return expr.is_zero is False
    if expr.is_Mul:
        return all(is_nonzero(factor, region) for factor in expr.args)
    if expr.is_Pow or isinstance(expr, sp.Abs):
        return bool(expr.is_Pow and expr.exp.is_negative) or is_nonzero(expr.args[0], region)
    if isinstance(expr, sp.exp | sp.factorial | sp.factorial2 | sp.gamma):
        return True
    if isinstance(expr, sp.binomial):
        top, bottom = expr.args
        return region.has_nonnegative(bottom) and region.has_nonnegative(top - bottom)
    if isinstance(expr, sp.rf):
        return region.has_positive(expr.args[0]) and region.has_nonnegative(expr.args[1])
    if isinstance(expr, sp.log):
        return is_nonzero(expr.args[0] - 1, region)
    if isinstance(expr, sp.fibonacci | sp.harmonic):
        return region.has_positive(expr.args[0])
    if isinstance(expr, sp.Product) and len(expr.limits) == 1:
        k, low, high = expr.limits[0]
        inside = region.with_integer(k).where(k >= low, k <= high)
        return high.is_finite is not False and is_nonzero(expr.function, inside)
    if linear_terms(expr) is not None:
        return region.where(sp.Eq(expr, 0, evaluate=False)).is_empty
    return is_small(expr) and _sum_is_nonzero(expr, region)


def is_small(expr: sp.Expr) -> bool:
    """Whether it is cheap to multiply out and to factor."""
    powers = (power for power in expr.atoms(sp.Pow) if power.base.free_symbols)
    degree = int(sum(abs(power.exp.as_coeff_Add(rational=True)[0]) for power in powers))
    parts = len(expr.free_symbols) + len(expr.atoms(sp.Function))
    return (
        not expr.has(sp.Sum, sp.Product, sp.Integral)
        and sp.count_ops(expr) <= _MOST_OPERATIONS
        and degree <= _HIGHEST_DEGREE
        and comb(degree + parts, parts) <= _MOST_MONOMIALS
    )


def _sum_is_nonzero(expr: sp.Expr, region: Region) -> bool:
    if any(isinstance(c, sp.Ne) and expr in (c.lhs - c.rhs, c.rhs - c.lhs) for c in region.conditions):
        return True
    if _has_one_sign(expr, region):
        return True
    numerator = sp.together(expr).as_numer_denom()[0]
    if not numerator.is_polynomial():
        return numerator != expr and not numerator.is_Add and is_nonzero(numerator, region)
    if not numerator.free_symbols or not all(c.is_Rational for c in sp.Poly(numerator).coeffs()):
        return is_nonzero(numerator, region) if numerator.is_number else _has_one_sign(numerator, region)
    return all(_irreducible_is_nonzero(factor, region) for factor, _ in sp.factor_list(numerator)[1])


def _irreducible_is_nonzero(factor: sp.Expr, region: Region) -> bool:
    if linear_terms(factor) is not None:
        return is_nonzero(factor, region)
    x, *others = factor.free_symbols
    if others or not sp.Poly(factor, x).domain.is_Numerical:
        return _has_one_sign(factor, region)
    if x in region.integers:
        return True
    roots = sp.Poly(factor, x).intervals(eps=_ROOT_WIDTH)
    return all(region.where(x >= low, x <= high).is_empty for (low, high), _ in roots)


def with_ranges(expr: sp.Expr, region: Region) -> sp.Expr:
    """In new letters, of which SymPy knows what the region says of the old ones from below."""
    new = {}
    for letter in expr.free_symbols:
        if letter in region.integers and (least := region.least(letter)) is not None:
            new[letter] = least + sp.Dummy(integer=True, nonnegative=True)
        elif letter not in region.integers and region.has_positive(letter):
            new[letter] = sp.Dummy(positive=True)
    return expr.xreplace(new)


def _has_one_sign(expr: sp.Expr, region: Region) -> bool:
    shifted = sp.expand(with_ranges(expr, region))
    # A power such as 2^n is 1 and something that is not negative.
    growing = (p for p in shifted.atoms(sp.Pow) if p.base.is_Rational and p.base > 1 and p.exp.is_nonnegative)
    shifted = shifted.xreplace({p: 1 + sp.Dummy(nonnegative=True) for p in growing if p.free_symbols})
    shifted = sp.expand(shifted)
    return bool(shifted.is_positive or shifted.is_negative)


def is_generically_nonzero(expr: sp.Expr, region: Region) -> bool:
    """Whether at each choice of the whole numbers it is not zero as a function of the other letters."""
    if is_nonzero(expr, region):
        return True
    if expr.is_Mul or expr.is_Pow:
        return all(
            is_generically_nonzero(part, region) for part in (expr.args if expr.is_Mul else [expr.base])
        )
    parameters = sorted(expr.free_symbols - region.integers, key=str)
    if not parameters or not is_small(expr):
        return False
    numerator = sp.together(expr).as_numer_denom()[0]
    if numerator.is_polynomial(*parameters) is not True:
        return False
    return any(is_nonzero(c, region) for c in sp.Poly(numerator, *parameters).coeffs())
