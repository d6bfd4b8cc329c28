"""Lowers the order of a function's equation where the formula hides a relation.

A shorter operator is guessed from the expansion and then proved, as in Bostan, Rivoal and Salvy,
Minimization of differential equations and algebraic values of E-functions (2024), but with a fixed
bound on the degree: a failure does not prove that the order is least.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import ceil

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import nullspace
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.expansion import Expansion
from closedform.solver.germs.germ import Germ
from closedform.solver.holonomic.conversion import theta_form
from closedform.solver.operators.ore import DifferentialOperator

_MOST_UNKNOWNS = 80
_SPARE = 6


def minimized(function: Germ, operator: DifferentialOperator) -> DifferentialOperator:
    """A right factor of the operator, in the local variable, that still kills the function."""
    try:
        while operator.order > 1 and (guess := _guessed(function, operator)):
            factor = operator.gcrd(guess)
            if not _kills(factor, function, operator):
                break
            operator = factor
    except Unsupported:  # there is no expansion to guess from
        return operator
    return operator


def _derivatives(function: Germ, count: int, order: int) -> list[Expansion]:
    """f and its next derivatives, each up to t^order."""
    found = [function.expansion(order + count).require_powers()]
    while len(found) < count:
        found.append(found[-1].derivative())
    return found


def _guessed(function: Germ, operator: DifferentialOperator) -> DifferentialOperator | None:
    count = operator.order
    width = min(operator.degree + count + 2, _MOST_UNKNOWNS // count)
    order = count * width + _SPARE
    rows: dict[object, list[Element]] = defaultdict(lambda: [QQ.zero] * (count * width))
    for i, derivative in enumerate(_derivatives(function, count, order + 1)):
        for scale, series in derivative.parts.items():
            for power, c in series.split(order)[0]:
                for j in range(min(width, int(order - power) + 1)):
                    rows[scale, power.numerator + j * power.denominator, power.denominator][i * width + j] = c
    for vector in nullspace(list(rows.values()), count * width)[:1]:
        field = QQ.holding(*vector)
        return DifferentialOperator(field.poly(vector[i * width : (i + 1) * width]) for i in range(count))
    return None


def _kills(factor: DifferentialOperator, function: Germ, operator: DifferentialOperator) -> bool:
    """The image of the function solves a known equation, so it is 0 if it starts at no exponent of that."""
    parts = theta_form(operator.image_annihilator(factor.coeffs))
    exponents = [Fraction(int(root.p), int(root.q)) for root in parts[min(parts)].rational_roots()]
    order = ceil(max(exponents, default=0))
    derivatives = _derivatives(function, factor.order + 1, order + 1)
    image = Expansion(
        part
        for p, derivative in zip(factor.coeffs, derivatives, strict=True)
        for j, c in enumerate(p.coeffs())
        for part in derivative.shifted(j).scaled(c).parts.items()
    )
    return image.valuation > order
