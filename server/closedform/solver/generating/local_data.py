"""What the solutions of a differential equation look like at its singular points (Ince, chapters 16, 17)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.operators.ore import DifferentialOperator


def split_power(poly: Poly, factor: Poly) -> tuple[int, Poly]:
    """(e, q) with poly = factor^e q for the largest e."""
    exponent = 0
    while not (division := divmod(poly, factor))[1]:
        exponent, poly = exponent + 1, division[0]
    return exponent, poly


def exponent_classes(operator: DifferentialOperator, factor: Poly) -> dict[Element, int]:
    """The exponents in the field at the roots of an irreducible factor: modulo 1, with their counts."""
    field, slope = operator.field, factor.derivative()
    splits = {j: split_power(c, factor) for j, c in enumerate(operator.coeffs) if c}
    least = min(power - j for j, (power, _) in splits.items())
    coordinates, falling = [field.poly([])] * factor.degree, field.poly([1])
    for j in range(operator.order + 1):
        if j in splits and splits[j][0] - j == least:
            value = splits[j][1] * slope**j % factor
            coordinates = [c + falling * value[i] for i, c in enumerate(coordinates)]
        falling *= QQ.x - j
    classes: dict[Element, int] = {}
    for root, multiplicity in reduce(Poly.gcd, coordinates).roots():
        reduced = root - field.rational_part(root).floor()
        classes[reduced] = classes.get(reduced, 0) + multiplicity
    return classes


def exponential_parts(operator: DifferentialOperator) -> list[tuple[Poly, Poly]]:
    """Pairs (r, χ): solutions behave at infinity like exp(∫ r + λx), for the roots λ of χ."""
    steepest = max(c.degree for c in operator.coeffs) - operator.leading.degree
    return list(_parts(operator, operator.field.poly([]), steepest))


def _parts(operator: DifferentialOperator, rate: Poly, slope: int) -> Iterator[tuple[Poly, Poly]]:
    weights = {j: c.degree + slope * j for j, c in enumerate(operator.coeffs) if c}
    top = max(weights.values())
    edge = operator.field.poly(
        c.leading if weights.get(j) == top else 0 for j, c in enumerate(operator.coeffs)
    )
    if slope == 0:
        yield from [(rate, edge)] if edge.degree > 0 else []
        return
    for root, _ in edge.roots():
        term = QQ.x**slope * root
        divided = operator.twisted(RationalFunction(-term)) if root else operator
        yield from _parts(divided, rate + term, slope - 1)
