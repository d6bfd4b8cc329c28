"""What is known of each named function, as data for expansions and differential equations.

The branches are the principal ones of the NIST Digital Library of Mathematical Functions.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy import EulerGamma, Expr, I, S, cos, cosh, exp, gamma, hyper, log, pi, sin, sinh, sqrt

from closedform.solver.errors import Unsupported

Rule = Callable[..., Expr]

HALF = S.Half

Z = sp.Dummy("z")
"""The last argument of a function."""


@lru_cache(maxsize=256)
def instance(rule: Callable[..., Any], parameters: tuple[Any, ...]) -> Any:
    """An entry of a table, with its last argument left as Z."""
    return rule(*parameters, Z)


SYNONYMS: dict[Any, Rule] = {
    sp.tan: lambda z: sin(z) / cos(z),
    sp.cot: lambda z: cos(z) / sin(z),
    sp.sec: lambda z: 1 / cos(z),
    sp.csc: lambda z: 1 / sin(z),
    sp.tanh: lambda z: sinh(z) / cosh(z),
    sp.coth: lambda z: cosh(z) / sinh(z),
    sp.sech: lambda z: 1 / cosh(z),
    sp.csch: lambda z: 1 / sinh(z),
    sp.sinc: lambda z: sin(z) / z,
    sp.acos: lambda z: pi / 2 - sp.asin(z),
    sp.acot: lambda z: sp.atan(1 / z),
    sp.asec: lambda z: sp.acos(1 / z),
    sp.acsc: lambda z: sp.asin(1 / z),
    sp.acoth: lambda z: sp.atanh(1 / z),
    sp.asech: lambda z: sp.acosh(1 / z),
    sp.acsch: lambda z: sp.asinh(1 / z),
    sp.erfc: lambda z: 1 - sp.erf(z),
    sp.factorial: lambda z: gamma(z + 1),
    sp.beta: lambda a, b: gamma(a) * gamma(b) / gamma(a + b),
    sp.binomial: lambda a, k: sp.ff(a, k) / sp.factorial(k),
    sp.ff: lambda a, k: gamma(a + 1) / gamma(a - k + 1),
    sp.rf: lambda a, k: gamma(a + k) / gamma(a),
    sp.lowergamma: lambda a, z: z**a / a * hyper([a], [a + 1], -z),
    sp.uppergamma: lambda a, z: gamma(a) - sp.lowergamma(a, z),
}
"""Functions that are written by others everywhere."""

LOGARITHMIC: dict[Any, Rule] = {
    sp.asin: lambda z: -I * log(I * z + sqrt(1 - z**2)),
    sp.atan: lambda z: -I * log((1 + I * z) / sqrt(1 + z**2)),
    sp.asinh: lambda z: log(z + sqrt(1 + z**2)),
    sp.acosh: lambda z: log(z + sqrt(z - 1) * sqrt(z + 1)),
    sp.atanh: lambda z: (log(1 + z) - log(1 - z)) / 2,
}

DERIVATIVES: dict[Any, Rule] = {
    sp.asin: lambda z: 1 / sqrt(1 - z**2),
    sp.atan: lambda z: 1 / (1 + z**2),
    sp.asinh: lambda z: 1 / sqrt(1 + z**2),
    sp.acosh: lambda z: 1 / (sqrt(z - 1) * sqrt(z + 1)),
    sp.atanh: lambda z: 1 / (1 - z**2),
    sp.erf: lambda z: 2 * exp(-(z**2)) / sqrt(pi),
    sp.erfi: lambda z: 2 * exp(z**2) / sqrt(pi),
    sp.Ei: lambda z: exp(z) / z,
    sp.Si: lambda z: sin(z) / z,
    sp.Ci: lambda z: cos(z) / z,
    sp.Shi: lambda z: sinh(z) / z,
    sp.Chi: lambda z: cosh(z) / z,
}
"""Functions that are integrals of simpler ones."""


def derivative(function: Any, parameters: tuple[Any, ...]) -> Expr:
    """Of a function in DERIVATIVES, or of a polylogarithm, in Z."""
    if function is not sp.polylog:
        return instance(DERIVATIVES[function], parameters)
    if not (parameters[0].is_Integer and parameters[0] > 1):
        raise Unsupported("the polylogarithm's order is not a whole number")
    return sp.polylog(parameters[0] - 1, Z) / Z if parameters[0] > 2 else -log(1 - Z) / Z


def description(expr: Expr) -> str:
    """What to call a part of a formula that has the variable in a place where no method reaches."""
    if isinstance(expr, sp.Sum | sp.Product):
        return f"a {type(expr).__name__.lower()} with no fixed number of terms"
    if isinstance(expr, sp.Piecewise):
        return "cases that depend on a parameter"
    return f"{'a parameter of ' if expr.is_Function else ''}{expr.func.__name__}"


def integral_parts(integral: Expr, variable: sp.Symbol) -> tuple[Expr, Expr | None, Expr]:
    """The integrand in Z and the bounds. An indefinite integral has no lower bound."""
    bound, *ends = integral.limits[-1]
    inner = integral.limits[:-1]
    integrand = (sp.Integral(integral.function, *inner) if inner else integral.function).subs(bound, Z)
    if variable != Z and variable in integrand.free_symbols:
        raise Unsupported("the variable occurs under the integral sign")
    return (integrand, *ends) if len(ends) == 2 else (integrand, None, ends[0] if ends else bound)


def _bessel_at_zero(sign: int) -> Rule:
    return lambda nu, z: (z / 2) ** nu / gamma(nu + 1) * hyper([], [nu + 1], sign * z**2 / 4)


AT_ZERO: dict[Any, Rule] = {
    sp.Ei: lambda z: EulerGamma + log(z**2) / 2 + z * hyper([1, 1], [2, 2], z),
    sp.Ci: lambda z: EulerGamma + log(z) - z**2 / 4 * hyper([1, 1], [2, 2, 3 * HALF], -(z**2) / 4),
    sp.Chi: lambda z: EulerGamma + log(z) + z**2 / 4 * hyper([1, 1], [2, 2, 3 * HALF], z**2 / 4),
    sp.besselj: _bessel_at_zero(-1),
    sp.besseli: _bessel_at_zero(1),
    sp.bessely: lambda nu, z: (sp.besselj(nu, z) * cos(pi * nu) - sp.besselj(-nu, z)) / sin(pi * nu),
    sp.besselk: lambda nu, z: pi / 2 * (sp.besseli(-nu, z) - sp.besseli(nu, z)) / sin(pi * nu),
    sp.laguerre: lambda n, z: hyper([-n], [1], z),
    sp.assoc_laguerre: lambda n, a, z: sp.binomial(n + a, n) * hyper([-n], [a + 1], z),
    sp.elliptic_k: lambda m: pi / 2 * hyper([HALF, HALF], [1], m),
    sp.elliptic_e: lambda m: pi / 2 * hyper([-HALF, HALF], [1], m),
}
"""Forms for a small argument. Bessel's Y and K of whole order are limits of theirs."""

