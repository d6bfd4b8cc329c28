"""The recurrences of named sequences, and of special functions in their index (DLMF 10.6, 10.29, 18.9)."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.terms.hypergeometric import linear_form

n = QQ.x
_Rule = Callable[..., tuple[list[Element], list[Element]]]


def _jacobi(a: Element, b: Element, x: Element) -> tuple[list[Element], list[Element]]:
    s = 2 * n + a + b + 2
    middle = (s + 1) * ((s + 2) * s * x + a * a - b * b)
    coeffs = [2 * (n + a + 1) * (n + b + 1) * (s + 2), -middle, 2 * (n + 2) * (n + a + b + 2) * s]
    return coeffs, [1, (a + 1) + (a + b + 2) * (x - 1) / 2]


# From the arguments after the index: the coefficients of y(n), y(n + 1), ..., and y(0), y(1), ...
_FROM_ZERO: dict[type, _Rule] = {
    sp.fibonacci: lambda: ([-1, -1, 1], [0, 1]),
    sp.lucas: lambda: ([-1, -1, 1], [2, 1]),
    sp.catalan: lambda: ([-4 * n - 2, n + 2], [1]),
    sp.subfactorial: lambda: ([-n - 1, -n - 1, 1], [1, 0]),
    sp.legendre: lambda x: ([n + 1, -(2 * n + 3) * x, n + 2], [1, x]),
    sp.hermite: lambda x: ([2 * n + 2, -2 * x, 1], [1, 2 * x]),
    sp.chebyshevt: lambda x: ([1, -2 * x, 1], [1, x]),
    sp.chebyshevu: lambda x: ([1, -2 * x, 1], [1, 2 * x]),
    sp.laguerre: lambda x: ([n + 1, x - 2 * n - 3, n + 2], [1, 1 - x]),
    sp.assoc_laguerre: lambda a, x: ([n + a + 1, x - 2 * n - a - 3, n + 2], [1, 1 + a - x]),
    sp.gegenbauer: lambda a, x: ([n + 2 * a, -2 * (n + a + 1) * x, n + 2], [1, 2 * a * x]),
    sp.jacobi: _jacobi,
}

# The signs (s, t) in z·y(ν + 2) + 2s(ν + 1)·y(ν + 1) + t·z·y(ν) = 0.
_BESSEL = {sp.besselj: (-1, 1), sp.bessely: (-1, 1), sp.besseli: (1, -1), sp.besselk: (-1, -1)}


def named_sequence(expr: sp.Expr, index: sp.Symbol, start: int) -> tuple[HolonomicSequence, sp.Expr] | None:
    """(y, m) with expr = y(m) for index ≥ start, if the expression is a named sequence."""
    if not expr.args or any(arg.has(index) for arg in expr.args[1:]):
        return None
    argument, *rest = expr.args
    if expr.func is sp.harmonic and (power := rest[0] if rest else sp.S.One).is_Integer:
        return HolonomicSequence.rational(RationalFunction(n) ** -int(power), 1).partial_sums(), argument
    if expr.func in _FROM_ZERO and not (expr.func is sp.fibonacci and rest):
        coeffs, values = _FROM_ZERO[expr.func](*map(element, rest))
        return HolonomicSequence.from_values(ShiftOperator(coeffs), 0, values), argument
    if expr.func in _BESSEL:
        return _bessel(expr, index, start)
    return None


def _bessel(expr: sp.Expr, index: sp.Symbol, start: int) -> tuple[HolonomicSequence, sp.Expr]:
    """Seeded at the same two orders however the index is shifted, so that shifts can be compared."""
    order, z = expr.args
    offset = linear_form(order, index)[1]
    base = offset - sp.floor(offset.as_coeff_Add()[0])
    s, t = _BESSEL[expr.func]
    operator = ShiftOperator([t * element(z), 2 * s * (n + element(base) + 1), element(z)])
    values = [element(expr.func(base + i, z)) for i in (0, 1)]
    first = (order - base).xreplace({index: sp.Integer(start)})
    first = min(0, int(first)) if first.is_Integer else 0
    for m in range(-1, first - 1, -1):
        low, middle, high = (c(m) for c in operator.coeffs)
        values = [-(middle * values[0] + high * values[1]) / low, values[0]]
    return HolonomicSequence.from_values(operator, first, values), order - base
