"""Formulas that mix hypergeometric terms with sums: collecting their terms, and their early values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import Element, to_sympy
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import outermost, value_at
from closedform.solver.telescoping.indefinite import simplified
from closedform.solver.terms.hypergeometric import HypergeometricTerm
from closedform.solver.terms.products import term_formula
from closedform.solver.terms.reading import gamma_form, linear_form, term_ratio

_LONGEST_IRRATIONAL = 25  # operations; a longer sum with radicals takes seconds and seldom closes


def printed_value(formula: sp.Expr, n: sp.Symbol, index: int) -> Element:
    """The value that a reader would get; None at a pole, or where a count of factors or terms is negative."""
    at = {n: sp.Integer(index)}
    cases = {c: next(v for v, when in c.args if when.xreplace(at)) for c in formula.atoms(sp.Piecewise)}
    formula = formula.xreplace(cases)
    counts = [f.args[-1] for f in formula.atoms(sp.factorial, sp.binomial, sp.rf)]
    counts += [f.args[0] for f in formula.atoms(sp.binomial, sp.harmonic)]
    counts += [high - low + 1 for f in formula.atoms(sp.Sum, sp.Product) for _, low, high in f.limits]
    if formula.has(AppliedUndef, sp.RootSum) or any(c.has(n) and c.xreplace(at).is_negative for c in counts):
        return None
    if any(power.exp.is_negative and power.base.xreplace(at) == 0 for power in formula.atoms(sp.Pow)):
        return None
    try:
        return value_at(formula, n, index)
    except Unsupported:
        return None


def collected(expr: sp.Expr, n: sp.Symbol, start: int) -> sp.Expr:
    """The formula from `start` on with similar terms added up: n·n! + n! becomes (n + 1)!."""
    groups: dict[sp.Expr, list[HypergeometricTerm]] = defaultdict(list)
    others = []
    for summand in _summands(expr, n):
        term, rest = _split(summand, n, start)
        if term is None:
            others.append(summand)
        else:
            _add_term(groups[rest], term)
    return sp.Add(*others, *_with_limits_moved(groups, n))


def tidied(expr: sp.Expr, n: sp.Symbol, start: int) -> sp.Expr:
    """Collected, and with its harmonic numbers at the argument that makes it shortest."""
    expr = collected(expr, n, start)
    found = shortened(expr, n, start) if expr.has(sp.harmonic) else None
    return expr if found is None else min(expr, found, key=cost)


def with_sines_cancelled(expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """With sin²θ for (1 - cos θ)(1 + cos θ) where that is shorter: the fields take the two as unrelated."""
    for cosine in (c for c in expr.atoms(sp.cos) if c.free_symbols and not c.has(n)):
        one = -(sp.sin(cosine.args[0]) ** 2) / (cosine - 1) / (cosine + 1)
        terms = (
            min((term * one**e for e in (0, -1, -2)), key=sp.count_ops) for term in sp.Add.make_args(expr)
        )
        expr = sp.Add(*terms)
    return expr


def shortened(expr: sp.Expr, n: sp.Symbol, start: int) -> sp.Expr | None:
    """The formula from `start` on with its sums worked out as far as they can be, or None."""
    radicals = [power for power in expr.atoms(sp.Pow) if power.base.is_number and not power.exp.is_Integer]
    is_irrational = expr.has(sp.I) or any(power.exp.is_Rational for power in radicals)
    if is_irrational and sp.count_ops(expr) > _LONGEST_IRRATIONAL:
        return None
    with suppress(Unsupported):
        found = simplified(expr, n, start)
        return found.expr if found.start <= start else None
    return None


def cost(formula: sp.Expr) -> tuple[int, int]:
    return formula.count(sp.Sum), sp.count_ops(formula)


def _summands(expr: sp.Expr, n: sp.Symbol) -> Iterator[sp.Expr]:
    """Multiplied out, but for rational functions."""
    if expr.is_Add and not expr.is_rational_function(n):
        for term in expr.args:
            yield from _summands(term, n)
    elif expr.is_Mul:
        yield from (sp.Mul(*factors) for factors in product(*(_summands(f, n) for f in expr.args)))
    else:
        yield expr


def _split(summand: sp.Expr, n: sp.Symbol, start: int) -> tuple[HypergeometricTerm | None, sp.Expr]:
    """A hypergeometric term that is regular from `start`, and the other factors."""
    rational, ratio, plain, rest = RationalFunction.of(1), RationalFunction.of(1), [], []
    for factor in sp.Mul.make_args(summand):
        try:
            if factor.has(AppliedUndef):
                rest.append(factor)
            elif not factor.has_free(n) or factor.is_rational_function(n):
                rational *= rational_function(factor, n)
            else:
                ratio *= term_ratio(factor, n)
                plain.append(factor)
        except Unsupported:
            rest.append(factor)
    term = HypergeometricTerm.with_ratio(ratio, start) * rational
    is_regular = term.start == start and not any(_meets_a_pole(factor, n, start) for factor in plain)
    value = printed_value(sp.Mul(*plain), n, start) if is_regular else None
    return term * value if value else None, sp.Mul(*rest)


def _meets_a_pole(factor: sp.Expr, n: sp.Symbol, start: int) -> bool:
    """Whether a Γ in it enters or leaves its poles. The ratio need not show it, as in C(1 - 2n, 2n + 1)."""
    lines = (linear_form(argument, n) for argument, _ in gamma_form(factor.as_base_exp()[0]) or ())
    return any(
        slope and offset.is_Integer and bool(slope * start + offset > 0) != bool(slope > 0)
        for slope, offset in lines
    )


def _add_term(terms: list[HypergeometricTerm], term: HypergeometricTerm) -> None:
    if not term.coefficient:
        return
    for i, other in enumerate(terms):
        if (quotient := term.rational_multiple_of(other)) is None:
            continue
        total = HypergeometricTerm(other.coefficient * (quotient + 1), other.kernel, other.start) * 1
        if total.start == other.start:
            terms[i : i + 1] = [total] if total.coefficient else []
            return
    terms.append(term)


def _with_limits_moved(groups: dict[sp.Expr, list[HypergeometricTerm]], n: sp.Symbol) -> Iterator[sp.Expr]:
    """h (c + Σ), where c becomes one term more or less of the sum if it can."""
    plain = groups.pop(sp.S.One, [])
    for rest, terms in groups.items():
        for term in terms:
            factor = rest
            for other in plain if isinstance(rest, sp.Sum) else ():
                quotient = other.rational_multiple_of(term)
                if quotient is not None and quotient.is_constant:
                    plain.remove(other)
                    factor = _plus_constant(rest, quotient.num[0], n, term.start)
                    break
            formula = term_formula(term, n)
            if factor.is_Add:
                scale, formula = formula.as_independent(n, as_Add=False)
                yield formula * sp.Add(*(scale * part for part in factor.args))
            else:
                content, formula = formula.primitive() if formula.is_Add else (1, formula)
                yield sp.Mul(content, formula, factor)
    yield from (term_formula(term, n) for term in plain)


def _plus_constant(total: sp.Sum, constant: Element, n: sp.Symbol, start: int) -> sp.Expr:
    summand, (k, low, high) = outermost(total)
    if low.is_Integer and not summand.has_free(n):
        if printed_value(summand, k, int(low) - 1) == constant:
            if low == 0 and high == n - 1:
                scale, moved = collected(summand.xreplace({k: k - 1}), k, 0).as_independent(k, as_Add=False)
                return scale * sp.Sum(moved, (k, 0, n))
            return sp.Sum(summand, (k, low - 1, high))
        if high.xreplace({n: start}) >= low and printed_value(summand, k, int(low)) == -constant:
            return sp.Sum(summand, (k, low + 1, high))
    return total + to_sympy(constant)