AT_INFINITY: dict[Any, Rule] = {
    sp.atan: lambda z: pi / 2 * z / sqrt(z**2) - sp.atan(1 / z),
    sp.erf: lambda z: z / sqrt(z**2) - exp(-(z**2)) / (z * sqrt(pi)) * hyper([1, HALF], [], -1 / z**2),
    sp.erfc: lambda z: exp(-(z**2)) / (z * sqrt(pi)) * hyper([1, HALF], [], -1 / z**2),
    sp.erfi: lambda z: exp(z**2) / (z * sqrt(pi)) * hyper([1, HALF], [], 1 / z**2),
    sp.Ei: lambda z: exp(z) / z * hyper([1, 1], [], 1 / z),
    sp.besselk: lambda nu, z: sqrt(pi / 2) / sqrt(z) * exp(-z) * hyper([HALF + nu, HALF - nu], [], -HALF / z),
    sp.besseli: lambda nu, z: exp(z) / sqrt(2 * pi) / sqrt(z) * hyper([HALF + nu, HALF - nu], [], HALF / z),
}
"""Forms for a large real argument, a positive one for erfc, I and K. A 2F0 is asymptotic."""


def _hypergeometric(upper: Any, lower: Any, z: Expr) -> list[Expr]:
    """θ ∏(θ + b - 1) - z ∏(θ + a), divided by z, with θ^k = Σ S(k, j) z^j D^j."""
    theta = sp.Dummy()
    left = sp.Poly(theta * sp.prod(theta + b - 1 for b in lower), theta)
    right = sp.Poly(sp.prod(theta + a for a in upper), theta)
    stirling = sp.functions.combinatorial.numbers.stirling
    order = max(left.degree(), right.degree())
    return [
        sum(stirling(k, j) * (left.nth(k) * z ** (j - 1) - right.nth(k) * z**j) for k in range(j, order + 1))
        for j in range(order + 1)
    ]


