"""Closed forms of indefinite sums of hypergeometric terms, harmonic numbers and such sums again.

A formula is read into a `Ring`, where each sum is found from its difference and one value.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, reduce

import sympy as sp

from closedform.core.limits import ORDER
from closedform.solver.algebra.border import depends_on, rational_function
from closedform.solver.algebra.fields import QQ, as_integer, to_sympy
from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import (
    holds_long_sum,
    outermost,
    separated_sum,
    sequence_of,
    value_at,
)
from closedform.solver.holonomic.hypergeometric import eventual_term
from closedform.solver.telescoping.ring import (
    ALTERNATING,
    PLAIN,
    Combination,
    NestedSum,
    Ring,
    constant,
    harmonic_step,
    total,
)
from closedform.solver.terms.products import has_parametric_gamma, term_formula, with_factorials
from closedform.solver.terms.reading import linear_form

_LONGEST_DENOMINATOR = 8


@dataclass(frozen=True)
class Summed:
    """A formula, and the index from which it holds."""

    expr: sp.Expr
    start: int


def simplified(expr: sp.Expr, n: sp.Symbol, start: int) -> Summed:
    """The formula with its sums done; only those are left that have no closed form in harmonic numbers."""
    ring, element = in_ring(expr, n, start)
    formula = _shortest(*_formulas(ring, element, n))
    formula = _shortest(formula, _collected(formula)) if formula.is_Add else formula
    first = ring.start + 1
    with suppress(Unsupported):
        while first > start and value_at(formula, n, first - 1) == value_at(expr, n, first - 1):
            first -= 1
    return Summed(formula, first)


def _shortest(*formulas: sp.Expr) -> sp.Expr:
    return min(formulas, key=sp.count_ops) if len(set(formulas)) > 1 else formulas[0]


def _collected(formula: sp.Expr) -> sp.Expr:
    """With the factors that all terms share in front, as in a(r^n - 1) / (r - 1)."""
    terms = sp.Add.make_args(formula)
    shared = sp.Mul(*set.intersection(*(set(sp.Mul.make_args(term)) for term in terms)))
    return shared * sp.Add(*(term / shared for term in terms))


def in_ring(expr: sp.Expr, n: sp.Symbol, start: int) -> tuple[Ring, Combination]:
    """The element that equals the formula past the ring's start."""
    if expr.has(sp.core.function.AppliedUndef):
        raise Unsupported("the summand holds a sequence that is not known")
    ring = Ring(start)
    return ring, _RingReader(ring, n).read(expr, start)


class _RingReader:
    def __init__(self, ring: Ring, n: sp.Symbol) -> None:
        self.ring, self.n = ring, n
        self.read = cache(self._read)

    def _read(self, expr: sp.Expr, start: int) -> Combination:
        """The formula has values from this start on."""
        n, ring = self.n, self.ring
        if not depends_on(expr, n):
            return constant(value_at(expr, n, start))
        if not holds_long_sum(expr, n):
            with suppress(Unsupported):
                return ring.admit(constant(rational_function(expr, n)))
        if expr.is_Add:
            return total(self.read(term, start) for term in expr.args)
        if isinstance(expr, sp.Sum):
            return self._sum(expr, start)
        if isinstance(expr, sp.harmonic):
            k, power = sp.Dummy("k"), expr.args[1] if len(expr.args) > 1 else 1
            return self._sum(sp.Sum(k**-power, (k, 1, expr.args[0])), start)
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0 and _is_compound(expr.base):
            ORDER.check(expr.exp)
            return reduce(ring.product, [self.read(expr.base, start)] * int(expr.exp))
        if expr.is_Mul:
            apart = [f for f in expr.args if _is_compound(f) or f.is_rational_function(n)]
            if apart:
                factors = [*apart, sp.Mul(*(f for f in expr.args if f not in apart))]
                return reduce(ring.product, (self.read(factor, start) for factor in factors))
        return self._term(expr, start)

    def _term(self, expr: sp.Expr, start: int) -> Combination:
        sequence = sequence_of(expr, self.n, start)
        if sequence.order > 1:
            raise Unsupported(expr, " is not a hypergeometric term")
        if (term := eventual_term(sequence)) is not None:
            return self.ring.from_term(term)
        self.ring.start = max(self.ring.start, past_roots(sequence.operator.coeffs[0], sequence.regular_from))
        return {}

    def _sum(self, expr: sp.Sum, start: int) -> Combination:
        n, ring = self.n, self.ring
        body, (k, low, high) = outermost(expr)
        if depends_on(body, n):
            if (separated := separated_sum(body, (k, low, high), n)) is None:
                raise Unsupported("the summand depends on the bound")
            return self.read(separated, start)
        (down, bottom), (up, top) = (linear_form(bound, n) for bound in (low, high))
        if not (all(v.is_Integer for v in (down, bottom, up, top)) and 0 <= down < up):
            raise Unsupported("the bounds of the sum do not grow by whole steps")
        ORDER.check(up)
        first = max(start, int(sp.ceiling((bottom - top - 1) / (up - down)))) + 1
        if down:  # a term that leaves the sum has been in it
            first = max(first, int(sp.ceiling((bottom - top) / (up - down))) + 2)
        gained = [body.xreplace({k: high - j}) for j in range(up)]
        lost = [-body.xreplace({k: low - j - 1}) for j in range(down)]
        ring.start = max(ring.start, first - 1)
        found = ring.antidifference(total(self.read(term, first) for term in (*gained, *lost)))
        return total([found, constant(value_at(expr, n, ring.start) - ring.value(found, ring.start))])


