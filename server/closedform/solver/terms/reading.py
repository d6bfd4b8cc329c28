"""Reads affine forms, hypergeometric terms and their ratios from SymPy expressions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import prod

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.core.affine import Affine
from closedform.core.limits import DEGREE
from closedform.solver.algebra.border import element, rational_function
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.terms.proper import GAMMA_FORMS, GammaFactor, ProperTerm

_NAMES = {getattr(sp, name): name for name in GAMMA_FORMS}


@lru_cache(maxsize=1024)
def linear_form(expr: sp.Expr, n: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """(a, b) with expr = a·n + b, where a and b are any formulas free of n."""
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(expr)]
    if all(c.is_Rational and (rest.is_Symbol or rest is sp.S.One) for c, rest in terms):
        slope = next((c for c, rest in terms if rest == n), sp.S.Zero)
        return slope, sp.Add(*(c * rest for c, rest in terms if rest != n))
    offset, rest = (expr if expr.is_Symbol else sp.expand(expr)).as_independent(n, as_Add=True)
    slope = sp.Add(*(term / n for term in sp.Add.make_args(rest)))
    if slope.has(n):
        raise Unsupported(expr, " is not linear in ", n)
    return slope, offset


def affine_form(expr: sp.Expr, *indices: sp.Symbol) -> Affine[int]:
    """The form with whole slopes in the positions of the indices: 2n - k + m has the constant m."""
    slopes, rest = [], expr
    for index in reversed(indices):
        slope, rest = linear_form(rest, index)
        slopes.append(slope)
    if not all(slope.is_Integer for slope in slopes):
        raise Unsupported(expr, " does not change by whole steps")
    steps = [int(slope) for slope in reversed(slopes)]
    DEGREE.check(sum(map(abs, steps)))
    return Affine.with_slopes(*steps, constant=element(rest))


def gamma_form(expr: sp.Expr) -> list[tuple[sp.Expr, int]] | None:
    """A factorial, binomial coefficient or factorial power as Π Γ(argument)^sign."""
    return GAMMA_FORMS[_NAMES[expr.func]](*expr.args) if expr.func in _NAMES else None


def as_factorials(expr: sp.Expr) -> sp.Expr:
    """A function of `gamma_form` as a quotient of factorials: n! / (k! (n - k)!) for binomial(n, k)."""
    return sp.Mul(*(sp.factorial(z - 1) ** sign for z, sign in gamma_form(expr) or ()))


def indicator(condition: sp.Basic) -> sp.Expr:
    return sp.Piecewise((1, condition), (0, True))


def with_indicator(body: sp.Expr) -> sp.Expr:
    """A summand under a condition, as a product with a factor that is 1 or 0."""
    if isinstance(body, sp.Piecewise) and len(body.args) == 2 and body.args[1] == (0, True):
        return body.args[0].expr * indicator(body.args[0].cond)
    return body


def named_value(name: str, args: Sequence[Element]) -> Element:
    """The `Namer` of values such as Γ(1/2) = √π."""
    return element(getattr(sp, name)(*map(to_sympy, args)))


def is_rational(factor: sp.Expr, *indices: sp.Symbol) -> bool:
    if factor.is_Add or factor.is_Mul:
        return all(is_rational(arg, *indices) for arg in factor.args)
    if factor.is_Pow and factor.exp.is_Integer:
        return is_rational(factor.base, *indices)
    return bool(factor.is_Symbol or not (factor.has_free(*indices) or factor.has(AppliedUndef)))


def spelled_out(expr: sp.Expr, *indices: sp.Symbol) -> sp.Expr | None:
    """Catalan numbers, double factorials and Beta functions, as products of powers and Gamma factors."""
    match expr:
        case sp.catalan(args=[a]):
            return sp.binomial(2 * a, a, evaluate=False) / (a + 1)
        case sp.beta(args=[a, b]):
            return sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)
        case sp.factorial2(args=[a]) if (offset := a.xreplace(dict.fromkeys(indices, 0))).is_Integer:
            half = sp.expand((a + offset % 2) / 2)
            if all(weight.is_Integer for weight in half.as_coefficients_dict().values()):
                return 2**half * (sp.rf(sp.S.Half, half) if offset % 2 else sp.factorial(half))
    return None


def read_term(expr: sp.Expr, *indices: sp.Symbol) -> ProperTerm:
    """The term of a product of rational functions, powers, factorials and the like."""
    if expr.is_Mul:
        return prod((read_term(factor, *indices) for factor in expr.args), start=ProperTerm(indices))
    base, exponent = expr.as_base_exp()
    if exponent.is_Integer and base.func in _NAMES:
        DEGREE.check(abs(exponent))
        args = [affine_form(arg, *indices) for arg in base.args]
        return ProperTerm(indices, factors=(GammaFactor.of(_NAMES[base.func], args, int(exponent)),))
    if exponent.is_Integer and is_rational(base, *indices):
        return ProperTerm(indices, rational=((element(base), int(exponent)),))
    if exponent.is_Integer and (spelled := spelled_out(base, *indices)) is not None:
        return read_term(spelled**exponent, *indices)
    if base.has_free(*indices) or base == 0:
        names = [word for index in indices for word in (" and ", index)][1:]
        raise Unsupported(expr, " is not a hypergeometric term in ", *names)
    scale = sp.ilcm(1, 1, *(getattr(linear_form(exponent, index)[0], "q", 1) for index in indices))
    offset = exponent.xreplace(dict.fromkeys(indices, 0))
    form = affine_form((exponent - offset) * scale, *indices)
    constant = [(element(base**offset), Affine.with_slopes(constant=1))] if offset != 0 else []
    return ProperTerm(indices, powers=((element(base ** sp.Rational(1, scale)), form), *constant))


def term_ratio(expr: sp.Expr, n: sp.Symbol) -> RationalFunction:
    """t(n + 1) / t(n) for a product of rational functions, powers, factorials and the like.

    It is the formal ratio: at an integer where a Gamma function has a pole it may not be the values'.
    """
    if not expr.has_free(n):
        return RationalFunction.of(1)
    if expr.is_Mul:
        return prod((term_ratio(factor, n) for factor in expr.args), start=RationalFunction.of(1))
    if isinstance(expr, sp.Pow | sp.exp):
        base, exponent = (sp.E, expr.exp) if isinstance(expr, sp.exp) else expr.args
        if exponent.is_Integer:
            return term_ratio(base, n) ** int(exponent)
        if not base.has_free(n):
            return RationalFunction.of(element(base ** linear_form(exponent, n)[0]))
    if expr.func in _NAMES:
        return _gamma_ratio(expr, n)
    if isinstance(expr, sp.factorial2):
        slope = linear_form(expr.args[0], n)[0]
        half = sp.gamma(expr.args[0] / 2 + 1, evaluate=False)
        return _gamma_ratio(half, n) * RationalFunction.of(element(2 ** (slope / 2)))
    if isinstance(expr, sp.Product) and len(expr.limits) == 1 and not expr.function.has_free(n):
        k, low, high = expr.limits[0]
        slope = linear_form(high, n)[0]
        if not low.has(n) and slope.is_Integer and slope > 0:
            steps = (expr.function.xreplace({k: high + i + 1}) for i in range(slope))
            return rational_function(sp.Mul(*steps), n)
    function = rational_function(expr, n)
    if not function:
        raise Unsupported("zero has no ratio")
    return function.shift() / function


def _gamma_ratio(expr: sp.Expr, n: sp.Symbol) -> RationalFunction:
    num, den = read_term(expr, n).quotient([QQ.x], [1])
    return RationalFunction.of(num) / RationalFunction.of(den)
