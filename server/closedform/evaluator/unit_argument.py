"""A hypergeometric series at 1, where it converges too slowly to be added up and Arb has no method.

The tail after the n-th term t(n) is t(n) R(n), where R(n) = 1 + R(n + 1) t(n + 1)/t(n). That equation has
one asymptotic solution n (c₀ + c₁/n + ⋯). Its truncation error is estimated from its last terms, not bounded.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from flint import acb, acb_poly, arb, ctx

from closedform.evaluator.errors import Divergent, NotEvaluable
from closedform.evaluator.numbers import ONE, Value, ball, divide, precision, size

_ORDER = 48
_MOST_PARAMETER = 100


def at_one(upper: Sequence[Value], lower: Sequence[Value]) -> Value:
    """With one more upper parameter than lower ones: `at_one([1, 1, 1], [2, 2])` is π²/6."""
    with precision(ctx.prec + 128):
        above, below = [ball(a) for a in upper], [ball(b) for b in (*lower, ONE)]
        excess = sum(below) - sum(above) - 1
        if not excess.real > 0:
            raise Divergent("the hypergeometric series diverges")
        if not (largest := max(map(size, above + below))) < _MOST_PARAMETER:
            raise NotEvaluable("the hypergeometric series converges too slowly")
        n = 400 + 40 * int(float(largest))
        total, term = acb(0), acb(1)
        for k in range(n):
            total += term
            term *= divide(prod(a + k for a in above), prod(b + k for b in below))
        parts = [c * term / arb(n) ** (j - 1) for j, c in enumerate(_tail_coefficients(above, below, excess))]
        error = arb(0, (1000 * max(map(size, parts[-2:]))).upper())
        value = total + sum(parts)
        return value + acb(error, 0 if value.imag.is_zero() else error)


def _tail_coefficients(above: Sequence[Value], below: Sequence[Value], excess: Value) -> list[Value]:
    """In u = 1/n the equation is the sum of c_j u^j (1 - ratio (1 + u)^(1 - j)) = u."""
    length = _ORDER + 2

    def over(series: Value, b: Value) -> Value:
        return (series * acb_poly([(-b) ** k if k else 1 for k in range(length)])).truncate(length)

    shifted = prod((acb_poly([1, a]) for a in above), start=acb_poly([1, 1]))
    for b in below:
        shifted = over(shifted, b)
    rest, found = acb_poly([0, 1]), []
    for j in range(_ORDER):
        found.append(rest[j + 1] / (excess + j))
        rest -= (1 - shifted).left_shift(j) * found[-1]
        shifted = over(shifted, acb(1))
    return found
