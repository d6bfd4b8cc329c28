"""What is left when a telescoping identity is summed over k: the right side of the sum's recurrence.

The identity can fail only near a few lines in the (n, k) plane: the bounds of the sum, the lines where
a Gamma function meets its poles, and the poles of summand and certificate. For large n they lie in
disjoint bands, one for each slope. Between the bands the identity telescopes. Inside them the terms are
added one by one, and each is a hypergeometric term in n. So nothing is assumed of the boundary.
Compare Chyzak, Mahboubi, Sibut-Pinote and Tassi, A computer-algebra-based formal proof of the
irrationality of ζ(3) (2014), for what goes wrong otherwise.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import islice, pairwise
from math import lcm
from operator import add

from flint import fmpq

from closedform.core.limits import ORDER
from closedform.solver.algebra.border import rising
from closedform.solver.algebra.fields import QQ, Element, as_rational
from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import parameter
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.hypergeometric import term_sequence
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.telescoping.summand import K, N, root_in_k
from closedform.solver.telescoping.zeilberger import Telescoping
from closedform.solver.terms.hypergeometric import HypergeometricTerm

_MOST_POINTS = 300
_HIGHEST_ORDER = 16


@dataclass(frozen=True)
class Band:
    """The points with low ≤ k - slope·n ≤ high."""

    slope: fmpq
    low: fmpq
    high: fmpq


@dataclass(frozen=True)
class SumRecurrence:
    """telescoping.operator, applied to the sum, is `right` at every n ≥ start. None stands for zero.

    Outside the bands, the telescoping identity holds for the values at these n.
    """

    telescoping: Telescoping
    bands: tuple[Band, ...]
    right: HolonomicSequence | None
    start: int

    def sequence(self, start: int) -> HolonomicSequence:
        """The sum itself."""
        operator, holds_from = self.telescoping.operator, self.start
        if self.right is not None:
            operator, holds_from = self.right.operator * operator, self.right.holds_from
        found = HolonomicSequence(operator, start, self.telescoping.summand.total, holds_from)
        # Made again from where it turned out to hold, so that it keeps no more first values than it needs.
        return HolonomicSequence(found.operator, start, found.__getitem__, found.holds_from)


def sum_recurrence(telescoping: Telescoping, start: int) -> SumRecurrence:
    lines = _Lines(telescoping, start)
    bands, first = lines.bands()
    period = lcm(*(int(band.slope.q) for band in bands))
    if period * max(band.high - band.low for band in bands) > _MOST_POINTS:
        raise Unsupported("too many terms lie near the bounds of the sum")
    ORDER.check(period)
    parts = []
    for residue in range(period):
        least = -((residue - first) // period)
        edges = (_Edge(telescoping, band, period, residue, least) for band in bands)
        pieces = [piece for edge in edges for piece in edge.pieces(bands)]
        parts.append(reduce(add, pieces) if pieces else HolonomicSequence.rational(0, least))
    if all(part.is_zero for part in parts):
        return SumRecurrence(telescoping, bands, None, first)
    if period > 1 and period * sum(part.order for part in parts if part.operator.degree) > _HIGHEST_ORDER:
        raise Unsupported("the boundary terms need a recurrence of too high an order")
    right = parts[0] if period == 1 else HolonomicSequence.interlaced(parts, first)
    return SumRecurrence(telescoping, bands, minimized(right), first)


class _Lines:
    """Collects, for each slope, the offsets k - slope·n at which the identity is in doubt."""

    def __init__(self, telescoping: Telescoping, start: int) -> None:
        self.summand = summand = telescoping.summand
        self.first = start
        self.offsets: dict[fmpq, list[fmpq]] = defaultdict(list)
        order = telescoping.operator.order
        for form in summand.critical_forms():
            for shift in (0, order):
                if form.slope(K):
                    self._add_change(fmpq(-form.slope(N), form.slope(K)), root_in_k(form, shift))
                elif form.slope(N):
                    self.first = max(self.first, int((-form.constant / form.slope(N)).ceil()))
        for function in (*map(summand.rational, range(order + 1)), *telescoping.certificate):
            self._add_poles(function)
        if summand.sequence is not None:
            self.offsets[QQ.zero] += [fmpq(summand.sequence.start - 1), fmpq(summand.sequence.regular_from)]

    def _add_change(self, slope: fmpq, offset: fmpq) -> None:
        """A step from k to k + 1 is in doubt if it touches the line."""
        self.offsets[slope] += [offset - 1, offset]

    def _add_poles(self, function: RationalFunction) -> None:
        in_n = self.summand.in_n
        if function:
            self.first = past_roots(in_n(function.num.content()).den, self.first)
        for factor, _ in function.den.factor():
            *lower, _ = coefficients = [in_n(c) for c in factor.coeffs()]
            if factor.degree > 1 and all(c.is_constant for c in coefficients):
                continue
            root = -lower[0]
            slope = as_rational(root.num[1])
            if factor.degree > 1 or not root.is_polynomial or root.degree > 1 or slope is None:
                raise Unsupported("the poles of the summand do not lie on lines")
            offset = as_rational(root.num[0])
            if offset is not None and (offset * slope.q).q == 1:
                self._add_change(slope, offset)

    def bands(self) -> tuple[tuple[Band, ...], int]:
        """The bands from left to right, and the n from which there is room between them."""
        offsets = sorted(self.offsets.items()) or [(QQ.zero, [QQ.zero])]
        bands = tuple(Band(slope, min(each), max(each)) for slope, each in offsets)
        apart = (int(((a.high + 1 - b.low) / (b.slope - a.slope)).floor()) + 1 for a, b in pairwise(bands))
        return bands, max([self.first, *apart])


class _Edge:
    """One band at n = period·m + residue, for m ≥ least. Its points are k = corner(n) + j, 0 ≤ j < width."""

    def __init__(self, telescoping: Telescoping, band: Band, period: int, residue: int, least: int) -> None:
        self.telescoping, self.summand, self.band = telescoping, telescoping.summand, band
        self.period, self.least, self.index = period, least, QQ.poly([residue, period])
        # Signs are the same all along the band, so one place shows which terms vanish, and scales the others.
        self.n = period * least + residue
        self.k = int((band.slope * self.n + band.low).ceil())
        self.width = int((band.slope * self.n + band.high).floor()) + 1 - self.k
        self.letter = parameter(self.summand.n)
        self.corner = (self.letter - self.n) * band.slope + self.k

    def pieces(self, bands: tuple[Band, ...]) -> Iterator[HolonomicSequence]:
        """Sequences in m that add up to the band's share of the right side."""
        weights: dict[int, Element] = defaultdict(int)
        for j, weight in self._terms(bands):
            weights[j] += weight
        step = int(self.band.slope * self.period)
        for position, weight in self._reduced(weights):
            if weight:
                num, den = self.summand.term.quotient((self.letter, self.corner), (self.period, step))
                ratio = self._in_m(QQ.one * num / den)
                term = term_sequence(HypergeometricTerm(self._in_m(weight), ratio, self.least))
                if position is not None and self.summand.sequence is not None:
                    offset = self.k + position - step * self.least
                    term *= self.summand.sequence.section(step, offset).starting_at(self.least)
                yield term

    def _in_m(self, value: Element) -> RationalFunction:
        return self.summand.in_n(value).compose(self.index)

    def _terms(self, bands: tuple[Band, ...]) -> Iterator[tuple[int, Element]]:
        """(j, w) for each term w(n)·T(n)·u(corner + j), where T is the formal kernel along the corner."""
        summand = self.summand
        for shift, coefficient in enumerate(self.telescoping.operator.coeffs):
            for j in range(self.width if coefficient else 0):
                if summand.is_in_range(self.n + shift, self.k + j) and (kernel := self._kernel(shift, j)):
                    yield j, kernel * self._at(summand.rational(shift), j) * coefficient(self.letter)
        for j, neighbour, sign, outermost in ((0, -1, 1, bands[0]), (self.width, self.width, -1, bands[-1])):
            if summand.is_in_range(self.n, self.k + neighbour) and (kernel := self._kernel(0, j)):
                if self.band is outermost:
                    raise Unsupported("the sum has infinitely many terms")
                for t, part in enumerate(self.telescoping.certificate):
                    yield j + t, kernel * self._at(part, j) * sign

    def _at(self, function: RationalFunction, j: int) -> Element:
        if not (den := function.den(self.corner + j)):
            raise Unsupported("a term of the sum divides by zero")
        return function.num(self.corner + j) / den

    def _kernel(self, shift: int, j: int) -> Element:
        """kernel(n + shift, corner + j) / T(n)."""
        value = self.summand.kernel(self.n + shift, self.k + j)
        for form, exponent in self.summand.term.gammas if value else ():
            # Gamma functions that are constant along the band are in the value already.
            if form.change((1, self.band.slope)) and (count := form.change((shift, j))):
                moving, fixed = form.at((self.letter, self.corner)), form.at((self.n, self.k))
                value *= (rising(moving, count) / rising(fixed, count)) ** exponent
        return value

    def _reduced(self, weights: dict[int, Element]) -> Iterator[tuple[int | None, Element]]:
        """The same terms with as few values of u as possible; None stands for the factor 1."""
        u = self.summand.sequence
        if u is None or not self.band.slope:
            yield None, sum(w * (1 if u is None else u[self.k + j]) for j, w in weights.items() if w)
        elif weights and self.band.slope < 0:
            raise Unsupported("the summand needs a sequence at negative indices")
        elif weights:
            images = list(islice(u.operator.images(), max(weights) + 1))
            for t in range(u.order):
                yield t, sum(w * self._at(images[j][t], 0) for j, w in weights.items())
