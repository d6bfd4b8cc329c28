"""The terms of which estimates are made, their order of size, and how a sum of them is written."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import sympy as sp
from flint import acb, ctx

from closedform.solver.algebra.embeddings import ball, is_close
from closedform.solver.errors import Unsupported

Key = tuple[Fraction, int]
"""(p, k) stands for n^p log(n)^k."""

SELF_POWER: Key = (Fraction(1), 1)
RATE: Key = (Fraction(1), 0)
POWER: Key = (Fraction(0), 1)

LONGEST_PERIOD = 840
SHOWN_DIGITS = 15
OSCILLATES = "the sequence oscillates, so that no simple estimate has the ratio 1"
_BITS = 200
_LONGEST_CONSTANT = 40  # operations; past that a decimal says more
_CANCELLED = 1e-7  # a decimal constant may have no more digits


class NoEstimate(Unsupported):
    """The size of the terms is understood, and no formula has the ratio 1 to them."""


class Estimate(NamedTuple):
    """The terms, divided by `expr`, tend to 1, but for the residues modulo `period` at which it is zero."""

    expr: sp.Expr
    is_proved: bool = True
    digits: int | None = None  # to which the constant was computed, if it is numerical
    period: int = 1
    gaps: tuple[int, ...] = ()


@dataclass(frozen=True)
class Term:
    """constant · baseⁿ · exp(Σ c n^p log(n)^k) · log(n)^logs, with c = exponent[p, k]."""

    constant: sp.Expr
    base: sp.Expr = sp.S.One
    exponent: Mapping[Key, sp.Expr] = field(default_factory=dict)
    logs: sp.Expr = sp.S.Zero

    def __getitem__(self, key: Key) -> sp.Expr:
        return self.exponent.get(key, sp.S.Zero)

    def __mul__(self, other: Term) -> Term:
        exponent = {key: self[key] + other[key] for key in {*self.exponent, *other.exponent}}
        return Term(self.constant * other.constant, self.base * other.base, exponent, self.logs + other.logs)

    def __pow__(self, power: sp.Expr) -> Term:
        exponent = {key: c * power for key, c in self.exponent.items()}
        return Term(self.constant**power, self.base**power, exponent, self.logs * power)

    def differences(self, other: Term) -> set[Key | str]:
        """The keys, and of "constant", "base" and "logs" those, in which the two differ."""
        named = {name: (getattr(self, name), getattr(other, name)) for name in ("constant", "base", "logs")}
        found: set[Key | str] = {name for name, pair in named.items() if not same(*pair)}
        return found | {key for key in {*self.exponent, *other.exponent} if not same(self[key], other[key])}

    def scale(self, n: sp.Symbol) -> sp.Expr:
        """The formula without its constant."""
        factorials, base, power = self[SELF_POWER], self.base, sp.expand(self[POWER])
        if factorials and not (rest := base * sp.exp(factorials)).has(sp.E, sp.exp):
            factors = [(n / sp.E) ** (factorials * n), _to_the(rest, n), n**power]
        else:
            factors = [n ** (factorials * n + power), _to_the(base, n)]
        for (p, k), c in self.exponent.items():
            if (p, k) not in (SELF_POWER, POWER):
                monomial, (multiple, unit) = n ** sp.Rational(p) * sp.log(n) ** k, c.as_coeff_Mul()
                is_power = isinstance(unit, sp.log)
                factors.append(unit.args[0] ** (multiple * monomial) if is_power else sp.exp(c * monomial))
        return sp.Mul(*factors, sp.log(n) ** self.logs)


def _to_the(base: sp.Expr, n: sp.Symbol) -> sp.Expr:
    if base.is_number and base.is_algebraic and base.has(sp.Add) and not base.has(sp.CRootOf):
        base = sp.expand(sp.radsimp(base))
    below = base.as_numer_denom()[0] == 1 and base != 1
    return (1 / base) ** -n if below else base**n


def _value(constant: sp.Expr) -> acb:
    with ctx.workprec(_BITS):
        return ball(constant)


def same(a: sp.Expr, b: sp.Expr) -> bool:
    if a == b or a.free_symbols or b.free_symbols:
        return bool(a == b or sp.cancel((a - b).rewrite(sp.factorial, sp.gamma)) == 0)
    with ctx.workprec(_BITS):
        return is_close(_value(a), _value(b), _CANCELLED if (a - b).has(sp.Float) else 1e-40)


def sign_of(constant: sp.Expr) -> int:
    """The sign of the real part of a constant."""
    if constant.is_Rational:
        return int(sp.sign(constant))
    if isinstance(constant, sp.log) and constant.args[0].is_Rational:
        return int(sp.sign(abs(constant.args[0]) - 1))
    real = _value(sp.expand(constant)).real
    return 0 if abs(real) < 1e-40 else 1 if real > 0 else -1


def compare(a: Term, b: Term) -> int:
    """The sign of the difference in growth."""
    for key in sorted({RATE, *a.exponent, *b.exponent}, reverse=True):
        gap = sp.log(a.base / b.base, evaluate=a.base == b.base) if key == RATE else a[key] - b[key]
        if sign := sign_of(gap):
            return sign
    return sign_of(a.logs - b.logs)


def dominant(terms: Iterable[Term]) -> list[Term]:
    """The largest, with like terms added up. The list is empty if they cancel."""
    tier: list[Term] = []
    for term in terms:
        if (order := compare(term, tier[0]) if tier else 1) >= 0:
            tier = [term] if order else [*tier, term]
    groups: list[list[Term]] = []
    for term in tier:
        like = next((group for group in groups if group[0].differences(term) <= {"constant"}), None)
        if like:
            like.append(term)
        else:
            groups.append([term])
    sums = [(group[0], sp.Add(*(term.constant for term in group[1:]))) for group in groups]
    return [
        replace(term, constant=term.constant + rest) for term, rest in sums if not same(term.constant, -rest)
    ]


def written(terms: Sequence[Term], n: sp.Symbol) -> Estimate:
    """The sum of terms of one size, as a periodic factor times their modulus."""
    first, *others = terms
    if not others:
        return Estimate(_product(_tidy(first.constant), first.scale(n)))
    if any(first.differences(term) - {"constant", "base"} for term in others):
        raise NoEstimate(OSCILLATES)
    turns = [turn_of(_value(term.base)) for term in terms]
    real = [term.base * (-1) ** int(2 * t) for term, t in zip(terms, turns, strict=True) if t.denominator < 3]
    modulus = real[0] if real else sp.Abs(first.base)
    shares = {turn: term.constant for turn, term in zip(turns, terms, strict=True)}
    period = lcm(*(turn.denominator for turn in turns))
    factor = sp.factor_terms(sp.Add(*_waves(shares, n)))
    return Estimate(
        _product(factor, replace(first, base=modulus).scale(n)), period=period, gaps=_gaps(shares, period)
    )


def _product(constant: sp.Expr, scale: sp.Expr) -> sp.Expr:
    """With one exponential function, and one power of an irrational rate. A root of the rate stays apart."""
    factors = [f.as_base_exp() for f in sp.Mul.make_args(constant * scale)]
    rates = {sp.E, *(b for b, e in factors if not b.is_Rational and not e.is_number)}
    exponents: dict[sp.Expr, sp.Expr] = dict.fromkeys(rates, sp.S.Zero)
    others = []
    for factor, (base, exponent) in zip(sp.Mul.make_args(constant * scale), factors, strict=True):
        if base is sp.E or (base in rates and (exponent.is_Integer or not exponent.is_number)):
            exponents[base] += exponent
        elif rate := next((r for r in rates if _is_multiple(factor, r)), None):
            exponents[rate] += 1
            others.append(factor.primitive()[0] / rate.primitive()[0])
        else:
            others.append(factor)
    return sp.Mul(*others, *(base**exponent for base, exponent in exponents.items()))


def _is_multiple(a: sp.Expr, b: sp.Expr) -> bool:
    return bool(a.is_Add and b.is_Add and a.primitive()[1] == b.primitive()[1])


def _tidy(constant: sp.Expr) -> sp.Expr:
    if (
        constant.is_number
        and sp.count_ops(constant) > _LONGEST_CONSTANT
        and (value := _value(constant)).imag.contains(0)
    ):
        return sp.Float(value.real.str(SHOWN_DIGITS, radius=False), SHOWN_DIGITS)
    if not (constant.is_number and constant.has(sp.Add)) or constant.has(sp.CRootOf, sp.Float):
        return constant
    forms = [constant, sp.factor_terms(sp.expand(constant))]
    surd = sp.Mul(*(factor for factor in sp.Mul.make_args(constant) if factor.is_algebraic))
    if surd.has(sp.Add) and not surd.has(sp.I):
        content, rest = sp.expand(sp.radsimp(sp.expand(surd**2))).primitive()
        outside, inside = sp.sqrt(content).as_coeff_Mul()
        root = outside * sp.sqrt(sp.expand(inside**2 * rest))
        forms[:0] = [constant / surd * sign * root for sign in (1, -1) if same(sign * root, surd)]
    return min(forms, key=sp.count_ops)


def turn_of(value: acb) -> Fraction:
    """The argument as a part of a full turn, in (-1/2, 1/2]. It must be rational."""
    with ctx.workprec(_BITS):
        if is_close(value, -abs(value)):
            return Fraction(1, 2)
        angle = value.arg() / (2 * acb.pi().real)
        turn = Fraction(float(angle)).limit_denominator(LONGEST_PERIOD)
        if not abs(angle * turn.denominator - turn.numerator) < 1e-40:
            raise NoEstimate(OSCILLATES)
    return turn


def _waves(shares: Mapping[Fraction, sp.Expr], n: sp.Symbol) -> Iterable[sp.Expr]:
    for turn in sorted({abs(turn) for turn in shares}):
        if turn.denominator < 3:
            yield _tidy(shares[turn]) * (-1) ** (n if turn else 0)
            continue
        up, down = shares.get(turn, sp.S.Zero), shares.get(-turn, sp.S.Zero)
        phase = 2 * sp.pi * sp.Rational(turn) * n
        for weight, wave in ((up + down, sp.cos), (sp.I * (up - down), sp.sin)):
            yield _tidy(sp.expand_complex(weight) if weight.is_number else weight) * wave(phase)


def _gaps(shares: Mapping[Fraction, sp.Expr], period: int) -> tuple[int, ...]:
    symbols = sorted({s for share in shares.values() for s in share.free_symbols}, key=str)
    generic = {symbol: sp.log(sp.prime(i + 2)) for i, symbol in enumerate(symbols)}
    values = {turn: _value(share.xreplace(generic)) for turn, share in shares.items()}
    size = sum(abs(value) for value in values.values())

    def total(residue: int) -> acb:
        return sum(value * acb(2 * residue * float(turn)).exp_pi_i() for turn, value in values.items())

    return tuple(residue for residue in range(period) if abs(total(residue)) < size * _CANCELLED)
