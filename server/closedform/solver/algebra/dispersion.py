"""Which polynomials are integer shifts of each other, read off factorisations (Man and Wright, 1994)."""

from __future__ import annotations

from closedform.solver.algebra.fields import integer_and_rest
from closedform.solver.algebra.poly import Poly


def shift_class(monic: Poly) -> tuple[Poly, int]:
    """(f, h) with monic(x) = f(x + h), where f is the same for all integer shifts of the polynomial."""
    step, _ = integer_and_rest(monic[monic.degree - 1] / monic.degree)
    return monic.shift(-step), step


def past_roots(poly: Poly, index: int) -> int:
    """The least index from this one on that lies past all integer roots."""
    return max([index, *(root + 1 for root in poly.integer_roots())])
