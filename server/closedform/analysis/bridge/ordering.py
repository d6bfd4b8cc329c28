"""The order in which a textbook writes the terms of a sum and the factors of a product."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

Key = tuple[Any, ...]
FACTORIALS = (sp.factorial, sp.factorial2, sp.gamma, sp.rf, sp.ff, sp.binomial)
BIG_OPERATORS = (sp.Sum, sp.Product, sp.Integral, sp.RootSum, sp.Limit)


class TermSize(NamedTuple):
    """Roughly n!^factorials e^(rate n) n^degree, times so many slower functions of n."""

    factorials: float = 0
    rate: float = 0
    degree: float = 0
    others: float = 0


_CONSTANT = TermSize()


@lru_cache(maxsize=1024)
def _logarithm(base: sp.Expr) -> float:
    if base.is_Rational:
        return math.log(abs(base.p) or 1) - math.log(base.q)
    if not base.is_number or base.has(sp.CRootOf, *BIG_OPERATORS):  # those are slow to evaluate
        return 1
    size = abs(base.evalf(10))
    return round(math.log(size), 6) if size.is_Float and 1e-300 < size < 1e300 else 0


def _slope(expr: sp.Expr, variable: sp.Symbol) -> float:
    terms = (term.as_coeff_Mul()[0] for term in sp.Add.make_args(expr) if term.has(variable))
    return sum(map(float, terms))


@lru_cache(maxsize=1024)
def growth(expr: sp.Expr, variable: sp.Symbol) -> TermSize:
    if expr.is_Atom:
        return TermSize(degree=1) if expr == variable else _CONSTANT
    if expr.is_Mul:
        return TermSize(*map(sum, zip(*[growth(factor, variable) for factor in expr.args], strict=True)))
    if expr.is_Add:
        return max(growth(term, variable) for term in expr.args)
    base, exponent = expr.as_base_exp()
    if expr.is_Pow and exponent.is_Rational:
        return TermSize(*[part * exponent.p / exponent.q for part in growth(base, variable)])
    if not expr.has(variable):
        return _CONSTANT
    if exponent.has(variable):
        slope = _slope(exponent, variable)
        if base.has(variable):
            return TermSize(factorials=slope)
        return TermSize(rate=slope * _logarithm(base), others=0.5)
    if exponent is not sp.S.One:
        return TermSize(degree=float(exponent.as_coeff_Add()[0]) + 0.5)
    if isinstance(expr, sp.binomial):
        return TermSize(rate=math.log(2) * _slope(expr.args[0], variable))
    if isinstance(expr, FACTORIALS):
        return TermSize(factorials=_slope(expr.args[-1], variable))
    return TermSize(others=1)


def unknown_rank(expr: sp.Expr) -> tuple[float, float]:
    """The highest derivative or shift of an unknown in a term, and the term's degree in unknowns."""
    rank, degree = -math.inf, 0.0
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        if isinstance(base, sp.Derivative):
            rank = max(rank, float(base.derivative_count) if base.derivative_count.is_Integer else math.inf)
        elif isinstance(base, AppliedUndef):
            rank = max(rank, sum(float(arg.as_coeff_Add()[0]) for arg in base.args))
        else:
            continue
        degree += float(exponent) if exponent.is_Rational else 1
    return rank, degree


def _arguments(expr: sp.Expr) -> Key:
    """Puts cos x before sin x, and both before cos 2x."""
    calls = [factor for factor in sp.Mul.make_args(expr) if isinstance(factor, sp.cos | sp.sin)]
    return tuple((call.args[0].as_coeff_Mul()[0], type(call).__name__) for call in calls)


def _is_multiple_of(term: sp.Expr, letters: Sequence[sp.Symbol]) -> bool:
    letter = term.as_coeff_Mul(rational=True)[1]
    return letter in letters


def ordered_terms(expr: sp.Expr, variables: Sequence[sp.Symbol], ascending: bool) -> list[sp.Expr]:
    """The terms by their size in the first variable, then in the next, then in the parameters.

    `ascending` turns the order of the powers of the first variable.
    """
    if len(expr.args) == 2 and expr.args[0].is_Rational and _is_multiple_of(expr.args[1], variables[:1]):
        return list(expr.args if ascending else expr.args[::-1])  # 2n + 1, the commonest sum
    present = expr.free_symbols
    letters = [v for v in variables if v in present]
    letters += sorted(present.difference(variables), key=lambda symbol: symbol.name)

    def key(term: sp.Expr) -> Key:
        rank, degree = unknown_rank(term)
        sizes = []
        for letter in letters:
            size = growth(term, letter)
            turn = 1 if ascending and letter == variables[0] else -1
            sizes.append((-size.factorials, -size.rate, turn * size.degree, turn * size.others))
        main = sizes[:1] if letters and letters[0] in variables else []
        factors = sp.Mul.make_args(term)
        surds = (sp.I in factors, any(f.is_Pow and f.exp is sp.S.Half and f.base.is_Add for f in factors))
        constants = () if ascending else _constants(term, variables)
        return (-rank, -degree, constants, main, surds, sizes, not term.is_Rational, _arguments(term))

    return sorted(expr.args, key=key)


def _constants(term: sp.Expr, variables: Sequence[sp.Symbol]) -> Key:
    """The numbered letters of a term, so that c_1 stays before c_2."""
    names = [
        f.name for f in sp.Mul.make_args(term) if f.is_Symbol and f.name[-1].isdigit() and f not in variables
    ]
    return (not names, sorted((len(name), name) for name in names))


def factor_key(base: sp.Expr, exponent: sp.Expr, variables: Sequence[sp.Symbol]) -> Key:
    """Constants, a sign, polynomials, exponentials, factorials, other functions, unknowns, sums."""
    if isinstance(base, BIG_OPERATORS):
        return (10,)
    if isinstance(base, AppliedUndef | sp.Derivative | sp.Subs):
        return (9, unknown_rank(base))
    if base is sp.S.NegativeOne:
        return (2,)
    varies = any(base.has(v) for v in variables)
    if not exponent.is_number:
        return (7, 1) if varies else (5, not base.is_number, base is sp.E)
    if isinstance(base, FACTORIALS):
        return (6, isinstance(base, sp.binomial), *_polynomial_key(base.args[-1], variables))
    if base.is_Function:
        return (8, not isinstance(base, sp.sin | sp.sinh), type(base).__name__)
    if varies and base.is_Add and not base.is_polynomial(*variables) and base.has(sp.Function):
        return (8, True, "")
    if base.is_number:
        return (0, not base.is_Add, not base.is_Rational, base is sp.I)
    if base.is_Symbol and not varies:
        return (1, not base.name[-1].isdigit(), base.name)
    return (4 if varies else 3, not exponent.is_Integer, *_polynomial_key(base, variables))


def _polynomial_key(expr: sp.Expr, variables: Sequence[sp.Symbol]) -> Key:
    """Gives n (n + 1) (2n + 1), n (n - 1) (n - 2) and k! (n - k)!."""
    constant, rest = expr.as_coeff_Add()
    degrees = [growth(rest, v).degree for v in variables]
    slopes = [abs(term.as_coeff_Mul()[0]) for term in sp.Add.make_args(rest)]
    return (
        expr.is_Add,
        degrees,
        len(slopes),
        max(slopes),
        abs(constant),
        expr.name if expr.is_Symbol else "",
    )
