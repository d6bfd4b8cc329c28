"""Newton polygons: the lower convex hull of points that each carry a coefficient.

The roots of an edge's polynomial are the leading coefficients of the solutions with that slope, for
algebraic, differential and recurrence equations alike (Kauers and Paule, The Concrete Tetrahedron,
sections 6.3 and 7.3).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from closedform.solver.algebra.fields import QQ, Element, Field
from closedform.solver.algebra.poly import Poly


class Edge(NamedTuple):
    slope: Fraction
    polynomial: Poly  # of the coefficients on the edge, from its left end; it is not zero at 0


def edges(points: Mapping[int, tuple[Fraction | int, Element]], field: Field = QQ) -> Iterator[Edge]:
    """By ascending slope. A point is a height and a coefficient. Polynomials are over `field` or more."""
    left = min(points)
    while later := [i for i in points if i > left]:
        slopes = {i: Fraction(points[i][0] - points[left][0], i - left) for i in later}
        slope = min(slopes.values())
        on_edge = {left, *(i for i in later if slopes[i] == slope)}
        coeffs = [points[i][1] if i in on_edge else 0 for i in range(left, max(on_edge) + 1)]
        yield Edge(slope, field.holding(*coeffs).poly(coeffs))
        left = max(on_edge)
