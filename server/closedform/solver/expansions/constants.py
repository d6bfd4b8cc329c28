"""Constants met on the way: whether they are finite, real or zero."""

from __future__ import annotations

from functools import lru_cache
from zlib import crc32

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, Element, as_rational, field_of, to_sympy
from closedform.solver.algebra.towers import as_function_of
from closedform.solver.errors import Unsupported


def is_finite(value: sp.Expr) -> bool:
    return not value.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.AccumBounds)


def constant(value: sp.Expr) -> Element:
    """The value in the smallest field at hand."""
    if not value.is_Rational and not is_finite(value):
        raise Unsupported("a part of the formula has no value there")
    return simplest(element(value))


def simplest(value: Element) -> Element:
    rational = as_rational(value)
    return value if rational is None else rational


def readable(value: Element) -> sp.Expr:
    """In powers of the function values that it holds: e^e/2 - 1/(2(1 + e)²), not as one fraction."""
    field = field_of(value)
    for generator in () if field.tower else field.parameters:
        if (
            generator.is_Function
            and (parts := as_function_of(value, generator)).is_polynomial
            and parts.degree > 0
        ):
            return sp.Add(*(readable(c) * generator**k for k, c in enumerate(parts.num.coeffs())))
    return to_sympy(value)


@lru_cache(maxsize=1024)
def _sample(value: sp.Expr) -> complex | None:
    places = {s: sp.Rational(1000 + crc32(s.name.encode()) % 1000, 2003) for s in value.free_symbols}
    parts = value.xreplace(places).evalf(20, maxn=200).as_real_imag()
    if not all(part.is_Number and part.is_finite for part in parts):
        return None
    # A float without a significant bit is what evalf leaves of a sum that cancels.
    return complex(*(part if part.is_comparable and abs(part) > 1e-150 else 0 for part in parts))


def imaginary_part(value: Element) -> float:
    """A rough imaginary part of the value, with parameters at positive values."""
    number = 0 if field_of(value) is QQ else _sample(to_sympy(value))
    return number.imag if number and abs(number.imag) > 1e-15 * abs(number) else 0


def require_nonzero(value: Element) -> None:
    """A field does not know relations such as sin²1 + cos²1 = 1, so a divisor is evaluated too."""
    if not field_of(value).is_faithful and _sample(to_sympy(value)) == 0:
        raise Unsupported("a constant in the formula seems to vanish, which could not be proved")
