"""The arithmetic functions, from FLINT's factorisation."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from math import isqrt, prod

from flint import acb, fmpq, fmpz

from closedform.evaluator.combinatorial import count
from closedform.evaluator.errors import NotEvaluable, Undefined
from closedform.evaluator.numbers import ONE, ZERO, Value, floor, power, whole

_MOST_BITS = 100  # of a number that is factored; one of 100 bits takes some milliseconds


def _factors(value: Value) -> list[tuple[Value, int]]:
    """The primes of a positive integer, with their exponents."""
    n = whole(value)
    if n < 1:
        raise Undefined("a positive integer is needed")
    if n.bit_length() > _MOST_BITS:
        raise NotEvaluable("the number is too large to factor")
    return [(fmpq(prime), int(times)) for prime, times in fmpz(n).factor()]


def _multiplicative(at_prime_power: Callable[[Value, int], Value], n: Value) -> Value:
    return prod((at_prime_power(prime, times) for prime, times in _factors(n)), start=ONE)


def _divisor_sum(k: Value, n: Value) -> Value:
    return _multiplicative(lambda p, e: sum((power(p, k * j) for j in range(e + 1)), ZERO), n)


def _mangoldt(n: Value) -> Value:
    factors = _factors(n)
    return acb(factors[0][0]).log() if len(factors) == 1 else ZERO


def _is_prime(value: Value) -> Value:
    n = whole(value)
    if n.bit_length() > 4 * _MOST_BITS:
        raise NotEvaluable("the number is too large to be proved prime")
    return ONE if n > 1 and fmpz(n).is_prime() else ZERO


@lru_cache(maxsize=4)
def _sieve(bits: int) -> bytes:
    """Eratosthenes' sieve: 1 at each prime below 2^bits."""
    size = 1 << bits
    flags = bytearray(2) + b"\1" * (size - 2)
    for p in range(2, isqrt(size) + 1):
        if flags[p]:
            flags[p * p :: p] = bytes(len(range(p * p, size, p)))
    return bytes(flags)


def _prime_pi(x: Value) -> Value:
    n = count(fmpq(max(floor(x), 0)))
    return fmpq(_sieve(max(n.bit_length(), 12)).count(1, 0, n + 1))


def _partitions(n: Value) -> Value:
    return ZERO if whole(n) < 0 else fmpq(fmpz(count(n)).partitions_p())


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "euler_phi": lambda n: _multiplicative(lambda p, e: p ** (e - 1) * (p - 1), n),
    "moebius_mu": lambda n: _multiplicative(lambda p, e: -ONE if e == 1 else ZERO, n),
    "liouville": lambda n: _multiplicative(lambda p, e: (-ONE) ** e, n),
    "number_of_divisors": lambda n: _divisor_sum(ZERO, n),
    "divisor_sum": _divisor_sum,
    "mangoldt": _mangoldt,
    "prime_omega": lambda n: fmpq(len(_factors(n))),
    "prime_indicator": _is_prime,
    "prime_pi": _prime_pi,
    "partition_number": _partitions,
}
