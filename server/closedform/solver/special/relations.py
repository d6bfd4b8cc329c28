"""Writes one sequence of order 2 through another, by a term and a gauge transformation.

The transformation maps solutions to solutions. So if the image has two consecutive values of the
sequence, past all singular indices, it is the sequence.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from closedform.solver.algebra.fields import Element
from closedform.solver.algebra.linear import dot, solve
from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.recurrences.formulas import printed_value
from closedform.solver.special.formulas import factored, written
from closedform.solver.special.functions import StepMatrix
from closedform.solver.special.gauge import companion, sketch
from closedform.solver.terms.hypergeometric import HypergeometricTerm

_REACH = 4  # of the shifts that are tried
_LATEST_START = 200

Weights = dict[int, RationalFunction]
"""Σ weights[j](n) u(n + j)."""


def relation(
    sequence: HolonomicSequence, other: HolonomicSequence, name: Callable[[sp.Expr], sp.Expr], n: sp.Symbol
) -> tuple[sp.Expr, int] | None:
    """The sequence in terms of `name`, which stands for the other, and the index from which that holds."""
    if not all(each.order == 2 and each.operator.coeffs[0] for each in (sequence, other)):
        return None
    system = companion(other.operator.primitive())
    modular = sketch(system, sequence.operator.primitive())
    if modular is None or (found := modular.exact()) is None:
        return None
    weights = _shortest(system, found.row)
    poles = common_denominator([*weights.values(), *found.row])[1] * found.ratio.num * found.ratio.den
    regular = max(past_roots(each.operator.coeffs[0], each.regular_from) for each in (sequence, other))
    first = past_roots(poles, regular - min(0, *weights))
    if first > sequence.start + _LATEST_START:
        return None
    terms = {j: HypergeometricTerm(weight, found.ratio, first) for j, weight in weights.items()}
    image = [[dot((t(k) for t in terms.values()), (other[k + j] for j in terms))] for k in (first, first + 1)]
    if not (scale := solve(image, sequence.terms(2, first), 1)) or not scale[0]:
        return None
    parts = [(term * scale[0], name(n + j)) for j, term in terms.items()]
    common, polynomials = factored(parts, n)

    def value(k: int) -> Element:
        if k + min(terms) < other.start or (factor := printed_value(common, n, k)) is None:
            return None
        return factor * dot((printed_value(p, n, k) for p in polynomials), (other[k + j] for j in terms))

    while first > sequence.start and (early := value(first - 1)) is not None and early == sequence[first - 1]:
        first -= 1
    return written(parts, n), first


def _shortest(system: StepMatrix, row: Sequence[RationalFunction]) -> Weights:
    """The row on (u(n), u(n + 1)) as a multiple of one shift of u, or else on the best two."""
    paths = {0: StepMatrix.identity(system.den**0)}
    for j in range(_REACH):
        paths[j + 1] = StepMatrix(*(entry.shift(j) for entry in system)) @ paths[j]
        paths[-j - 1] = StepMatrix(*(entry.shift(-j - 1) for entry in system)).inverse() @ paths[-j]
    options: list[Weights] = []
    for j, path in paths.items():
        on_shifts = zip((j, j + 1), path.inverse().pulled_back(row), strict=True)
        options.append({shift: c for shift, c in on_shifts if c})
    return min(options, key=_size)


def _size(weights: Weights) -> tuple[int, int]:
    numerators, denominator = common_denominator(list(weights.values()))
    return len(weights), sum(p.degree for p in numerators) + denominator.degree
