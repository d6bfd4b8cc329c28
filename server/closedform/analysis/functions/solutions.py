"""A function as a tree: a formula, a whole series, or first terms with an error."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

import sympy as sp

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.core import tree
from closedform.core.tree import Node
from closedform.core.walks import (
    added,
)
from closedform.solver.algebra.fields import QQ, Element, field_of
from closedform.solver.errors import SolverError
from closedform.solver.expansions.expansion import Expansion, Scale
from closedform.solver.expansions.local import LocalSeries, local_base
from closedform.solver.germs.germ import Germ
from closedform.solver.germs.linear_ode import Solutions
from closedform.solver.series.formal import FormalSeries, K
from closedform.solver.series.general_terms import formal_series
from closedform.solver.series.hypergeometric_type import is_nested
from closedform.solver.series.power_series import formula_of
from closedform.solver.series.typesetting import groups, scale_formula


def series_tree(expr: sp.Expr, germ: Germ) -> Node:
    return from_sympy(
        expr, variable=germ.variable.name, ascending=not germ.point.is_infinite, point=germ.point
    )


def expansion_tree(series: LocalSeries, germ: Germ) -> Node:
    """The usual case, a polynomial over Q, is written without the detour through SymPy."""
    is_usual = series.point == 0 and len(series.terms) > 2 and series.is_laurent and not series.first_index
    if not (is_usual and all(field_of(c) is QQ for c in series.terms.values())):
        return series_tree(series.to_sympy(germ.variable), germ)
    terms = sorted((power.numerator, QQ(c)) for (power, _), c in series.terms.items())
    return tree.Add(tuple(_monomial(c, tree.Sym(germ.variable.name), power) for power, c in terms))


def _monomial(coefficient: Element, x: Node, exponent: int) -> Node:
    top, bottom = int(coefficient.p), int(coefficient.q)
    if not exponent:
        return tree.rational(top, bottom)
    term = x if exponent == 1 else tree.Pow(x, tree.Num(exponent))
    if abs(top) != 1:
        term = tree.Mul((tree.Num(abs(top)), term))
    if bottom != 1:
        term = tree.Div(term, tree.Num(bottom))
    return term if top > 0 else tree.Neg(term)


def whole_series(series: FormalSeries, germ: Germ) -> Node:
    terms, written = [], groups(series, germ.variable, germ.point)
    taken = {
        s.name for group in written for part in (group.factor, *group.summands) for s in part.free_symbols
    }
    index = {K: sp.Dummy(tree.fresh_name(taken, "knmj"))}  # one letter for all sums
    for factor, parts in written:
        summands = [part.xreplace(index) if K.name in taken else part for part in parts]
        if factor == 1 or len(summands) == 1:
            terms += [_signed(factor * summand, germ) for summand in summands]
        else:
            bracket = tree.Add(tuple(_signed(summand, germ) for summand in summands))
            terms.append(tree.Mul((series_tree(factor, germ), bracket)))
    return added(terms)


def _signed(term: sp.Expr, germ: Germ) -> Node:
    is_negative = not term.is_Add and term.as_coeff_Mul()[0] < 0 and term.has(sp.Sum)
    return tree.Neg(series_tree(-term, germ)) if is_negative else series_tree(term, germ)


def general_solution(
    solutions: Solutions, order: int, *, is_whole: bool
) -> tuple[Node | None, tuple[Node, ...]]:
    """The particular solution, and the basis."""
    particular, basis = solutions
    formulas = [_formula(member) for member in basis]
    if is_whole:
        formulas = _with_real_pairs(formulas)
    known = [f.as_independent(basis[0].variable, as_Add=False)[1] for f in formulas if f is not None]
    shapes = list(dict.fromkeys(shape for f in known for shape in _shapes(f, basis[0].variable)))
    # Functions that span the space and match its dimension are a basis: e^x and e^2x, not sums of them.
    is_split = is_whole and len(known) == len(basis) == len(shapes)
    supply = iter(shapes if is_split else known)
    members = tuple(
        _as_series(member, order) if formula is None else series_tree(next(supply), member)
        for member, formula in zip(basis, formulas, strict=True)
    )
    if particular is None:
        return None, members
    if (formula := _formula(particular)) is None:
        return _as_series(particular, order), members
    if is_split:
        parts = _shapes(formula, particular.variable).items()
        formula = sp.Add(*(weight * shape for shape, weight in parts if shape not in shapes))
    return series_tree(formula, particular), members


def _with_real_pairs(formulas: list[sp.Expr | None]) -> list[sp.Expr | None]:
    """x^(a ± ib) as x^a cos(b ln x) and x^a sin(b ln x)."""
    real = list(formulas)
    for i, formula in enumerate(formulas):
        if formula is None or not formula.has(sp.I):
            continue
        powers = [p for p in sp.Mul.make_args(formula) if p.is_Pow and p.exp.has(sp.I)]
        mirrored = formula.xreplace({sp.I: -sp.I})
        if (
            len(powers) != 1
            or mirrored not in formulas
            or (rest := formula.xreplace({powers[0]: sp.S.One})).has(sp.I)
        ):
            continue
        base, exponent = powers[0].args
        frequency = sp.expand(exponent).coeff(sp.I)
        wave = sp.cos if i < formulas.index(mirrored) else sp.sin
        real[i] = rest * base ** exponent.xreplace({sp.I: 0}) * wave(frequency * sp.log(base))
    return real


def _shapes(formula: sp.Expr, x: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """The summands without their constant factors, and those factors."""
    found: dict[sp.Expr, sp.Expr] = {}
    parts = (sp.expand_mul(part, deep=False) for part in sp.Add.make_args(formula))
    for term in sp.ordered(sp.Add.make_args(sp.Add(*parts))):
        weight, shape = term.as_independent(x, as_Add=False)
        found[shape] = found.get(shape, 0) + weight
    return found


def _formula(germ: Germ) -> sp.Expr | None:
    with suppress(SolverError):
        formula = formula_of(germ, hyper=False)
        if any(not power.exp.is_number for power in formula.atoms(sp.Pow)):  # (x/2)^ν / x^ν
            formula = sp.powsimp(sp.expand_power_base(formula, force=True), combine="exp")
        is_real = not any(call.has(sp.I) for call in formula.atoms(sp.Function) - formula.atoms(sp.exp))
        if is_real and not formula.has(sp.Integral):
            return formula
    return None


def _as_series(germ: Germ, order: int) -> Node:
    with suppress(SolverError):
        if not is_nested(series := formal_series(germ)):
            return whole_series(series, germ)
    return first_terms(germ, order)


def first_terms(germ: Germ, count: int) -> Node:
    """The leading factor, times so many powers and an error term."""
    x, point = germ.variable, germ.point
    base, sign = local_base(x, point)
    start = germ.expansion(count)
    exponent, valuation = next(iter(start.parts)).exponent, start.valuation
    order = Fraction(count, 2 if valuation.denominator > 1 or exponent.has(sp.Pow) else 1)
    rest: Expansion = germ.expansion(valuation + order + 1).shifted(-valuation, Scale(0, -exponent))
    terms = series_tree(LocalSeries.of(rest, point, order).to_sympy(x), germ)
    error = tree.Order("O", series_tree(base ** sp.Rational(sign * order), germ))
    body = tree.Add((*tree.terms_of(terms), error))
    factor = scale_formula(Scale(0, exponent), x, point) * base ** sp.Rational(sign * valuation)
    return body if factor == 1 else tree.Mul((series_tree(factor, germ), body))
