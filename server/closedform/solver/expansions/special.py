"""Taylor coefficients of special functions, from their series, equations or derivatives."""

from __future__ import annotations

import math
from typing import Any

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import constant
from closedform.solver.expansions.tables import EQUATIONS
from closedform.solver.holonomic.records import Z, instance


def taylor_coefficients(
    function: Any, parameters: tuple[Any, ...], point: sp.Expr, count: int
) -> list[Element]:
    """The first coefficients of function(*parameters, point + w) in w."""
    if point == 0 and function is sp.hyper:
        return _hypergeometric(parameters[0], parameters[1], count)
    if point == 0 and function is sp.polylog:
        return [constant(k ** -parameters[0]) if k else QQ.zero for k in range(count)]
    if function is sp.LambertW and not parameters:
        return _lambert(point, count)
    if function in EQUATIONS:
        return _unrolled(function, parameters, point, count)
    return _by_derivatives(function(*parameters, Z), point, count)


def _hypergeometric(upper: Any, lower: Any, count: int) -> list[Element]:
    values = [constant(p) for p in (*upper, *lower)]
    found = [QQ.one]
    for k in range(count - 1):
        term = found[-1] / (k + 1)
        for a in values[: len(upper)]:
            term *= a + k
        for b in values[len(upper) :] if term else ():
            if not b + k:
                raise Unsupported("a lower parameter of the hypergeometric series is a pole")
            term /= b + k
        found.append(term)
    return found


def _lambert(point: sp.Expr, count: int) -> list[Element]:
    """From (1 + W) W' = W/z, whose right side has the coefficients `quotient`."""
    if point == 0:
        return [QQ((-k) ** (k - 1)) / math.factorial(k) if k else QQ.zero for k in range(count)]
    found, quotient = [constant(sp.LambertW(point))], QQ.zero
    for n in range(count - 1):
        quotient = (found[n] - quotient) / constant(point)
        known = sum(found[k] * found[n - k + 1] * (n - k + 1) for k in range(1, n + 1))
        found.append((quotient - known) / ((n + 1) * (1 + found[0])))
    return found


def lambert_at_branch_point(count: int) -> list[Element]:
    """In powers of √(2(ez + 1)) (Corless and others, On the Lambert W function, 1996, 4.23)."""
    mu, alpha = [QQ(-1), QQ.one], [QQ(2), QQ(-1)]
    for k in range(2, count):
        alpha.append(sum((mu[j] * mu[k + 1 - j] for j in range(2, k)), QQ.zero))
        mu.append(((k - 1) * (mu[k - 2] / 2 + alpha[k - 2] / 4) - mu[k - 1]) / (k + 1) - alpha[k] / 2)
    return mu[:count]


def _by_derivatives(expr: sp.Expr, point: sp.Expr, count: int) -> list[Element]:
    name, values = expr.func.__name__, []
    for k in range(count):
        if k:
            expr = sp.expand_mul(expr.diff(Z) / k)
        if expr.has(sp.Derivative, sp.Subs):
            raise Unsupported(f"no expansion of {name} is known")
        values.append(expr.xreplace({Z: point}))
    return list(map(constant, values))


def _unrolled(function: Any, parameters: tuple[Any, ...], point: sp.Expr, count: int) -> list[Element]:
    """At an ordinary point, from the differential equation and the first derivatives."""
    equation = [sp.Poly(p.xreplace({Z: point + Z}), Z) for p in instance(EQUATIONS[function], parameters)]
    if equation[-1].nth(0) == 0:
        raise Unsupported(f"the expansion of {function.__name__} at its singular point {point} is not known")
    order = len(equation) - 1
    found = _by_derivatives(function(*parameters, Z), point, order)
    terms = [(i, j, constant(c)) for i, p in enumerate(equation) for (j,), c in p.terms()]
    lead = constant(equation[-1].nth(0))
    for n in range(count - order):
        known = (
            c * found[n - j + i] * math.perm(n - j + i, i)
            for i, j, c in terms
            if j <= n and (i, j) != (order, 0)
        )
        found.append(-sum(known, QQ.zero) / (lead * math.perm(n + order, order)))
    return found[:count]


def stirling_series(count: int) -> sp.Expr:
    """log(Γ(Z)/√(2π)) for a large Z, without the powers of 1/Z from `count` on (DLMF 5.11.1)."""
    tail = (sp.bernoulli(k + 1) / (k * (k + 1)) * Z**-k for k in range(1, count, 2))
    return (Z - sp.S.Half) * sp.log(Z) - Z + sp.Add(*tail)


def second_kind_bessel(function: Any, order: int, count: int) -> sp.Expr:
    """Y or K of whole order in Z, right to `count` terms past the power `order` (DLMF 10.8.1, 10.31.1)."""
    n, half, factorial = abs(order), Z / 2, sp.factorial
    sign = -1 if function is sp.bessely else 1
    poles = (factorial(n - k - 1) / factorial(k) * (-sign) ** k * half ** (2 * k - n) for k in range(n))
    offset = 2 * (sp.EulerGamma + sp.log(half))
    regular = (
        (sp.harmonic(k) + sp.harmonic(n + k) - offset)
        * (sign**k * half ** (2 * k + n) / (factorial(k) * factorial(n + k)))
        for k in range(count // 2 + 1)
    )
    total = sp.Add(*poles) + (-sign) ** n * sp.Add(*regular)
    return total / 2 if sign > 0 else -total / sp.pi * (1 if order > 0 else (-1) ** n)
