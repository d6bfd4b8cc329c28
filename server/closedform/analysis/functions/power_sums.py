"""Functions that a document defines by an infinite sum of powers."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from closedform.analysis.sequences.scope import Scope
from closedform.core.limits import ORDER
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ
from closedform.solver.errors import Unsupported
from closedform.solver.generating.closed_form import closed_form
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.series.power_series import PowerSeries
from closedform.solver.sums.infinite import converges_at, growth_rates
from closedform.solver.terms.reading import linear_form


class Powers(NamedTuple):
    """factor · Σ coefficients[n] ratio^n."""

    coefficients: HolonomicSequence
    ratio: sp.Expr
    factor: sp.Expr

    def discs(self) -> list[sp.Expr]:
        """The sum converges where each of these is below 1 in size: [2x] for Σ 2ⁿxⁿ."""
        roots = (part.as_base_exp()[1] for part in sp.Mul.make_args(self.ratio))
        whole = sp.ilcm(1, 1, *(exponent.q for exponent in roots if exponent.is_Rational))
        return [rate**whole * self.ratio**whole for rate in growth_rates(minimized(self.coefficients))]

    def converges_at(self, x: sp.Symbol, value: sp.Expr) -> bool | None:
        return converges_at(minimized(self.coefficients), self.ratio.subs(x, value))


def infinite_sums(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    return [s for s in expr.atoms(sp.Sum) if s.limits[-1][2] is sp.oo and x in s.free_symbols]


def powers_in(total: sp.Expr, x: sp.Symbol, scope: Scope) -> Powers:
    *inner, (n, first, _) = total.limits
    if not first.is_Integer:
        raise Unsupported("the sum does not start at a given index")
    term = sp.Sum(total.function, *inner) if inner else total.function
    coefficient, varying = term.as_independent(x, as_Add=False)
    ratio = factor = sp.S.One
    for part in sp.Mul.make_args(varying):
        base, exponent = part.as_base_exp()
        if base.has(n):
            raise Unsupported("the sum is not a series of powers")
        slope, offset = linear_form(exponent, n)
        ratio, factor = ratio * base**slope, factor * base**offset
    return Powers(sequence_of(coefficient, n, int(first), scope.resolve), ratio, factor)


def _centre(ratio: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The point at which the ratio vanishes, if it is a power of a linear function; else 0."""
    base, exponent = ratio.as_independent(x, as_Add=False)[1].as_base_exp()
    if exponent.is_Integer and base.is_polynomial(x) and not base.diff(x).has(x):
        return -base.subs(x, 0) / base.diff(x) if exponent > 0 else sp.oo
    return sp.S.Zero


def centre(expr: sp.Expr, x: sp.Symbol, scope: Scope) -> sp.Expr:
    """The point about which the formula's sums are written."""
    points = {_centre(powers_in(total, x, scope).ratio, x) for total in infinite_sums(expr, x)}
    return points.pop() if len(points) == 1 else sp.S.Zero


def power_series(total: sp.Expr, x: sp.Symbol, point: sp.Expr, scope: Scope) -> PowerSeries | None:
    """The sum, if its powers are whole and rising ones of the local variable."""
    powers, t = powers_in(total, x, scope), sp.Dummy("t")
    (base, step), (scale, offset) = (
        sp.factor_terms(part.subs(x, 1 / t if point is sp.oo else point + t)).as_coeff_exponent(t)
        for part in (powers.ratio, powers.factor)
    )
    if base.has(t) or scale.has(t) or not (step.is_Integer and offset.is_Integer and step > 0):
        return None
    ORDER.check(step)
    sequence = powers.coefficients * element(scale)
    if base != 1:
        sequence *= HolonomicSequence.geometric(element(base), sequence.start)
    if step > 1:
        zero = HolonomicSequence.rational(QQ.zero, sequence.start)
        sequence = HolonomicSequence.interlaced([sequence, *[zero] * (step - 1)], int(step) * sequence.start)
    return PowerSeries(sequence.shifted(-int(offset)), x, point)


def summed(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, scope: Scope) -> sp.Expr:
    """With a formula in the place of each infinite sum."""
    s, formulas = sp.Dummy("s"), {}
    for total in infinite_sums(expr, x):
        if (series := power_series(total, x, point, scope)) is not None:
            powers = Powers(series.coefficients, 1 / x if point is sp.oo else x - point, sp.S.One)
        else:
            powers = powers_in(total, x, scope)
            if (first := powers.ratio.subs(x, point)).is_number and first not in (0, sp.nan):
                raise Unsupported("the sum is not a series of rising powers")
        formulas[total] = powers.factor * closed_form(powers.coefficients, s).subs(s, powers.ratio)
    return expr.xreplace(formulas)