def _is_compound(expr: sp.Expr) -> bool:
    return bool(
        expr.is_Add
        or expr.has(sp.Sum, sp.harmonic)
        or (expr.is_Pow and expr.base.is_Add and expr.exp.is_positive)
    )


def _formulas(ring: Ring, element: Combination, n: sp.Symbol) -> Iterator[sp.Expr]:
    """With the sums up to n, n - 1 and n + 1."""
    yield formula_of(ring, element, n)
    if any(monomial for _, monomial in element):
        ring.start += 1
        for step in (-1, 1):
            sums = ({(PLAIN, monomial): RationalFunction.of(1)} for _, monomial in element)
            moved = (ring.shifted(each, -step) for each in sums)
            # Only the sums move: the terms that this brings in are shifted back.
            parts = (
                ring.product({(term, ()): c}, {(t, m): back[t, ()]})
                for ((term, _), c), each in zip(element.items(), moved, strict=True)
                for (t, m), d in each.items()
                for back in [ring.shifted({(t, ()): d}, step)]
            )
            yield formula_of(ring, ring.admit(total(parts)), n, step)


def formula_of(ring: Ring, element: Combination, n: sp.Expr, step: int = 0) -> sp.Expr:
    """The element as a formula, where its sums run up to n + step."""
    parts = []
    for (term, monomial), coefficient in element.items():
        sums = sp.Mul(*(_sum_formula(ring, ring.sums[i], n + step) for i in monomial))
        if term != PLAIN:
            parts.append(term_formula(ring.terms[term] * coefficient, n) * sums)
        else:
            parts.append(coefficient.factored(n) * sums if monomial else _rational_formula(coefficient, n))
    return sp.Add(*parts)


def _rational_formula(function: RationalFunction, n: sp.Expr) -> sp.Expr:
    if function.den.degree > _LONGEST_DENOMINATOR and (runs := _in_harmonic_runs(function, n)) is not None:
        return runs
    whole, rest = divmod(function.num, function.den)
    apart = RationalFunction(rest, function.den).factored(n) + whole.factored(n) if whole and rest else None
    together = function.factored(n)
    if has_parametric_gamma(together):
        return with_factorials(together, n)
    return apart if apart is not None and sp.count_ops(apart) < sp.count_ops(together) else together


def _in_harmonic_runs(function: RationalFunction, n: sp.Expr) -> sp.Expr | None:
    """With H(n + b) - H(n + a) for the partial fractions 1/(n + a + 1), ..., 1/(n + b), if few runs do."""
    whole, fractions = function.partial_fractions()
    weights = {
        (power, as_integer(factor[0])): top[0] for top, factor, power in fractions if factor.degree == 1
    }
    if len(weights) < len(fractions) or any(offset is None or offset < 1 for _, offset in weights):
        return None
    parts = [(whole - whole[0] + function(0)).factored(n)]
    for (power, offset), weight in weights.items():
        assert offset is not None
        for end, sign in ((offset, 1), (offset - 1, -1)):
            if weights.get((power, offset + sign)) != weight:
                order = (power,) * (power > 1)
                at_zero = sp.harmonic(end, *order, evaluate=end <= _LONGEST_DENOMINATOR)
                parts.append(sign * to_sympy(weight) * (sp.harmonic(n + end, *order) - at_zero))
    return sp.Add(*parts) if len(parts) < _LONGEST_DENOMINATOR else None


def _sum_formula(ring: Ring, nested: NestedSum, n: sp.Expr) -> sp.Expr:
    if not nested.monomial and (harmonic := _harmonic_formula(nested, n)) is not None:
        return harmonic
    k = sp.Dummy("k")
    return sp.Sum(formula_of(ring, nested.summand, k), (k, nested.first, n))


def _harmonic_formula(nested: NestedSum, n: sp.Expr) -> sp.Expr | None:
    coefficient, factors = nested.coefficient, nested.coefficient.den.factor()
    if nested.first != 1 or not factors or factors[-1][0].degree > 1:
        return None
    base, power = factors[0]
    if nested.term == ALTERNATING and coefficient == RationalFunction(QQ.x) ** -power:
        return sp.harmonic(sp.floor(n / 2), power) / 2 ** (power - 1) - sp.harmonic(n, power)
    if nested.term != PLAIN:
        return None
    if coefficient == harmonic_step(len(factors), power):
        return sp.harmonic(len(factors) * n, power)
    offset = to_sympy(base[0])
    if len(factors) == 1 and coefficient.num.degree == 0 and offset.free_symbols:
        return to_sympy(coefficient.num[0]) * (sp.harmonic(n + offset, power) - sp.harmonic(offset, power))
    return None
