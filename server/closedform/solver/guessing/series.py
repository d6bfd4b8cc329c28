"""Guesses an equation of a power series, by Hermite-Padé approximation (Kauers and Paule, section 2.6)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import Poly
from closedform.solver.guessing.ansatz import SPARE, pade_lifted, pade_shapes

_MOST_UNKNOWNS = 120
_HIGHEST_ORDER = 8

Step = Callable[[Any, Any], Any]
"""The next series of the ansatz from the last one and f, both exact or both modulo a prime."""


class SeriesGuess(NamedTuple):
    """coeffs[0] + coeffs[1] f₁ + coeffs[2] f₂ + ... = 0, where f₁ is the series."""

    coeffs: list[Poly]
    spare: int


def guess_algebraic(terms: Sequence[Element], *, most_degree: int = 8) -> SeriesGuess | None:
    """Σ coeffs[i] f^i = 0 for f = Σ terms[n] x^n, of the least degree in f."""
    ansatz = _Ansatz(terms, lambda last, f: (last * f).truncate(len(terms)), loss=0)
    found = (ansatz.relation(degree) for degree in range(1, most_degree + 1))
    return next(filter(None, found), None)


def guess_ode(terms: Sequence[Element]) -> SeriesGuess | None:
    """coeffs[0] + Σ coeffs[i + 1] f⁽ⁱ⁾ = 0 for f = Σ terms[n] x^n, of the least order from 1 on."""
    ansatz = _Ansatz(terms, lambda last, _: last.derivative(), loss=1)
    found = (
        ansatz.relation(order + 1, homogeneous)
        for order in range(1, _HIGHEST_ORDER + 1)
        for homogeneous in (True, False)
    )
    return next(filter(None, found), None)


def value_and_slope(coeffs: Sequence[Poly], f: Poly, length: int) -> tuple[Poly, Poly]:
    """P(f) and P'(f) below x^length, for P(y) = Σ coeffs[i] y^i."""
    value = slope = QQ.poly([])
    for c in reversed(coeffs):
        value, slope = (value * f + c).truncate(length), (slope * f + value).truncate(length)
    return value, slope


class _Ansatz:
    def __init__(self, terms: Sequence[Element], step: Step, loss: int) -> None:
        """Each step leaves `loss` fewer coefficients known."""
        field = QQ.holding(*terms)
        image = field.reduction()
        self._count, self._step, self._loss = len(terms), step, loss
        self._exact = [field.poly([1]), field.poly(terms)]
        self._modular = [series.modular(image) for series in self._exact]

    def _series(self, known: list[Any], i: int) -> Any:
        while len(known) <= i:
            known.append(self._step(known[-1], known[1]))
        return known[i]

    def relation(self, last: int, homogeneous: bool = False) -> SeriesGuess | None:
        """Among the series up to the `last`, and 1 unless it is homogeneous."""
        members = range(int(homogeneous), last + 1)
        rows = self._count - self._loss * (last - 1)
        width = min(rows - SPARE + 1, _MOST_UNKNOWNS) // len(members)
        if width < 1:
            return None
        for shape in pade_shapes([self._series(self._modular, i) for i in members], rows, width, SPARE):
            exact = [partial(self._series, self._exact, i) for i in members]
            if coeffs := pade_lifted(shape, exact, range(rows)):
                return SeriesGuess([QQ.poly([])] * members.start + coeffs, shape.spare)
        return None
