"""Estimates of integrals, for those that have no rigorous bounds: improper, oscillating and nested ones.

Each rule returns a ball whose radius is a wide multiple of the change from a coarser rule, or None.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from flint import acb, arb

from closedform.evaluator.infinite import widened
from closedform.evaluator.numbers import Value

Integrand = Callable[[Value], Value]
"""It takes a ball, and returns one that is not finite where there is no value."""

_GOAL = arb(2) ** -42  # This is relative to the integral of the absolute value.
_NEGLIGIBLE = arb(2) ** -64
_LEAST_ERROR = arb(2) ** -54
_LEVELS, _FARTHEST = 7, 6
_CUTOFFS = range(96, 240, 16)  # These are in radians of the slowest oscillation.
_PANEL = 8
WIDEST_BAND = 32
"""The largest ratio of two frequencies in an oscillating integrand."""


def _estimate(fine: Value, rough: Value, scale: Value, tail: Value = 0) -> Value | None:
    error = (fine - rough).abs_upper() + tail
    return widened(fine, error + scale * _LEAST_ERROR) if error <= scale * _GOAL else None


class _Sums(NamedTuple):
    """A rule's values for the integral, for its first moment and for that of the absolute value."""

    total: Value
    moment: Value
    scale: Value

    @staticmethod
    def of(terms: Sequence[tuple[Value, Value]], step: float = 1) -> _Sums:
        """From the places and the weighted values."""
        columns = zip(*((term, term * place, term.abs_upper()) for place, term in terms), strict=True)
        return _Sums(*(sum(column) * step for column in columns))

    def estimate(self, rough: _Sums, tail: Value = 0) -> Value | None:
        """The moment must settle too, which it does not where two poles cancel by symmetry."""
        is_steady = (self.moment - rough.moment).abs_lower() * 2**20 <= self.scale
        return _estimate(self.total, rough.total, self.scale, tail) if is_steady else None


@cache
def _legendre_nodes(degree: int) -> list[tuple[Value, Value]]:
    """Nodes and weights on the interval from 0 to 1."""
    roots = (arb.legendre_p_root(degree, k, weight=True) for k in range(degree))
    return [(acb((1 + x) / 2).mid(), acb(weight / 2).mid()) for x, weight in roots]


def gauss_legendre(function: Integrand, lower: Value, upper: Value) -> Value | None:
    """For a smooth integrand, with few evaluations."""
    rough = None
    for degree in (5, 8, 14, 22):
        nodes = _legendre_nodes(degree)
        fine = _Sums.of([(x, function(lower + (upper - lower) * x) * weight) for x, weight in nodes])
        if not fine.total.is_finite():
            return None
        if rough is not None and (found := fine.estimate(rough)) is not None:
            return found * (upper - lower)
        rough = fine
    return None


@cache
def _node(t: float, is_infinite: bool) -> tuple[Value, Value]:
    """The distance from the nearer end as a share of the length, and the weight."""
    growth, slope = (arb.pi() / 2 * arb(t).sinh()).exp(), arb.pi() / 2 * arb(t).cosh()
    if is_infinite:
        return acb(growth).mid(), acb(growth * slope).mid()
    share = 1 / (1 + growth**2)
    weight = 2 * slope * share * (1 - share)
    return acb(share if t >= 0 else growth**2 * share).mid(), acb(weight).mid()


