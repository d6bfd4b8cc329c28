"""A generating function with its least differential equation, and relations between it and other series.

Relations are guessed by Hermite-Padé approximation modulo a prime. Whoever uses one must prove it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import sympy as sp
from flint import nmod_poly

from closedform.solver.algebra.fields import QQ, Element, Field
from closedform.solver.algebra.poly import Poly, past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.truncated import Truncated, truncated
from closedform.solver.germs.coordinates import Coordinates
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.guessing.ansatz import pade_lifted, pade_shapes
from closedform.solver.holonomic.conversion import (
    coefficient_recurrence,
    generating_ode,
    homogeneous,
    theta_form,
)
from closedform.solver.holonomic.minimization import residues
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator
from closedform.solver.operators.singular_points import indicial_polynomial

_SPARE = 10
_MOST_UNKNOWNS = 120
_MOST_LIFTED = (10**3, 40, 16, 10)  # coefficients of a relation, by the number of parameters
_LATEST_EXPONENT = 300


class SeriesRing(NamedTuple):
    """Where series are computed: in the coefficient field, or modulo a prime."""

    scalar: Callable[[Element], Any]
    poly: Callable[[list[Any]], Any]


Expansion = Callable[[SeriesRing, int], Any]
"""The first so many terms of a power series, as a polynomial of the ring."""


class GeneratingSeries:
    """Σ a(n) x^n, for a sequence that does not start below 0."""

    def __init__(self, sequence: HolonomicSequence, base: Field = QQ) -> None:
        self.sequence = sequence.starting_at(0, lambda _: QQ.zero)
        self.field = field = sequence.field.join(base)
        self._image = image = field.reduction()
        self._modular = SeriesRing(lambda c: image(field(c)), lambda terms: nmod_poly(terms, image.prime))
        self.exact = SeriesRing(field, field.poly)

    def terms(self, ring: SeriesRing, length: int) -> Any:
        sequence = self.sequence
        if ring is self.exact or length <= sequence.regular_from + sequence.order:
            return ring.poly([ring.scalar(term) for term in sequence.terms(length)])
        first = sequence.regular_from
        tail = residues(sequence, self._image, first, length - first) if sequence.order else []
        return ring.poly([*map(ring.scalar, sequence.terms(first)), *tail])

    def substituted(self, inner: RationalFunction) -> GeneratingSeries:
        """The series at a rational function that is 0 at 0."""
        operator = self.operator.substituted(inner).over(self.field)

        @cache
        def composed(length: int) -> Truncated:
            top, bottom = (truncated(p.coeffs(), length) for p in (inner.num, inner.den))
            argument, total = top * bottom.inverse(), truncated([], length)
            for term in reversed(self.sequence.terms(length)):
                total = total * argument + truncated([term], length)
            return total

        recurrence = coefficient_recurrence(operator)[0]
        series = GeneratingSeries(
            HolonomicSequence(recurrence, 0, lambda n: composed(n - n % 8 + 8)[n]), self.field
        )
        series.operator = operator
        return series

    @cached_property
    def _equation(self) -> tuple[DifferentialOperator, Poly]:
        return generating_ode(self.sequence)

    @property
    def converges(self) -> bool:
        """False if terms can grow like a power of n!. The equation is then irregular at 0."""
        return indicial_polynomial(self.operator).degree == self.operator.order

    @cached_property
    def operator(self) -> DifferentialOperator:
        """The homogeneous equation of least order among those of moderate degree."""
        known = homogeneous(*self._equation).over(self.field)
        for order in range(1, known.order):
            width = min(known.degree + 2 * known.order + 2, _MOST_UNKNOWNS // (order + 1))
            for coeffs in self.relations([self._derivative(i) for i in range(order + 1)], width):
                if self.solves(guess := DifferentialOperator(coeffs).primitive()):
                    return guess.over(self.field)
        return known

    def _derivative(self, order: int) -> Expansion:
        if not order:
            return self.terms
        lower = self._derivative(order - 1)
        return lambda ring, length: lower(ring, length + 1).derivative()

    def solves(self, operator: DifferentialOperator) -> bool:
        recurrence = coefficient_recurrence(operator)[0]
        padded = self.sequence.starting_at(-recurrence.order, lambda _: QQ.zero)
        return padded.satisfies(recurrence, padded.start)

    @cached_property
    def singular_factors(self) -> list[Poly]:
        """Irreducible, and 1 at 0. Both equations are singular at each, so few are only apparent."""
        common = self.operator.leading.gcd(self._equation[0].leading).over(self.field)
        return [factor / factor[0] for factor, _ in common.factor() if factor[0]]

    @cached_property
    def decisive(self) -> int:
        """Two Laurent series that solve the equation are equal if they agree below this power."""
        count = past_roots(indicial_polynomial(self.operator), 1)
        if count > _LATEST_EXPONENT:
            raise Unsupported("too many terms are needed to tell the generating function")
        return count

    @cached_property
    def height(self) -> int:
        """A degree that the rational functions in a closed form seldom exceed."""
        parts = theta_form(self.operator)
        exponents = (parts[end].rational_roots() for end in (min(parts), max(parts)))
        reach = sum(max((int(abs(e).ceil()) for e in each), default=0) for each in exponents)
        return self.operator.degree + self.sequence.order + reach + 4

    def relations(self, members: Sequence[Expansion], width: int) -> Iterator[list[Poly]]:
        """Guesses of polynomials c with Σ c[i] members[i] = 0, the last nonzero, of degrees below `width`."""
        rows = len(members) * width + _SPARE
        for shape in pade_shapes([each(self._modular, rows) for each in members], rows, width, _SPARE // 2):
            if len(shape.support) > _MOST_LIFTED[: len(self.field.parameters) + 1][-1]:
                return
            exact = [partial(each, self.exact, max(shape.fitted, default=0) + 1) for each in members]
            if coeffs := pade_lifted(shape, exact, range(0)):
                yield coeffs

    def equals(self, expr: sp.Expr, x: sp.Symbol) -> bool:
        """True is a proof: the formula solves the equation, and has the terms that it leaves free."""
        try:
            function = Coordinates(x, sp.S.Zero).of(expr)
        except Unsupported:
            return False
        pairs = zip(self.operator.coeffs, function.derivatives(), strict=False)
        first, *others = (derivative.scaled(c) for c, derivative in pairs)
        return not sum(others, first) and begins_with(expr, x, self.sequence.terms(self.decisive))


def begins_with(expr: sp.Expr, x: sp.Symbol, terms: Sequence[Element]) -> bool:
    """Whether the formula is a power series with these first coefficients."""
    try:
        series = FormulaGerm(expr, x).series(len(terms))
    except Unsupported:
        return False
    is_taylor = series.is_laurent and series.first_index == 0
    return is_taylor and not any(series.coefficient(n) - term for n, term in enumerate(terms))
