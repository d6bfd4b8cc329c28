"""The values of continued fractions a₁/(b₁ + a₂/(b₂ + ⋯)).

An endless one is the sum of the differences of its convergents, so its value is an estimate.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import acb

from closedform.evaluator.errors import NotEvaluable, Undefined
from closedform.evaluator.infinite import infinite_sum
from closedform.evaluator.numbers import ONE, ZERO, Value, ball, divide, is_exact, is_whole, vanishes

Level = tuple[Value, Value]
"""A partial numerator and its partial denominator."""

_MOST_LEVELS = 1100
_WARM_UP = 8  # An early convergent may be infinite without harm.


def finite_fraction(levels: Sequence[Level], tail: Value = ZERO) -> Value:
    for numerator, denominator in reversed(levels):
        tail = divide(numerator, denominator + tail)
    return tail


def endless_fraction(level: Callable[[int], Level]) -> Value:
    """With `level(0)` on top."""
    rows = [(acb(1), acb(0)), (acb(0), acb(1))]  # These are the convergents' numerators and denominators.
    ratios: list[Value] = []
    differences: list[Value] = []
    product = acb(-1)
    for k in range(_WARM_UP):
        a, b = level(k)
        if is_exact(a) and not a:
            return ball(finite_fraction([level(i) for i in range(k)]))
        rows.append((b * rows[-1][0] + a * rows[-2][0], b * rows[-1][1] + a * rows[-2][1]))
        product *= -a
    (_, before), (top, bottom) = rows[-2:]
    if vanishes(before) or vanishes(bottom):
        raise Undefined("a convergent is infinite")
    ratios.append(before / bottom)
    differences.append(product / (before * bottom))

    def difference(k: int) -> Value:
        if k >= _MOST_LEVELS:
            raise NotEvaluable("the continued fraction converges too slowly")
        while len(differences) <= k + 1:
            a, b = level(_WARM_UP + len(differences) - 1)
            ratio = divide(ONE, b + a * ratios[-1])
            differences.append(ZERO if is_exact(a) and not a else -a * ratio * ratios[-1] * differences[-1])
            ratios.append(ratio.mid())  # Balls would widen at each step, although the errors die out.
        return differences[k + 1]

    return top / bottom + infinite_sum(difference, 0)


def regular_fraction(head: Sequence[Value], period: Sequence[Value]) -> Value:
    """[a₀; a₁, …] with the period repeated for ever. The tail is the positive root of a quadratic."""
    tail = ZERO
    if period:
        if not all(is_whole(quotient) and quotient > 0 for quotient in period):
            raise NotEvaluable("the partial quotients are not positive integers")
        p, p_before, q, q_before = ONE, ZERO, ZERO, ONE
        for quotient in period:
            p, p_before, q, q_before = quotient * p + p_before, p, quotient * q + q_before, q
        tail = 2 * q / (p - q_before + ball((p - q_before) ** 2 + 4 * q * p_before).sqrt())
    return head[0] + finite_fraction([(ONE, quotient) for quotient in head[1:]], tail)
