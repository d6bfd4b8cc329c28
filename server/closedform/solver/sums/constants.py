"""Sums and products of a rational function over all k ≥ first, by Hurwitz's zeta function and Gamma.

Shifts and reflection (DLMF 5.5) and Gauss's digamma theorem (DLMF 5.4.19) make the values elementary.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from math import factorial, prod

import sympy as sp

from closedform.core.limits import DEGREE, ORDER
from closedform.solver.algebra.border import element, rising
from closedform.solver.algebra.fields import QQ, Element, as_integer, field_of, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import lowered, radical_roots
from closedform.solver.errors import Unsupported

LARGE = sp.Dummy("H")
"""The harmonic number of the upper bound, in the value of a sum that diverges like it."""


def split(function: RationalFunction, poly: Poly) -> RationalFunction:
    """The function over a field in which the polynomial has only linear factors."""
    field = function.field
    for factor, _ in poly.factor():
        if factor.degree > 1:
            if factor.degree > 4 or (roots := radical_roots(factor)) is None:
                raise Unsupported("a denominator's roots are not simple radicals")
            field = field.holding(*map(element, roots))
    return function.over(field)


def _reduced(z: Element) -> tuple[Element, int]:
    """(w, h) with z = w + h, and the rational part of w in (0, 1]."""
    steps = int(field_of(z).rational_part(z).ceil()) - 1
    DEGREE.check(abs(steps))
    return z - steps, steps


def rational_series(function: RationalFunction, first: int) -> sp.Expr:
    """Σ function(k) from k = first to a large bound, but for what tends to zero."""
    whole, fractions = split(function, function.den).partial_fractions()
    if whole:
        raise Unsupported("the series diverges")
    weights: dict[tuple[int, Element], Element] = defaultdict(int)
    rest = QQ.zero
    for numerator, factor, power in fractions:
        z, steps = _reduced(factor[0] + first)
        weights[power, z] += numerator[0]
        rest -= numerator[0] * _run(z, steps, power)
    parts = []
    while weights:
        (power, z), weight = weights.popitem()
        mirror, steps = _reduced(1 - z)
        if weight and weights.get((power, mirror)) == weight * (-1) ** power:
            rest += weights.pop((power, mirror)) * _run(mirror, steps, power)
            parts.append(to_sympy(weight) * _bilateral(power, to_sympy(z)))
        elif weight:
            parts.append(to_sympy(weight) * _hurwitz(power, to_sympy(z)))
    return sp.Add(to_sympy(lowered(rest)), *parts)


def _run(z: Element, steps: int, power: int) -> Element:
    """ζ(power, z) - ζ(power, z + steps)."""
    terms = ((z + i) ** -power for i in range(min(steps, 0), max(steps, 0)))
    return sum(terms, QQ.zero) * (1 if steps > 0 else -1)


def _bilateral(power: int, z: sp.Expr) -> sp.Expr:
    """Σ (z + k)^-power over all integers k: a polynomial in cot πz."""
    poly = QQ.x
    for _ in range(power - 1):
        poly = poly.derivative() * (QQ.x**2 + 1)
    return sp.pi**power * poly.to_sympy(sp.cot(sp.expand(sp.pi * z))) / factorial(power - 1)


def _hurwitz(power: int, z: sp.Expr) -> sp.Expr:
    """Σ (z + k)^-power over k ≥ 0."""
    if power == 1:
        return LARGE - _harmonic_before(z)
    if z.is_Rational and z.q in (1, 2, 3, 4, 6):
        primitive = (
            z.q**power * prod(1 - sp.Rational(1, p**power) for p in sp.primefactors(z.q)) * sp.zeta(power)
        )
        if z.q <= 2:
            return primitive
        if power % 2:
            return (primitive + _bilateral(power, z)) / 2
        if (power, z.q) == (2, 4):
            return sp.pi**2 + 8 * sp.Catalan * (2 - z.p)
    if z.free_symbols:
        return sp.zeta(power) - sp.harmonic(z - 1, power)
    return (-1) ** power * sp.polygamma(power - 1, z, evaluate=False) / factorial(power - 1)


def _harmonic_before(z: sp.Expr) -> sp.Expr:
    """ψ(z) + γ."""
    if z == 1:
        return sp.S.Zero
    if z.free_symbols:
        return sp.harmonic(z - 1)
    if not z.is_Rational:
        return sp.polygamma(0, z, evaluate=False) + sp.EulerGamma
    ORDER.check(z.q)
    logs = (2 * sp.cos(2 * sp.pi * j * z) * _log(sp.sin(sp.pi * j / z.q)) for j in range(1, (z.q + 1) // 2))
    return sp.Add(-_log(sp.Integer(2 * z.q)), -sp.pi * sp.cot(sp.pi * z) / 2, *logs)


def _log(value: sp.Expr) -> sp.Expr:
    """By the logarithms of primes, where the square is rational."""
    if not (square := value**2).is_Rational:
        return sp.log(value)
    return sp.Add(*(e * sp.log(p) / 2 for p, e in sp.factorrat(square).items()))


def rational_product(function: RationalFunction, first: int) -> sp.Expr:
    """Π function(k) over k ≥ first, for a function without zeros and poles there."""
    num, den = function.num, function.den
    if function.degree or num.leading != 1 or (num - den).degree >= den.degree - 1 >= 0:
        raise Unsupported("the product does not converge to a nonzero value")
    function = split(function, num * den)
    sides = ((function.num, -1), (function.den, 1))
    return gamma_product((first - root, sign * times) for poly, sign in sides for root, times in poly.roots())


def gamma_product(gammas: Iterable[tuple[Element, int]]) -> sp.Expr:
    """Π Γ(z)^e for the pairs (z, e)."""
    pairs = list(gammas)
    field = QQ.holding(*(z for z, _ in pairs))
    exponents: Counter[Element] = Counter()
    scale, parts = field.one, []
    for z, exponent in pairs:
        if (whole := as_integer(z)) is not None and whole <= 0:
            if exponent > 0:
                raise Unsupported("a Gamma function has a pole")
            return sp.S.Zero
        base, steps = _reduced(field(z))
        exponents[base] += exponent
        scale *= rising(base, steps) ** exponent
    for z in list(exponents):
        mirror, steps = _reduced(1 - z)
        if mirror != z and exponents[z] * exponents[mirror] > 0:
            times = min(exponents[z], exponents[mirror], key=abs)
            exponents.subtract({z: times, mirror: times})
            scale /= rising(mirror, steps) ** times
            parts.append((sp.pi / sp.sin(sp.expand(sp.pi * to_sympy(z)))) ** times)
    parts += [sp.gamma(sp.expand(to_sympy(z))) ** exponent for z, exponent in exponents.items()]
    return sp.Mul(to_sympy(lowered(scale)), *parts)
