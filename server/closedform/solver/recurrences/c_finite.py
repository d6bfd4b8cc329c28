"""C-finite sequences: recognising them, their least recurrence, closed form and generating functions.

See Kauers and Paule, The Concrete Tetrahedron, chapter 4.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import factorial
from operator import mul

import sympy as sp

from closedform.core.limits import DEGREE
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.linear import dot
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator, ShiftOperator
from closedform.solver.recurrences.exponential import Exponentials, exponentials
from closedform.solver.recurrences.families import ClosedForm
from closedform.solver.recurrences.fitting import fit, value_of

_LATEST_END = 200
_SPARE_MULTIPLICITY = 24  # tried beyond what the size of the recurrence suggests


@dataclass(frozen=True)
class CFinite:
    """A sequence whose least recurrence with constant coefficients is known, and holds from some index."""

    sequence: HolonomicSequence
    characteristic: Poly  # monic, and nonzero at 0
    holds_from: int

    @property
    def operator(self) -> ShiftOperator:
        return ShiftOperator(self.characteristic.coeffs()).normalized()

    @cached_property
    def closed_form(self) -> ClosedForm:
        found = fit(
            exponentials(self.characteristic),
            self.sequence.__getitem__,
            order=self.characteristic.degree,
            regular_from=self.holds_from,
            first=self.holds_from,
        )
        assert found is not None, "the exponentials are a full basis"
        return found

    @property
    def components(self) -> list[tuple[Exponentials, tuple[Element, ...]]]:
        return [(p.family, p.weights) for p in self.closed_form.parts if isinstance(p.family, Exponentials)]

    @property
    def first_power(self) -> int:
        """The index from which the generating functions are summed."""
        return max(0, self.sequence.start)

    def ogf(self) -> RationalFunction:
        first, denominator = self.first_power, _reversed(self.characteristic)
        length = max(first, self.holds_from) + denominator.degree - first
        head = self.sequence.field.poly(self.sequence.terms(length, first))
        return RationalFunction((head * denominator).truncate(length) * QQ.x**first, denominator)

    def ode(self) -> tuple[DifferentialOperator, Poly]:
        """Both sides of (Q f)' = P', for the generating function f = P/Q."""
        f = self.ogf()
        right, *left = primitive([f.num.derivative(), f.den.derivative(), f.den])
        return DifferentialOperator(left), right

    def egf(self, x: sp.Symbol) -> sp.Expr:
        DEGREE.check(self.holds_from)
        total = [family.egf(weights, x) for family, weights in self.components]
        for n in range(self.holds_from):
            term = self.sequence[n] if n >= self.sequence.start else 0
            total.append(to_sympy((term - value_of(self.closed_form.parts, n)) / factorial(n)) * x**n)
        return sp.Add(*total)


def as_c_finite(sequence: HolonomicSequence) -> CFinite | None:
    """The sequence as a C-finite one. A result is proved; None does not prove that there is none."""
    # A part that terminates does so at a root of the trailing coefficient.
    ends = (root + 1 for root in sequence.operator.coeffs[0].integer_roots())
    first = max([sequence.regular_from, *(end for end in ends if end < _LATEST_END)])
    annihilator = _constant_annihilator(sequence, first)
    if annihilator is None:
        return None
    field = sequence.field
    denominator = _reversed(annihilator.over(field))
    numerator = field.poly(sequence.terms(annihilator.degree, first)) * denominator
    least = _reversed(numerator.truncate(annihilator.degree).cofactors(denominator)[1]).monic()
    while first > sequence.start and not _applied(least, sequence, first - 1):
        first -= 1
    return CFinite(sequence, least, first)


def _reversed(polynomial: Poly) -> Poly:
    return polynomial.field.poly(reversed(polynomial.coeffs()))


def _applied(characteristic: Poly, sequence: HolonomicSequence, n: int) -> Element:
    return dot(characteristic.coeffs(), sequence.terms(characteristic.degree + 1, n))


def _constant_annihilator(sequence: HolonomicSequence, first: int) -> Poly | None:
    """A characteristic polynomial of the sequence from `first` on, which is past its singular indices.

    Its roots are among those of the operator's part of highest degree in n, so it is a power Q of the
    squarefree χ that has those roots. The operator maps a solution of Q to one of Q χ^degree, and
    that many vanishing values prove the power right.
    """
    operator, degree = sequence.operator, sequence.operator.degree
    edge = operator.field.poly(c[degree] for c in operator.coeffs)
    if degree == 0:
        return edge
    edge = edge.field.poly(edge.coeffs()[edge.valuation :])
    roots = edge.cofactors(edge.derivative())[0] if edge.degree else edge
    if (exponent := _modular_multiplicity(sequence, roots, first)) is None:
        return None
    candidate = roots**exponent
    window = range(first, first + degree * roots.degree + operator.order)
    return None if any(_applied(candidate, sequence, n) for n in window) else candidate


def _modular_multiplicity(sequence: HolonomicSequence, roots: Poly, first: int) -> int | None:
    """The least power of `roots` that seems to kill the sequence, judged modulo a prime."""
    image, order = sequence.field.reduction(), sequence.order
    *lower, leading = (c.over(sequence.field).modular(image) for c in sequence.operator.coeffs)
    factor = roots.over(sequence.field).modular(image)
    values = [image(sequence.field(value)) for value in sequence.terms(order, first)]
    power = factor**0
    for exponent in range(sequence.operator.degree + order + _SPARE_MULTIPLICITY if roots.degree else 1):
        weights = power.coeffs()
        while len(values) < len(weights) + order:
            n = first + len(values) - order
            if not leading(n):
                return None
            values.append(-sum(c(n) * v for c, v in zip(lower, values[-order:], strict=True)) / leading(n))
        if not any(sum(map(mul, weights, values[i:])) for i in range(order + 1)):
            return exponent
        power *= factor
    return None
