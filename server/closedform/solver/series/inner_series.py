"""The recurrence of a power, quotient, exponential or logarithm, from the whole series of its parts.

See Knuth, The Art of Computer Programming, section 4.7, and Teguia Tabuguia, Power series representations
of hypergeometric type and non-holonomic functions in computer algebra (2020), section 8.3.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.expansion import PLAIN
from closedform.solver.expansions.local import LocalSeries
from closedform.solver.germs.formula import Formula
from closedform.solver.series.formal import at_index
from closedform.solver.series.general_terms import (
    LOCAL,
    coefficient_formula,
    monomial_factor,
    series_of,
)
from closedform.solver.series.hypergeometric_type import is_nested

_RECIPROCALS = {sp.sec: sp.cos, sp.csc: sp.sin, sp.sech: sp.cosh, sp.csch: sp.sinh}

Weight = Callable[[sp.Expr], sp.Expr]


class InnerRecurrence(NamedTuple):
    """expr = 0 from the index `start` on."""

    expr: sp.Expr
    start: int


def inner_recurrence(expr: sp.Expr, series: LocalSeries, a: sp.Expr, *, is_short: bool) -> InnerRecurrence:
    """Of a formula in LOCAL that starts with `series`. A short one has a single plain sum."""
    _, _, scale, rest = monomial_factor(expr)
    if scale != PLAIN or not series.terms:
        raise Unsupported("the function has no power series")
    history = _History(a, int(min(power for power, _ in series.terms)), is_short)
    rest = rest.replace(lambda e: e.func in _RECIPROCALS, lambda e: 1 / _RECIPROCALS[e.func](*e.args))
    base, exponent = sp.powsimp(rest, combine="exp").as_base_exp()
    m = a.args[0] - history.first
    if base is sp.E:  # f' = g' f
        past, start = history.sum(exponent, Fraction(0), lambda lag: lag)
        return InnerRecurrence(m * a - past, start)
    if exponent == -1:  # g f = 1
        past, start = history.normalized(base, lambda _: sp.S.One)
        return InnerRecurrence(a + past, start)
    if exponent != 1 and not exponent.has(LOCAL):  # g f' = α g' f
        past, start = history.normalized(base, lambda lag: (exponent + 1) * lag - m)
        return InnerRecurrence(m * a - past, start)
    if is_short:
        raise Unsupported("the function is no power or exponential")
    if isinstance(expr, sp.log):  # g t f' = t g'
        (g,) = expr.args
        past, start = history.normalized(g, lambda lag: a.args[0] - lag)
        return _equated(InnerRecurrence(a.args[0] * a + past, start), LOCAL * g.diff(LOCAL), g, a)
    numerator, denominator = sp.fraction(sp.together(expr), exact=True)
    past, start = history.normalized(denominator, lambda _: sp.S.One)
    return _equated(InnerRecurrence(a + past, start), numerator, denominator, a)


def _leading_term(expr: sp.Expr) -> tuple[sp.Expr, Fraction]:
    terms = Formula(expr, LOCAL).leading_terms(8).terms
    if not terms:
        raise Unsupported("the inner function vanishes as far as it was expanded")
    power, logs = min(terms)
    return to_sympy(terms[power, logs]), power


def _equated(left: InnerRecurrence, right: sp.Expr, divisor: sp.Expr, a: sp.Expr) -> InnerRecurrence:
    """With the coefficient of `right` over the leading term of `divisor` as its right side."""
    lead, power = _leading_term(divisor)
    value, start = coefficient_formula(Formula(right / lead / LOCAL ** sp.Rational(power), LOCAL), a.args[0])
    return InnerRecurrence(left.expr - value, max(left.start, start))


class _History(NamedTuple):
    """The coefficients before a, back to the index `first`."""

    a: sp.Expr
    first: int
    is_short: bool

    def normalized(self, inner: sp.Expr, weight: Weight) -> InnerRecurrence:
        """As `sum`, for the inner function divided by its leading term."""
        lead, power = _leading_term(inner)
        return self.sum(inner, power, lambda lag: weight(lag) / lead)

    def sum(self, inner: sp.Expr, origin: Fraction, weight: Weight) -> InnerRecurrence:
        """Σ weight(j) g_j a(n - j) over j > 0, where g_j is the inner coefficient of t^(origin + j)."""
        found, (n,), k = series_of(inner), self.a.args, sp.Dummy("k")
        parts, lags = [], [1]
        for (scale, power), c in found.terms.items():
            if lag := _whole(power - origin, scale == PLAIN):
                parts.append(weight(sp.Integer(lag)) * to_sympy(c) * self.a.func(n - lag))
                lags.append(lag)
        is_plain = not is_nested(found) and not any(s.coefficient.has(sp.bernoulli) for s in found.sums)
        if not found.sums or (self.is_short and (parts or len(found.sums) > 1 or not is_plain)):
            raise Unsupported("the inner function has no single general term")
        for each in found.sums:
            step = _whole(each.step, each.scale == PLAIN)
            # Terms before the origin cancel, and the one at it is left out.
            rest = each.from_index(max((origin - each.offset) // step + 1, 0))
            low, offset = divmod(_whole(rest.offset - origin), step)
            last = n - self.first - offset
            index = step * k + offset
            term = weight(index) * at_index(rest.coefficient, k - low) * self.a.func(n - index)
            parts.append(sp.Sum(term, (k, low, sp.floor(last / step, evaluate=False) if step > 1 else last)))
            lags.append(step * (low - 1) + offset)
        return InnerRecurrence(sp.Add(*parts), self.first + max(lags))


def _whole(lag: Fraction, is_plain: bool = True) -> int:
    if not is_plain or lag.denominator != 1 or lag < 0:
        raise Unsupported("the inner function has no power series")
    return int(lag)
