"""The formal solutions of a recurrence at infinity as series with numerical coefficients.

The exponents are exact. The series follow from them by Frobenius's method, with a logarithm wherever
the indicial polynomial vanishes again. They diverge, but their first terms are accurate at large n.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import factorial

from flint import acb, acb_poly, acb_series, arb, ctx, fmpq

from closedform.solver.algebra.embeddings import Embedding
from closedform.solver.algebra.poly import Poly
from closedform.solver.operators.exponents import (
    FormalClass,
    GrowthFactor,
    at_infinity,
    factorial_step,
    formal_classes,
    power_step,
)
from closedform.solver.operators.ore import ShiftOperator

_MOST_TERMS = 100
_RESONANT = 1e-30


def _real(number: Fraction) -> arb:
    return arb(fmpq(number.numerator, number.denominator))


@dataclass(frozen=True)
class FormalSolution:
    """The part, times n^power Σ series[j](n^(-1/ρ)) log(n)^j/j!. It begins with log(n)^logs/logs!."""

    part: GrowthFactor
    embedding: Embedding
    minimal: Poly  # of the power
    power: acb
    logs: int
    series: list[acb_poly]

    def size(self) -> dict[tuple[Fraction, int], float]:
        """The coefficients of n^p log(n)^k in the logarithm of the modulus; k = -1 is log log n."""
        return {
            (Fraction(1), 1): float(self.part.factorials),
            (Fraction(1), 0): float(abs(self.embedding(self.part.base)).log()),
            **{(e, 0): float(self.embedding(s).real) for e, s in self.part.stretched},
            (Fraction(0), 1): float(self.power.real),
            (Fraction(0), -1): self.logs,
        }

    def __call__(self, n: int) -> acb:
        log = arb(n).log()
        exponent = _real(self.part.factorials) * n * (log - 1) + self.power * log
        exponent += sum(self.embedding(s) * (_real(e) * log).exp() for e, s in self.part.stretched)
        t = acb(-log / self.part.ramification).exp()
        tail = sum(series(t) * log**j / factorial(j) for j, series in enumerate(self.series))
        return self.embedding(self.part.base) ** n * exponent.exp() * tail


def formal_solutions(operator: ShiftOperator, depth: int) -> list[FormalSolution]:
    """A basis, with the series up to n^-depth or a bounded number of terms."""
    return [
        solution
        for found in formal_classes(operator)
        for embedding in Embedding.all_of(found.field)
        for solution in _Class(operator, found, embedding, depth).solutions()
    ]


class _Class:
    def __init__(self, operator: ShiftOperator, found: FormalClass, embedding: Embedding, depth: int) -> None:
        self._found, self._embedding, self._root = found, embedding, found.part.ramification
        self._count = min(depth * self._root, _MOST_TERMS)
        self._length = self._count + found.drop
        shifts = [i for i, c in enumerate(operator.coeffs) if c]
        self._coefficients = [self._twisted(operator, i) for i in shifts]
        self._logarithms = [self._logarithm(i) for i in shifts]

    def _exp(self, exponent: acb_poly) -> acb_poly:
        cap, ctx.cap = ctx.cap, self._length  # FLINT cuts every series to this global length
        try:
            return acb_poly(acb_series(exponent.coeffs(), prec=self._length).exp().coeffs())
        finally:
            ctx.cap = cap

    def _twisted(self, operator: ShiftOperator, shift: int) -> acb_poly:
        part, length = self._found.part, self._length
        exponent = acb_poly(list(factorial_step(part.factorials, shift, self._root, length)))
        for e, s in part.stretched:
            exponent += acb_poly(list(power_step(e, shift, self._root, length))) * self._embedding(s)
        coefficient = acb_poly([self._embedding(c) for c in at_infinity(operator, part, shift, length)])
        return (coefficient * self._exp(exponent)).truncate(length) * self._embedding(part.base) ** shift

    def _logarithm(self, shift: int) -> acb_poly:
        """log(1 + shift/n)."""
        series = [fmpq(0)] * self._length
        for k, place in enumerate(range(self._root, self._length, self._root), 1):
            series[place] = fmpq(-((-shift) ** k), k)
        return acb_poly(series)

    def solutions(self) -> Iterator[FormalSolution]:
        factors = self._found.indicial.factor()
        roots = [(f, root, count) for f, count in factors for root in self._embedding.roots(f)]
        for minimal, power, multiplicity in roots:
            gaps = [((power - other) * self._root, count) for _, other, count in roots]
            resonances = {round(float(gap.real)): count for gap, count in gaps if _is_natural(gap)}
            images = self._images(power, sum(resonances.values()))
            for logs in range(multiplicity):
                series = self._series(images, resonances, logs)
                yield FormalSolution(self._found.part, self._embedding, minimal, power, logs, series)

    def _images(self, power: acb, count: int) -> list[list[acb_poly]]:
        """For each n^β = n^power t^k: the twisted operator's image over n^β, and its Taylor terms in β."""
        pairs = list(zip(self._coefficients, self._logarithms, strict=True))
        parts = [c * self._exp(logarithm * power) for c, logarithm in pairs]
        steps = [self._exp(logarithm * fmpq(-1, self._root)) for _, logarithm in pairs]
        images = []
        for length in range(self._length, self._found.drop, -1):
            derived = parts = [part.truncate(length) for part in parts]
            images.append([sum(parts, acb_poly([]))])
            for j in range(1, count):
                derived = [
                    (d * log).truncate(length) * fmpq(1, j)
                    for d, (_, log) in zip(derived, pairs, strict=True)
                ]
                images[-1].append(sum(derived, acb_poly([])))
            parts = [part * step for part, step in zip(parts, steps, strict=True)]
        return images

    def _series(self, images: list[list[acb_poly]], resonances: dict[int, int], logs: int) -> list[acb_poly]:
        count, drop = len(images[0]), self._found.drop
        residuals, columns = [acb_poly([])] * count, []
        for k, image in enumerate(images):
            pivots, vanishing = [series[drop] for series in image], resonances.get(k, 0)
            column = [acb(int(k == 0 and j == logs)) for j in range(count)]
            for j in reversed(range(count - vanishing) if k else ()):
                known = sum(pivots[i] * column[j + i] for i in range(vanishing + 1, count - j))
                column[j + vanishing] = (-(residuals[j][k + drop] + known) / pivots[vanishing]).mid()
            for j in range(count):
                change = sum((image[i] * column[j + i] for i in range(count - j)), acb_poly([]))
                residuals[j] += change.left_shift(k)
            columns.append(column)
        return [acb_poly([column[j] for column in columns]) for j in range(count)]


def _is_natural(number: acb) -> bool:
    nearest = round(float(number.real))
    return nearest >= 0 and bool(abs(number - nearest) < _RESONANT)
