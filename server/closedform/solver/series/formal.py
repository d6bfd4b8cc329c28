"""A whole power series: finitely many stray terms, and sums with a general term."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor

import sympy

from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import value_at
from closedform.solver.holonomic.products import term_formula
from closedform.solver.holonomic.terms import HypergeometricTerm, term_ratio
from closedform.solver.series.constants import constant, readable
from closedform.solver.series.expansion import PLAIN, Scale, T

K = sympy.Dummy("k")
"""The index of every general term."""

Place = tuple[Scale, Fraction]


@dataclass(frozen=True)
class PowerSum:
    """Σ coefficient(K) t^(step·K + offset) over K ≥ 0, times the scale."""

    coefficient: sympy.Expr
    step: Fraction
    offset: Fraction
    scale: Scale = PLAIN

    def value(self, k: int) -> Element | None:
        """None where the formula has no value, or one only by a convention for negative integers."""
        if k < 0:
            counts = [f.args[-1] for f in self.coefficient.atoms(sympy.factorial, sympy.binomial, sympy.rf)]
            counts += [f.args[0] for f in self.coefficient.atoms(sympy.harmonic, sympy.bernoulli)]
            if self.coefficient.has(sympy.Sum, sympy.Product) or any(c.subs(K, k) < 0 for c in counts):
                return None
        try:
            return value_at(self.coefficient, K, k)
        except Unsupported:
            return None

    def from_index(self, first: int) -> PowerSum:
        """The terms from this index on."""
        coefficient = at_index(self.coefficient, K + first)
        return replace(self, coefficient=coefficient, offset=self.offset + first * self.step)

    def sections(self, modulus: int) -> list[PowerSum]:
        step = self.step * modulus
        return [
            PowerSum(
                at_index(self.coefficient, modulus * K + r), step, self.offset + r * self.step, self.scale
            )
            for r in range(modulus)
        ]


def at_index(formula: sympy.Expr, index: sympy.Expr) -> sympy.Expr:
    return formula if index == K else formula.xreplace({K: index})


class FormalSeries:
    def __init__(self, terms: Iterable[tuple[Place, Element]] = (), sums: Iterable[PowerSum] = ()) -> None:
        collected: dict[Place, Element] = {}
        for place, c in terms:
            collected[place] = collected.get(place, QQ.zero) + c
        self.terms: Mapping[Place, Element] = {place: c for place, c in collected.items() if c}
        self.sums = tuple(sums)

    def __add__(self, other: FormalSeries) -> FormalSeries:
        return FormalSeries([*self.terms.items(), *other.terms.items()], self.sums + other.sums)

    def times(self, factor: sympy.Expr, power: Fraction = Fraction(0), by: Scale = PLAIN) -> FormalSeries:
        """The product with factor·t^power and a scale."""
        terms = (((s.times(by), p + power), c * constant(factor)) for (s, p), c in self.terms.items())
        sums = (
            PowerSum(s.coefficient * factor, s.step, s.offset + power, s.scale.times(by)) for s in self.sums
        )
        return FormalSeries(terms, sums)

    def __mul__(self, other: FormalSeries) -> FormalSeries:
        """Cauchy's product, with inner sums."""
        total = FormalSeries((), (s for a in self.sums for b in other.sums for s in _convolved(a, b)))
        for (scale, power), c in self.terms.items():
            total += other.times(to_sympy(c), power, scale)
        for (scale, power), c in other.terms.items():
            total += FormalSeries((), self.sums).times(to_sympy(c), power, scale)
        return total

    def absorbed(self) -> FormalSeries:
        """Without the stray terms that continue a sum backwards, or cancel its first term."""
        terms, sums = dict(self.terms), []
        for each in self.sums:
            first = 0
            for direction, sign in ((-1, 1), (0, -1)):
                while (place := (each.scale, each.offset + (first + direction) * each.step)) in terms:
                    if each.value(first + direction) != sign * terms[place]:
                        break
                    del terms[place]
                    first -= sign
            sums.append(each.from_index(first))
        return FormalSeries(terms.items(), sums)

    def to_sympy(self, x: sympy.Symbol, point: sympy.Expr) -> sympy.Expr:
        base, sign = (x, -1) if point is sympy.oo else (x - point, 1)
        by_scale: dict[Scale, list[sympy.Expr]] = {}
        for (scale, power), c in self.terms.items():
            factors = readable(c), base ** sympy.Rational(sign * power)
            by_scale.setdefault(scale, []).append(sympy.Mul(*factors, evaluate=not factors[1].is_Add))
        for each in self.sums:
            by_scale.setdefault(each.scale, []).append(_written(each, base, sign))
        return sympy.Add(
            *(scale_formula(scale, x, point) * sympy.Add(*parts) for scale, parts in by_scale.items())
        )


