"""Recurrences with sums over the whole history, for the coefficients of functions that are not holonomic.

See Teguia Tabuguia, Power series representations of hypergeometric type and non-holonomic functions in
computer algebra (2020), section 8.4.
"""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from math import prod

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.expansions.constants import constant
from closedform.solver.expansions.local import LocalSeries
from closedform.solver.germs.equations import combination
from closedform.solver.germs.formula import Formula
from closedform.solver.germs.germ import Germ
from closedform.solver.germs.nonlinear import DifferentialPolynomial, nonlinear_equation, read_polynomial
from closedform.solver.germs.undetermined import ImplicitSeries
from closedform.solver.series.general_terms import local_formula
from closedform.solver.series.inner_series import InnerRecurrence, inner_recurrence

_FIRST_TERMS = 12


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
    if not isinstance(function, Formula):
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
