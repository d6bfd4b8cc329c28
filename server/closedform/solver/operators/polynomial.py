"""Polynomial solutions of L y = Σ c[i] f[i], where the constants c[i] are unknown too.

The indicial polynomial at infinity bounds the degree (Abramov 1989). The coefficients then follow
from the top down, so only the c[i] and one coefficient for each indicial root stay unknown. For a high
degree this is done on falling factorials, where L acts as a band matrix (Abramov, Bronstein and
Petkovšek, On polynomial solutions of linear operator equations, 1995).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb, inf
from typing import Generic, TypeVar

from flint import nmod_poly

from closedform.core.limits import DEGREE
from closedform.solver.algebra.fields import QQ, Element, Field
from closedform.solver.algebra.linear import constant_relations, dot
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.operators.ore import ShiftOperator

F = TypeVar("F", Poly, RationalFunction)

_HIGH_DEGREE = 40


@dataclass(frozen=True)
class Solved(Generic[F]):
    """L y = Σ constants[i] f[i]."""

    y: F
    constants: tuple[Element, ...]


def polynomial_solutions(
    operator: ShiftOperator, rights: Sequence[Poly] = (), *, highest_root: float = inf
) -> list[Solved[Poly]]:
    """A basis of all pairs (y, c).

    The solutions of the homogeneous equation come first, monic and by degree. In each of the others the
    last nonzero constant is 1, and the rest have 0 in that place. With `highest_root`, solutions
    whose degree is a higher root of the indicial polynomial are left out.
    """
    field = operator.field.holding(*(f.leading for f in rights))
    operator, rights = operator.over(field), [f.over(field) for f in rights]
    differences = difference_form(operator)
    excess, indicial = _indicial(differences)
    roots = [root for root in indicial.integer_roots() if root <= highest_root]
    bound = max([-1, -excess - 1, *roots, *(f.degree - excess for f in rights if f)])
    DEGREE.check(bound)
    if bound > max(_HIGH_DEGREE, operator.degree):
        trials = _on_falling_factorials(differences, excess, bound, rights)
    else:
        trials = _on_powers(operator, excess, bound, rights)
    found = []
    for weights in constant_relations([residual for _, residual in trials]):
        y = sum((trial * w for (trial, _), w in zip(trials, weights, strict=True) if w), field.poly([]))
        found.append(Solved(y, tuple(weights[len(trials) - len(rights) :])))
    return found


def difference_form(operator: ShiftOperator) -> list[Poly]:
    """The coefficients of the powers of Δ = S - 1."""
    coeffs, zero = operator.coeffs, operator.field.poly([])
    return [sum((c * comb(i, j) for i, c in enumerate(coeffs) if i >= j), zero) for j in range(len(coeffs))]


def falling_sum(weights: Sequence[Element], field: Field) -> Poly:
    """Σ weights[j] x (x - 1) ... (x - j + 1)."""

    def part(low: int, high: int) -> tuple[Poly, Poly]:
        if high - low == 1:
            return field.poly([weights[low]]), field.x - low
        (left, below), (right, above) = part(low, (low + high) // 2), part((low + high) // 2, high)
        return left + below * right, below * above

    return part(0, len(weights))[0] if weights else field.poly([])


def _indicial(differences: Sequence[Poly]) -> tuple[int, Poly]:
    """(b, I) with L x^k = I(k) x^(k + b) + lower terms."""
    excess = max(q.degree - j for j, q in enumerate(differences) if q)
    field = differences[0].field
    tops = [q[excess + j] if excess + j >= 0 else field.zero for j, q in enumerate(differences)]
    return excess, falling_sum(tops, field)


_Trial = tuple[Poly, Poly]
"""A y and what it leaves of the equation: one for each free coefficient by degree, then one for each f."""


def _on_powers(operator: ShiftOperator, excess: int, bound: int, rights: Sequence[Poly]) -> list[_Trial]:
    field = operator.field
    images, terms = [], list(operator.coeffs)
    lines = [field.x + i for i in range(len(terms))]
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


def has_modular_solution(coeffs: Sequence[nmod_poly], bound: int) -> bool:
    """Whether an operator kills a polynomial up to this degree modulo a prime. If not, it kills none."""
    lines = [nmod_poly([i, 1], coeffs[0].modulus()) for i in range(len(coeffs))]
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
