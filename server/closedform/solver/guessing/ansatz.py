"""The linear algebra of guessing: the shape of a relation modulo a prime, and then its exact coefficients.

An ansatz has one unknown for each column and one equation for each row (Kauers, Guessing handbook, 2009).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from flint import nmod_mat

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import dot, nullspace, row_reduced
from closedform.solver.algebra.poly import Poly, without_content

SPARE = 4
"""With fewer, 1, 2, 4, 8, 16 would have to go on with 32."""


class Shape(NamedTuple):
    """A relation modulo the prime."""

    support: list[int]  # the columns that take part, ascending
    fitted: list[int]  # the rows that fix it
    spare: int  # the later rows in which it says more than 0 = 0

    @property
    def unknowns(self) -> int:
        return self.support[-1] + 1


def shapes(columns: Sequence[Sequence[Any]], prime: int, spare: int) -> Iterator[Shape]:
    """The relations that the first rows fix and `spare` later ones confirm, earliest last column first."""
    echelon, pivots = row_reduced(nmod_mat(list(columns), prime).transpose())
    free = sorted(set(range(len(columns))) - set(pivots))
    for last in free[:3]:  # the later ones are multiples, or fit for want of equations
        before = [column for column in pivots if column < last]
        support = [*(column for i, column in enumerate(before) if echelon[i, last]), last]
        rows = _linked_rows([columns[j] for j in before], [columns[j] for j in support])
        fitted = [row for row in row_reduced(nmod_mat([columns[j] for j in before], prime))[1] if row in rows]
        later = range(max(fitted, default=-1) + 1, len(columns[last]))
        confirming = sum(any(columns[j][row] for j in support) for row in later)
        if confirming >= spare:
            yield Shape(support, fitted, confirming)


def _linked_rows(columns: list[Sequence[Any]], support: list[Sequence[Any]]) -> set[int]:
    """The rows of the support's block: zeros can split the system into several."""
    rows = {i for column in support for i, entry in enumerate(column) if entry}
    for column in columns:
        if any(column[i] for i in rows):
            rows.update(i for i, entry in enumerate(column) if entry)
    return rows


def lifted(
    shape: Shape, entry: Callable[[int, int], Element], width: int, checked: range
) -> list[Poly] | None:
    """The `width` polynomials of a relation whose column width·j + i belongs to x^j in the i-th.

    `entry(row, column)` is exact. None if one of the `checked` rows shows that the prime was unlucky.
    """

    def row(i: int) -> list[Element]:
        return [entry(i, column) for column in shape.support]

    basis = nullspace([row(i) for i in shape.fitted], len(shape.support))
    if len(basis) != 1 or any(dot(row(i), basis[0]) for i in checked):
        return None
    values, field = dict(zip(shape.support, basis[0], strict=True)), QQ.holding(*basis[0])
    return without_content(
        [field.poly(values.get(j, 0) for j in range(i, shape.unknowns, width)) for i in range(width)]
    )


def pade_shapes(series: Sequence[Any], rows: int, width: int, spare: int) -> Iterator[Shape]:
    """The shapes of Σ c[i] series[i] = O(x^rows) modulo a prime, with `width` coefficients in each c[i]."""
    lists = [[*map(int, each.coeffs()), *[0] * rows] for each in series]
    columns = [[0] * j + each[: rows - j] for j in range(width) for each in lists]
    return shapes(columns, series[0].modulus(), spare)


def pade_lifted(shape: Shape, series: Sequence[Callable[[], Poly]], checked: range) -> list[Poly] | None:
    """The exact c[i] of such a shape among the series, if the last one takes part."""
    exact, count = cache(lambda i: series[i]().coeffs()), len(series)

    def entry(row: int, column: int) -> Element:
        power, i = divmod(column, count)
        return exact(i)[row - power] if 0 <= row - power < len(exact(i)) else QQ.zero

    coeffs = lifted(shape, entry, count, checked)
    return coeffs if coeffs and coeffs[-1] else None
