"""Divide and conquer: T(n) = Σ aᵢ T(bᵢ n) + f(n), with or without floors and ceilings.

On the powers of a base the rule is a linear recurrence. Its order of growth is that of Akra and
Bazzi (1998), in Leighton's form that allows rounding; the master theorem is the case of one term.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.solver.errors import Unsupported
from closedform.solver.recurrences.solving import Solution, solve

_ROUNDINGS = (sp.floor, sp.ceiling)
_INDICES_TRIED = 12
_LARGEST_DIVISOR = 1000


class Subproblem(NamedTuple):
    weight: sp.Expr
    size: sp.Expr  # the index, in n
    ratio: sp.Expr  # a fraction, or 1/b for a letter b


class Growth(NamedTuple):
    """`expr` bounds the terms from above and, if it is tight, from below, up to constant factors."""

    expr: sp.Expr
    is_tight: bool


def _unrounded(expr: sp.Expr) -> sp.Expr:
    return expr.replace(lambda part: isinstance(part, _ROUNDINGS), lambda part: part.args[0])


@dataclass(frozen=True)
class Division:
    n: sp.Symbol
    parts: tuple[Subproblem, ...]
    toll: sp.Expr
    values: Mapping[int, sp.Expr]
    least: int  # from here on the rule holds, and no value is given

    @staticmethod
    def read(
        lhs: sp.Expr, rhs: sp.Expr, unknown: sp.Expr, values: Mapping[int, sp.Expr], start: int | None
    ) -> Division:
        """`start` is the first n for which the equation holds, if that is stated."""
        (n,) = unknown.args
        if lhs.func != unknown.func or not (scale := lhs.args[0] / n).is_Integer or scale < 1:
            raise Unsupported("the rule does not have T(n) or T(bn) on its left")
        letters = {call: sp.Dummy() for call in rhs.atoms(AppliedUndef) if call.func == unknown.func}
        linear = rhs.xreplace(letters).xreplace({n: n / scale})
        parts = []
        for call, letter in letters.items():
            size, weight = call.args[0].xreplace({n: n / scale}), linear.diff(letter)
            ratio = _unrounded(size).diff(n)
            is_fraction = ratio.is_Rational and 0 < ratio < 1 and ratio.q < _LARGEST_DIVISOR
            is_letter = len(letters) == 1 and (1 / ratio).is_Symbol and not ratio.has(n)
            if weight.has(*letters.values()) or not (is_fraction or is_letter):
                raise Unsupported("the rule is not linear in terms at fractions of the index")
            parts.append(Subproblem(weight, size, ratio))
        toll = linear.xreplace(dict.fromkeys(letters.values(), sp.S.Zero))
        if not parts or toll.atoms(AppliedUndef):
            raise Unsupported("the rule does not divide its index")
        least = max(2 if start is None else start * int(scale), max(values, default=1) + 1)
        return Division(n, tuple(parts), toll, values, least)

    def term(self, index: int) -> sp.Expr:
        if index in self.values:
            return self.values[index]
        place = {self.n: sp.Integer(index)}
        sizes = [part.size.xreplace(place) for part in self.parts]
        if index < self.least or not all(size.is_Integer and size < index for size in sizes):
            raise Unsupported(f"the rule does not give the term at {index}")
        parts = (p.weight.xreplace(place) * self.term(int(s)) for p, s in zip(self.parts, sizes, strict=True))
        return sp.expand(sum(parts, self.toll.xreplace(place)))

    def circular(self, start: int) -> int | None:
        """The first index at which the rule does not descend: 2 for T(n) = T(⌈2n/3⌉) + 1 from 2 on."""
        for index in range(start, start + _INDICES_TRIED):
            place = {self.n: sp.Integer(index)}
            sizes = (part.size.xreplace(place) for part in self.parts)
            # T(0) = 2T(0) is no fault.
            is_open = index not in self.values and (index > 0 or self.toll.xreplace(place) != 0)
            if is_open and any(size.is_Integer and size >= index for size in sizes):
                return index
        return None

    @cached_property
    def _steps(self) -> tuple[sp.Expr, list[int]] | None:
        """The largest number of which all the divisors are powers, and their exponents."""
        if not self.parts[0].ratio.is_Rational:
            return 1 / self.parts[0].ratio, [1]
        factored = [sp.factorrat(1 / part.ratio) for part in self.parts]
        counts = [sp.gcd(list(factors.values())) for factors in factored]
        roots = {(1 / part.ratio) ** (1 / abs(c)) for part, c in zip(self.parts, counts, strict=True)}
        if len(roots) > 1:
            return None
        common = abs(sp.gcd(counts))
        return roots.pop() ** common, [int(abs(c) / common) for c in counts]

    @property
    def base(self) -> sp.Expr:
        if self._steps is None or not (self._steps[0].is_Integer or self._steps[0].is_Symbol):
            raise Unsupported("the rule does not lead from powers of one number to others")
        return self._steps[0]

    def on_powers(self, k: sp.Symbol) -> Solution:
        """T(base^k)."""
        base, t, whole = self.base, sp.Function("t"), sp.Dummy(integer=True, nonnegative=True)
        assert self._steps is not None
        steps = self._steps[1]
        for part in self.parts:
            if part.size.xreplace({self.n: whole / part.ratio}) != whole:
                raise Unsupported("the rule does not lead from powers of one number to others")
        if base.is_Symbol and self.least > 2:
            raise Unsupported("the given values are not at powers of the divisor")
        first = next(i for i in count(max(steps)) if base.is_Symbol or base**i >= self.least)

        def at_power(expr: sp.Expr) -> sp.Expr:
            placed = sp.expand(_with_plain_logs(expr.xreplace({self.n: base ** (whole + first)})))
            return sp.powsimp(placed.xreplace({whole: k - first}))

        right = sum(at_power(p.weight) * t(k - step) for p, step in zip(self.parts, steps, strict=True))
        values = {i: self.term(int(base**i)) for i in range(first - max(steps), first)}
        return solve(t(k) - right - at_power(self.toll), t(k), values, start=first)

    def everywhere(self) -> sp.Expr:
        """T(n) for all n ≥ 1, where it is constant or linear between the powers of the base."""
        n, k, base = self.n, sp.Dummy("k"), self.base
        weights = {part.size: part.weight for part in self.parts}
        down, up = sp.floor(n / base), sp.ceiling(n / base)
        if base.is_Integer and self.least <= base and not any(w.has(n) for w in weights.values()):
            found, exponent = self.on_powers(k), sp.log(n) / sp.log(base)
            is_level = len({self.term(i) for i in range(1, base if down in weights else self.least)}) == 1
            if found.start == 0 and is_level and not self.toll.has(n) and list(weights) in ([down], [up]):
                return found.expr.xreplace({k: (sp.floor if down in weights else sp.ceiling)(exponent)})
            # The differences obey D(n) = a D(⌊n/2⌋) + constant, so they depend on ⌊log₂ n⌋ alone.
            is_halving = base == 2 and weights.keys() == {down, up} and weights[down] == weights[up]
            if (
                found.start == 0
                and is_halving
                and self.toll.is_polynomial(n)
                and not self.toll.diff(n).has(n)
            ):
                slope = sp.expand((found.expr.xreplace({k: k + 1}) - found.expr) / 2**k)
                line = sp.factor_terms(slope) * n + sp.powsimp(sp.expand(found.expr - slope * 2**k))
                return line.xreplace({k: sp.floor(exponent)})
        raise Unsupported("between the powers of the divisor there is no simple formula")

    def growth(self) -> Growth:
        """For positive parameters."""
        if not all(part.weight.is_positive and part.ratio.is_Rational for part in self.parts):
            raise Unsupported("the order of growth depends on the weights in the rule")
        n, exponent = self.n, self._exponent()
        toll = _positive(self.toll, n)
        signs = [_positive(value, n) for value in self.values.values()]
        if toll == 0:
            return Growth(n**exponent, all(sign.is_positive for sign in signs))
        power, logs, lead = _leading(toll, n)
        excess = sp.Add(*(part.weight * part.ratio**power for part in self.parts), -1)
        if not lead.is_positive or excess.is_zero is None:
            raise Unsupported("the rule's last part is not positive")
        if excess.is_negative:
            return Growth(n**power * sp.log(n) ** logs, True)
        if excess.is_zero and logs >= -1:
            return Growth(n**power * (sp.log(n) ** (logs + 1) if logs > -1 else sp.log(sp.log(n))), True)
        # The leaves dominate, unless something negative cancels them.
        later = sp.expand(toll.xreplace({n: self.least + sp.Dummy(nonnegative=True)}))
        return Growth(n**exponent, bool(later.is_nonnegative) and all(sign.is_nonnegative for sign in signs))

    def _exponent(self) -> sp.Expr:
        """The p with Σ aᵢ bᵢ^p = 1."""
        if self._steps is not None and max(self._steps[1]) <= 2:
            base, steps = self._steps
            b, c = (sum(p.weight for p, s in zip(self.parts, steps, strict=True) if s == i) for i in (1, 2))
            root = (b + sp.sqrt(b * b + 4 * c)) / 2
            near = sp.Rational(float(sp.log(root) / sp.log(base))).limit_denominator(12)
            return near if base**near == root else sp.log(root) / sp.log(base)
        pairs = [(float(part.weight), float(part.ratio)) for part in self.parts]
        root = mpmath.findroot(lambda p: mpmath.log(sum(a * b**p for a, b in pairs)), 1)
        near = sp.Rational(float(root)).limit_denominator(12)
        return near if sum(p.weight * p.ratio**near for p in self.parts) == 1 else sp.Float(root, 6)


def _with_plain_logs(expr: sp.Expr) -> sp.Expr:
    def plain(call: sp.Expr) -> sp.Expr:
        return sp.expand_log(call, force=True, factor=True)

    return expr.replace(lambda part: isinstance(part, sp.log), plain)


def _positive(expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
    return expr.xreplace({s: sp.Dummy(positive=True) for s in expr.free_symbols - {n}})


def _leading(toll: sp.Expr, n: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """q, r and c of the largest term c n^q log^r n."""
    m, logarithm = sp.Dummy(positive=True), sp.Dummy(positive=True)
    smooth = sp.expand(_with_plain_logs(sp.expand_func(_unrounded(toll)).xreplace({n: m})))
    terms: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = {}
    for term in sp.Add.make_args(smooth.xreplace({sp.log(m): logarithm})):
        rest, power = term.as_coeff_exponent(m)
        rest, logs = rest.as_coeff_exponent(logarithm)
        if rest.has(m, logarithm) or not (power.is_number and logs.is_number):
            raise Unsupported("the rule's last part is no sum of powers and logarithms")
        terms[power, logs] = terms.get((power, logs), 0) + rest
    top = max(terms)
    if toll.has(*_ROUNDINGS) and (top <= (0, 0) or _may_cancel(toll)):
        raise Unsupported("rounding decides the size of the rule's last part")
    return *top, terms[top]


def _may_cancel(toll: sp.Expr) -> bool:
    return any(
        term.has(*_ROUNDINGS) and term.could_extract_minus_sign()
        for term in sp.Add.make_args(sp.expand(toll))
    )
