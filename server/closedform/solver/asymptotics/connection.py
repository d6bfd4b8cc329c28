"""The growth of a holonomic sequence: which formal solutions it holds, and how much of each.

The rate and the exponents are exact. The constants are fitted to far terms at two places, and the digits
on which both fits agree are kept (Kauers and Paule, The Concrete Tetrahedron, section 7.6). That is good
evidence but no proof, least of all that a larger solution is absent.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key
from itertools import groupby

from flint import acb, acb_mat, ctx

from closedform.solver.algebra.embeddings import Embedding
from closedform.solver.algebra.fields import Element
from closedform.solver.asymptotics.estimate import NoEstimate, Term, turn_of
from closedform.solver.asymptotics.frobenius import FormalSolution, formal_solutions
from closedform.solver.asymptotics.recognition import named_term
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.far_terms import terms_at
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator

_BITS = 400
_MOST_BITS = 200_000
_DEPTH = 30
_PLACES = (300, 2400)
_FARTHEST = 20_000
_LARGEST_ORDER = 16
_FEWEST_DIGITS, _ENOUGH_DIGITS, _MOST_DIGITS = 8, 30, 50
_ABSENT = 1e-12  # of the terms' size

Share = tuple[FormalSolution, acb, int]
"""A solution, its coefficient, and the number of digits of that which are known."""


def dominant_terms(sequence: HolonomicSequence) -> tuple[list[Term], int]:
    """The largest formal solutions in the sequence with their constants, and the digits known of those."""
    if any(parameter.free_symbols for parameter in sequence.field.parameters):
        raise Unsupported("the growth depends on the values of the parameters")
    if sequence.order > _LARGEST_ORDER:
        raise Unsupported("the order of the recurrence is too high for its growth to be found")
    if sequence.order == 0:
        raise NoEstimate("the sequence is eventually zero")
    with ctx.workprec(_BITS):
        solutions = formal_solutions(sequence.operator, _DEPTH)
        solutions.sort(key=_by_size, reverse=True)
        shares: list[Share] = []
        for place in _PLACES:
            if (first := sequence.regular_from + place + 4 * _reach(sequence.operator)) < _FARTHEST:
                shares = _dominant(sequence, solutions, first) or shares
            if shares and min(digits for *_, digits in shares) >= _ENOUGH_DIGITS:
                break
        if not shares:
            raise Unsupported("the terms do not settle on an estimate early enough")
        for solution, *_ in shares if len(shares) > 1 else ():
            turn_of(solution.embedding(solution.part.base))  # before the work of naming them
        digits = min(digits for *_, digits in shares)
        return [named_term(solution, value, digits) for solution, value, _ in shares], digits


def _reach(operator: ShiftOperator) -> int:
    """About the size of the coefficients' roots, within which the series say nothing."""
    image = Embedding()
    polys = [image.poly(c) for c in operator.coeffs if c.degree > 0]
    return int(min(max((float(p.root_bound()) for p in polys), default=0), _FARTHEST))


def _compare(a: FormalSolution, b: FormalSolution) -> int:
    left, right = a.size(), b.size()
    for key in sorted({*left, *right}, reverse=True):
        if abs(gap := left.get(key, 0) - right.get(key, 0)) > 1e-12:
            return 1 if gap > 0 else -1
    return 0


_by_size = cmp_to_key(_compare)


def _dominant(sequence: HolonomicSequence, solutions: list[FormalSolution], first: int) -> list[Share]:
    """The largest solutions that the sequence holds; none if the two fits leave that in doubt."""
    near, far = (_fit(sequence, solutions, place) for place in (first, first * 5 // 4 + 1))
    rows = zip(solutions, near, far, strict=True)
    for _, tier in groupby(rows, key=lambda row: _by_size(row[0])):
        shares = []
        for solution, (rough, _), (value, weight) in tier:
            if (digits := _agreeing_digits(rough, value)) >= _FEWEST_DIGITS:
                shares.append((solution, value, digits))
            elif not weight < _ABSENT:
                return []
        if shares:
            return shares
    return []


def _agreeing_digits(a: acb, b: acb) -> int:
    gap = abs(a - b)
    return next((k for k in range(_MOST_DIGITS, 0, -1) if gap * 10**k < abs(b)), 0)


def _fit(
    sequence: HolonomicSequence, solutions: Sequence[FormalSolution], first: int
) -> list[tuple[acb, acb]]:
    """Each solution's coefficient, and its part in the size of the terms there."""
    terms = [_accurate(term) for term in terms_at(sequence, first)]
    values = [[solution(first + i) for solution in solutions] for i in range(sequence.order)]
    sizes = [abs(value).mid() for value in values[0]]
    matrix = acb_mat([[(v / size).mid() for v, size in zip(row, sizes, strict=True)] for row in values])
    shares = matrix.solve(acb_mat([[term] for term in terms]), algorithm="approx").entries()
    largest = max(abs(share).mid() for share in shares)
    if not largest > 0:
        raise NoEstimate("the sequence is eventually zero")
    return [((share / size).mid(), abs(share) / largest) for share, size in zip(shares, sizes, strict=True)]


def _accurate(term: Element) -> acb:
    """A term such as p + q/e of a recessive solution loses most of its digits."""
    bits = _BITS
    while bits < _MOST_BITS:
        with ctx.workprec(bits):
            value = Embedding()(term)
        if not term or value.rel_accuracy_bits() > _BITS - 40:
            return value.mid()
        bits *= 4
    raise Unsupported("the terms cancel too far for their size to be found")
