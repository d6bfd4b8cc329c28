"""The holonomic sequence of a formula in n, built from its parts by the closure properties.

See Kauers and Paule, The Concrete Tetrahedron, chapter 7.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, reduce
from itertools import product
from math import prod
from operator import add, mul

import sympy as sp

from closedform.core.limits import ORDER, TERMS
from closedform.solver.algebra.border import depends_on, element, rational_function
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import past_roots
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.named import named_sequence
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.terms.reading import gamma_form, linear_form, term_ratio

Resolver = Callable[[sp.Expr, sp.Symbol, int], HolonomicSequence | None]
"""Given a part that is not known here (a defined sequence, a definite sum), the index and the start."""

MOST_SPELLED_OUT = 24
_RELATIONS = (sp.Eq, sp.Ne, sp.Lt, sp.Le, sp.Gt, sp.Ge)


def sequence_of(
    expr: sp.Expr, n: sp.Symbol, start: int, resolve: Resolver | None = None
) -> HolonomicSequence:
    """The sequence of the formula's values at n = start, start + 1, ..."""
    return _Builder(n, start, resolve).build(expr)


def linear_section(
    sequence: HolonomicSequence, argument: sp.Expr, n: sp.Symbol, start: int
) -> HolonomicSequence:
    """sequence(argument) from n = start, for an argument such as 2n + 1."""
    slope, offset = linear_form(argument, n)
    if not (slope.is_Integer and slope > 0 and offset.is_Integer):
        raise Unsupported("the index ", argument, " is not a whole number that grows with ", n)
    ORDER.check(slope)
    return sequence.section(int(slope), int(offset)).starting_at(start)


def value_at(expr: sp.Expr, n: sp.Symbol, index: int) -> Element:
    """The value of a formula without unknown sequences, with its finite sums and products worked out."""
    return element(_worked_out(expr.xreplace({n: sp.Integer(index)})))


def outermost(expr: sp.Sum | sp.Product) -> tuple[sp.Expr, tuple[sp.Symbol, sp.Expr, sp.Expr]]:
    """The body and limits of the outermost of nested sums or products."""
    *inner, limits = expr.limits
    return expr.func(expr.function, *inner) if inner else expr.function, tuple(limits)


def _worked_out(expr: sp.Expr) -> sp.Expr:
    if not expr.has(sp.Sum, sp.Product):
        return expr
    if not isinstance(expr, sp.Sum | sp.Product):
        return expr.func(*map(_worked_out, expr.args))
    body, (k, low, high) = outermost(expr)
    if not (low.is_Rational and high.is_Rational):
        raise Unsupported("a sum or product has no fixed number of terms")
    TERMS.check(high - low)
    parts = (
        _worked_out(body.xreplace({k: sp.Integer(i)})) for i in range(sp.ceiling(low), sp.floor(high) + 1)
    )
    return sp.Add(*parts) if isinstance(expr, sp.Sum) else sp.Mul(*parts)


def integer_poles(expr: sp.Expr, k: sp.Symbol) -> list[int]:
    if expr.is_polynomial(k) or not expr.is_rational_function(k) or expr.has(sp.Function, sp.Sum):
        return []
    try:
        return rational_function(expr, k).den.integer_roots()
    except Unsupported:
        return []


def division_by_zero(k: sp.Symbol, pole: int) -> Unsupported:
    return Unsupported("the term with ", sp.Eq(k, pole, evaluate=False), " divides by zero")


def holds_long_sum(expr: sp.Expr, n: sp.Symbol) -> bool:
    """Whether a sum that depends on n has too many terms to be spelled out."""
    lengths = (each.limits[-1][2] - each.limits[-1][1] for each in expr.atoms(sp.Sum) if depends_on(each, n))
    return any(not length.is_Integer or length > MOST_SPELLED_OUT for length in lengths)


def period_of(expr: sp.Expr, n: sp.Symbol) -> int:
    """The modulus that makes floors, remainders and fractional indices in the expression plain."""
    period = 1
    for part in sp.preorder_traversal(expr):
        if isinstance(part, sp.Mod) and part.args[1].is_Integer and depends_on(part, n):
            period = sp.ilcm(period, abs(part.args[1]))
        elif isinstance(part, sp.floor | sp.ceiling | sp.factorial2) or gamma_form(part):
            for argument in part.args:
                slope = sp.expand(argument).coeff(n) / (2 if isinstance(part, sp.factorial2) else 1)
                period = sp.ilcm(period, slope.q if slope.is_Rational else 1)
        elif part.is_Pow and part.base == -1 and part.exp.is_polynomial(n):
            exponent = sp.Poly(part.exp, n)
            if exponent.degree() > 1 and exponent.domain.is_Numerical:
                period = sp.ilcm(period, 2 * exponent.clear_denoms()[0])
    return int(period)


