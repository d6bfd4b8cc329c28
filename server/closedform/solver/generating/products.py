"""The terms of a product of two hypergeometric series, as a single sum (Petkovšek 1991, section 2.5)."""

from __future__ import annotations

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, as_integer, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.generating.atoms import HALF
from closedform.solver.generating.series import GeneratingSeries


def single_sum(series: GeneratingSeries, n: sp.Symbol, k: sp.Symbol) -> sp.Expr | None:
    """The coefficient of x^n, for every n ≥ 0, if the series is one of these times a constant:

    (1 - ax)^e (1 - bx)^f, exp(cx) (1 - ax)^e, exp(cx + dx²), or (1 + bx + cx²)^e.
    """
    if series.operator.order != 1 or not (constant := series.sequence[0]):
        return None
    whole, fractions = series.operator.ratio.partial_fractions()
    if any(multiplicity > 1 for *_, multiplicity in fractions):
        return None
    linear = [(top[0], -1 / f[0]) for top, f, _ in fractions if f.degree == 1]
    if len(linear) == len(fractions) == 2 and not whole:
        summand, last = _binomial_term(*linear[0], k) * _binomial_term(*linear[1], n - k), n
    elif len(linear) == len(fractions) == 1 and whole.degree == 0:
        summand, last = _binomial_term(*linear[0], k) * _exponential_term(whole[0], n - k), n
    elif not fractions and whole.degree == 1 and whole[0]:
        summand = _exponential_term(whole[0], n - 2 * k) * _exponential_term(whole[1] / 2, k)
        last = sp.floor(n / 2)
    elif not whole and len(fractions) == 1 and (trinomial := _trinomial_term(*fractions[0][:2], n, k)):
        summand, last = trinomial, sp.floor(n / 2)
    else:
        return None
    outside, inside = sp.powsimp(summand, combine="exp").as_independent(k, as_Add=False)
    # SymPy writes 4^n as 2^(2n).
    outside = outside.replace(lambda e: e == 2 ** (-2 * n), lambda _: 4**-n)
    return to_sympy(constant) * outside * sp.Sum(inside, (k, 0, last))


def _exponential_term(rate: Element, index: sp.Expr) -> sp.Expr:
    return to_sympy(rate) ** index / sp.factorial(index)


def _binomial_term(exponent: Element, scale: Element, index: sp.Expr) -> sp.Expr:
    """Of (1 - scale·x)^exponent."""
    if exponent in (-HALF, -1):
        middle = sp.binomial(2 * index, index) * 4**-index if exponent != -1 else 1
        return middle * to_sympy(scale) ** index
    if (whole := as_integer(exponent)) is not None and whole < 0:
        return sp.binomial(index - whole - 1, index) * to_sympy(scale) ** index
    return sp.binomial(to_sympy(exponent), index) * to_sympy(-scale) ** index


def _trinomial_term(top: Poly, f: Poly, n: sp.Symbol, k: sp.Symbol) -> sp.Expr | None:
    """Of the power of f whose logarithmic derivative is top/f, by the binomial theorem taken twice."""
    if f.degree != 2 or not f[1] or top != f.derivative() * (exponent := top[1] / 2):
        return None
    powers = to_sympy(-f[1] / f[0]) ** (n - 2 * k) * to_sympy(-1 / f[0]) ** k
    return _binomial_term(exponent, QQ.one, n - k) * sp.binomial(n - k, k) * powers
