"""The named power series from which closed forms are put together, each with a rule for its terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from math import prod
from typing import Any

import sympy as sp
from flint import fmpq

from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.generating.first_order import arctangent
from closedform.solver.generating.series import Expansion, SeriesRing
from closedform.solver.generating.writing import power, signed_root

HALF = fmpq(1, 2)


@dataclass(frozen=True, eq=False)
class Atom:
    """A named power series, such as log(1 - x). Its formula is written only if a relation holds it."""

    formula: Callable[[sp.Symbol], sp.Expr]
    terms: Expansion


def exp_of_integral(rate: RationalFunction) -> Expansion:
    """For a function without a pole at 0, by the recurrence that den·y' = num·y gives."""

    @cache
    def terms(ring: SeriesRing, length: int) -> Any:
        num, den = ([ring.scalar(c) for c in p.coeffs()] for p in (rate.num, rate.den))
        values, zero = [ring.scalar(1)], ring.scalar(0)
        for n in range(length - 1):
            right = sum((c * values[n - i] for i, c in enumerate(num[: n + 1])), zero)
            left = sum((c * values[n - i] * (n - i) for i, c in enumerate(den[1 : n + 1])), zero)
            values.append((right - left) / (den[0] * (n + 1)))
        return ring.poly(values)

    return terms


def power_terms(base: Poly, exponent: Element) -> Expansion:
    return exp_of_integral(RationalFunction(base.derivative() * exponent, base))


def _integral(integrand: Expansion, over_x: bool = False) -> Expansion:
    """From 0: of the series g, or of (g - g(0))/x."""

    @cache
    def terms(ring: SeriesRing, length: int) -> Any:
        known = integrand(ring, length).coeffs()[int(over_x) :][: length - 1]
        return ring.poly([0, *(c / (n + 1) for n, c in enumerate(known))])

    return terms


def _hypergeometric(
    upper: Sequence[Element], lower: Sequence[Element], scale: Element, step: int, first: int = 0
) -> Expansion:
    """x^first pFq(upper; lower; scale x^step)."""

    @cache
    def terms(ring: SeriesRing, length: int) -> Any:
        values, term, z = [ring.scalar(0)] * length, ring.scalar(1), ring.scalar(scale)
        for k, n in enumerate(range(first, length, step)):
            values[n] = term
            ratio = prod((a + k for a in upper), start=QQ.one) / prod(b + k for b in (*lower, 1))
            term = term * z * ring.scalar(ratio)
        return ring.poly(values)

    return terms


def exponential(rate: Poly) -> Atom:
    return Atom(lambda x: sp.exp(rate.integral().to_sympy(x)), exp_of_integral(RationalFunction(rate)))


def waves(square: Element) -> list[Atom]:
    """The solutions of y'' = square·y."""
    negative, w = signed_root(square)
    even, odd = (sp.cos, sp.sin) if negative else (sp.cosh, sp.sinh)
    return [
        Atom(lambda x: even(w * x), _hypergeometric([], [HALF], square / 4, 2)),
        Atom(lambda x: odd(w * x) / w, _hypergeometric([], [3 * HALF], square / 4, 2, 1)),
    ]


def bessel_functions(square: Element, order: int) -> list[Atom]:
    """The Bessel functions of this order and the next, at the argument of `waves`."""
    negative, w = signed_root(square)
    bessel = sp.besselj if negative else sp.besseli

    def formula(nu: int, x: sp.Symbol) -> sp.Expr:
        return sp.factorial(nu) * (2 / w) ** nu * bessel(nu, w * x)

    orders = (order, order + 1)
    return [Atom(partial(formula, nu), _hypergeometric([], [nu + 1], square / 4, 2, nu)) for nu in orders]


def elliptic_integrals(scale: Element, step: int) -> list[Atom]:
    c = to_sympy(scale)
    return [
        Atom(
            lambda x: 2 * sp.elliptic_k(c * x**step) / sp.pi, _hypergeometric([HALF, HALF], [1], scale, step)
        ),
        Atom(
            lambda x: 2 * sp.elliptic_e(c * x**step) / sp.pi, _hypergeometric([-HALF, HALF], [1], scale, step)
        ),
    ]


def logarithms(factor: Poly) -> list[Atom]:
    """Integrals of fractions over an irreducible polynomial that is 1 at 0."""
    inverse = power_terms(factor, -1)

    def slope(ring: SeriesRing, length: int) -> Any:
        top = ring.poly([ring.scalar(c) for c in factor.derivative().coeffs()])
        return (top * inverse(ring, length)).truncate(length)

    found = [Atom(lambda x: sp.log(factor.to_sympy(x)), _integral(slope))]
    return (
        [*found, Atom(lambda x: arctangent(factor, x), _integral(inverse))] if factor.degree == 2 else found
    )


def polylogarithm(order: int, scale: Element) -> Atom:
    terms = power_terms(1 - QQ.x * scale, -1)
    for _ in range(order):
        terms = _integral(terms, over_x=True)
    return Atom(lambda x: sp.polylog(order, to_sympy(scale) * x, evaluate=False), terms)


def radical_integrals(radicand: Poly) -> list[Atom]:
    """The integrals of 1/√Δ and of (1/√Δ - 1)/x that are not algebraic, for Δ = 1 + bx + cx²."""
    inverse, root, b, c = (
        power_terms(radicand, -HALF),
        partial(power, radicand, HALF),
        radicand[1],
        radicand[2],
    )

    def logarithm(x: sp.Symbol) -> sp.Expr:
        line = (QQ.x * b / 2 + 1).to_sympy(x)
        return -(sp.log((line + root(x)) / 2) if c else 2 * sp.log((1 + root(x)) / 2))

    def arc(x: sp.Symbol) -> sp.Expr:
        negative, w = signed_root(c)
        if b:
            return 2 * (sp.atan if negative else sp.atanh)(w * x / (1 + root(x))) / w
        return (sp.asin if negative else sp.asinh)(w * x) / w

    found = [Atom(logarithm, _integral(inverse, over_x=True))]
    return [*found, Atom(arc, _integral(inverse))] if c else found


def error_function(scale: Element) -> Atom:
    """The integral of exp(scale x²)."""
    negative, w = signed_root(scale)
    terms = _hypergeometric([HALF], [3 * HALF], scale, 2, 1)
    return Atom(lambda x: sp.sqrt(sp.pi) * (sp.erf if negative else sp.erfi)(w * x) / (2 * w), terms)


def sine_integral(square: Element) -> Atom:
    """The integral of the odd one of `waves`, divided by x."""
    negative, w = signed_root(square)
    terms = _hypergeometric([HALF], [3 * HALF, 3 * HALF], square / 4, 2, 1)
    return Atom(lambda x: (sp.Si if negative else sp.Shi)(w * x) / w, terms)


def exponential_integral(rate: Element) -> Atom:
    """The integral of (exp(rate·x) - 1)/x, for a rational rate."""
    c = to_sympy(rate)
    terms = _integral(exp_of_integral(RationalFunction.of(rate)), over_x=True)
    return Atom(lambda x: sp.Ei(c * x) - sp.log(abs(c) * x) - sp.EulerGamma, terms)
