"""The summand of a definite sum: a proper hypergeometric term in n and k, times a holonomic sequence in k.

In Σ C(n, k) H(k) / (k + 1), the kernel is C(n, k), the rational part 1 / (k + 1) and the sequence H(k).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, cached_property

import sympy as sp
from flint import fmpq

from closedform.core.affine import Affine
from closedform.core.limits import TERMS
from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element, as_integer
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import as_function_of
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import Resolver, sequence_of
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.terms.proper import ProperTerm
from closedform.solver.terms.reading import (
    affine_form,
    is_rational,
    linear_form,
    named_value,
    read_term,
    spelled_out,
)

N, K = 0, 1
"""The atoms of a summand's affine forms."""
_TRIED_STARTS = 3


class Summand:
    """rational(n, k) · kernel(n, k) · sequence(k) where all `bounds` are ≥ 0, and else zero.

    The kernel is `term`, the product of the powers and factorials. Where it vanishes, so does the summand.
    """

    def __init__(
        self, body: sp.Expr, n: sp.Symbol, limits: Sequence[sp.Expr], resolve: Resolver | None = None
    ) -> None:
        k, low, high = limits
        self.n, self.k, self.resolve = n, k, resolve
        self.bounds: list[Affine[int]] = []
        self.term = ProperTerm((n, k))
        self.rational_expr = self.kernel_expr = self.sequence_expr = sp.S.One
        for factor in sp.Mul.make_args(body):
            self._take(factor)
        self._bound(k - low)
        self._bound(high - k)
        self.rational = cache(self._rational)
        self.kernel = cache(lambda *point: self.term.value(point, named_value))

    def _take(self, factor: sp.Expr) -> None:
        n, k = self.n, self.k
        base, exponent = factor.as_base_exp()
        if is_rational(factor, n, k):
            self.rational_expr *= factor
        elif exponent.is_Integer and (spelled := spelled_out(base, n, k)) is not None:
            for part in sp.Mul.make_args(spelled**exponent):
                self._take(part)
        elif _is_indicator(factor):
            for relation in sp.And.make_args(factor.args[0].cond):
                self._bound(relation.gts - relation.lts, is_strict=relation.rel_op in "<>")
        else:
            try:
                self.term *= read_term(factor, n, k)
                self.kernel_expr *= factor
            except Unsupported:
                if factor.has_free(n):
                    raise
                self.sequence_expr *= factor

    def _bound(self, slack: sp.Expr, is_strict: bool = False) -> None:
        """Keeps the terms with slack ≥ 0."""
        if slack.has(sp.oo, -sp.oo):
            return
        if extremes := slack.atoms(sp.Min, sp.Max):
            extreme = extremes.pop()
            if slack.coeff(extreme) != (1 if isinstance(extreme, sp.Min) else -1):
                raise Unsupported("the range of the sum is not an interval with straight ends")
            for arg in extreme.args:
                self._bound(slack.xreplace({extreme: arg}), is_strict)
            return
        if slack.has(sp.floor, sp.ceiling):
            slack, is_strict = _unrounded(slack - int(is_strict), self.n), False
        slack = sp.expand(slack)
        weights = list(slack.as_coefficients_dict().values())
        form = affine_form(slack * sp.ilcm(1, 1, *(w.q for w in weights if w.is_Rational)), self.n, self.k)
        if as_integer(form.constant) is not None:
            self.bounds.append(Affine(QQ(form.constant) - int(is_strict), form.multiples))
        elif is_strict or not self._ends_by_itself(form):
            raise Unsupported("a bound of the sum depends on a parameter")

    def _ends_by_itself(self, slack: Affine[int]) -> bool:
        """Whether a binomial coefficient vanishes past a bound that holds a parameter, a natural number."""
        binomials = (f.args for f in self.term.factors if f.name == "binomial" and f.exponent > 0)
        return any(not top.slope(K) and top - bottom == slack for top, bottom in binomials)

    def _rational(self, shift: int) -> RationalFunction:
        """The rational part at n + shift, as a function of k."""
        return rational_function(self.rational_expr.xreplace({self.n: self.n + shift}), self.k)

    @cached_property
    def sequence(self) -> HolonomicSequence | None:
        if self.sequence_expr == 1:
            return None
        lows = (int(root_in_k(b, 0).ceil()) for b in self.bounds if b.slope(K) > 0 and not b.slope(N))
        first, reasons = max(lows, default=0), []
        for start in range(first, first + _TRIED_STARTS):  # the kernel may vanish where it has no value
            try:
                return sequence_of(self.sequence_expr, self.k, start, self.resolve)
            except Unsupported as reason:
                reasons.append(reason)
        raise reasons[0]

    def is_in_range(self, n: int, k: int) -> bool:
        return all(bound.at((n, k)) >= 0 for bound in self.bounds)

    def total(self, n: int) -> Element:
        """The sum at one n, term by term."""
        rational = rational_function(self.rational_expr.xreplace({self.n: sp.Integer(n)}), self.k)
        result = QQ.zero
        for k in self._support(n):
            if value := self.kernel(n, k):
                if not rational.den(k):
                    raise Unsupported("a term of the sum divides by zero")
                result += value * rational(k) * (1 if self.sequence is None else self.sequence[k])
        return result

    def _support(self, n: int) -> range:
        if any(b.at((n, 0)) < 0 for b in self.bounds if not b.slope(K)):
            return range(0)
        changes = [int(root_in_k(f, n).floor()) for f in self.critical_forms() if f.slope(K)] or [0]
        lows = [int(root_in_k(b, n).ceil()) for b in self.bounds if b.slope(K) > 0]
        highs = [int(root_in_k(b, n).floor()) for b in self.bounds if b.slope(K) < 0]
        low, high = max(lows, default=min(changes) - 2), min(highs, default=max(changes) + 2)
        if (not lows and self.kernel(n, low)) or (not highs and self.kernel(n, high)):
            raise Unsupported("the sum has infinitely many terms")
        TERMS.check(high - low)
        return range(low, high + 1)

    def critical_forms(self) -> Iterator[Affine[int]]:
        """Forms that vanish at no lattice point, whose signs decide the range, zeros and poles."""
        for bound in self.bounds:
            yield bound + fmpq(1, 2)
        for form, _ in self.term.gammas:
            if (offset := as_integer(form.constant)) is not None:
                yield Affine(offset - fmpq(1, 2), form.multiples)

    def antidifference(self, certificate: Sequence[RationalFunction]) -> sp.Expr:
        """The formula kernel(n, k) Σ certificate[t](k) sequence(k + t)."""
        k = self.k
        parts = (q.factored(k) * self.sequence_expr.xreplace({k: k + t}) for t, q in enumerate(certificate))
        return self.kernel_expr * sp.Add(*parts)

    def has_number_above(self, size: int) -> bool:
        """Whether a factorial of the kernel holds a large number, as C(100 - m, k) does."""
        return any(abs(i) > size for f in self.kernel_expr.atoms(sp.Function) for i in f.atoms(sp.Integer))

    def in_n(self, value: Element) -> RationalFunction:
        """A scalar that holds n, as a function of it."""
        return as_function_of(value, self.n)


