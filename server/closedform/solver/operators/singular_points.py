"""What the solutions of a differential equation look like at its singular points (Ince, chapters 16, 17)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import reduce

from closedform.solver.algebra.fields import QQ, Element, integer_and_rest
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.operators.ore import DifferentialOperator


def indicial_polynomial(operator: DifferentialOperator, factor: Poly = QQ.x) -> Poly:
    """The exponents that all roots of an irreducible factor share are its roots: x y' - 3y has X - 3 at 0."""
    field, slope = operator.field, factor.derivative()
    splits = {j: c.split_power(factor) for j, c in enumerate(operator.coeffs) if c}
    least = min(power - j for j, (power, _) in splits.items())
    coordinates, falling = [field.poly([])] * factor.degree, field.poly([1])
    for j in range(operator.order + 1):
        if j in splits and splits[j][0] - j == least:
            value = splits[j][1] * slope**j % factor
            coordinates = [c + falling * value[i] for i, c in enumerate(coordinates)]
        falling *= QQ.x - j
    return reduce(Poly.gcd, coordinates)


def exponent_classes(operator: DifferentialOperator, factor: Poly) -> dict[Element, int]:
    """The exponents in the field at the roots of an irreducible factor: modulo 1, with their counts."""
    classes: Counter[Element] = Counter()
    for root, multiplicity in indicial_polynomial(operator, factor).roots():
        classes[integer_and_rest(root)[1]] += multiplicity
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
