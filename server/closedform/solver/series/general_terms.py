"""The whole series of a function, in the form that reads best.

A formula is taken apart into summands, partial fractions or factors where that gives simpler general
terms than its own recurrence does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import combinations
from math import gcd
from operator import add, mul

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.expansions.expansion import PLAIN, Scale, T
from closedform.solver.germs.coefficients import coefficient_sequence
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ
from closedform.solver.germs.undetermined import ImplicitSeries
from closedform.solver.recurrences import ladder
from closedform.solver.series.classical import classical_series
from closedform.solver.series.formal import FormalSeries, K, PowerSum
from closedform.solver.series.hypergeometric_type import holonomic_series, is_nested, is_plain, tractable
from closedform.solver.series.named_terms import inverse_series, named_series
from closedform.solver.terms.reading import term_ratio

LOCAL = sp.Dummy("t", positive=True)
"""The local variable of the formulas that are taken apart."""

_MOST_SUMS = 6
_MOST_FACTORS = 3
_MOST_RESIDUES = 4


def formal_series(function: Germ) -> FormalSeries:
    if isinstance(found := _outcome(function), SolverError):
        raise found.with_traceback(None)
    return found


@lru_cache(maxsize=8)
def _outcome(function: Germ) -> FormalSeries | SolverError:
    """A refusal is kept too: a search in vain is the slowest."""
    try:
        return _formal_series(function)
    except SolverError as refusal:
        with suppress(SolverError):
            return named_series(function) or refusal
        return refusal


def _formal_series(function: Germ) -> FormalSeries:
    if isinstance(function, ImplicitSeries):
        return inverse_series(function).absorbed()
    if not isinstance(function, FormulaGerm):
        return holonomic_series(function).absorbed()
    function.expansion(1)  # it tells why there is no series
    return series_of(local_formula(function))


def coefficient_formula(function: Germ, n: sp.Symbol) -> tuple[sp.Expr, int]:
    """The coefficient of t^n, and the index from which that holds."""
    with suppress(Unsupported):
        if (found := ladder.in_products(tractable(coefficient_sequence(function)))) and found.parts:
            return found.expr(n), found.start
    return formal_series(function).coefficient(n)


def local_formula(function: FormulaGerm) -> sp.Expr:
    local = function.local
    if local.expr.has(sp.Integral, sp.Sum, sp.Product, sp.Derivative, sp.Subs, sp.Limit):
        return local.expr.subs(local.variable, LOCAL)  # slower, but it minds bound letters
    return local.expr.xreplace({local.variable: LOCAL})


@lru_cache(maxsize=64)
def series_of(expr: sp.Expr) -> FormalSeries:
    """The whole series at 0 of a formula in LOCAL."""
    factor, power, scale, rest = monomial_factor(expr)
    if rest == 1:
        found = FormalSeries([((PLAIN, Fraction(0)), 1)])
    elif (degree := _common_power(rest)) > _MOST_RESIDUES:
        found = series_of(rest.subs(LOCAL, LOCAL ** sp.Rational(1, degree))).inflated(degree)
    else:
        found = classical_series(rest, LOCAL) or (_of_sum(rest) if rest.is_Add else _of_term(rest))
    return found.times(factor, power, scale).absorbed()


def _common_power(expr: sp.Expr) -> int:
    """The greatest d such that the formula is one in t^d."""
    powers = {p: p.exp for p in expr.atoms(sp.Pow) if p.base == LOCAL and p.exp.is_Integer}
    is_bare = expr.xreplace(dict.fromkeys(powers, sp.Dummy())).has(LOCAL)
    return 1 if is_bare else gcd(*map(int, powers.values()))


def monomial_factor(expr: sp.Expr) -> tuple[sp.Expr, Fraction, Scale, sp.Expr]:
    """(c, p, scale, rest) with expr = c·t^p·scale·rest."""
    factor, varying = expr.as_independent(LOCAL, as_Add=False)
    power, logs, rest = sp.S.Zero, 0, []
    for part in sp.Mul.make_args(varying):
        base, exponent = part.as_base_exp()
        if base == LOCAL and not exponent.has(LOCAL):
            power += exponent
        elif base == sp.log(LOCAL) and exponent.is_Integer and exponent > 0:
            logs += int(exponent)
        else:
            rest.append(part)
    rational, other = power.as_coeff_Add()
    scale = Scale(logs, sp.expand_mul(other * sp.log(T)))
    return factor, Fraction(rational.p, rational.q), scale, sp.Mul(*rest)


def _whole(expr: sp.Expr, two_terms: bool = False) -> FormalSeries:
    return holonomic_series(FormulaGerm(expr, LOCAL), two_terms=two_terms)


def _of_sum(expr: sp.Expr) -> FormalSeries:
    rational = sp.Add(*(term for term in expr.args if term.is_rational_function(LOCAL)))
    if rational == expr:
        return _of_term(expr)
    summands = [term for term in expr.args if not term.is_rational_function(LOCAL)]
    try:
        series = reduce(add, map(series_of, [*summands, rational] if rational else summands))
    except SolverError:
        return _whole(expr)
    if any(_overlap(a, b) for a, b in combinations(series.sums, 2)):  # they may cancel, or join
        with suppress(SolverError):
            if len((whole := _whole(expr, two_terms=not is_nested(series))).sums) < len(series.sums):
                return whole
    return series


def _overlap(a: PowerSum, b: PowerSum) -> bool:
    """Whether they share powers, and their coefficients fall like the same power of a factorial."""
    ratio = a.step / b.step
    if a.scale != b.scale or (a.offset - b.offset) * ratio.denominator / b.step % 1:
        return False
    try:
        return term_ratio(a.coefficient, K).degree == term_ratio(b.coefficient, K).degree * ratio
    except Unsupported:
        return True


def _of_term(expr: sp.Expr) -> FormalSeries:
    """The first way that gives plain terms, or else the first with the fewest inner sums."""
    ways: tuple[Callable[[sp.Expr], FormalSeries | None], ...] = (_whole, _partial_fractions, _distributed)
    found, refusals = [], []
    for way in ways:
        try:
            if (series := way(expr)) is not None and (way is _whole or len(series.sums) <= _MOST_SUMS):
                if is_plain(series):
                    return series
                found.append(series)
        except SolverError as refusal:
            refusals.append(refusal)
    if all(map(is_nested, found)):
        with suppress(SolverError):
            found.insert(0, _cauchy_product(expr))
    if not found:
        raise Unsupported(*refusals[0].args)
    return min(found, key=is_nested)


def _partial_fractions(expr: sp.Expr) -> FormalSeries | None:
    if not expr.is_rational_function(LOCAL):
        return None
    whole, fractions = rational_function(expr, LOCAL).partial_fractions()
    by_factor: dict[object, sp.Expr] = {}
    for numerator, factor, power in fractions:
        part = numerator.to_sympy(LOCAL) / factor.to_sympy(LOCAL) ** power
        by_factor[factor] = by_factor.get(factor, sp.S.Zero) + part
    if len(by_factor) < 2:
        return None
    return reduce(add, map(_whole, [whole.to_sympy(LOCAL), *by_factor.values()]))


def _distributed(expr: sp.Expr) -> FormalSeries | None:
    """A product with a sum of several transcendental or algebraic terms, multiplied out."""
    for factor in expr.args if expr.is_Mul else ():
        if factor.is_Add and not factor.is_rational_function(LOCAL):
            rest = sp.Mul(*(other for other in expr.args if other != factor))
            return reduce(add, (series_of(term * rest) for term in factor.args))
    return None


def _cauchy_product(expr: sp.Expr) -> FormalSeries:
    factors = list(_factors(expr))
    if not 1 < len(factors) <= _MOST_FACTORS:
        raise Unsupported("the formula is no short product")
    product = reduce(mul, map(series_of, factors))
    if len(product.sums) > _MOST_SUMS:
        raise Unsupported("the product has too many sums")
    return product


def _factors(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Those that have a series without inner sums. A polynomial stays with its neighbour."""
    parts = sp.Mul.make_args(expr)
    polynomial = sp.Mul(*(part for part in parts if part.is_polynomial(LOCAL)))
    others = [part for part in parts if not part.is_polynomial(LOCAL)]
    if len(others) > 1:
        yield from (polynomial * others[0], *others[1:])
    elif expr.is_Pow and expr.exp.is_Integer and 1 < expr.exp <= _MOST_FACTORS + 1:
        yield from (expr.base ** (expr.exp // 2), expr.base ** (expr.exp - expr.exp // 2))
    elif isinstance(expr, sp.exp) and expr.exp.is_Add:
        yield from map(sp.exp, expr.exp.args)
