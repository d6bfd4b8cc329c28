"""Decimal digits of integers of any size. Python's `str` refuses long ones, and is quadratic."""

from __future__ import annotations

import decimal
from functools import cache

_SHORT_BITS = 2000  # under 640 digits, the lowest limit that Python can be set to


def digits(value: int) -> str:
    if value.bit_length() <= _SHORT_BITS:
        return str(value)
    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    @cache
    def power_of_two(exponent: int) -> decimal.Decimal:
        return exact.power(2, exponent)

    def convert(number: int, bits: int) -> decimal.Decimal:
        if bits <= _SHORT_BITS:
            return decimal.Decimal(number)
        half = bits // 2
        high, low = convert(number >> half, bits - half), convert(number & ((1 << half) - 1), half)
        return exact.fma(high, power_of_two(half), low)

    return str(convert(value, value.bit_length()))