def scale_formula(scale: Scale, x: sympy.Symbol, point: sympy.Expr) -> sympy.Expr:
    base, sign = (x, -1) if point is sympy.oo else (x - point, 1)
    power = scale.exponent.coeff(sympy.log(T))
    rest = scale.exponent.xreplace({sympy.log(T): sympy.S.Zero})
    rest = sympy.Add(
        *(
            c * base ** (sign * p)
            for c, p in (term.as_coeff_exponent(T) for term in sympy.Add.make_args(rest))
        )
    )
    return (sign * sympy.log(base)) ** scale.logs * base ** (sign * power) * sympy.exp(rest)


def _convolved(a: PowerSum, b: PowerSum) -> Iterator[PowerSum]:
    if a.step < b.step:
        a, b = b, a
    j = sympy.Dummy("j")
    for coarse in a.sections((a.step / b.step).denominator):
        ratio = int(coarse.step / b.step)
        summand = at_index(coarse.coefficient, j) * at_index(b.coefficient, K - ratio * j)
        outside, inside = _separated(summand, j)
        inner = sympy.Sum(inside, (j, 0, K if ratio == 1 else sympy.floor(K / ratio, evaluate=False)))
        yield PowerSum(outside * inner, b.step, coarse.offset + b.offset, a.scale.times(b.scale))


def _separated(summand: sympy.Expr, j: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr]:
    """The factors that are free of j, and the others. Signs (-1)^j (-1)^(k-j) join first."""
    outside, inside = sympy.powsimp(summand, combine="exp").as_independent(j, as_Add=False)
    return outside, inside


def _written(each: PowerSum, base: sympy.Expr, sign: int) -> sympy.Expr:
    """From the index that makes it shortest: 0, or the one at which the exponent is nearest step·k."""
    natural = floor(each.offset / each.step)
    candidates = []
    for first in dict.fromkeys((max(natural, 0), 0)):
        exponent = sympy.Rational(each.step) * (K - first) + sympy.Rational(each.offset)
        for coefficient in _spellings(each, first):
            size = _size(coefficient) + _size(exponent) + (first > 1)
            candidates.append((size, len(candidates), coefficient, exponent, first))
    *_, coefficient, exponent, first = min(candidates)
    factor, rest = coefficient.as_independent(K, as_Add=False)
    alternating = next((f for f in sympy.Mul.make_args(rest) if f.is_Pow and f.base == -1), None)
    if alternating is not None and (offset := alternating.exp - K).is_Integer:
        flipped = (offset + factor.could_extract_minus_sign()) % 2
        factor = -factor if factor.could_extract_minus_sign() else factor
        rest = rest.xreplace({alternating: sympy.S.NegativeOne ** (K + flipped)})
    if factor.is_Rational and not rest.is_Add:
        factor, rest = sympy.sign(factor), abs(factor) * rest
    return factor * sympy.Sum(rest * base ** (sign * exponent), (K, first, sympy.oo))


def _spellings(each: PowerSum, first: int) -> Iterator[sympy.Expr]:
    """The coefficient, counted from `first`."""
    coefficient = at_index(each.coefficient, K - first)
    if first:
        with suppress(Unsupported):
            term = HypergeometricTerm.with_ratio(term_ratio(coefficient, K), first)
            if term.start == first and (value := each.value(0)):
                yield term_formula(term * value, K)
    yield sympy.factor_terms(coefficient) if coefficient.is_Add else coefficient


def _size(expr: sympy.Expr) -> float:
    """A sign that alternates costs the same however it is written."""
    if expr.is_Pow and expr.base == -1:
        return 1
    if expr.is_Rational:
        return 0 if abs(expr) == 1 else 1 + (abs(expr.p) * expr.q > 99)
    return 1 + expr.is_Add + sum(map(_size, expr.args))
