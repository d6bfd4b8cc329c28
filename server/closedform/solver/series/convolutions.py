"""Recurrences with sums over the whole history, for the coefficients of functions that are not holonomic.

They come from a quadratic differential equation, or from the inner series of a power, quotient, exponential
or logarithm. See Knuth, The Art of Computer Programming, section 4.7, and Teguia Tabuguia, Power series
representations of hypergeometric type and non-holonomic functions in computer algebra (2020), 8.3 and 8.4.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import prod
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.expansions.constants import constant
from closedform.solver.expansions.expansion import PLAIN
from closedform.solver.expansions.local import LocalSeries
from closedform.solver.germs.equations import combination
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ
from closedform.solver.germs.nonlinear import DifferentialPolynomial, nonlinear_equation, read_polynomial
from closedform.solver.germs.undetermined import ImplicitSeries
from closedform.solver.holonomic.records import RECORDS, rules
from closedform.solver.series.formal import at_index
from closedform.solver.series.general_terms import (
    LOCAL,
    coefficient_formula,
    local_formula,
    monomial_factor,
    series_of,
)
from closedform.solver.series.hypergeometric_type import is_nested

_FIRST_TERMS = 12
_RECIPROCALS = {head: rule for head, rule in rules("rewrite").items() if RECORDS[head].rewrite[:2] == "1/"}
Weight = Callable[[sp.Expr], sp.Expr]


class InnerRecurrence(NamedTuple):
    """expr = 0 from the index `start` on."""

    expr: sp.Expr
    start: int


def inner_recurrence(expr: sp.Expr, series: LocalSeries, a: sp.Expr, *, is_short: bool) -> InnerRecurrence:
    """The recurrence of a formula in LOCAL that starts with `series`. A short one has one plain sum."""
    _, _, scale, rest = monomial_factor(expr)
    if scale != PLAIN or not series.terms:
        raise Unsupported("the function has no power series")
    history = _History(a, int(min(power for power, _ in series.terms)), is_short)
    rest = rest.replace(lambda e: e.func in _RECIPROCALS, lambda e: _RECIPROCALS[e.func](*e.args))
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
    terms = FormulaGerm(expr, LOCAL).leading_terms(8).terms
    if not terms:
        raise Unsupported("the inner function vanishes as far as it was expanded")
    power, logs = min(terms)
    return to_sympy(terms[power, logs]), power


def _equated(left: InnerRecurrence, right: sp.Expr, divisor: sp.Expr, a: sp.Expr) -> InnerRecurrence:
    """With the coefficient of `right` over the leading term of `divisor` as its right side."""
    lead, power = _leading_term(divisor)
    value, start = coefficient_formula(
        FormulaGerm(right / lead / LOCAL ** sp.Rational(power), LOCAL), a.args[0]
    )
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


def convolution_recurrence(function: Germ, a: sp.Expr) -> InnerRecurrence:
    """For a, an unknown function of one index, that stands for the coefficients."""
    series = function.series(_FIRST_TERMS)
    if series.may_have_logs or not series.is_laurent:
        raise Unsupported("the expansion has logarithms or fractional powers, so no one list of coefficients")
    if isinstance(function, ImplicitSeries):
        equation = read_polynomial(function.equation, function.unknown)
        return _from_equation(
            {orders: c.shift(constant(function.point)) for orders, c in equation.items()}, series, a
        )
    if not isinstance(function, FormulaGerm):
        raise Unsupported("no recurrence of the coefficients was found")
    local = local_formula(function)
    with suppress(SolverError):
        return inner_recurrence(local, series, a, is_short=True)
    try:
        if any(part.ramification > 1 for part in function.expansion(1).parts.values()):
            raise Unsupported("fractional powers may follow the first terms")
        return _from_equation(nonlinear_equation(function.local.expr, function.local.variable), series, a)
    except Unsupported:
        with suppress(SolverError):
            return inner_recurrence(local, series, a, is_short=False)
        raise


def _falling(index: Poly | Element, order: int) -> Poly | Element:
    return prod((index - i for i in range(order)), start=QQ.one)


def _from_equation(equation: DifferentialPolynomial, series: LocalSeries, a: sp.Expr) -> InnerRecurrence:
    """Compares coefficients in a quadratic equation, and takes the last one out of the sums."""
    if max(map(len, equation)) > 2:
        raise Unsupported("the differential equation is not quadratic")
    comparison = _Comparison(equation, series)
    for top in range(comparison.reach, comparison.reach - _FIRST_TERMS // 2, -1):
        if comparison.linear_weight(top, top):
            return comparison.written(top, a)
    raise Unsupported("the differential equation does not give the next coefficient")


class _Comparison:
    """The coefficient of t^n in the equation: multiples of a(n + s), and sums of a(k) a(n + s - k)."""

    def __init__(self, equation: DifferentialPolynomial, series: LocalSeries) -> None:
        self._series, self._first = series, series.first_index
        self._free_degree = equation[()].degree if () in equation else None
        self._linear: dict[int, Poly] = defaultdict(lambda: QQ.poly([]))
        self._products: dict[int, list[tuple[Element, int, int]]] = defaultdict(list)
        for orders, poly in equation.items():
            for power, c in enumerate(poly.coeffs()):
                shift = sum(orders) - power
                if c and len(orders) == 1:
                    self._linear[shift] += _falling(QQ.x + shift, orders[0]) * c
                elif c and orders:
                    self._products[shift].append((c, orders[0], orders[1]))
        self.reach = max([*self._linear, *(shift - self._first for shift in self._products)])

    def linear_weight(self, shift: int, top: int) -> Poly:
        """Of a(n + shift), once every a(n + top) and beyond has left the sums."""
        total, index = self._linear[shift], QQ.x + shift
        for place, terms in self._products.items():
            if shift >= top and (k := place - shift) >= self._first:
                for c, i, j in terms:
                    both = _falling(index, i) * _falling(k, j) + _falling(index, j) * _falling(k, i)
                    total += both * c * self._series.coefficient(k)
        return total

    def written(self, top: int, a: sp.Expr) -> InnerRecurrence:
        """With a(n + 1) as the last coefficient."""
        (n,), k, move = a.args, sp.Dummy("k"), 1 - top
        shifts = sorted({*self._linear, top})
        weights = {s: self.linear_weight(s, top).shift(move) for s in shifts if s <= top}
        sign = -1 if to_sympy(weights[top].leading).could_extract_minus_sign() else 1
        parts = [combination(((w * sign, a.func(n + s + move)) for s, w in weights.items()), n)]
        starts = [self._first - s for s, w in weights.items() if w]
        starts += [] if self._free_degree is None else [self._free_degree + 1]
        for place, terms in self._products.items():
            low, total = max(self._first, place - top + 1), n + place + move
            weight = sum(to_sympy(c) * sp.ff(k, i) * sp.ff(total - k, j) for c, i, j in terms)
            factor, weight = sp.factor(sign * weight).as_independent(k, as_Add=False)
            parts.append(factor * sp.Sum(weight * a.func(k) * a.func(total - k), (k, low, total - low)))
            starts.append(2 * low - 1 - place)
        return InnerRecurrence(sp.Add(*parts), max(starts) - move)
