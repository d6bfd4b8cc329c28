"""Sums and products whose bounds are infinite, or hold parameters that stand for integers."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.algebra.poly import past_roots
from closedform.solver.domain.zeros import vanishing_denominators
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import (
    MOST_SPELLED_OUT,
    Resolver,
    division_by_zero,
    outermost,
    sequence_of,
    value_at,
)
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.equation import first_defined
from closedform.solver.recurrences.problem import InitialValueProblem
from closedform.solver.sums.constants import rational_product
from closedform.solver.sums.evident import as_logarithm, by_inspection
from closedform.solver.sums.infinite import Conditional, infinite_sum
from closedform.solver.telescoping.indefinite import Summed, simplified
from closedform.solver.terms.products import with_factorials, without_product

_LARGE = 10**6


def evaluated(
    expr: sp.Expr, resolve: Resolver | None = None, integers: Iterable[sp.Symbol] = ()
) -> Conditional:
    """The formula with all its sums and products done.

    The letters of a summand are taken as generic. That is no proof for those that stand for whole
    numbers: the `integers`, and the letters in bounds.
    """
    conditions: list[sp.Expr] = []
    proofs: list[bool] = []
    limits = (limit for part in expr.atoms(sp.Sum, sp.Product) for limit in part.limits)
    whole = {*integers, *(letter for _, *bounds in limits for letter in sp.Tuple(*bounds).free_symbols)}

    def done(part: sp.Expr) -> sp.Expr:
        if not isinstance(part, sp.Sum | sp.Product):
            return part.func(*map(done, part.args)) if part.has(sp.Sum, sp.Product) else part
        body, (k, low, high) = outermost(part)
        _require_no_pole(body, k, low, high, whole)
        if body.has(sp.Sum) and any(inner.limits[-1].has(sp.oo) for inner in body.atoms(sp.Sum)):
            body = done(body)
        if isinstance(part, sp.Sum) and high is sp.oo and (first := _first_nonzero(body, k, low, whole)):
            conditions.append(first >= low)
            low = first
        found = (_sum if isinstance(part, sp.Sum) else _product)(body, k, low, high, resolve)
        if any(c.has(k) for c in (*conditions, *found.conditions)):
            raise Unsupported("an inner sum is known only under a condition")
        conditions.extend(c for c in found.conditions if c != sp.true)
        is_exact = isinstance(part, sp.Product) or not _generic_letters(body, k, low, high) & whole
        proofs.append(found.is_proved and is_exact)
        is_plain = not any(gamma.free_symbols & whole for gamma in found.expr.atoms(sp.gamma))
        return done(found.expr if is_plain else with_factorials(found.expr, sp.S.Zero))

    return Conditional(done(expr), tuple(dict.fromkeys(conditions)), all(proofs))


def _require_no_pole(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, whole: set[sp.Symbol]) -> None:
    """Refuses a term that divides by zero. The letters of the bounds count as large, as from -n to n."""
    if low.is_Integer and high.free_symbols:  # it may end before the pole
        return
    large = {letter: sp.Dummy(positive=True) + _LARGE for letter in whole}
    for pole in vanishing_denominators(body, k):
        if (pole - low.xreplace(large)).is_extended_nonnegative and (
            high.xreplace(large) - pole
        ).is_extended_nonnegative:
            raise division_by_zero(k, pole)


def _first_nonzero(body: sp.Expr, k: sp.Symbol, low: sp.Expr, whole: set[sp.Symbol]) -> sp.Expr | None:
    """The index, if it holds a letter, before which a factor C(k, n) or 1/(k - n)! makes the terms vanish."""
    for factor in sp.Mul.make_args(body):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.binomial) and exponent.is_positive:
            top, bottom = base.args
            if bottom.has(k) or not top.xreplace({k: low}).is_nonnegative:
                continue
            first = k - top + bottom
        elif isinstance(base, sp.factorial) and exponent.is_negative:
            first = k - base.args[0]
        else:
            continue
        terms = first.as_coefficients_dict()
        is_whole = all(c.is_Integer and (term == 1 or term in whole - {k}) for term, c in terms.items())
        if is_whole and first.free_symbols and low.is_Integer:
            return first
    return None


def _generic_letters(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> set[sp.Symbol]:
    """Those that the summation takes as parameters. A polynomial identity holds at all their values."""
    letters: set[sp.Symbol] = body.free_symbols - {k}
    if high is sp.oo:
        return letters | set(low.free_symbols)
    length = {high} if low.is_Integer else set()
    return {letter for letter in letters - length if not body.is_polynomial(letter)}


def closed_form(expr: sp.Expr, n: sp.Symbol, start: int, resolve: Resolver | None = None) -> Summed:
    """A formula without sums for the values at n ≥ start: by summation, or else from a recurrence."""
    with suppress(Unsupported):
        if not (found := simplified(expr, n, start)).expr.has(sp.Sum):
            return found
    solution = ladder.closed_form(InitialValueProblem.of(sequence_of(expr, n, start, resolve)))
    if (formula := solution.expr(n)).has(sp.Sum, sp.Product):
        raise Unsupported("no closed form was found")
    return Summed(formula, solution.start)


def with_evident_sums(expr: sp.Expr, n: sp.Symbol, start: int) -> sp.Expr:
    """The same for n ≥ start, with the sums done that `by_inspection` can do."""
    done = {}
    for part in expr.atoms(sp.Sum):
        body, (k, low, high) = outermost(part)
        if (
            low.is_Integer
            and (high - n).is_Integer
            and high - n + start >= low - 1
            and not body.has(n, sp.Sum)
        ):
            with suppress(Unsupported):
                found = evaluated(_evident(body, k, low, high))
                later = {n: start + sp.Dummy(nonnegative=True)}
                if found.is_proved and all(c.xreplace(later) == sp.true for c in found.conditions):
                    done[part] = found.expr
    return expr.xreplace(done)


def _is_ordered(low: sp.Expr, high: sp.Expr) -> sp.Expr:
    return high >= low - 1


def _require_whole(*bounds: sp.Expr) -> None:
    for bound in map(sp.expand, bounds):
        numbers = bound.as_coefficients_dict().values()
        if len(bound.free_symbols) == 1 and bound.is_polynomial():  # such as n(n + 1)/2
            polynomial = bound.as_poly(*bound.free_symbols)
            numbers = map(polynomial, range(polynomial.degree() + 1))
        if not all(number.is_Integer for number in numbers):
            raise Unsupported("a bound is not a whole number")


def _sum(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, resolve: Resolver | None) -> Conditional:
    if low is -sp.oo:
        middle = sp.S.Zero if high is sp.oo else high
        upper = sp.Sum(body, (k, 1, high)) if high is sp.oo else 0
        return Conditional(sp.Sum(body.xreplace({k: -k}), (k, -middle, sp.oo)) + upper)
    if high is sp.oo:
        first = int(low) if low.is_Integer else 0
        if low.is_Integer and body.has(sp.Abs):
            later = sp.Dummy(nonnegative=True)
            body = body.xreplace({k: later + low}).xreplace({later: k - low})
        if low.is_Integer and (product := as_logarithm(body, k, low, high)) is not None:
            return Conditional(product)
        return infinite_sum(body.xreplace({k: k + low - first}), k, first, resolve)
    _require_whole(low, high)
    if (high - low).is_Integer and (high - low <= MOST_SPELLED_OUT or body.free_symbols <= {k}):
        return Conditional(_spelled_out(sp.Sum(body, (k, low, high))))
    if body.free_symbols & (high - low).free_symbols:
        return _by_length(body, k, low, high, resolve)
    try:
        return _by_antidifference(body, k, low, high, resolve)
    except Unsupported:
        return Conditional(_evident(body, k, low, high), (_is_ordered(low, high),))


def _evident(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """By inspection; or else so for the logarithms, with the other terms left as a sum."""
    try:
        return by_inspection(body, k, low, high)
    except Unsupported:
        logs = [as_logarithm(term, k, low, high) for term in sp.Add.make_args(body)]
        if not body.is_Add or all(log is None for log in logs):
            raise
    rest = sp.Add(*(term for term, log in zip(body.args, logs, strict=True) if log is None))
    return sp.Add(*(log for log in logs if log is not None), sp.Sum(rest, (k, low, high)) if rest != 0 else 0)


def _by_length(
    body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, resolve: Resolver | None
) -> Conditional:
    """As a sequence in the number of terms, which takes the place of one letter of the bounds."""
    length, n = sp.expand(high - low), sp.Dummy("n")
    for letter in sorted(length.free_symbols, key=str):
        if length.diff(letter) == 1:
            moved = body.xreplace({k: k + low}).xreplace({letter: n + letter - length})
            found = closed_form(sp.Sum(moved, (k, 0, n)), n, 0, resolve)
            return Conditional(found.expr.xreplace({n: length}), (high >= low + found.start,))
    raise Unsupported("the summand depends on the bound")


def _by_antidifference(
    body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, resolve: Resolver | None
) -> Conditional:
    n = sp.Dummy("n")
    if low.is_Integer:
        found = closed_form(sp.Sum(body, (k, low, n)), n, int(low) - 1, resolve)
        return Conditional(found.expr.xreplace({n: high}), (high >= found.start,))
    first = first_defined(body, k, 0, resolve)
    found = closed_form(sp.Sum(body, (k, first, n)), n, first - 1, resolve)
    upper, lower = (found.expr.xreplace({n: bound}) for bound in (high, low - 1))
    value = upper - lower
    if found.expr.is_rational_function(n):
        apart = sp.apart(found.expr, n)
        value = min(
            sp.factor(value), apart.xreplace({n: high}) - apart.xreplace({n: low - 1}), key=sp.count_ops
        )
    # Polynomials and powers obey the same difference equation at negative indices.
    powers = {p: sp.Dummy() for p in body.atoms(sp.Pow) if not p.base.has(k) and p.base != 0}
    is_entire = body.xreplace(powers).is_polynomial(k) and not body.has(sp.Function) and found.start < first
    return Conditional(value, (_is_ordered(low, high), *[low >= found.start + 1] * (not is_entire)))


def _spelled_out(expr: sp.Sum | sp.Product) -> sp.Expr:
    body, (k, low, high) = outermost(expr)
    return to_sympy(value_at(expr.func(body.xreplace({k: k + low}), (k, 0, high - low)), sp.Dummy(), 0))


def _product(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, _: Resolver | None) -> Conditional:
    if (high - low).is_Integer:
        return Conditional(_spelled_out(sp.Product(body, (k, low, high))))
    if high is not sp.oo and low is not -sp.oo:
        _require_whole(low, high)
        if low.is_Integer and any(pole >= low for pole in vanishing_denominators(body, k)):
            raise Unsupported("a factor of the product divides by zero")
        if low.is_Integer and not body.free_symbols & high.free_symbols:
            with suppress(Unsupported):
                n = sp.Dummy("n")
                found = closed_form(sp.Product(body, (k, low, n)), n, int(low) - 1)
                return Conditional(found.expr.xreplace({n: high}), (high >= found.start,))
        return Conditional(without_product(body, k, low, high), (_is_ordered(low, high),))
    function = rational_function(body, k)
    if not low.is_Integer or past_roots(function.num * function.den, int(low)) > low:
        raise Unsupported("a factor of the product is zero or has no value")
    return Conditional(rational_product(function, int(low)))
