"""The ordinary and exponential generating functions of a sequence, in closed form."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.producers.closed_form import provisos
from closedform.core.tree import Ref, Sum, walk
from closedform.solver.errors import Unsupported
from closedform.solver.generating.closed_form import closed_form, is_searched, over_factorials, series_of
from closedform.solver.generating.products import single_sum
from closedform.solver.holonomic.sequence import HolonomicSequence

_MOST_CANCELLING_TERMS = 16


def rational_ogf(model: Model) -> Iterator[Result]:
    if model.problem and (sequence := model.problem.c_finite):
        yield generating_fact(
            model, FactKind.OGF, sequence.ogf().factored(model.series_variable), sequence.first_power
        )


def exponential_egf(model: Model) -> Iterator[Result]:
    if model.problem and (sequence := model.problem.c_finite):
        yield generating_fact(model, FactKind.EGF, sequence.egf(model.series_variable), sequence.first_power)


def holonomic_ogf(model: Model) -> Iterator[Result]:
    if (sequence := power_coefficients(model)) is not None:
        expr = closed_form(sequence, model.series_variable)
        yield generating_fact(model, FactKind.OGF, _legible(expr, model.series_variable), sequence.start)


def holonomic_egf(model: Model) -> Iterator[Result]:
    """A pFq is worth showing only where the ordinary series diverges, and so has none."""
    if (sequence := power_coefficients(model)) is not None:
        operator = sequence.operator
        if all(c.degree < operator.leading.degree for c in operator.coeffs[:-1]):
            return  # the terms are already as small as 1/n!
        diverges = operator.leading.degree < operator.degree
        expr = closed_form(_over_factorials(sequence), model.series_variable, hyper=diverges)
        yield generating_fact(model, FactKind.EGF, _legible(expr, model.series_variable), sequence.start)


def _legible(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Over a high power of x, a formula is mostly the first terms of a series, written out to cancel."""
    exponents = (power.exp for power in expr.atoms(sp.Pow) if power.base == x and power.exp.is_Rational)
    if min(exponents, default=0) < -_MOST_CANCELLING_TERMS:
        raise Unsupported("the formula of the generating function is too long to be of use")
    return expr


def product_coefficients(model: Model) -> Iterator[Result]:
    """The terms as a single sum, where a generating function is a product of hypergeometric series."""
    sequence = None if model.is_closed_form or _is_a_sum(model) else power_coefficients(model)
    if sequence is None or sequence.order < 2 or sequence.start or not is_searched(sequence):
        return
    n, k = model.index, sp.Symbol(model.free_letter("kji"))
    if (expr := single_sum(series_of(sequence), n, k)) is None:
        if (expr := single_sum(series_of(_over_factorials(sequence)), n, k)) is None:
            return
        expr *= sp.factorial(n)
    variables, remark = model.definition.variables, provisos(model, expr)
    yield Fact(FactKind.CLOSED_FORM, model.status, variables, model.tree(expr), start=0, remark=remark)


def _is_a_sum(model: Model) -> bool:
    sides = [rule.rhs for rule in model.definition.rules if isinstance(rule.lhs, Ref)]
    nodes = [node for side in sides for node in walk(side)]
    recurs = any(isinstance(node, Ref) and node.name == model.definition.name for node in nodes)
    return not recurs and any(isinstance(node, Sum) for node in nodes)


_over_factorials = lru_cache(maxsize=2)(over_factorials)


@lru_cache(maxsize=2)
def power_coefficients(model: Model) -> HolonomicSequence | None:
    """The sequence without its terms at negative indices."""
    sequence = model.sequence
    return None if sequence is None else sequence.starting_at(max(0, sequence.start))


def generating_fact(model: Model, kind: FactKind, expr: sp.Expr, start: int) -> Fact:
    """`expr` is a formula in `model.series_variable`, and sums the terms from `start` on."""
    x = model.series_variable
    tree = model.tree(expr, x, ascending=True)
    return Fact(kind, model.status, (x.name,), tree, start=start, remark=provisos(model, expr))
