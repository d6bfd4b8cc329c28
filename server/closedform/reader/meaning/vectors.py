"""Equations between tuples or matrices, as one equation an entry."""

from __future__ import annotations

from dataclasses import replace

from closedform.core.tree import Add, Dots, Listing, Matrix, Mul, Neg, Node, Num, Ref, Relation, ungrouped
from closedform.reader.meaning.shapes import is_fixed, whole_number

Grid = list[list[Node]]


def entrywise(relation: Relation) -> list[Relation]:
    """The relation itself, unless its left side lists values of sequences."""
    left = _grid(relation.sides[0]) if len(relation.sides) == 2 else None
    if left is None or not all(isinstance(entry, Ref | Dots) for row in left for entry in row):
        return [relation]
    right = _grid(relation.sides[1])
    if isinstance(relation.sides[0], Listing) and _is_common_value(relation, left[0]):
        right = [[relation.sides[1]] * len(left[0])]
    if right is None or list(map(len, left)) != list(map(len, right)):
        return [relation]
    pairs = (pair for rows in zip(left, right, strict=True) for pair in zip(*rows, strict=True))
    return [replace(relation, sides=pair) for pair in pairs if isinstance(pair[0], Ref)]


def _is_common_value(relation: Relation, terms: list[Node]) -> bool:
    """Whether it reads `a_0, a_1 = 1`."""
    is_number = whole_number(relation.sides[1]) is not None
    return is_number and relation.operators == ("=",) and all(map(is_fixed, terms))


def _grid(node: Node) -> Grid | None:
    node = ungrouped(node)
    if isinstance(node, Listing):
        return [list(node.items)]
    if isinstance(node, Matrix):
        grid = [list(row.items) if isinstance(row, Listing) else [row] for row in node.rows]
        return grid if len(set(map(len, grid))) == 1 else None
    if isinstance(node, Neg):
        return _scaled(Neg(Num(1)), _grid(node.operand))
    if isinstance(node, Add):
        return _added([_grid(term) for term in node.terms])
    if isinstance(node, Mul):
        product = _grid(node.factors[-1])
        for factor in reversed(node.factors[:-1]):
            left = _grid(factor)
            product = _multiplied(left, product) if left else _scaled(factor, product)
        return product
    return None


def _times(factor: Node, entry: Node) -> Node:
    if isinstance(factor, Neg):
        return Neg(_times(factor.operand, entry))
    return entry if factor == Num(1) else Mul((factor, entry))


def _scaled(factor: Node, grid: Grid | None) -> Grid | None:
    return grid and [[_times(factor, entry) for entry in row] for row in grid]


def _total(terms: list[Node]) -> Node:
    return Add(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Num(0)


def _added(grids: list[Grid | None]) -> Grid | None:
    known = [grid for grid in grids if grid]
    if len(known) < len(grids) or len({tuple(map(len, grid)) for grid in known}) != 1:
        return None
    return [
        [_total(list(entries)) for entries in zip(*rows, strict=True)] for rows in zip(*known, strict=True)
    ]


def _multiplied(left: Grid, right: Grid | None) -> Grid | None:
    if not right or len(left[0]) != len(right):
        return None
    columns = list(zip(*right, strict=True))
    return [
        [
            _total([_times(a, b) for a, b in zip(row, column, strict=True) if a != Num(0)])
            for column in columns
        ]
        for row in left
    ]
