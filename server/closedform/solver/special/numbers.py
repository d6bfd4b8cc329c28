"""The constants that parameters of special functions are made of: roots of quadratics, classes modulo Z."""

from __future__ import annotations

from functools import lru_cache

import sympy as sp

from closedform.solver.algebra.fields import Element, field_of, is_negative, poly_of
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.towers import adjoin, lowered, radical_roots


def in_least_field(poly: Poly) -> Poly:
    """The same polynomial without the extensions that it does not need, where factoring is far cheaper."""
    return poly_of([lowered(c) for c in poly.coeffs()]) if poly.field.tower else poly


def square_root(value: Element) -> Element:
    """In the value's own field if it can be; the positive one of a positive number."""
    value = lowered(value)
    square = field_of(value).x ** 2 - value
    if roots := square.roots():
        root = lowered(roots[0][0])
        return -root if is_negative(root) else root
    radicals = radical_roots(square)
    assert radicals is not None
    return adjoin(square, radicals[0])


def quadratic_roots(poly: Poly) -> list[Element]:
    """The roots of the factors of degree 1, and then of degree 2."""
    roots = []
    for factor, _ in in_least_field(poly).factor():
        if factor.degree == 1:
            roots.append(lowered(-factor[0]))
        elif factor.degree == 2:
            middle = -factor[1] / 2
            radius = square_root(middle * middle - factor[0])
            roots += [middle + radius, middle - radius]
    return roots


def modulo_one(value: Element, most: Element = 1) -> Element:
    """The member of value + Z in (most - 1, most]."""
    return lowered(value + (most - field_of(value).rational_part(value)).floor())


@lru_cache(maxsize=256)
def sampled(expr: sp.Expr) -> complex:
    """A rough value, with the parameters at fixed small numbers."""
    point = {s: sp.Rational(sum(map(ord, s.name)) * 37 % 53 + 20, 101) for s in expr.free_symbols}
    value = expr.xreplace(point).evalf(20)
    return complex(value) if value.is_finite else complex("nan")
