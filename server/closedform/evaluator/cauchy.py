"""Taylor coefficients of an analytic function from its values alone, by Cauchy's formula on a tiny circle.

This serves the functions and arguments for which no expansion is known. The trapezoidal rule with N nodes
on a circle of radius r mixes the k-th coefficient with the (k + N)-th times r^N. That error is estimated,
not bounded.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, ctx, fmpq

from closedform.evaluator.errors import NotEvaluable, Undefined
from closedform.evaluator.numbers import Value, ball, precision, size

_RADIUS_BITS = 48
_SPARE_NODES = 8
_MOST_COEFFICIENTS = 32


def taylor_coefficients(function: Callable[[Value], Value], centre: Value, length: int) -> list[Value]:
    """The first coefficients of f(centre + t), as in `taylor_coefficients(acb.exp, 0, 3)` ≈ [1, 1, 1/2]."""
    if length > _MOST_COEFFICIENTS or ctx.prec > 1200:
        raise NotEvaluable("the function has no known expansion that far")
    nodes, bits = length + _SPARE_NODES, min(ctx.prec, _RADIUS_BITS * _SPARE_NODES) - 64
    with precision(ctx.prec + _RADIUS_BITS * nodes):
        radius, middle = arb(2) ** -_RADIUS_BITS, ball(centre).mid()
        try:
            values = [
                ball(function(middle + radius * acb(fmpq(2 * j, nodes)).exp_pi_i())) for j in range(nodes)
            ]
        except Undefined:
            raise NotEvaluable("the function has no known expansion there") from None
        found = [term / nodes / radius**k for k, term in enumerate(acb.dft(values))]
        scale = max(map(size, found[: length + 2]))
        # A pole, a branch point or a cut in the circle shows as a huge last coefficient.
        if not size(found[-1]) <= max(map(size, found[:_SPARE_NODES])) * arb(2) ** (
            _RADIUS_BITS // 4 * length + 24
        ):
            raise NotEvaluable("the function has no known expansion at its singularity")
    error = arb(0, (scale * arb(2) ** -bits).upper())
    return [coefficient + acb(error, error) for coefficient in found[:length]]