class _Builder:
    def __init__(self, n: sp.Symbol, start: int, resolve: Resolver | None) -> None:
        self.n, self.start, self.resolve = n, start, resolve
        self.build = cache(self._build)

    def _build(self, expr: sp.Expr) -> HolonomicSequence:
        n = self.n
        if not holds_long_sum(expr, n):
            with suppress(Unsupported):
                return HolonomicSequence.rational(rational_function(expr, n), self.start)
        if not depends_on(expr, n):
            return self._resolved(expr)
        if (ratio := self._ratio(expr)) is not None:
            return self._hypergeometric(expr, ratio)
        if expr.is_Add:
            return reduce(add, map(self.build, self._grouped(expr, sp.Add, self._is_rational)))
        if expr.is_Mul:
            return reduce(mul, map(self.build, self._grouped(expr, sp.Mul, self._ratio)))
        if expr.is_Pow and expr.exp.is_Integer:
            return self.build(expr.base) ** int(expr.exp)
        if (period := period_of(expr, n)) > 1:
            if isinstance(expr, sp.Sum):  # bounds with floors need not be split, which would raise the order
                with suppress(Unsupported):
                    return self._atom(expr)
            return self._by_residue(expr, period)
        return self._atom(expr)

    def _is_rational(self, expr: sp.Expr) -> bool:
        return bool(expr.is_rational_function(self.n)) and not expr.atoms(sp.Function, sp.Sum)

    def _is_line(self, expr: sp.Expr) -> bool:
        return all(term in (1, self.n) for term in expr.as_coefficients_dict())

    def _grouped(self, expr: sp.Expr, join: type, simple: Callable[[sp.Expr], object]) -> list[sp.Expr]:
        """The operands, with the simple ones as one: that keeps orders low and lets poles cancel."""
        easy, hard = sp.sift(expr.args, lambda part: bool(simple(part)), binary=True)
        return [join(*easy), *hard] if easy and hard else list(expr.args)

    def _ratio(self, expr: sp.Expr) -> ShiftOperator | None:
        if expr.has(sp.core.function.AppliedUndef) or holds_long_sum(expr, self.n):
            return None
        try:
            return ShiftOperator.first_order(term_ratio(expr, self.n))
        except Unsupported:
            return None

    def _hypergeometric(self, expr: sp.Expr, operator: ShiftOperator) -> HolonomicSequence:
        """The formal ratio is the true one once no factor can vanish or meet a pole any more."""
        past = max([self.start, *self._last_changes(expr)])
        TERMS.check(past - self.start)
        return HolonomicSequence(operator, self.start, lambda i: value_at(expr, self.n, i), past)

    def _last_changes(self, expr: sp.Expr) -> Iterator[int]:
        if expr.is_Mul:
            for factor in expr.args:
                yield from self._last_changes(factor)
        elif expr.is_Pow:
            yield from self._last_changes(expr.base) if expr.exp.is_Integer else [1] * (expr.base == 0)
        elif isinstance(expr, sp.Product):
            _, low, high = expr.limits[0]
            yield from self._sign_changes([high - low + 2])
        elif isinstance(expr, sp.factorial2):
            yield from self._sign_changes([expr.args[0] + 2])
        elif (gammas := gamma_form(expr)) is not None:
            yield from self._sign_changes([argument for argument, _ in gammas])
        elif depends_on(expr, self.n) and not isinstance(expr, sp.exp):
            function = rational_function(expr, self.n)
            yield past_roots(function.num * function.den, self.start)

    def _sign_changes(self, arguments: list[sp.Expr]) -> Iterator[int]:
        """For each rational linear form, an index from which it is on one side of 0, never at it."""
        for slope, offset in (linear_form(argument, self.n) for argument in arguments):
            if slope.is_Rational and slope and offset.is_Rational:
                yield int(sp.floor(-offset / slope)) + 1

    def _by_residue(self, expr: sp.Expr, period: int) -> HolonomicSequence:
        ORDER.check(period)
        k = sp.Dummy("k", integer=True)
        parts = []
        for residue in range(period):
            part = expr.xreplace({self.n: period * k + residue})
            part = part.replace(
                lambda e: e.is_Pow and e.base == -1, lambda e: _sign_power(sp.expand(e.exp), k)
            )
            builder = _Builder(k, -((residue - self.start) // period), self.resolve)
            if period_of(part, k) > 1:
                raise Unsupported(expr, " is not known to be holonomic")
            parts.append(builder.build(part))
        return HolonomicSequence.interlaced(parts, self.start)

    def _atom(self, expr: sp.Expr) -> HolonomicSequence:
        if isinstance(expr, sp.KroneckerDelta):
            expr = sp.Piecewise((1, sp.Eq(*expr.args)), (0, True))
        if isinstance(expr, sp.Abs | sp.Min | sp.Max | sp.sign) and all(map(self._is_line, expr.args)):
            expr = _as_cases(expr)
        if isinstance(expr, sp.Piecewise):
            return self._by_range(expr)
        if isinstance(expr, sp.Sum) and (sums := self._partial_sums(expr)) is not None:
            return sums
        if isinstance(expr, sp.sin | sp.cos | sp.sinh | sp.cosh):
            return self._wave(expr)
        if (named := named_sequence(expr, self.n, self.start)) is not None:
            return linear_section(*named, self.n, self.start)
        return self._resolved(expr)

    def _resolved(self, expr: sp.Expr) -> HolonomicSequence:
        found = self.resolve(expr, self.n, self.start) if self.resolve else None
        if found is None:
            raise Unsupported(expr, " is not known to be holonomic")
        return found.starting_at(self.start)

    def _wave(self, expr: sp.Expr) -> HolonomicSequence:
        """sin or cos of θn + φ, or their hyperbolic kin: y(n + 2) + y(n) = 2 cos θ · y(n + 1)."""
        step, phase = linear_form(expr.args[0], self.n)
        if isinstance(expr, sp.sinh | sp.cosh):
            return self.build(expr.rewrite(sp.exp))
        if (step / sp.pi).is_Rational and (phase / sp.pi).is_Rational:
            operator = ShiftOperator([1, -2 * element(sp.cos(step)), 1])
            return HolonomicSequence(operator, self.start, lambda i: value_at(expr, self.n, i))
        # Seeded at 0 alone, so that all values are polynomials in the same few constants.
        f, slope = expr.func, expr.func(self.n).diff(self.n).xreplace({self.n: phase})
        cosine = element(sp.cos(step))
        values = [element(f(phase)), element(f(phase)) * cosine + element(slope) * element(sp.sin(step))]
        for _ in range(-self.start):
            values = [2 * cosine * values[0] - values[1], values[0]]
        wave = HolonomicSequence.from_values(ShiftOperator([1, -2 * cosine, 1]), min(self.start, 0), values)
        return wave.starting_at(self.start)

    def _by_range(self, expr: sp.Piecewise) -> HolonomicSequence:
        """Cases by inequalities: one branch holds for all large n, and the others give the first values."""
        sides = [relation.lhs - relation.rhs for _, c in expr.args for relation in c.atoms(*_RELATIONS)]
        if not all(v.is_Rational for side in sides for v in linear_form(side, self.n)):
            raise Unsupported("the cases depend on a parameter")
        past = max([self.start, *self._sign_changes(sides)])

        def branch(index: int) -> sp.Expr:
            for value, condition in expr.args:
                if condition.xreplace({self.n: sp.Integer(index)}) == sp.true:
                    return value
            raise Unsupported(f"no case applies at index {index}")

        tail = _Builder(self.n, past, self.resolve).build(branch(past))
        return tail.starting_at(self.start, lambda i: _Builder(self.n, i, self.resolve).value(branch(i)))

    def value(self, expr: sp.Expr) -> Element:
        """The value at the start."""
        if expr.has(sp.core.function.AppliedUndef):
            return self.build(expr)[self.start]
        return value_at(expr, self.n, self.start)

    def _partial_sums(self, expr: sp.Sum) -> HolonomicSequence | None:
        """A sum whose summand, but for factors and terms that can be taken out, is free of n."""
        body, (k, low, high) = outermost(expr)
        if depends_on(body, self.n):
            separated = separated_sum(body, (k, low, high), self.n)
            return None if separated is None else self.build(separated)
        first, last = (bound.xreplace({self.n: sp.Integer(self.start)}) for bound in (low, high))
        if (
            not (first.is_Integer and last.is_Integer)
            or not all(bound.is_polynomial(self.n) for bound in (low, high))
            or linear_form(high - low, self.n)[0].is_positive is not True
        ):
            return None
        down, up = (linear_form(bound, self.n)[0] for bound in (low, high))
        for pole in integer_poles(body, k):
            if down.is_nonpositive and up.is_nonnegative and (down or first <= pole) and (up or pole <= last):
                raise division_by_zero(k, pole)
        if last >= first - 1 and down.is_negative and up.is_nonnegative:  # it grows at both ends
            mirrored = sp.Sum(body.xreplace({k: -k}), (k, 1 - first, -low))
            return self.build(mirrored) + self.build(sp.Sum(body, (k, first, high)))
        if last < first - 1:  # empty at first
            wait = int(sp.ceiling((first - 1 - last) / linear_form(high - low, self.n)[0]))
            TERMS.check(wait)
            later = _Builder(self.n, self.start + wait, self.resolve).build(expr)
            return later.starting_at(self.start, lambda _: QQ.zero)
        sums = _Builder(k, int(first), self.resolve).build(body).partial_sums()
        upper = linear_section(sums, high, self.n, self.start)
        return upper - linear_section(sums, low - 1, self.n, self.start) if low.has(self.n) else upper


def distributed(expr: sp.Expr, opens: Callable[[sp.Expr], bool]) -> list[sp.Expr]:
    """The terms, with those brackets multiplied out that `opens` picks: a(b + c) is ab, ac."""
    if expr.is_Add and opens(expr):
        return [term for arg in expr.args for term in distributed(arg, opens)]
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and expr.exp > 0 and opens(expr.base):
        ORDER.check(10 * expr.exp)
        return list(sp.Add.make_args(sp.expand_multinomial(expr, deep=False)))
    terms = [sp.S.One]
    for factor in expr.args if expr.is_Mul else ():
        terms = [a * b for a, b in product(terms, distributed(factor, opens))]
        ORDER.check(len(terms))
    return terms if expr.is_Mul else [expr]


def sifted(expr: sp.Expr, test: Callable[[sp.Expr], object]) -> tuple[sp.Expr, sp.Expr]:
    """The product of the factors that pass the test, and of the others: 2nk has (k, 2n) for "holds k"."""
    passed, others = sp.sift(sp.Mul.make_args(expr), lambda f: bool(test(f)), binary=True)
    return sp.Mul(*passed), sp.Mul(*others)


def separated_sum(body: sp.Expr, limits: tuple[sp.Expr, ...], n: sp.Symbol) -> sp.Expr | None:
    """The sum as a combination of sums whose summands are free of n, if it is one."""
    k = limits[0]
    terms = sp.Add.make_args(_separated(body, k, n))
    parts = [sp.sift(sp.Mul.make_args(t), lambda f: depends_on(f, k), binary=True) for t in terms]
    if any(depends_on(factor, n) for inside, _ in parts for factor in inside):
        return None
    return sp.Add(*(sp.Mul(*outside) * sp.Sum(sp.Mul(*inside), limits) for inside, outside in parts))


def _separated(body: sp.Expr, k: sp.Symbol, n: sp.Symbol) -> sp.Expr:
    """Multiplied out where a polynomial or an exponent mixes the two indices."""
    if body.is_Add or body.is_Mul:
        parts = [
            sp.Add.make_args(_separated(arg, k, n)) if depends_on(arg, n) else (arg,) for arg in body.args
        ]
        if body.is_Add:
            return sp.Add(*(term for terms in parts for term in terms))
        ORDER.check(prod(map(len, parts)))
        return sp.Add(*reduce(lambda left, right: [a * b for a in left for b in right], parts))
    if body.is_polynomial(k, n):
        return sp.expand(body)
    if body.is_Pow and not body.base.has(k, n) and body.base != 0:
        return sp.Mul(*(body.base**term for term in sp.Add.make_args(sp.expand(body.exp))), evaluate=False)
    return body


def _sign_power(exponent: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """(-1)^exponent without the terms that are even for every integer k."""
    odd = (t for t in sp.Add.make_args(exponent) if not (t.has(k) and t.is_even))
    return sp.S.NegativeOne ** sp.Add(*odd)


def _as_cases(kink: sp.Abs | sp.Min | sp.Max | sp.sign) -> sp.Expr:
    """For real arguments."""
    if isinstance(kink, sp.Min | sp.Max):
        return kink.rewrite(sp.Piecewise)
    (x,) = kink.args
    size = x if isinstance(kink, sp.Abs) else sp.S.One
    return sp.Piecewise((size, x > 0), (-size, x < 0), (0, True))
