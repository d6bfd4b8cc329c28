"""The relatives of Riemann's zeta function.

A multiple zeta value is an iterated integral from 0 to 1. Cut at 1/2, it is a sum of products of multiple
polylogarithms at 1/2, whose series converge geometrically.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb, ctx, fmpq, fmpq_poly

from closedform.evaluator.combinatorial import count
from closedform.evaluator.errors import Undefined
from closedform.evaluator.numbers import Value, ball, is_exact, is_whole, settled


def _hurwitz(s: Value, a: Value) -> Value:
    if is_whole(s) and s <= 0 and is_exact(a):
        return -fmpq_poly.bernoulli_poly(count(1 - s, 1000))(a) / (1 - s)
    return settled(ball(s).zeta(ball(a)))


def _lerch(z: Value, s: Value, a: Value) -> Value:
    return settled(ball(z).lerch_phi(ball(s), ball(a)))


def _dirichlet_eta(s: Value) -> Value:
    return settled(ball(s).dirichlet_eta())


def _dirichlet_beta(s: Value) -> Value:
    if s == 1:
        return acb.pi() / 4
    return (_hurwitz(s, fmpq(1, 4)) - _hurwitz(s, fmpq(3, 4))) / acb(4) ** ball(s)


def _integrals_to_one_half(word: tuple[bool, ...], terms: int) -> list[Value]:
    """The iterated integral of each beginning of a word, in which True is dt/(1 - t) and False is dt/t.

    Every coefficient of their series lies between 0 and 1, which bounds the tails.
    """
    series, found = [arb(1)] + [arb(0)] * terms, [arb(1)]
    for at_one in word:
        partial_sum, integrated = arb(0), [arb(0)]
        for k in range(1, terms + 1):
            partial_sum += series[k - 1]
            integrated.append((partial_sum if at_one else series[k]) / k)
        series, total = integrated, arb(0, 1)
        for coefficient in reversed(series):
            total = total / 2 + coefficient
        found.append(total)
    return found


@lru_cache(maxsize=512)
def _of_word(word: tuple[bool, ...], bits: int) -> Value:
    lower = _integrals_to_one_half(word, bits)
    upper = _integrals_to_one_half(tuple(not letter for letter in reversed(word)), bits)
    return acb(sum(a * b for a, b in zip(lower, reversed(upper), strict=True)))


def _multiple_zeta(*exponents: Value) -> Value:
    """The sum of 1/(n₁^s₁ n₂^s₂ ⋯) over n₁ > n₂ > ⋯ > 0."""
    weights = [count(s, 10_000) for s in exponents]
    if weights[0] < 2 or min(weights) < 1:
        raise Undefined("the multiple zeta value diverges")
    return _of_word(tuple(k == 0 for s in reversed(weights) for k in range(s)), ctx.prec)


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "hurwitz_zeta": _hurwitz,
    "multizeta": _multiple_zeta,
    "dirichlet_eta": _dirichlet_eta,
    "dirichlet_beta": _dirichlet_beta,
    "lerchphi": _lerch,
}
