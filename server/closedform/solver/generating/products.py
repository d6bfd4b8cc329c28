"""The terms of a product of two hypergeometric series, as a single sum (Petkovšek 1991, section 2.5)."""

from __future__ import annotations

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, as_integer, to_sympy
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.generating.series import GeneratingSeries
from closedform.solver.holonomic.products import term_formula
from closedform.solver.holonomic.terms import HypergeometricTerm


def single_sum(series: GeneratingSeries, n: sp.Symbol, k: sp.Symbol) -> sp.Expr | None:
    """The coefficient of x^n, for every n ≥ 0, if the series is one of these times a constant:

    (1 - ax)^e (1 - bx)^f, exp(cx) (1 - ax)^e, exp(cx + dx²), or (1 + bx + cx²)^e.
    """
    if series.operator.order != 1 or not (constant := series.sequence[0]):
        return None
    low, high = series.operator.coeffs
    whole, fractions = RationalFunction(-low, high).partial_fractions()
    if any(multiplicity > 1 for *_, multiplicity in fractions):
        return None
    outside = to_sympy(constant)
    ratios = [RationalFunction((top[0] - QQ.x) / f[0], QQ.x + 1) for top, f, _ in fractions if f.degree == 1]
    ratios += [RationalFunction(whole, QQ.x + 1)] * (whole.degree == 0)
    if len(ratios) == 2 == len(fractions) + bool(whole):
        return outside * sp.Sum(_term(ratios[0], k) * _term(ratios[1], n - k), (k, 0, n))
    if not fractions and whole.degree == 1 and whole[0]:
        powers = to_sympy(whole[0]) ** (n - 2 * k) * to_sympy(whole[1] / 2) ** k
        summand = powers / (sp.factorial(k) * sp.factorial(n - 2 * k))
        return outside * sp.Sum(summand, (k, 0, sp.floor(n / 2)))
    if not whole and len(fractions) == 1:
        top, f, _ = fractions[0]
        if f.degree == 2 and f[1] and top == f.derivative() * (exponent := top[1] / 2):
            return outside * _trinomial_power(f[1] / f[0], 1 / f[0], exponent, n, k)
    return None


def _term(ratio: RationalFunction, index: sp.Expr) -> sp.Expr:
    """Of a series that starts with 1."""
    if ratio.num.degree == 1 and (exponent := as_integer(-ratio.num[0] / ratio.num[1])) is not None:
        if exponent >= 0:
            return sp.binomial(exponent, index) * to_sympy(-ratio.num[1]) ** index
    return term_formula(HypergeometricTerm(RationalFunction.of(1), ratio, 0), index)


def _trinomial_power(b: Element, c: Element, exponent: Element, n: sp.Symbol, k: sp.Symbol) -> sp.Expr:
    """By the binomial theorem, twice."""
    outer = _term(RationalFunction((exponent - QQ.x) * b, QQ.x + 1), n - k)
    return sp.Sum(outer * sp.binomial(n - k, k) * to_sympy(c / b) ** k, (k, 0, sp.floor(n / 2)))
