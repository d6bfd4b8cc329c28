"""Recurrences with constant coefficients: their solutions, and recognising a sequence that satisfies one.

The solutions are polynomials times powers of the characteristic roots, such as (n + 1) 2ⁿ. See Kauers and
Paule, The Concrete Tetrahedron, chapter 4.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from math import factorial
from operator import mul

import sympy as sp

from closedform.core.limits import DEGREE
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.linear import dot, solve
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator, ShiftOperator
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.exponential import Exponentials, exponentials
from closedform.solver.recurrences.families import (
    ClosedForm,
    Part,
    SingleSolution,
    SolutionFamily,
    fit,
    images_of,
    parts_of,
    value_of,
)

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


def solutions(recurrence: LinearRecurrence, found: Sequence[SolutionFamily]) -> Sequence[SolutionFamily]:
    characteristic = recurrence.characteristic
    return () if characteristic is None or found else exponentials(characteristic)


def particular(recurrence: LinearRecurrence) -> Sequence[Part] | None:
    """By undetermined coefficients: a root that is characteristic raises the degree by its multiplicity."""
    operator, forcing = recurrence.operator, recurrence.forcing
    if operator.degree or not forcing or forcing.sequence is None:
        return None
    if (right := as_c_finite(forcing.sequence)) is None:
        return None
    left = operator.field.poly(c[0] for c in operator.coeffs)
    first = max(right.holds_from, recurrence.start)
    ansatz = [
        Exponentials(factor, times + left.split_power(factor)[0], first)
        for factor, times in right.characteristic.over(left.field.join(right.characteristic.field)).factor()
    ]
    points = range(first, first + right.characteristic.degree)
    rows = images_of(ansatz, operator, points)
    weights = solve(rows, [right.sequence[n] for n in points], sum(family.dimension for family in ansatz))
    assert weights is not None, "the operator maps the ansatz onto all right sides of this form"
    parts = parts_of(ansatz, weights)
    return parts if parts or first == recurrence.start else None


def particular_by_convolution(recurrence: LinearRecurrence) -> Sequence[Part] | None:
    """Σ g(n - k) f(k) for any right side f, where g is the response to a single impulse."""
    operator, forcing, first = recurrence.operator, recurrence.forcing, recurrence.start
    if operator.degree or forcing is None or recurrence.characteristic is None:
        return None
    if all(factor.degree == 1 for factor, _ in recurrence.characteristic.factor()):
        return None  # nested sums are then simpler
    impulse = [*[QQ.zero] * (operator.order - 1), 1 / operator.leading[0]]
    response = HolonomicSequence.from_values(operator, 1, impulse)
    green = CFinite(response, recurrence.characteristic.monic(), 1).closed_form
    formula = partial(forcing.convolved, green.expr, first)

    def value(n: int) -> Element:
        return sum((response[n - k] * forcing(k) for k in range(first, n)), QQ.zero)

    return [Part(SingleSolution(formula, value, first), (QQ.one,))]
