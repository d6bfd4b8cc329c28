"""Solves a recurrence with convolutions, or over its full history, through its generating function.

The equation of that function is solved if it is polynomial, linear with rational coefficients, linear
of the first order, or a Riccati equation. A holonomic solution gives a recurrence for the terms.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.rational import common_denominator
from closedform.solver.errors import Unsupported
from closedform.solver.generating import functional
from closedform.solver.generating.algebraic import operator_of_root
from closedform.solver.generating.equations import X, eliminated, without_zeros
from closedform.solver.generating.translation import N, NeedsScale, Translation
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.generating.writing import written
from closedform.solver.holonomic.conversion import HolonomicSeries, coefficient_recurrence
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator
from closedform.solver.recurrences.families import without_constant

_SCALES_TRIED = 3


_ByOrders = dict[tuple[int, ...], sp.Expr]
"""An equation in one function F. The key (0, 0, 1) belongs to F²F'."""


class ConvolutionProblem:
    """For one of the sequences that the rules define."""

    def __init__(self, terms: Unrolling, name: str) -> None:
        self._terms, self._name = terms, name

    @cached_property
    def _translated(self) -> tuple[Translation, _ByOrders] | None:
        scale = sp.S.One
        for _ in range(_SCALES_TRIED):
            translation = Translation(self._terms, scale)
            try:
                equations = [without_zeros(translation.equation(rule)) for rule in self._terms.rules]
                equation = eliminated(equations, self._name)
                return translation, {tuple(order for _, order in m): c for m, c in equation.items()}
            except NeedsScale as need:
                scale = without_constant(need.scale, N)
            except Unsupported:
                if scale != 1:
                    break
                scale = sp.factorial(N)
        return None

    @property
    def first_power(self) -> int:
        return max(0, self._terms.start(self._name))

    def _with_scale(self, scale: sp.Expr) -> bool:
        found = self._translated
        return (
            found is not None and found[0].scale == scale and found[0].first(self._name) == self.first_power
        )

    def generating_function(self, x: sp.Symbol, *, exponential: bool) -> sp.Expr | None:
        """Where the equation was solved by a formula. A holonomic `sequence` has its own."""
        if self._with_scale(sp.factorial(N) if exponential else sp.S.One) and self._formula is not None:
            return self._formula.xreplace({X: x})
        return None

    def differential_equation(self, f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
        """An expression that vanishes if f is the ordinary generating function."""
        if not (self._with_scale(sp.S.One) and self._polynomials and any(map(any, self._polynomials))):
            return None
        terms = self._polynomials.items()
        return sp.Add(*(sp.Mul(written(c, x), *(f.diff(x, order) for order in m)) for m, c in terms))

    @cached_property
    def _polynomials(self) -> dict[tuple[int, ...], Poly] | None:
        """The equation, if its coefficients are rational."""
        if not self._translated or not (equation := self._translated[1]):
            return None
        try:
            functions = [rational_function(c, X) for c in equation.values()]
        except Unsupported:
            return None
        return dict(zip(equation, primitive(common_denominator(functions)[0]), strict=True))

    @cached_property
    def sequence(self) -> HolonomicSequence | None:
        if self._translated is None:
            return None
        translation, name = self._translated[0], self._name
        if (scaled := self._scaled_sequence(partial(translation.coefficient, name))) is None:
            return None
        whole = scaled.starting_at(translation.first(name))
        if translation.scale != 1:
            whole = whole * sequence_of(translation.scale, N, whole.start)
        whole = minimized(whole, (whole.order + 1) * (whole.operator.degree + 2))
        return whole.starting_at(self._terms.start(name), partial(self._terms.term, name))

    def _scaled_sequence(self, coefficient: Callable[[int], Element]) -> HolonomicSequence | None:
        if (polys := self._polynomials) and all(len(monomial) < 2 for monomial in polys):
            orders = range(max(max(m, default=0) for m in polys) + 1)
            operator = DifferentialOperator(polys.get((i,), 0) for i in orders)
            recurrence, offset = coefficient_recurrence(operator)
            return HolonomicSequence(recurrence, 0, coefficient, polys.get((), QQ.x * 0).degree - offset + 1)
        if polys and not any(map(any, polys)):
            coeffs = [polys.get((0,) * i, QQ.poly([])) for i in range(max(map(len, polys)) + 1)]
            return HolonomicSeries(operator_of_root(coeffs, coefficient), 0, coefficient).coefficients
        try:
            return None if self._formula is None else functional.coefficients(self._formula, coefficient)
        except Unsupported:
            return None

    @cached_property
    def _formula(self) -> sp.Expr | None:
        if self._translated is None:
            return None
        translation, equation = self._translated
        a, b, c, d = (equation.get(monomial, sp.S.Zero) for monomial in ((), (0,), (0, 0), (1,)))
        if equation.keys() - {(), (0,), (0, 0), (1,)} or equation.keys() <= {()}:
            return None
        coefficient = partial(translation.coefficient, self._name)
        try:
            if d == 0:
                return functional.tidy(-a / b) if c == 0 else functional.quadratic_root(a, b, c, coefficient)
            if c == 0:
                return functional.linear_solution(
                    functional.tidy(-b / d), functional.tidy(-a / d), coefficient
                )
            p, q, r = (rational_function(-each / d, X) for each in (a, b, c))
            return functional.riccati_solution(p, q, r, coefficient)
        except Unsupported:
            return None
