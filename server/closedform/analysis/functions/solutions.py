"""One solution of an equation as a tree: a formula, a whole series, or first terms with an error."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

import sympy

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.reader import tree
from closedform.reader.tree import Node
from closedform.solver.errors import SolverError
from closedform.solver.series.expansion import Expansion, Scale
from closedform.solver.series.formal import scale_formula
from closedform.solver.series.general_terms import formal_series
from closedform.solver.series.germ import Germ
from closedform.solver.series.hypergeometric_type import is_nested
from closedform.solver.series.local import LocalSeries
from closedform.solver.series.power_series import formula_of


def series_tree(expr: sympy.Expr, germ: Germ) -> Node:
    return from_sympy(expr, variable=germ.variable.name, ascending=germ.point != sympy.oo, point=germ.point)


def solution_tree(germ: Germ, order: int, *, up_to_a_factor: bool) -> Node:
    with suppress(SolverError):
        formula = formula_of(germ, hyper=False)
        if not formula.has(sympy.Integral):
            return series_tree(
                formula.as_independent(germ.variable, as_Add=False)[1] if up_to_a_factor else formula, germ
            )
    with suppress(SolverError):
        if not is_nested(series := formal_series(germ)):
            return series_tree(series.to_sympy(germ.variable, germ.point), germ)
    return first_terms(germ, order)


def first_terms(germ: Germ, count: int) -> Node:
    """The leading factor, times so many powers and an error term."""
    x, point = germ.variable, germ.point
    base, sign = (x, -1) if point is sympy.oo else (x - point, 1)
    start = germ.expansion(count)
    exponent, valuation = next(iter(start.parts)).exponent, start.valuation
    order = Fraction(count, 2 if valuation.denominator > 1 or exponent.has(sympy.Pow) else 1)
    rest: Expansion = germ.expansion(valuation + order + 1).shifted(-valuation, Scale(0, -exponent))
    terms = series_tree(LocalSeries.of(rest, point, order).to_sympy(x), germ)
    error = tree.Order("O", series_tree(base ** sympy.Rational(sign * order), germ))
    body = tree.Add((*(terms.terms if isinstance(terms, tree.Add) else (terms,)), error))
    factor = scale_formula(Scale(0, exponent), x, point) * base ** sympy.Rational(sign * valuation)
    return body if factor == 1 else tree.Mul((series_tree(factor, germ), body))
