"""The holonomic sequence of a sum whose summand depends on the bound.

The sum is rewritten until creative telescoping applies, or until it is a convolution, whose generating
function is a product (Kauers and Paule, The Concrete Tetrahedron, sections 5.5 and 7.2).
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from operator import methodcaller

import sympy as sp

from closedform.core.limits import ORDER
from closedform.solver.algebra.border import depends_on
from closedform.solver.algebra.fields import QQ
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.conversion import HolonomicSeries
from closedform.solver.holonomic.from_expression import (
    MOST_SPELLED_OUT,
    Resolver,
    distributed,
    outermost,
    period_of,
    separated_sum,
    sequence_of,
    sifted,
)
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.telescoping.boundary import SumRecurrence, sum_recurrence
from closedform.solver.telescoping.indefinite import simplified
from closedform.solver.telescoping.summand import Summand, is_hypergeometric
from closedform.solver.telescoping.zeilberger import short_telescoping
from closedform.solver.terms.products import without_product
from closedform.solver.terms.reading import as_factorials, indicator, is_rational, linear_form, with_indicator

Limits = tuple[sp.Symbol, sp.Expr, sp.Expr]
_Rewriting = Callable[[sp.Expr, Limits, sp.Symbol], sp.Expr | None]


def certified_recurrence(
    expr: sp.Sum, n: sp.Symbol, start: int, resolve: Resolver | None = None
) -> SumRecurrence:
    """The recurrence of one sum of a product, as it is written, with all that its proof needs."""
    body, limits = outermost(expr)
    return sum_recurrence(short_telescoping(Summand(with_indicator(body), n, limits, resolve)), start)


def resolve_sums(
    expr: sp.Expr, n: sp.Symbol, start: int, resolve: Resolver | None = None
) -> HolonomicSequence | None:
    """The `Resolver` for sums and products. The last argument is the one for what they hold."""
    resolve = resolve or resolve_sums
    if isinstance(expr, sp.Product):
        body, (k, low, high) = outermost(expr)
        slope, count = linear_form((high - low + 1).xreplace({n: n + start}), n)
        if all(v.is_Integer and v >= 0 for v in (slope, count)):
            return sequence_of(without_product(body, k, low, high), n, start, resolve)
    return _definite_sum(expr, n, start, resolve) if isinstance(expr, sp.Sum) else None


def _definite_sum(expr: sp.Sum, n: sp.Symbol, start: int, resolve: Resolver) -> HolonomicSequence:
    body, limits = outermost(expr)
    body = with_indicator(body)
    for rewriting in _REWRITINGS:
        if (rewritten := rewriting(body, limits, n)) is not None:
            return minimized(sequence_of(rewritten, n, start, resolve))
    if (factors := _convolved(body, limits, n)) is not None:
        return minimized(_convolution(*factors, limits, n, start, resolve))
    return minimized(certified_recurrence(expr, n, start, resolve).sequence(start))


def _spelled_out(body: sp.Expr, limits: Limits, n: sp.Symbol) -> sp.Expr | None:
    k, low, high = limits
    if (high - low).is_Integer and high - low <= MOST_SPELLED_OUT:
        return sp.Add(*(body.xreplace({k: low + j}) for j in range(high - low + 1)))
    return None


def _moved_to_zero(body: sp.Expr, limits: Limits, n: sp.Symbol) -> sp.Expr | None:
    """For bounds such as m and m + n."""
    k, low, high = limits
    if (low.free_symbols - {n}) and (high - low).free_symbols <= {n} and not high.has(sp.oo):
        return sp.Sum(body.xreplace({k: k + low}), (k, 0, high - low))
    return None


def _inner_sums_opened(body: sp.Expr, limits: Limits, n: sp.Symbol) -> sp.Expr | None:
    """An inner sum gives up the factors that are free of its index; failing that, the sums change places."""
    k, low, high = limits
    for inner in sp.Mul.make_args(body):
        if not (isinstance(inner, sp.Sum) and depends_on(inner, n) and depends_on(inner, k)):
            continue
        summand, (j, bottom, top) = outermost(inner)
        inside, outside = sifted(summand, methodcaller("has_free", j))
        rest = body / inner
        if outside != 1:
            return sp.Sum(rest * outside * sp.Sum(inside, (j, bottom, top)), limits)
        if (kinked := _at_the_diagonal(summand, (j, bottom, top), limits)) is not None:
            return sp.Add(*(sp.Sum(rest * half, limits) for half in kinked))
        for letter in (k, n):
            if depends_on(summand, letter) and (apart := separated_sum(summand, (j, bottom, top), letter)):
                return sp.Sum(rest * apart, limits)
        if (bottom - k).is_Integer and not top.has(k) and (top - high - bottom + k).is_nonpositive:
            return sp.Sum(sp.Sum(rest * summand, (k, low, j + k - bottom)), (j, low + bottom - k, top))
        is_partial_sum = (bottom, top) == (low, k) and not depends_on(summand, k) and not depends_on(rest, n)
        if is_partial_sum and (tail := _tail_sum(rest, limits, j)) is not None:
            return sp.Sum(summand * tail, (j, low, high))
        if (closed := _closed_for_all(inner, limits, n)) is not None:
            return sp.Sum(rest * closed, limits)
    return None


def _tail_sum(body: sp.Expr, limits: Limits, j: sp.Symbol) -> sp.Expr | None:
    """The part of the sum from the index j on, if it has a closed form."""
    k, low, high = limits
    with suppress(Unsupported):
        found = simplified(sp.Sum(body, (k, low, j)), j, int(low) - 1) if low.is_Integer else None
        if found and found.start < low and not found.expr.has(sp.Sum):
            return found.expr.xreplace({j: high}) - found.expr.xreplace({j: j - 1})
    return None


def _branches(expr: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """(d, a, b) where an absolute value or extreme makes the formula a for d ≥ 0 and b for d ≤ 0."""
    for kink in sorted(expr.atoms(sp.Abs, sp.Min, sp.Max), key=sp.default_sort_key):
        first, second = (kink.args[0], -kink.args[0]) if isinstance(kink, sp.Abs) else kink.args[:2]
        if len(kink.args) <= 2 and (first - second).has(k) and (first - second).is_polynomial():
            slack = second - first if isinstance(kink, sp.Min) else first - second
            return slack, expr.xreplace({kink: first}), expr.xreplace({kink: second})
    return None


def _at_the_diagonal(summand: sp.Expr, inner: Limits, outer: Limits) -> list[sp.Sum] | None:
    """The two halves of an inner sum with a kink where its index meets the outer one."""
    (j, bottom, top), (k, low, high) = inner, outer
    if (branches := _branches(summand, j)) is None or not (
        (bottom - low - 1).is_nonpositive and (top - high).is_nonnegative
    ):
        return None
    slack, above, below = branches
    if not (slope := sp.cancel(slack / (j - k))).is_Rational:
        return None
    left, right = (below, above) if slope > 0 else (above, below)
    return [sp.Sum(left, (j, bottom, k)), sp.Sum(right, (j, k + 1, top))]


def _closed_for_all(inner: sp.Sum, outer: Limits, n: sp.Symbol) -> sp.Expr | None:
    """An inner sum up to n, done for generic k, where it is a polynomial in k and so holds for whole k."""
    (summand, (j, bottom, top)), (k, low, _) = outermost(inner), outer
    naturals = {letter: sp.Dummy(nonnegative=True) for letter in (j, k)}
    if not (bottom == 0 and top == n and low.is_nonnegative and summand.free_symbols <= {j, k}):
        return None
    for factor in (f for f in sp.Mul.make_args(summand) if f.has(k) and not f.is_polynomial(k)):
        is_binomial = isinstance(factor, sp.binomial) and factor.args[0].xreplace(naturals).is_nonnegative
        if not (is_binomial and j in (factor.args[1], factor.args[0] - factor.args[1])):
            return None
    found = simplified(inner, n, 0)
    has_poles = any(power.exp.is_negative and power.base.has(k) for power in found.expr.atoms(sp.Pow))
    return None if found.start or has_poles or found.expr.has(sp.Sum, sp.rf) else found.expr


def _by_sign(body: sp.Expr, limits: Limits, n: sp.Symbol) -> sp.Expr | None:
    """For |n - 2k| and min(k, n - k), and for |k| between -n and n."""
    is_two_sided = depends_on(limits[1], n)
    plain = sifted(body, lambda f: (is_two_sided or depends_on(f, n)) and not f.has(sp.Sum))[0]
    if (branches := _branches(plain, limits[0])) is None:
        return None
    slack, above, below = branches
    halves = ((above, slack >= 0), (below, slack < 0))
    return sp.Add(*(sp.Sum(body / plain * half * indicator(c), limits) for half, c in halves))


def _constants_outside(body: sp.Expr, limits: Limits, n: sp.Symbol) -> sp.Expr | None:
    """Factors free of k that are not hypergeometric."""
    k = limits[0]
    outside, inside = sifted(body, lambda f: not depends_on(f, k) and not is_hypergeometric(f, n, k))
    return None if outside == 1 else outside * sp.Sum(inside, limits)


def _term_by_term(body: sp.Expr, limits: Limits, n: sp.Symbol) -> sp.Expr | None:
    """For brackets that hold n and are no rational functions, such as (2^n + k)²."""
    terms = distributed(body, lambda e: depends_on(e, n) and not is_rational(e, n, limits[0]))
    if len(terms) == 1:
        return None
    return sp.Add(*(sp.Sum(term, limits) for term in sp.Add.make_args(sp.Add(*terms))))


def _by_residue(body: sp.Expr, limits: Limits, n: sp.Symbol) -> sp.Expr | None:
    """For floors of k and conditions on its parity, where they also hold n."""
    k, low, high = limits
    period = period_of(sifted(body, lambda f: depends_on(f, n))[0], k)
    if period == 1 or low.has(sp.floor, sp.ceiling) or high.has(sp.floor, sp.ceiling):
        return None
    ORDER.check(period)
    j = sp.Dummy(k.name, integer=True)
    bounds = [(j, sp.ceiling((low - r) / period), sp.floor((high - r) / period)) for r in range(period)]
    parts = [body.xreplace({k: period * j + r}) for r in range(period)]
    if any(period_of(sifted(part, lambda f: depends_on(f, n))[0], j) > 1 for part in parts):
        return None
    return sp.Add(*(sp.Sum(part, each) for part, each in zip(parts, bounds, strict=True) if part != 0))


def _reindexed(body: sp.Expr, limits: Limits, n: sp.Symbol) -> sp.Expr | None:
    """So that sequences such as F(n - k) or H(n + k) are free of n."""
    k, low, high = limits
    sequences = sifted(body, lambda f: depends_on(f, k) and not is_hypergeometric(f, n, k))[0]
    if not depends_on(sequences, n):
        return None
    for sign, slope in ((-1, 1), (1, 1), (-1, 2), (1, 2), (1, -1)):
        change = {k: sign * (k - slope * n)}
        if not sequences.xreplace(change).has_free(n):
            bounds = [sign * bound + slope * n for bound in (low, high)][::sign]
            return sp.Sum(body.xreplace(change), (k, *bounds))
    return None


_REWRITINGS: tuple[_Rewriting, ...] = (
    _spelled_out,
    _moved_to_zero,
    _inner_sums_opened,
    _by_sign,
    _constants_outside,
    _term_by_term,
    _reindexed,
    _by_residue,
)


def _convolved(body: sp.Expr, limits: Limits, n: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """(f(k), g(k), h(n)) with body = f(k) g(n - k) h(n), if creative telescoping cannot take the body."""
    k, low, high = limits
    mixed = sifted(body, lambda f: depends_on(f, k) and depends_on(f, n))[0]
    if all(is_hypergeometric(f, n, k) for f in sp.Mul.make_args(mixed)):
        return None
    if not (low.is_Integer and (high - n).is_Integer):
        return None
    body = body.replace(
        lambda e: isinstance(e, sp.binomial) and e.args[0].has(n) and not e.args[0].has(k), as_factorials
    )
    rest, outside = sifted(body, lambda f: depends_on(f, k))
    right, left = sifted(rest, lambda f: depends_on(f, n))
    right = right.xreplace({k: n - k})
    return None if depends_on(right, n) else (left, right, outside)


def _convolution(
    left: sp.Expr,
    right: sp.Expr,
    outside: sp.Expr,
    limits: Limits,
    n: sp.Symbol,
    start: int,
    resolve: Resolver,
) -> HolonomicSequence:
    k, low, high = limits
    firsts = int(low), int(n - high)
    a, b = (
        HolonomicSeries.of_sequence(sequence_of(factor, k, first, resolve).shifted(first))
        for factor, first in zip((left, right), firsts, strict=True)
    )
    product = minimized((a * b).coefficients).shifted(-sum(firsts)).starting_at(start, lambda _: QQ.zero)
    return product * sequence_of(outside, n, start, resolve)