def root_in_k(form: Affine[int], n: int) -> fmpq:
    """The k at which a rational form vanishes, for this n."""
    return -form.at((n, 0)) / form.slope(K)


def is_hypergeometric(factor: sp.Expr, n: sp.Symbol, k: sp.Symbol) -> bool:
    """Whether a summand can hold the factor outside its sequence."""
    try:
        return bool(Summand(factor, n, (k, -sp.oo, sp.oo)).sequence_expr == 1)
    except Unsupported:
        return False


def _is_indicator(factor: sp.Expr) -> bool:
    """Whether the factor is 1 under linear inequalities, and else 0."""
    return (
        isinstance(factor, sp.Piecewise)
        and [piece.expr for piece in factor.args] == [1, 0]
        and all(isinstance(c, sp.Le | sp.Lt | sp.Ge | sp.Gt) for c in sp.And.make_args(factor.args[0].cond))
    )


def _unrounded(slack: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """A linear form that is ≥ 0 at the same lattice points as one with a floor or a ceiling."""
    rounded, *others = slack.atoms(sp.floor, sp.ceiling)
    sign, inner = slack.coeff(rounded), rounded.args[0]
    weights = (slack - sign * rounded).as_coefficients_dict().values()
    parts = linear_form(inner, n)
    if (
        others
        or abs(sign) != 1
        or not all(w.is_Integer for w in weights)
        or not all(p.is_Rational for p in parts)
    ):
        raise Unsupported("a bound of the sum is not linear")
    gains = isinstance(rounded, sp.ceiling) == (sign > 0)
    return slack.xreplace({rounded: inner}) + int(gains) * (
        1 - sp.Rational(1, sp.ilcm(*(p.q for p in parts)))
    )
