"""Factorials, binomials and the named integer sequences, with the conventions of Concrete Mathematics."""

from __future__ import annotations

from functools import lru_cache
from math import prod

from flint import acb, fmpq, fmpz

from closedform.core import limits
from closedform.evaluator.errors import GammaPole, Undefined
from closedform.evaluator.numbers import (
    HALF,
    ONE,
    ZERO,
    Value,
    ball,
    divide,
    is_exact,
    is_whole,
    power,
    settled,
    whole,
)


def count(value: Value, cost: int = 1) -> int:
    """A natural number that sets the amount of work: about `cost` times so many terms."""
    number = whole(value)
    if number < 0:
        raise Undefined("a natural number is needed")
    limits.TERMS.check(number * cost)
    return number


def gamma(x: Value) -> Value:
    if not is_whole(x):
        return settled(ball(x).gamma())
    if x <= 0:
        raise GammaPole("the factorial of a negative integer")
    return fmpq(fmpz.fac_ui(count(x) - 1))


def factorial(x: Value) -> Value:
    return gamma(x + 1)


def gamma_quotient(top: Value, bottom: Value) -> Value:
    numerator = gamma(top)
    return ZERO if is_whole(bottom) and bottom <= 0 else divide(numerator, gamma(bottom))


def rising(x: Value, length: Value) -> Value:
    if not is_whole(length):
        return gamma_quotient(x + length, x)
    if length < 0:
        below = rising(x + length, -length)
        if is_exact(below) and not below:
            raise GammaPole("a rising factorial of negative length has a pole")
        return divide(ONE, below)
    steps = count(length)
    if not is_exact(x):
        return ball(x).rising(steps)
    limits.NUMBER_BITS.check(steps * x.height_bits())
    if x.q == 1:
        return fmpq(x.p.rising(steps))
    return fmpq(_progression(int(x.p), int(x.q), steps), x.q**steps)


def _progression(first: int, step: int, length: int) -> Value:
    """The product of an arithmetic progression, by binary splitting."""
    if length < 64:
        return fmpz(prod(range(first, first + length * step, step)))
    half = length // 2
    return _progression(first, step, half) * _progression(first + half * step, step, length - half)


def falling(x: Value, length: Value) -> Value:
    return rising(x - length + 1, length)


def binomial(n: Value, k: Value) -> Value:
    if not is_whole(k):
        if is_whole(n - k):
            return binomial(n, n - k)
        return divide(gamma_quotient(n + 1, n - k + 1), gamma(k + 1))
    if k < 0:
        return ZERO
    if is_whole(n) and n >= 0:
        if k > n:
            return ZERO
        if n <= limits.TERMS.most:
            return fmpq(fmpz.bin_uiui(int(n.p), int(k.p)))
        k = min(k, n - k)
    return falling(n, k) / factorial(k)


def multinomial(n: Value, *parts: Value) -> Value:
    result = ONE
    for part in parts:
        result, n = result * binomial(n, part), n - part
    if n != 0:
        raise Undefined("the parts of a multinomial coefficient do not add up")
    return result


def double_factorial(x: Value) -> Value:
    n = whole(x)
    if n % 2:
        half = fmpq((n + 1) // 2)
        return rising(HALF, half) * power(fmpq(2), half)
    return factorial(x / 2) * power(fmpq(2), x / 2)


def subfactorial(x: Value) -> Value:
    result = fmpz(1)
    for k in range(1, count(x, 20) + 1):
        result = k * result + (-1) ** k
    return fmpq(result)


def fibonacci(x: Value) -> Value:
    n = whole(x)
    return fmpq(fmpz.fib_ui(count(abs(x)))) * (-1 if n < 0 and n % 2 == 0 else 1)


def harmonic(x: Value, order: Value = ONE) -> Value:
    if is_whole(x) and x < 0:
        raise Undefined("a harmonic number of negative index")
    if is_whole(x) and is_whole(order):
        return fmpq.harmonic(count(x)) if order == 1 else _power_sum(1, count(x, 10) + 1, -int(order.p))
    if order == 1:
        return settled(ball(x + 1).digamma() - acb(1).digamma())
    return settled(ball(order).zeta() - ball(order).zeta(ball(x + 1)))


@lru_cache(maxsize=512)
def _power_sum(low: int, high: int, exponent: int) -> Value:
    if high - low < 16:
        return sum((power(fmpq(k), fmpq(exponent)) for k in range(low, high)), ZERO)
    middle = low + (1 << ((high - low - 1).bit_length() - 1))
    return _power_sum(low, middle, exponent) + _power_sum(middle, high, exponent)


def stirling1(n: Value, k: Value) -> Value:
    return fmpq(abs(fmpz.stirling_s1(count(n, 100), whole(k)))) if 0 <= whole(k) <= whole(n) else ZERO


def stirling2(n: Value, k: Value) -> Value:
    return fmpq(fmpz.stirling_s2(count(n, 100), whole(k))) if 0 <= whole(k) <= whole(n) else ZERO
