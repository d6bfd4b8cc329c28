"""A whole series as a textbook writes it: stray terms first, then each sum from its most natural index."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from math import ceil, floor
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import readable
from closedform.solver.expansions.expansion import Scale, T
from closedform.solver.expansions.local import local_base
from closedform.solver.series.formal import FormalSeries, K, PowerSum, at_index
from closedform.solver.terms.hypergeometric import HypergeometricTerm
from closedform.solver.terms.products import term_formula
from closedform.solver.terms.reading import term_ratio


class ScaleGroup(NamedTuple):
    """A power of the logarithm or an exponential, times summands that keep their order."""

    factor: sp.Expr
    summands: list[sp.Expr]


def scale_formula(scale: Scale, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    base, sign = local_base(x, point)
    power, rest = scale.exponent.coeff(sp.log(T)), scale.exponent.xreplace({sp.log(T): sp.S.Zero})
    poles = (term.as_coeff_exponent(T) for term in sp.Add.make_args(rest))
    exponential = sp.exp(sp.Add(*(c * base ** (sign * p) for c, p in poles)))
    return (sign * sp.log(base)) ** scale.logs * base ** (sign * power) * exponential


def series_formula(series: FormalSeries, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    return sp.Add(*(factor * sp.Add(*summands) for factor, summands in groups(series, x, point)))


def groups(series: FormalSeries, x: sp.Symbol, point: sp.Expr) -> list[ScaleGroup]:
    base, sign = local_base(x, point)
    by_scale: dict[Scale, list[sp.Expr]] = {}
    for (scale, power), c in sorted(series.terms.items(), key=lambda term: term[0][1]):
        factors = readable(c), base ** sp.Rational(sign * power)
        is_kept = factors[1].is_Add and factors[0] != 1  # SymPy would multiply out c·(x - point)
        by_scale.setdefault(scale, []).append(sp.Mul(*factors, evaluate=not is_kept))
    alike: dict[object, list[PowerSum]] = {}
    for each in sorted(series.sums, key=lambda each: each.offset):
        shape = each.coefficient.as_independent(K, as_Add=False)[1]
        alike.setdefault((each.scale, each.step, shape), []).append(each)
    for sums in alike.values():
        by_scale.setdefault(sums[0].scale, []).append(_joined(sums, base, sign))
    scales = sorted(by_scale, key=lambda scale: (scale.exponent != 0, -scale.logs))
    return [ScaleGroup(scale_formula(scale, x, point), by_scale[scale]) for scale in scales]


def _joined(sums: Sequence[PowerSum], base: sp.Expr, sign: int) -> sp.Expr:
    """Sums whose coefficients differ by constant factors, as one with a polynomial factor."""
    first = sums[0]
    if len(sums) == 1:
        return _written(first, base, sign, sp.S.One)
    shares = (
        each.coefficient.as_independent(K, as_Add=False)[0]
        * base ** sp.Rational(sign * (each.offset - first.offset))
        for each in sums
    )
    factor, polynomial = sp.factor_terms(sp.together(sp.Add(*shares))).as_independent(
        *base.free_symbols, as_Add=False
    )
    shape = first.coefficient.as_independent(K, as_Add=False)[1]
    return _written(PowerSum(factor * shape, first.step, first.offset), base, sign, polynomial)


def _written(each: PowerSum, base: sp.Expr, sign: int, polynomial: sp.Expr) -> sp.Expr:
    """From the index that makes it shortest: 0, or one at which the exponent is near step·k."""
    natural = each.offset / each.step
    if base.is_Mul and each.step.denominator == each.offset.denominator == 1:  # the sign of -x joins the rest
        turned = (-1) ** (int(each.offset) % 2) * sp.S.NegativeOne ** (int(each.step) % 2 * K)
        each, base = replace(each, coefficient=sp.powsimp(turned * each.coefficient)), -base
    candidates: list[tuple[int, int, sp.Expr, sp.Expr, int]] = []
    for first in dict.fromkeys((max(floor(natural), 0), 0, max(ceil(natural), 0))):
        exponent = sp.Rational(each.step) * (K - first) + sp.Rational(each.offset)
        for coefficient in _spellings(each, first):
            size = _size(coefficient) + _size(exponent) + (first > 1) + (first > natural)
            candidates.append((size, len(candidates), coefficient, exponent, first))
    *_, coefficient, exponent, first = min(candidates)
    factor, rest = _with_tidy_powers(coefficient)
    return factor * sp.Sum(rest * polynomial * base ** (sign * exponent), (K, first, sp.oo))


def _with_tidy_powers(coefficient: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """What stands before the sum, and what in it. -(-4)^k/2 becomes (-1)^(k+1) 2^(2k-1)."""
    constant, varying = coefficient.as_independent(K, as_Add=False)
    alternation, factors, powers = sp.S.Zero, [], []
    for factor in sp.Mul.make_args(varying):
        base, exponent = factor.as_base_exp()
        if not exponent.has(K) or base.has(K) or base.is_Add:
            factors.append(factor)
            continue
        if base.could_extract_minus_sign():
            alternation, base = alternation + exponent, -base
        above, below = base.as_numer_denom()
        powers.append((below, -exponent) if above == 1 else (base, exponent))
    constant, merged = _merged(constant, powers)
    factors += merged
    offset, slope = sp.expand(alternation).as_coeff_Add()
    constant *= (-1) ** offset
    if (slope / K).is_odd:
        is_negative = constant.could_extract_minus_sign()
        constant *= -1 if is_negative else 1
        factors.append(sp.S.NegativeOne ** (K + int(is_negative)))
    elif not (slope / K).is_even:
        factors.append(sp.S.NegativeOne**slope)
    rest = sp.Mul(*factors)
    if constant.is_Rational and not rest.is_Add:
        return sp.sign(constant), abs(constant) * rest
    return sp.gammasimp(constant) if constant.has(sp.gamma) and constant.free_symbols else constant, rest


def _merged(constant: sp.Expr, powers: list[tuple[sp.Expr, sp.Expr]]) -> tuple[sp.Expr, list[sp.Expr]]:
    """Powers of one whole number become one, and take up their share of the constant."""
    by_root: dict[sp.Expr, list[tuple[sp.Expr, sp.Expr]]] = {}
    for base, exponent in powers:
        root, degree = (base.is_Integer and base > 1 and sp.perfect_power(base)) or (base, 1)
        by_root.setdefault(sp.S(root), []).append((base**exponent, degree * exponent))
    merged = []
    for root, each in by_root.items():
        share = (
            sp.multiplicity(root, constant) if root.is_Integer and root > 1 and constant.is_Rational else 0
        )
        constant /= root**share
        merged.append(
            root ** sp.expand(sum(e for _, e in each) + share) if share or len(each) > 1 else each[0][0]
        )
    return constant, merged


def _spellings(each: PowerSum, first: int) -> Iterator[sp.Expr]:
    """The coefficient, counted from `first`."""
    coefficient = at_index(each.coefficient, K - first)
    with suppress(Unsupported):
        term = HypergeometricTerm.with_ratio(term_ratio(coefficient, K), first)
        if term.start == first and (value := each.value(0)):
            ratio = term.kernel
            if ratio.num.degree == ratio.den.degree == 1 and ratio.den[0] == 1 - first:
                upper = to_sympy(-ratio.num[0] / ratio.num[1]) - first
                if upper.is_positive:  # Newton's series, for which factorials are a detour
                    powers = to_sympy(value) * to_sympy(-ratio.num[1]) ** (K - first)
                    yield powers * sp.binomial(upper, K - first, evaluate=False)
                elif upper.is_Integer and upper < -3:
                    powers = to_sympy(value) * to_sympy(ratio.num[1]) ** (K - first)
                    yield powers * sp.binomial(K - first - upper - 1, -upper - 1, evaluate=False)
            yield term_formula(term * value, K)
    yield sp.factor_terms(coefficient) if coefficient.is_Add else coefficient


def _size(expr: sp.Expr) -> int:
    """A sign that alternates costs the same however it is written."""
    if expr.is_Pow and expr.base == -1:
        return 1
    if expr.is_Rational:
        return 0 if abs(expr) == 1 else 1 + int(abs(expr.p) * expr.q > 99)
    return 1 + int(expr.is_Add) + sum(map(_size, expr.args))
