"""Takes a sum apart into convolutions: factors in k, factors in n - k, and factors in n."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import distributed
from closedform.solver.terms.reading import as_factorials, indicator, with_indicator

N = sp.Dummy("n")
_J = sp.Dummy("j")


class Convolution(NamedTuple):
    """Σ left(i) right(j) over i + j = N with i ≥ left_from and j ≥ right_from. Both are written in N."""

    left: sp.Expr
    right: sp.Expr
    left_from: int
    right_from: int


def convolutions(total: sp.Sum) -> Iterator[tuple[sp.Expr, Convolution]]:
    """The sum as a combination of convolutions, each with a factor in N."""
    *inner, (k, low, high) = total.limits
    body = with_indicator(_taken_out(total.function, inner))
    if isinstance(high, sp.floor) and (step := 1 / high.args[0].diff(N)).is_Integer:
        body = body.xreplace({k: k / step}) * indicator(sp.Eq(sp.Mod(k, step), 0))
        low, high = low * step, sp.expand(high.args[0] * step)
    if not (low.is_Integer and (gap := sp.expand(N - high)).is_Integer):
        raise Unsupported("the bounds of a sum are not those of a convolution")

    def in_difference(expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({N: k + _J}).replace(lambda e: e.is_Add and e.has(k), sp.expand_mul)

    def is_mixed(expr: sp.Expr) -> bool:
        return bool(expr.has_free(N) and expr.has_free(k) and in_difference(expr).has_free(k))

    for term in distributed(body, is_mixed):
        outer, left, right = sp.S.One, sp.S.One, sp.S.One
        for whole in sp.Mul.make_args(term):
            for factor in split_power(whole) if is_mixed(whole) else [whole]:
                if not factor.has_free(k):
                    outer *= factor
                elif not factor.has_free(N):
                    left *= factor.xreplace({k: N})
                elif not is_mixed(factor):
                    right *= in_difference(factor).xreplace({_J: N})
                else:
                    raise Unsupported("the rule is no convolution")
        yield outer, Convolution(left, right, int(low), int(gap))


def split_power(expr: sp.Expr) -> list[sp.Expr]:
    base, exponent = expr.as_base_exp()
    return [base**term for term in (sp.Add.make_args(sp.expand(exponent)) if base != 0 else [exponent])]


def _taken_out(body: sp.Expr, limits: list[sp.Tuple]) -> sp.Expr:
    """Nested sums, with every factor as far out as it can stand."""
    for limit in limits:
        outside, inside = body.as_independent(limit[0], as_Add=False)
        body = outside * sp.Sum(inside, limit)
    return body


def with_factorials(expr: sp.Expr) -> sp.Expr:
    """Binomial coefficients that mix the index with one of summation are split."""

    def is_mixed(part: sp.Basic) -> bool:
        return isinstance(part, sp.binomial) and len(part.free_symbols & indices) > 1

    indices = {N, *(k for total in expr.atoms(sp.Sum) for k in total.variables)}
    return expr.replace(is_mixed, as_factorials)
