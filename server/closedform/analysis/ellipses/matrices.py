"""Finds the general entry of a square matrix with dots, from its last corner.

In the corner 1/(2n - 1) each n may stand for the row, the column or their mean. The candidate that gives
every printed entry is taken: here 1/(i + j - 1).
"""

from __future__ import annotations

from functools import lru_cache, reduce
from itertools import product

from closedform.analysis.ellipses.sampling import Sampler
from closedform.core.tree import (
    Add,
    Div,
    Dots,
    Group,
    Matrix,
    Neg,
    Node,
    Num,
    Sym,
    Tabulation,
    children,
    free_names,
    fresh_name,
    replace_at,
    substitute,
    walk_paths,
)

_MOST_OCCURRENCES = 3


@lru_cache(maxsize=64)
def tabulated(matrix: Matrix) -> Node | None:
    rows = [children(row) for row in matrix.rows]
    gaps = [i for i, row in enumerate(rows) if all(isinstance(entry, Dots) for entry in row)]
    breaks = [j for j, entry in enumerate(rows[0]) if isinstance(entry, Dots)]
    if len(gaps) != 1 or len(breaks) != 1 or gaps[0] in (0, len(rows) - 1) or not breaks[0]:
        return None
    corner = rows[-1][-1]
    row = fresh_name(free_names(matrix), "ikl")
    column = fresh_name(free_names(matrix) | {row}, "jlm")
    roles = (Sym(row), Sym(column), Group(Div(Add((Sym(row), Sym(column))), Num(2))))
    sampler = Sampler([matrix])
    for letter in sorted(free_names(corner) & set("nmN")):
        size = Sym(letter)
        paths = [path for path, node in walk_paths(corner) if node == size]
        if len(paths) > _MOST_OCCURRENCES:
            continue
        for first, choice in product((1, 0), product((*roles, size), repeat=len(paths))):
            edits = zip(paths, choice, strict=True)
            entry = reduce(lambda general, edit: replace_at(general, *edit), edits, corner)
            if all(
                sampler.same(substitute(entry, {row: i, column: j}), rows[r][c])
                for r, i in _places(len(rows), gaps[0], first, size)
                for c, j in _places(len(rows[0]), breaks[0], first, size)
            ) and {row, column} <= free_names(entry):
                return Tabulation(Tabulation(entry, column, Num(first), size), row, Num(first), size)
    return None


def _places(count: int, gap: int, first: int, last: Node) -> list[tuple[int, Node]]:
    """The positions of the printed rows or columns, with their indices."""
    before = [(k, Num(first + k)) for k in range(gap)]
    return [*before, *((k, Group(Add((last, Neg(Num(count - 1 - k)))))) for k in range(gap + 1, count))]
