"""One far term of a holonomic sequence, without the terms before it.

With constant coefficients it is read off x^n modulo the characteristic polynomial, which doubling gives
(Fiduccia, 1985). Otherwise the companion matrices are multiplied in a balanced tree, so that the large
numbers meet only at its top (binary splitting; Chudnovsky and Chudnovsky, 1988).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from math import log2

from flint import fmpq, fmpz, fmpz_mat, fmpz_poly

from closedform.core.limits import DEGREE, NUMBER_BITS, TERMS
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import dot
from closedform.solver.holonomic.sequence import HolonomicSequence

_NEAR = 40
_BLOCK = 8  # steps that are multiplied out once, as polynomials
_LARGEST_BLOCKED_ORDER = 6
_WORKING_SIZE = 10  # the tree's numbers may be so many times as large as a result


def far_term(sequence: HolonomicSequence, index: int) -> Element:
    return terms_at(sequence, index, 1)[0]


def terms_at(sequence: HolonomicSequence, index: int, count: int | None = None) -> list[Element]:
    """`count` terms from this index on: as many as the order unless told, and never more than that or 1."""
    first, order = sequence.regular_from, sequence.order
    count = order if count is None else count
    if index < first + _NEAR:
        return sequence.terms(count, index)
    if order == 0:
        return [QQ.zero] * count
    known, coeffs = sequence.terms(order, first), sequence.operator.coeffs
    if sequence.operator.field.parameters:
        DEGREE.check(index - first)
    if sequence.operator.degree == 0:
        characteristic = sequence.operator.field.poly(c[0] for c in coeffs)
        power = QQ.x.power_modulo(index - first, characteristic)
        rows = [power * QQ.x**i % characteristic for i in range(count)]
        return [dot((row[j] for j in range(order)), known) for row in rows]
    if sequence.operator.field is not QQ:
        return sequence.terms(count, index)
    polys = [c.components()[0].numer() for c in coeffs]
    TERMS.check((index - first) / _WORKING_SIZE)
    height = max(p.height_bits() + p.degree() * log2(abs(index) + 2) for p in polys)
    NUMBER_BITS.check((index - first) * height / _WORKING_SIZE)
    return _by_splitting(polys, known, range(first, index), count)


def _by_splitting(
    polys: Sequence[fmpz_poly], known: Sequence[Element], steps: range, count: int
) -> list[Element]:
    order = len(known)
    size = _BLOCK if order <= _LARGEST_BLOCKED_ORDER else 1
    whole = range(steps.start, steps.stop - len(steps) % size, size)
    leaves = [*_leaves(polys, size, whole), *_leaves(polys, 1, range(whole.stop, steps.stop))]
    matrix, denominator = _tree(leaves, 0, len(leaves))
    if any(not isinstance(term, fmpq) for term in known):
        return [dot((matrix[i, j] for j in range(order)), known) / denominator for i in range(count)]
    column = QQ.poly(known).components()[0]
    numerators, denominator = column.numer(), denominator * column.denom()
    return [
        _quotient(sum(matrix[i, j] * numerators[j] for j in range(order)), denominator) for i in range(count)
    ]


def _quotient(numerator: fmpz, denominator: fmpz) -> fmpq:
    """A division is far cheaper than a gcd, and often leaves nothing."""
    whole, rest = divmod(numerator, denominator)
    return fmpq(rest, denominator) + whole if rest else fmpq(whole)


def _leaves(polys: Sequence[fmpz_poly], size: int, starts: range) -> list[tuple[fmpz_mat, fmpz]]:
    """The products of `size` companion matrices from each start, over their denominators."""
    order, zero = len(polys) - 1, fmpz_poly([])
    rows, denominator = [[zero + int(i == j) for j in range(order)] for i in range(order)], zero + 1
    for step in range(size):
        *lower, leading = (p(fmpz_poly([step, 1])) for p in polys)
        last = [-sum((c * row[j] for c, row in zip(lower, rows, strict=True)), zero) for j in range(order)]
        rows, denominator = (
            [*([entry * leading for entry in row] for row in rows[1:]), last],
            denominator * leading,
        )
    entries = [entry for row in rows for entry in row]
    common = reduce(fmpz_poly.gcd, entries, denominator)
    entries, denominator = [entry // common for entry in entries], denominator // common
    return [(fmpz_mat(order, order, [entry(n) for entry in entries]), denominator(n)) for n in starts]


def _tree(leaves: Sequence[tuple[fmpz_mat, fmpz]], low: int, high: int) -> tuple[fmpz_mat, fmpz]:
    if high - low == 1:
        return leaves[low]
    middle = (low + high) // 2
    (early, p), (late, q) = _tree(leaves, low, middle), _tree(leaves, middle, high)
    return late * early, p * q
