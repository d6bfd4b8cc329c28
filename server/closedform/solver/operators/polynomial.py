"""Polynomial solutions of L y = Σ c[i] f[i], where the constants c[i] are unknown too.

The indicial polynomial at infinity bounds the degree (Abramov 1989). The coefficients then follow
from the top down, so only the c[i] and one coefficient for each indicial root stay unknown. For a high
degree and the ordinary shift this is done on falling factorials, where L acts as a band matrix (Abramov,
Bronstein and Petkovšek, On polynomial solutions of linear operator equations, 1995).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Generic, TypeVar

from flint import nmod_poly

from closedform.core.limits import DEGREE
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import constant_relations, dot
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.sigma import SHIFT, difference_form, falling_sum
from closedform.solver.operators.ore import RecurrenceOperator

F = TypeVar("F", Poly, RationalFunction)

_HIGH_DEGREE = 40


@dataclass(frozen=True)
class Solved(Generic[F]):
    """L y = Σ constants[i] f[i]."""

    y: F
    constants: tuple[Element, ...]


def polynomial_solutions(
    operator: RecurrenceOperator, rights: Sequence[Poly] = (), *, highest_root: float = inf
) -> list[Solved[Poly]]:
    """A basis of all pairs (y, c).

    The solutions of the homogeneous equation come first, monic and by degree. In each of the others the
    last nonzero constant is 1, and the rest have 0 in that place. With `highest_root`, solutions
    whose degree is a higher root of the indicial polynomial are left out.
    """
    field = operator.field.holding(operator.sigma.image(1).leading, *(f.leading for f in rights))
    operator, rights = operator.over(field), [f.over(field) for f in rights]
    excess, roots = operator.sigma.degrees(operator.coeffs)
    roots = [root for root in roots if root <= highest_root]
    bound = max([-1, -excess - 1, *roots, *(f.degree - excess for f in rights if f)])
    DEGREE.check(bound)
    if operator.sigma is SHIFT and bound > max(_HIGH_DEGREE, operator.degree):
        trials = _on_falling_factorials(difference_form(operator.coeffs), excess, bound, rights)
    else:
        trials = _on_powers(operator, excess, bound, rights)
    found = []
    for weights in constant_relations([residual for _, residual in trials]):
        y = sum((trial * w for (trial, _), w in zip(trials, weights, strict=True) if w), field.poly([]))
        found.append(Solved(y, tuple(weights[len(trials) - len(rights) :])))
    return found


_Trial = tuple[Poly, Poly]
"""A y and what it leaves of the equation: one for each free coefficient by degree, then one for each f."""


def _on_powers(operator: RecurrenceOperator, excess: int, bound: int, rights: Sequence[Poly]) -> list[_Trial]:
    field = operator.field
    images, terms = [], list(operator.coeffs)
    lines = [operator.sigma.image(i).over(field) for i in range(len(terms))]
    for _ in range(bound + 1):
        images.append(sum(terms[1:], terms[0]))
        terms = [term * line for term, line in zip(terms, lines, strict=True)]
    trials = [([field.zero] * (bound + 1), -f) for f in rights]
    for k in range(bound, -1, -1):
        image = images[k]
        if not image or image.degree < k + excess:
            trials.insert(0, ([field(int(j == k)) for j in range(bound + 1)], image))
            continue
        scale = -1 / image.leading
        for i, (y, residual) in enumerate(trials):
            if top := residual[k + excess]:
                y[k] = top * scale
                trials[i] = y, residual + image * y[k]
    return [(field.poly(y), residual) for y, residual in trials]


def _newton_coefficients(poly: Poly) -> list[Poly]:
    """Δ^i poly / i! for all i."""
    found = []
    while poly:
        found.append(poly)
        poly = (poly.shift() - poly) / len(found)
    return found


def _bands(differences: Sequence[Poly], excess: int) -> list[Poly]:
    """L maps the k-th falling factorial to Σ bands[t](k) times the one of degree k + excess - t."""
    field = differences[0].field
    bands, falling = [field.poly([])] * (excess + len(differences)), field.poly([1])
    for j, q in enumerate(differences):
        for i, coefficient in enumerate(_newton_coefficients(q)):
            bands[excess + j - i] += falling * coefficient.shift(-j)
        falling *= field.x - j
    return bands


def _on_falling_factorials(
    differences: Sequence[Poly], excess: int, bound: int, rights: Sequence[Poly]
) -> list[_Trial]:
    field, bands = differences[0].field, _bands(differences, excess)
    # Each trial: its coefficients, its right side, and the equations that no coefficient could meet.
    trials: list[tuple[dict[int, Element], dict[int, Element], dict[int, Element]]]
    trials = [({}, {i: c(0) for i, c in enumerate(_newton_coefficients(f))}, {}) for f in rights]
    unmet = 0
    for k in range(bound, min(0, -excess) - 1, -1):
        pivot, *row = (band(k + t) for t, band in enumerate(bands))
        is_solved = k >= 0 and bool(pivot)
        for y, right, left_over in trials:
            rest = dot(row, (y.get(k + t, 0) for t in range(1, len(bands)))) - right.get(k + excess, 0)
            if is_solved:
                y[k] = -rest / pivot
            else:
                left_over[unmet] = rest
        unmet += not is_solved
        if k >= 0 and not pivot:
            trials.insert(0, ({k: QQ.one}, {}, {}))
    return [
        (
            falling_sum([y.get(k, 0) for k in range(bound + 1)], field),
            field.poly(left_over.get(i, 0) for i in range(unmet)),
        )
        for y, _, left_over in trials
    ]


def has_modular_solution(coeffs: Sequence[nmod_poly], lines: Sequence[nmod_poly], bound: int) -> bool:
    """Whether Σ coeffs[i] y(lines[i]) = 0 for some y up to this degree. If not modulo a prime, then never."""
    pivots: dict[int, nmod_poly] = {}
    for _ in range(bound + 1):
        image = sum(coeffs[1:], coeffs[0])
        while (degree := image.degree()) in pivots:
            image -= pivots[degree] * (image[degree] / pivots[degree][degree])
        if degree < 0:
            return True
        pivots[degree] = image
        coeffs = [c * line for c, line in zip(coeffs, lines, strict=True)]
    return False
