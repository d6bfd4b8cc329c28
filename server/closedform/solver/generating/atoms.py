"""The named power series from which closed forms are put together, each with a rule for its terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import prod
from typing import Any

import sympy as sp
from flint import fmpq

from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.generating.first_order import arctangent
from closedform.solver.generating.series import Expansion, Ring
from closedform.solver.generating.writing import is_negative, power, square_root

HALF = fmpq(1, 2)


@dataclass(frozen=True, eq=False)
class Atom:
    expr: sp.Expr
    terms: Expansion


def exp_of_integral(rate: RationalFunction) -> Expansion:
    """For a function without a pole at 0, by the recurrence that den·y' = num·y gives."""

    @cache
    def terms(ring: Ring, length: int) -> Any:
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
    def terms(ring: Ring, length: int) -> Any:
        known = integrand(ring, length).coeffs()[int(over_x) :][: length - 1]
        return ring.poly([0, *(c / (n + 1) for n, c in enumerate(known))])

    return terms


def _hypergeometric(
    upper: Sequence[Element], lower: Sequence[Element], scale: Element, step: int, first: int = 0
) -> Expansion:
    """x^first pFq(upper; lower; scale x^step)."""

    @cache
    def terms(ring: Ring, length: int) -> Any:
        values, term, z = [ring.scalar(0)] * length, ring.scalar(1), ring.scalar(scale)
        for k, n in enumerate(range(first, length, step)):
            values[n] = term
            ratio = prod((a + k for a in upper), start=QQ.one) / prod(b + k for b in (*lower, 1))
            term = term * z * ring.scalar(ratio)
        return ring.poly(values)

    return terms


def exponential(rate: Poly, x: sp.Symbol) -> Atom:
    exponent = rate.field.poly([0, *(c / (i + 1) for i, c in enumerate(rate.coeffs()))])
    return Atom(sp.exp(exponent.to_sympy(x)), exp_of_integral(RationalFunction(rate)))


def _signed_root(square: Element) -> tuple[bool, sp.Expr]:
    negative = is_negative(square)
    return negative, square_root(-square if negative else square)


def waves(square: Element, x: sp.Symbol) -> list[Atom]:
    """The solutions of y'' = square·y."""
    negative, w = _signed_root(square)
    even, odd = (sp.cos, sp.sin) if negative else (sp.cosh, sp.sinh)
    return [
        Atom(even(w * x), _hypergeometric([], [HALF], square / 4, 2)),
        Atom(odd(w * x) / w, _hypergeometric([], [3 * HALF], square / 4, 2, 1)),
    ]


def bessel_functions(square: Element, order: int, x: sp.Symbol) -> list[Atom]:
    """Of this order and the next, with the growth of `waves`."""
    negative, w = _signed_root(square)
    bessel = sp.besselj if negative else sp.besseli
    return [
        Atom(
            sp.factorial(nu) * (2 / w) ** nu * bessel(nu, w * x),
            _hypergeometric([], [nu + 1], square / 4, 2, nu),
        )
        for nu in (order, order + 1)
    ]


def elliptic_integrals(scale: Element, step: int, x: sp.Symbol) -> list[Atom]:
    m = to_sympy(scale) * x**step
    return [
        Atom(2 * sp.elliptic_k(m) / sp.pi, _hypergeometric([HALF, HALF], [1], scale, step)),
        Atom(2 * sp.elliptic_e(m) / sp.pi, _hypergeometric([-HALF, HALF], [1], scale, step)),
    ]


def logarithms(factor: Poly, x: sp.Symbol) -> list[Atom]:
    """Integrals of fractions over an irreducible polynomial that is 1 at 0."""
    inverse = power_terms(factor, -1)

    def slope(ring: Ring, length: int) -> Any:
        top = ring.poly([ring.scalar(c) for c in factor.derivative().coeffs()])
        return (top * inverse(ring, length)).truncate(length)

    found = [Atom(sp.log(factor.to_sympy(x)), _integral(slope))]
    return [*found, Atom(arctangent(factor, x), _integral(inverse))] if factor.degree == 2 else found


def polylogarithm(order: int, scale: Element, x: sp.Symbol) -> Atom:
    terms = power_terms(1 - QQ.x * scale, -1)
    for _ in range(order):
        terms = _integral(terms, over_x=True)
    return Atom(sp.polylog(order, to_sympy(scale) * x, evaluate=False), terms)


def radical_integrals(radicand: Poly, x: sp.Symbol) -> list[Atom]:
    """The integrals of 1/√Δ and of (1/√Δ - 1)/x that are not algebraic, for Δ = 1 + bx + cx²."""
    inverse, root, b, c = power_terms(radicand, -HALF), power(radicand, HALF, x), radicand[1], radicand[2]
    line = (QQ.x * b / 2 + 1).to_sympy(x)
    logarithm = sp.log((line + root) / 2) if c else 2 * sp.log((1 + root) / 2)
    found = [Atom(-logarithm, _integral(inverse, over_x=True))]
    if c:
        negative, w = _signed_root(c)
        if b:
            expr = 2 * (sp.atan if negative else sp.atanh)(w * x / (1 + root)) / w
        else:
            expr = (sp.asin if negative else sp.asinh)(w * x) / w
        found.append(Atom(expr, _integral(inverse)))
    return found


def error_function(scale: Element, x: sp.Symbol) -> Atom:
    """The integral of exp(scale x²)."""
    negative, w = _signed_root(scale)
    expr = sp.sqrt(sp.pi) * (sp.erf if negative else sp.erfi)(w * x) / (2 * w)
    return Atom(expr, _hypergeometric([HALF], [3 * HALF], scale, 2, 1))


def sine_integral(square: Element, x: sp.Symbol) -> Atom:
    """The integral of the odd one of `waves`, divided by x."""
    negative, w = _signed_root(square)
    terms = _hypergeometric([HALF], [3 * HALF, 3 * HALF], square / 4, 2, 1)
    return Atom((sp.Si if negative else sp.Shi)(w * x) / w, terms)


def exponential_integral(rate: Element, x: sp.Symbol) -> Atom:
    """The integral of (exp(rate·x) - 1)/x, for a rational rate."""
    c = to_sympy(rate)
    terms = _integral(exp_of_integral(RationalFunction.of(rate)), over_x=True)
    return Atom(sp.Ei(c * x) - sp.log(abs(c) * x) - sp.EulerGamma, terms)
