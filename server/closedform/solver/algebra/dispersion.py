"""Which polynomials are integer shifts of each other, read off factorisations (Man and Wright, 1994)."""

from __future__ import annotations

from collections import defaultdict

from closedform.solver.algebra.poly import Poly


def shift_class(monic: Poly) -> tuple[Poly, int]:
    """(f, h) with monic(x) = f(x + h), where f is the same for all integer shifts of the polynomial."""
    step = int(monic.field.rational_part(monic[monic.degree - 1] / monic.degree).floor())
    return monic.shift(-step), step


def shift_classes(poly: Poly) -> dict[Poly, dict[int, int]]:
    """The irreducible factors by class: `classes[f][h]` is the multiplicity of f(x + h)."""
    classes: dict[Poly, dict[int, int]] = defaultdict(dict)
    for factor, multiplicity in poly.factor():
        representative, step = shift_class(factor)
        classes[representative][step] = multiplicity
    return dict(classes)
