"""Linear algebra over a coefficient field K and over K(x).

Over Q it is FLINT's. Elsewhere it is elimination without fractions, with each row's common factor
divided out: the systems met here have far larger such factors than Bareiss's method would remove.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from flint import fmpq_mat, nmod_mat

from closedform.solver.algebra.fields import QQ, Element, Field
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.rational import RationalFunction, common_denominator

Entry = RationalFunction | Poly
Vector = Sequence[Entry] | Mapping[Any, Entry]
"""Coordinates over K(x): by position, or by any keys, so that a basis may grow."""


class Dependencies:
    """Takes vectors over K(x) one by one, and tells of each whether it depends on those before."""

    def __init__(self) -> None:
        self._count = 0
        # A row maps (True, key) to a coordinate, and (False, i) to the i-th vector's share in it.
        self._rows: list[tuple[Hashable, dict[tuple[bool, Hashable], Poly]]] = []

    def add(self, vector: Vector) -> list[Poly] | None:
        """Coprime polynomials c with Σ c[i] v[i] = 0 and the last one nonzero, or None."""
        items = vector.items() if isinstance(vector, Mapping) else enumerate(vector)
        entries = {(True, key): entry for key, entry in items if entry}
        entries[False, self._count] = QQ.poly([1])
        row = dict(zip(entries, primitive(common_denominator(list(entries.values()))[0]), strict=True))
        self._count += 1
        for key, pivot in self._rows:
            if (True, key) in row:
                row = _eliminated(row, pivot, (True, key))
        if coordinates := [key for is_coordinate, key in row if is_coordinate]:
            self._rows.append((min(coordinates, key=lambda key: row[True, key].degree), row))
            return None
        return primitive([row.get((False, i), QQ.poly([])) for i in range(self._count)])


def _eliminated(row: dict[Any, Poly], pivot: dict[Any, Poly], key: Hashable) -> dict[Any, Poly]:
    keep, remove = pivot[key].cofactors(row[key])
    result = {k: entry * keep for k, entry in row.items() if k != key}
    for k, entry in pivot.items():
        if k != key:
            result[k] = result[k] - entry * remove if k in result else entry * -remove
    result = {k: entry for k, entry in result.items() if entry}
    return dict(zip(result, primitive(list(result.values())), strict=True))


def first_dependency(vectors: Iterable[Vector]) -> list[Poly] | None:
    """The relation among the fewest leading vectors; None if they run out first."""
    return next(filter(None, map(Dependencies().add, vectors)), None)


def row_reduced(matrix: Any) -> tuple[Any, list[int]]:
    """The reduced echelon form of a FLINT matrix, and its pivot columns."""
    echelon, rank = matrix.rref()
    columns, column = [], 0
    for i in range(rank):
        while not echelon[i, column]:
            column += 1
        columns.append(column)
        column += 1
    return echelon, columns


def nullspace(rows: Sequence[Sequence[Element]], width: int) -> list[list[Element]]:
    """A basis of the v with row·v = 0 for all rows. Each ends in a 1, where the others have 0."""
    field = QQ.holding(*(entry for row in rows for entry in row))
    if field is not QQ:
        return _nullspace_over(field, rows, width)
    echelon, pivots = row_reduced(fmpq_mat(len(rows), width, [entry for row in rows for entry in row]))
    basis = []
    for free in sorted(set(range(width)) - set(pivots)):
        vector = [QQ.zero] * width
        vector[free] = QQ.one
        for i, column in enumerate(pivots):
            vector[column] = -echelon[i, free]
        basis.append(vector)
    return basis


def _nullspace_over(field: Field, rows: Sequence[Sequence[Element]], width: int) -> list[list[Element]]:
    """Modulo a prime first: that settles a full rank, and shows which rows are enough."""
    image = field.reduction()
    transposed = nmod_mat(
        width, len(rows), [image(row[j]) for j in range(width) for row in rows], image.prime
    )
    chosen = row_reduced(transposed)[1]
    if len(chosen) == width:
        return []
    basis = _eliminated_nullspace(field, [rows[i] for i in chosen], width)
    others = [row for i, row in enumerate(rows) if i not in chosen]
    if any(dot(row, vector) for row in others for vector in basis):  # an unlucky prime
        return _eliminated_nullspace(field, rows, width)
    return basis


def _eliminated_nullspace(field: Field, rows: Sequence[Sequence[Element]], width: int) -> list[list[Element]]:
    dependencies, basis = Dependencies(), []
    for j in range(width):
        if relation := dependencies.add([field.poly([row[j]]) for row in rows]):
            basis.append([field(c[0] / relation[-1][0]) for c in relation] + [field.zero] * (width - j - 1))
    return basis


def dot(a: Iterable[Element], b: Iterable[Element]) -> Element:
    return sum((x * y for x, y in zip(a, b, strict=True) if x and y), QQ.zero)


def solve(rows: Sequence[Sequence[Element]], values: Sequence[Element], width: int) -> list[Element] | None:
    """A v with rows[i]·v = values[i], which leaves later unknowns 0 where it can; None if there is none."""
    basis = nullspace([[*row, -value] for row, value in zip(rows, values, strict=True)], width + 1)
    return basis[-1][:-1] if basis and basis[-1][-1] else None


def constant_relations(functions: Sequence[Entry]) -> list[list[Element]]:
    """A basis of the constants c with Σ c[i] functions[i] = 0, shaped as by `nullspace`."""
    if not functions:
        return []
    polys = common_denominator(functions)[0]
    columns = [p.coeffs() for p in polys]
    rows = [[c[i] if i < len(c) else 0 for c in columns] for i in range(max(map(len, columns)))]
    return nullspace(rows, len(polys))
