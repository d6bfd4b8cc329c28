"""A whole power series: finitely many stray terms, and sums with a general term."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import constant
from closedform.solver.expansions.expansion import PLAIN, Scale, T
from closedform.solver.holonomic.from_expression import value_at

K = sp.Dummy("k")
"""The index of every general term."""

Place = tuple[Scale, Fraction]


@dataclass(frozen=True)
class PowerSum:
    """Σ coefficient(K) t^(step·K + offset) over K ≥ 0, times the scale."""

    coefficient: sp.Expr
    step: Fraction
    offset: Fraction
    scale: Scale = PLAIN

    def value(self, k: int) -> Element | None:
        """None where the formula has no value, or one only by a convention for negative integers."""
        if self.coefficient.has(AppliedUndef):
            return None
        if k < 0:
            counts = [f.args[-1] for f in self.coefficient.atoms(sp.factorial, sp.binomial, sp.rf)]
            counts += [f.args[0] for f in self.coefficient.atoms(sp.harmonic, sp.bernoulli, sp.euler)]
            if self.coefficient.has(sp.Sum, sp.Product) or any(c.subs(K, k) < 0 for c in counts):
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


def at_index(formula: sp.Expr, index: sp.Expr) -> sp.Expr:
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

    def times(self, factor: sp.Expr, power: Fraction = Fraction(0), by: Scale = PLAIN) -> FormalSeries:
        """The product with factor·t^power and a scale."""
        terms = (((s.times(by), p + power), c * constant(factor)) for (s, p), c in self.terms.items())
        sums = (
            PowerSum(s.coefficient * factor, s.step, s.offset + power, s.scale.times(by)) for s in self.sums
        )
        return FormalSeries(terms, sums)

    def inflated(self, degree: int) -> FormalSeries:
        """With t^degree for t."""

        def scale(old: Scale) -> Scale:
            exponent = sp.expand_log(old.exponent.subs(T, T**degree))
            return Scale(old.logs, sp.expand_mul(exponent))

        terms = (((scale(s), p * degree), c * degree**s.logs) for (s, p), c in self.terms.items())
        sums = (
            PowerSum(s.coefficient * degree**s.scale.logs, s.step * degree, s.offset * degree, scale(s.scale))
            for s in self.sums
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

    def coefficient(self, n: sp.Symbol) -> tuple[sp.Expr, int]:
        """That of t^n and the index from which it holds, if each sum runs through all whole powers."""
        places = [*self.terms, *((each.scale, each.offset - 1) for each in self.sums)]
        is_plain = all(scale == PLAIN and power.denominator == 1 for scale, power in places)
        if not (self.sums and is_plain and all(each.step == 1 for each in self.sums)):
            raise Unsupported("no formula for the coefficients was found")
        formulas = (at_index(each.coefficient, n - int(each.offset)) for each in self.sums)
        return sp.Add(*formulas), int(max(power for _, power in places)) + 1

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


def _convolved(a: PowerSum, b: PowerSum) -> Iterator[PowerSum]:
    if (a.step, sp.count_ops(a.coefficient)) < (b.step, sp.count_ops(b.coefficient)):
        a, b = b, a
    j = sp.Dummy("j")
    for coarse in a.sections((a.step / b.step).denominator):
        ratio = int(coarse.step / b.step)
        summand = at_index(coarse.coefficient, j) * at_index(b.coefficient, K - ratio * j)
        # The signs (-1)^j and (-1)^(k-j) join, and leave the sum.
        outside, inside = sp.powsimp(summand, combine="exp").as_independent(j, as_Add=False)
        inner = sp.Sum(inside, (j, 0, K if ratio == 1 else sp.floor(K / ratio, evaluate=False)))
        yield PowerSum(outside * inner, b.step, coarse.offset + b.offset, a.scale.times(b.scale))