EQUATIONS: dict[Any, Callable[..., list[Expr]]] = {
    sp.besselj: lambda nu, z: [z**2 - nu**2, z, z**2],
    sp.bessely: lambda nu, z: [z**2 - nu**2, z, z**2],
    sp.besseli: lambda nu, z: [-(z**2) - nu**2, z, z**2],
    sp.besselk: lambda nu, z: [-(z**2) - nu**2, z, z**2],
    sp.airyai: lambda z: [-z, S.Zero, S.One],
    sp.airybi: lambda z: [-z, S.Zero, S.One],
    sp.elliptic_k: lambda m: [-HALF / 2, 1 - 2 * m, m * (1 - m)],
    sp.elliptic_e: lambda m: [HALF / 2, 1 - m, m * (1 - m)],
    sp.legendre: lambda n, z: [n * (n + 1), -2 * z, 1 - z**2],
    sp.chebyshevt: lambda n, z: [n**2, -z, 1 - z**2],
    sp.chebyshevu: lambda n, z: [n * (n + 2), -3 * z, 1 - z**2],
    sp.gegenbauer: lambda n, a, z: [n * (n + 2 * a), -(2 * a + 1) * z, 1 - z**2],
    sp.jacobi: lambda n, a, b, z: [n * (n + a + b + 1), b - a - (a + b + 2) * z, 1 - z**2],
    sp.hermite: lambda n, z: [2 * n, -2 * z, S.One],
    sp.laguerre: lambda n, z: [n, 1 - z, z],
    sp.assoc_laguerre: lambda n, a, z: [n, a + 1 - z, z],
    hyper: _hypergeometric,
}
"""The coefficients of y, y', ... in the differential equation in the last argument."""

BESSEL_STEP: dict[Any, tuple[int, int]] = {
    sp.besselj: (-1, 1),
    sp.bessely: (-1, 1),
    sp.besseli: (1, 1),
    sp.besselk: (-1, -1),
}
"""The signs in f_(ν+1) = ±(f_ν' - ν f_ν/z) and f_(ν-1) = ±(f_ν' + ν f_ν/z)."""

BESSEL_OF_ORDER_HALF: dict[Any, Rule] = {
    sp.besselj: lambda z: sqrt(2 / pi) * sin(z) / sqrt(z),
    sp.bessely: lambda z: -sqrt(2 / pi) * cos(z) / sqrt(z),
    sp.besseli: lambda z: sqrt(2 / pi) * sinh(z) / sqrt(z),
    sp.besselk: lambda z: sqrt(pi / 2) * exp(-z) / sqrt(z),
}

BY_DERIVATIVE: dict[Any, Callable[[Expr], tuple[Expr, Expr, Expr]]] = {
    sp.elliptic_e: lambda m: (sp.elliptic_k(m), 1 - m, 2 * m * (1 - m)),
    sp.airyaiprime: lambda z: (sp.airyai(z), S.Zero, S.One),
    sp.airybiprime: lambda z: (sp.airybi(z), S.Zero, S.One),
}
"""(g, a, b) such that the function is a g + b g'."""
