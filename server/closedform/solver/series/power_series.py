"""A function that is given by its coefficients, and the formula of any holonomic function."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from math import ceil, gcd

import sympy as sp

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.expansions.constants import constant
from closedform.solver.expansions.expansion import Expansion
from closedform.solver.expansions.puiseux import Puiseux
from closedform.solver.expansions.truncated import truncated
from closedform.solver.generating import closed_form as generating
from closedform.solver.germs.germ import Germ, LocalEquation
from closedform.solver.holonomic.conversion import generating_ode, homogeneous
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator
from closedform.solver.series.hypergeometric_type import components
from closedform.solver.series.typesetting import scale_formula


class PowerSeries(Germ):
    """Σ coefficients[n] t^n."""

    def __init__(self, coefficients: HolonomicSequence, variable: sp.Symbol, point: sp.Expr) -> None:
        super().__init__(variable, point)
        self.coefficients = coefficients

    def expansion(self, order: Fraction | int) -> Expansion:
        count = max(ceil(order) - self.coefficients.start, 1)
        return Expansion.plain(
            Puiseux(truncated(self.coefficients.terms(count), count), self.coefficients.start)
        )

    @cached_property
    def _equation(self) -> LocalEquation:
        return LocalEquation(*generating_ode(self.coefficients))

    def local_equations(self) -> list[LocalEquation]:
        return [LocalEquation(homogeneous(*self._equation), QQ.poly([])), self._equation]

    def _annihilator(self) -> DifferentialOperator:
        x = RationalFunction(QQ.x)
        step = 1 / x if self.point is sp.oo else x - constant(self.point)
        return homogeneous(*self._equation).substituted(step)

    def minimal_polynomial(self) -> list[Poly]:
        is_plain = self.point == 0 and self.coefficients.start >= 0
        return (is_plain and generating.minimal_polynomial(self.coefficients)) or super().minimal_polynomial()


def formula_of(function: Germ, *, hyper: bool = True) -> sp.Expr:
    """The generating functions of its coefficients, put together. Without `hyper` none may be a pFq."""
    x, point, s = function.variable, function.point, sp.Dummy("s")
    t = 1 / x if point is sp.oo else x - point
    total = []
    for scale, ramification, sequence in components(function):
        if sequence.is_zero:
            continue
        first = next(n for n, c in enumerate(sequence.initial_values, sequence.start) if c)
        if ramification == 1:
            first = min(first, 0)
        sequence = sequence.starting_at(first, lambda _: QQ.zero).shifted(first)
        places = (n for n, c in enumerate(sequence.initial_values) if c)
        step = gcd(ramification, *places, *(i for i, c in enumerate(sequence.operator.coeffs) if c))
        formula = generating.closed_form(sequence.section(step), s, hyper=hyper)
        formula = formula.subs(s, t ** sp.Rational(step, ramification))
        total.append(scale_formula(scale, x, point) * t ** sp.Rational(first, ramification) * formula)
    return sp.Add(*total)
