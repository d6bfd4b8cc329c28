"""Splits a hypergeometric term into the pieces that a textbook prints, such as C(2n, n) and 1/(n + 1).

Each class of shifted factors of the ratio is one Gamma function. Gauss's multiplication formula joins
those at rational points into factorials (mn + s)!, and offsets are then moved to swallow as much of
the rational part as they can. The constant comes last, from one value.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import factorial, gcd, prod
from typing import NamedTuple

from flint import fmpq

from closedform.core.affine import Affine
from closedform.solver.algebra.fields import QQ, Element, as_rational
from closedform.solver.algebra.poly import Poly, past_roots
from closedform.solver.algebra.sigma import shift_class
from closedform.solver.terms.hypergeometric import HypergeometricTerm, factor_counts, telescoped
from closedform.solver.terms.proper import Argument, binomial_triples


@dataclass(frozen=True)
class FactorialPiece:
    """(slope·n + offset)!, to the power `sign`."""

    slope: int
    offset: int
    sign: int

    def ratio_factors(self) -> list[Poly]:
        return [QQ.x + fmpq(self.offset + i + 1, self.slope) for i in range(self.slope)]

    def moves(self, start: int) -> list[tuple[FactorialPiece, Poly, int]]:
        """Neighbours, each with the factor and exponent that the rational part gains."""
        up = replace(self, offset=self.offset + 1), QQ.x + fmpq(self.offset + 1, self.slope), -self.sign
        down = replace(self, offset=self.offset - 1), QQ.x + fmpq(self.offset, self.slope), self.sign
        return [up, down] if self.slope * start + self.offset > 0 else [up]

    def value(self, n: int) -> Element:
        return fmpq(factorial(self.at(n))) ** self.sign

    def at(self, n: Argument) -> Argument:
        return self.slope * n + self.offset


@dataclass(frozen=True)
class RisingPiece:
    """Π_{k=0}^{n-1} factor(k), to the power `sign`; the factor has no integer root."""

    factor: Poly
    sign: int

    def ratio_factors(self) -> list[Poly]:
        return [self.factor]

    def moves(self, start: int) -> list[tuple[RisingPiece, Poly, int]]:
        below = self.factor.shift(-1)
        return [
            (replace(self, factor=self.factor.shift()), self.factor, -self.sign),
            (replace(self, factor=below), below, self.sign),
        ]

    def value(self, n: int) -> Element:
        value = prod((self.factor(k) for k in range(min(n, 0), max(n, 0))), start=QQ.one)
        return value ** (self.sign if n >= 0 else -self.sign)


Piece = FactorialPiece | RisingPiece
_Triple = tuple[FactorialPiece, FactorialPiece, FactorialPiece]


class Factorization(NamedTuple):
    """constant · base^n times the rational factors, the binomials a! / (b! c!) and the other pieces."""

    constant: Element
    base: Element
    rational: Counter[Poly]
    binomials: list[_Triple]
    pieces: list[Piece]


def factorization(term: HypergeometricTerm) -> Factorization:
    """The pieces of a term that is not zero. Their product is the term at every n ≥ term.start."""
    field = term.kernel.field.join(term.coefficient.field)
    ratio = factor_counts(term.kernel.over(field))
    pieces = _pieces(ratio, term.start)
    base = term.kernel.num.leading
    for piece in pieces:
        for factor in piece.ratio_factors():
            ratio[factor] -= piece.sign
        if isinstance(piece, FactorialPiece):
            base /= fmpq(piece.slope**piece.slope) ** piece.sign
    rational = telescoped(ratio)
    assert rational is not None
    rational.update(factor_counts(term.coefficient.over(field)))
    pieces = _settled(pieces, rational, term.start)
    binomials, pieces = _binomials(pieces, rational, term.start)

    index = past_roots(term.coefficient.num, term.start)
    known = prod((piece.value(index) for group in (*binomials, pieces) for piece in group), start=base**index)
    constant = term(index) / prod((f(index) ** e for f, e in rational.items() if e), start=known)
    return Factorization(constant, base, rational, binomials, pieces)


def _pieces(ratio: Counter[Poly], start: int) -> list[Piece]:
    totals: Counter[Poly] = Counter()
    members: dict[Poly, Poly] = {}
    for factor, exponent in ratio.items():
        representative = shift_class(factor)[0]
        totals[representative] += exponent
        members.setdefault(representative, factor)
    points = {q: f for f in totals if f.degree == 1 and (q := as_rational(f[0])) is not None}
    pieces: list[Piece] = []
    for m in range(max((int(q.q) for q in points if q.q <= 4 * len(points) + 2), default=1), 0, -1):
        classes = [QQ.x + fmpq(j, m) for j in range(m)]
        primitive = [f for j, f in enumerate(classes) if gcd(j, m) == 1]
        for sign in (1, -1):
            while all(sign * totals[f] > 0 for f in primitive):
                pieces.append(FactorialPiece(m, max(0, -m * start), sign))
                totals.subtract(dict.fromkeys(classes, sign))
    for representative, total in totals.items():
        factor = members.get(representative, representative)
        pieces += [RisingPiece(factor, 1 if total > 0 else -1)] * abs(total)
    return pieces


def _settled(pieces: list[Piece], rational: Counter[Poly], start: int) -> list[Piece]:
    """Move offsets while that cancels a factor of the rational part."""
    pieces, moved = list(pieces), True
    while moved:
        moved = False
        for i, piece in enumerate(pieces):
            for neighbour, factor, change in piece.moves(start):
                if rational[factor] * change < 0:
                    rational[factor] += change
                    pieces[i], moved = neighbour, True
                    break
    return pieces


def _binomials(pieces: list[Piece], rational: Counter[Poly], start: int) -> tuple[list[_Triple], list[Piece]]:
    """The binomials, each at the price of at most one linear factor, and the other pieces."""
    rest, found = list(pieces), []
    while options := list(_binomial_options([p for p in rest if isinstance(p, FactorialPiece)], start)):
        _, used, triple, factor, change = min(options, key=lambda option: option[0])
        for piece in used:
            rest.remove(piece)
        rational[factor] += change
        found.append(triple)
    return found, rest


def _binomial_options(
    factorials: list[FactorialPiece], start: int
) -> Iterator[tuple[tuple[int, ...], list[FactorialPiece], _Triple, Poly, int]]:
    """A rank, the pieces used, the binomial they make after at most one move, and that move's factor.

    Steep tops rank first, then binomials that need no move, then earlier pieces, then small offsets.
    """
    for old in dict.fromkeys(factorials) if len(factorials) > 2 else ():
        for new, factor, change in ((old, QQ.x, 0), *old.moves(start)):
            pieces = [*factorials, new]
            pieces.remove(old)
            known = {Affine(p.offset, {0: p.slope}): p for p in pieces}
            exponents = Counter({argument: p.sign * pieces.count(p) for argument, p in known.items()})
            for *arguments, _ in binomial_triples(exponents, lambda form: form.constant):
                if new in (triple := [known[argument] for argument in arguments]):
                    used = list(triple)
                    used[triple.index(new)] = old
                    b, c = sorted((1, 2), key=lambda i: (used[i].slope, used[i].offset, triple[i] != new))
                    place = (used[0], used[b], used[c]).index(old)
                    top, *pair = map(factorials.index, used)
                    size = sum(abs(p.offset) for p in triple)
                    rank = -triple[0].slope, top, abs(change), *sorted(pair), size, place
                    yield rank, used, (triple[0], triple[b], triple[c]), factor, change