def double_exponential(function: Integrand, lower: Value, upper: Value | None) -> Value | None:
    """By the rule of Takahasi and Mori (1974), which allows singular ends. An `upper` of None is infinity."""

    def sample(t: float) -> Value:
        share, weight = _node(t, upper is None)
        if upper is None:
            return function(lower + share) * weight
        length = upper - lower
        return function(lower + length * share if t >= 0 else upper - length * share) * weight * length

    middle = sample(0.0)
    before, after = (list(_outward(sample, side, middle)) for side in (-1, 1))
    if not (before and after):
        return None
    tail = before[-1].abs_upper() + after[-1].abs_upper()
    terms = [(k / 2, term) for k, term in enumerate((*before[::-1], middle, *after), -len(before))]
    fine = _Sums.of(terms, 1 / 2)
    if not tail <= fine.scale * _GOAL:
        return None
    for level in range(2, _LEVELS):
        steps = 2 ** (level - 1)
        places = (k / 2**level for k in range(1 - len(before) * steps, len(after) * steps, 2))
        new = _Sums.of([(t, sample(t)) for t in places], 2**-level)
        rough, fine = fine, _Sums(*(old / 2 + added for old, added in zip(fine, new, strict=True)))
        if not fine.total.is_finite() or (
            level > 3 and (fine.total - rough.total).abs_lower() * 200 > fine.scale
        ):
            return None
        if level > 2 and (found := fine.estimate(rough, tail)) is not None:
            return found
    return None


def _outward(sample: Callable[[float], Value], side: int, middle: Value) -> Iterator[Value]:
    """The terms at steps of 1/2, until they are negligible or rounding has spoilt them."""
    largest = middle.abs_upper()
    for k in range(1, 2 * _FARTHEST + 1):
        term = sample(side * k / 2)
        if not term.is_finite() or (k > 4 and term.rad() > largest * _GOAL and term.contains(0)):
            return
        yield term
        largest = largest.max(term.abs_upper())
        if k > 4 and term.abs_upper() <= largest * _NEGLIGIBLE:
            return


@cache
def _windows(panel: int, degree: int) -> list[list[Value]]:
    """For each cutoff, the weights of a panel's nodes times a function that falls smoothly from 1 to 0."""
    nodes = [((panel + x.real) * _PANEL, weight) for x, weight in _legendre_nodes(degree)]
    return [[weight * (8 * (x / cutoff - 1)).erfc() / 2 for x, weight in nodes] for cutoff in _CUTOFFS]


def oscillating(function: Integrand, lower: Value, slowest: Value, fastest: Value) -> Value | None:
    """Up to infinity, for an integrand such as sin(x)/x whose frequencies lie between the two given.

    A smooth cutoff at L removes what oscillates. What does not leaves powers of 1/L, which are extrapolated.
    """
    width = _PANEL / slowest
    if not fastest <= WIDEST_BAND * slowest:
        return None
    pieces = next(k for k in count(1) if fastest <= slowest * (3 * k - 1))
    degree, head = 10 + 12 * pieces, acb(0)
    for k in range(pieces):
        piece = double_exponential(function, lower + width * k / pieces, lower + width * (k + 1) / pieces)
        if piece is None:
            return None
        head += piece
    sums, sizes = [head.mid()] * len(_CUTOFFS), []
    for panel in range(1, 7 * _CUTOFFS[-1] // (4 * _PANEL)):
        values = [function(lower + width * (panel + x)) * width for x, _ in _legendre_nodes(degree)]
        sizes.append(sum(value.abs_upper() for value in values))
        for i, weights in enumerate(_windows(panel, degree)):
            sums[i] += sum(value * weight for value, weight in zip(values, weights, strict=True))
    # The cutoff would give the divergent integral of sin x a value too.
    if not sums[0].is_finite() or not sum(sizes[-6:]) * 5 < sum(sizes[6:12]) * 4:
        return None
    scale = head.abs_upper() + sizes[0] / degree
    if (found := _estimate(sums[-1], sums[-3], scale, head.rad() / 1000)) is not None:
        return found
    return _estimate(_extrapolated(sums, 0), _extrapolated(sums, 1), scale, head.rad() / 1000)


def _extrapolated(sums: list[Value], skipped: int) -> Value:
    """Lagrange's polynomial in 1/L, at 0."""
    total = acb(0)
    for cutoff, value in zip(_CUTOFFS[skipped:], sums[skipped:], strict=True):
        for other in _CUTOFFS[skipped:]:
            value = value if other == cutoff else value * cutoff / (cutoff - other)
        total += value
    return total
