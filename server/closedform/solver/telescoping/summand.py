"""The summand of a definite sum: a proper hypergeometric term in n and k, times a holonomic sequence in k.

Binomial coefficients follow Concrete Mathematics, section 5.1: they vanish for a negative lower index.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from math import prod
from operator import mul

import sympy as sp
from flint import fmpq, fmpz

from closedform.core.limits import DEGREE, TERMS
from closedform.solver.algebra.border import element, power, rational_function, rising
from closedform.solver.algebra.fields import QQ, Element, as_integer, to_sympy
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import as_function_of
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import Resolver, sequence_of
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.terms.hypergeometric import linear_form

_TRIED_STARTS = 3


@dataclass(frozen=True)
class Form:
    """The linear form `n`·n + `k`·k + `offset`."""

    n: int
    k: int
    offset: Element

    @staticmethod
    def of(expr: sp.Expr, n: sp.Symbol, k: sp.Symbol) -> Form:
        b, rest = linear_form(expr, k)
        a, offset = linear_form(rest, n)
        if not (a.is_Integer and b.is_Integer):
            raise Unsupported(expr, " does not change by whole steps")
        DEGREE.check(abs(a) + abs(b))
        return Form(int(a), int(b), element(offset))

    def __call__(self, n: Element, k: Element) -> Element:
        return self.n * n + self.k * k + self.offset

    def plus(self, other: Form, sign: int = 1, offset: int = 0) -> Form:
        return Form(
            self.n + sign * other.n, self.k + sign * other.k, self.offset + sign * other.offset + offset
        )


_ZERO = Form(0, 0, QQ.zero)


@dataclass(frozen=True)
class _Factor:
    """A power of a Gamma function, binomial coefficient or rising factorial."""

    head: type
    args: tuple[Form, ...]
    exponent: int

    def gammas(self) -> list[tuple[Form, int]]:
        a, b, e = self.args[0], self.args[-1], self.exponent
        if self.head is sp.binomial:
            return [(a.plus(_ZERO, offset=1), e), (b.plus(_ZERO, offset=1), -e), (a.plus(b, -1, 1), -e)]
        return [(a.plus(b), e), (a, -e)] if self.head is sp.rf else [(a, e)]


def _order(head: type, a: Element, b: Element) -> int:
    """1 where the function vanishes, -1 where it has a pole, else 0."""
    x, y = as_integer(a), as_integer(b)
    if head is sp.gamma:
        return -(x is not None and x <= 0)
    if head is sp.binomial:
        y = as_integer(a - b) if y is None else y
        return int(y is not None and (y < 0 or (x is not None and 0 <= x < y)))
    return 0 if x is None or y is None else (x <= 0) - (x + y <= 0)


def _value(head: type, a: Element, b: Element) -> Element:
    count = as_integer(b)
    if count is None:
        return element(head(to_sympy(a)) if head is sp.gamma else head(to_sympy(a), to_sympy(b)))
    TERMS.check(count)
    if head is sp.gamma:
        return fmpq(fmpz.fac_ui(count - 1))
    if head is sp.rf:
        return rising(a, count)
    top = as_integer(a)
    if top is not None and top >= 0:
        return fmpq(fmpz.bin_uiui(top, count))
    return rising(a - count + 1, count) / fmpz.fac_ui(count)


class Summand:
    """rational(n, k) · kernel(n, k) · sequence(k) where all `bounds` are ≥ 0, and else zero.

    The kernel is the product of the powers and factorials. Where it vanishes, so does the summand.
    """

    def __init__(
        self, body: sp.Expr, n: sp.Symbol, limits: Sequence[sp.Expr], resolve: Resolver | None = None
    ) -> None:
        k, low, high = limits
        self.n, self.k, self.resolve = n, k, resolve
        self.bounds: list[Form] = []
        self.factors: list[_Factor] = []
        self.powers: list[tuple[Element, Form]] = []
        self.rational_expr = self.kernel_expr = self.sequence_expr = sp.S.One
        self._cached_value = cache(_value)
        for factor in sp.Mul.make_args(body):
            self._take(factor)
        self._bound(k - low)
        self._bound(high - k)
        self.rational = cache(self._rational)
        self.kernel = cache(self._kernel)

    def _take(self, factor: sp.Expr) -> None:
        n, k = self.n, self.k
        base, exponent = (sp.E, factor.exp) if isinstance(factor, sp.exp) else factor.as_base_exp()
        if is_rational(factor, n, k):
            self.rational_expr *= factor
        elif exponent.is_Integer and (spelled := _spelled_out(base, n, k)) is not None:
            for part in sp.Mul.make_args(spelled**exponent):
                self._take(part)
        elif _is_indicator(factor):
            for relation in sp.And.make_args(factor.args[0].cond):
                self._bound(relation.gts - relation.lts, is_strict=relation.rel_op in "<>")
        else:
            try:
                self._take_kernel(base, exponent)
                self.kernel_expr *= factor
            except Unsupported:
                if factor.has_free(n):
                    raise
                self.sequence_expr *= factor

    def _take_kernel(self, base: sp.Expr, exponent: sp.Expr) -> None:
        n, k = self.n, self.k
        if not base.has_free(n, k) and base != 0:
            scale = sp.ilcm(1, *(getattr(linear_form(exponent, v)[0], "q", 1) for v in (n, k)))
            offset = exponent.xreplace({n: 0, k: 0})
            form = Form.of((exponent - offset) * scale, n, k)
            self.powers += [(element(base ** sp.Rational(1, scale)), form)]
            self.powers += [(element(base**offset), Form(0, 0, QQ.one))] * (offset != 0)
        elif exponent.is_Integer and base.func in (sp.gamma, sp.factorial, sp.binomial, sp.rf, sp.ff):
            DEGREE.check(abs(exponent))
            head, args = base.func, base.args
            if head is sp.factorial:
                head, args = sp.gamma, (args[0] + 1,)
            elif head is sp.ff:
                head, args = sp.rf, (args[0] - args[1] + 1, args[1])
            self.factors.append(_Factor(head, tuple(Form.of(a, n, k) for a in args), int(exponent)))
        else:
            raise Unsupported(base**exponent, " is not a hypergeometric term in ", n, " and ", k)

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
        form = Form.of(slack * sp.ilcm(1, 1, *(w.q for w in weights if w.is_Rational)), self.n, self.k)
        if as_integer(form.offset) is not None:
            self.bounds.append(Form(form.n, form.k, QQ(form.offset) - int(is_strict)))
        elif is_strict or not self._ends_by_itself(form):
            raise Unsupported("a bound of the sum depends on a parameter")

    def _ends_by_itself(self, slack: Form) -> bool:
        """Whether a binomial coefficient vanishes past a bound that holds a parameter, a natural number."""
        return any(
            f.head is sp.binomial
            and f.exponent > 0
            and f.args[0].k == 0
            and f.args[0].plus(f.args[1], -1) == slack
            for f in self.factors
        )

    def _rational(self, shift: int) -> RationalFunction:
        """The rational part at n + shift, as a function of k."""
        return rational_function(self.rational_expr.xreplace({self.n: self.n + shift}), self.k)

    @cached_property
    def sequence(self) -> HolonomicSequence | None:
        if self.sequence_expr == 1:
            return None
        lows = (int((-b.offset / b.k).ceil()) for b in self.bounds if b.k > 0 and not b.n)
        first, reasons = max(lows, default=0), []
        for start in range(first, first + _TRIED_STARTS):  # the kernel may vanish where it has no value
            try:
                return sequence_of(self.sequence_expr, self.k, start, self.resolve)
            except Unsupported as reason:
                reasons.append(reason)
        raise reasons[0]

    @cached_property
    def gammas(self) -> list[tuple[Form, int]]:
        """The arguments and exponents of the kernel's Gamma functions."""
        return [gamma for factor in self.factors for gamma in factor.gammas()]

    def quotient(self, n: Element, k: Element, n_step: int, k_step: int) -> tuple[Element, Element]:
        """Numerator and denominator of the formal kernel(n + n_step, k + k_step) / kernel(n, k)."""
        num = prod((power(base, f.n * n_step + f.k * k_step) for base, f in self.powers), start=QQ.one)
        den = QQ.one
        for form, exponent in self.gammas:
            if count := form.n * n_step + form.k * k_step:
                line = form(n, k)
                run = reduce(mul, (line + i for i in range(min(count, 0), max(count, 0)))) ** abs(exponent)
                num, den = (num * run, den) if count * exponent > 0 else (num, den * run)
        return num, den

    def _kernel(self, n: int, k: int) -> Element:
        points = [(f, f.args[0](n, k), f.args[-1](n, k)) for f in self.factors]
        orders = [_order(f.head, a, b) * f.exponent for f, a, b in points]
        if sum(orders) > 0:
            return QQ.zero
        if any(orders):
            raise Unsupported("a term of the sum is not defined")
        values = (self._cached_value(f.head, a, b) ** f.exponent for f, a, b in points)
        powers = (power(base, int(form(n, k))) for base, form in self.powers)
        return prod(powers, start=QQ.one) * prod(values, start=QQ.one)

    def is_in_range(self, n: int, k: int) -> bool:
        return all(bound(n, k) >= 0 for bound in self.bounds)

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
        if any(b(n, 0) < 0 for b in self.bounds if not b.k):
            return range(0)
        changes = [int((-f(n, 0) / f.k).floor()) for f in self.critical_forms() if f.k] or [0]
        lows = [int((-b(n, 0) / b.k).ceil()) for b in self.bounds if b.k > 0]
        highs = [int((-b(n, 0) / b.k).floor()) for b in self.bounds if b.k < 0]
        low, high = max(lows, default=min(changes) - 2), min(highs, default=max(changes) + 2)
        if (not lows and self.kernel(n, low)) or (not highs and self.kernel(n, high)):
            raise Unsupported("the sum has infinitely many terms")
        TERMS.check(high - low)
        return range(low, high + 1)

    def critical_forms(self) -> Iterator[Form]:
        """Forms that vanish at no lattice point, whose signs decide the range, zeros and poles."""
        for bound in self.bounds:
            yield Form(bound.n, bound.k, bound.offset + fmpq(1, 2))
        for form, _ in self.gammas:
            if (offset := as_integer(form.offset)) is not None:
                yield Form(form.n, form.k, offset - fmpq(1, 2))

    def in_n(self, value: Element) -> RationalFunction:
        """A scalar that holds n, as a function of it."""
        return as_function_of(value, self.n)


def is_rational(factor: sp.Expr, n: sp.Symbol, k: sp.Symbol) -> bool:
    if factor.is_Add or factor.is_Mul:
        return all(is_rational(arg, n, k) for arg in factor.args)
    if factor.is_Pow and factor.exp.is_Integer:
        return is_rational(factor.base, n, k)
    return bool(factor.is_Symbol or not (factor.has_free(n, k) or factor.has(sp.core.function.AppliedUndef)))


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


def _spelled_out(expr: sp.Expr, n: sp.Symbol, k: sp.Symbol) -> sp.Expr | None:
    """Catalan numbers, double factorials and Beta functions, by the factors that the kernel knows."""
    match expr:
        case sp.catalan(args=[a]):
            return sp.binomial(2 * a, a, evaluate=False) / (a + 1)
        case sp.beta(args=[a, b]):
            return sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)
        case sp.factorial2(args=[a]) if (offset := a.xreplace({n: 0, k: 0})).is_Integer:
            half = sp.expand((a + offset % 2) / 2)
            if all(weight.is_Integer for weight in half.as_coefficients_dict().values()):
                return 2**half * (sp.rf(sp.S.Half, half) if offset % 2 else sp.factorial(half))
    return None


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
