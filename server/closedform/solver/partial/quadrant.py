"""A table cut into finitely many cells, on each of which one rule holds.

Past a cut there are the tails of the first rows, those of the first columns, and the interior.
A triangle 0 ≤ k ≤ n becomes a quadrant in the coordinates (n - k, k).
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from closedform.solver.errors import Unsupported
from closedform.solver.partial.rules import Line, TableEntry, TableRule, is_diagonal, sheared
from closedform.solver.partial.table import Table

_LATEST_CUT = 12
_SAMPLES = 3


class Cell(NamedTuple):
    """An index that is None runs from the cut on."""

    name: str
    n: int | None
    k: int | None


class Quadrant:
    def __init__(self, table: Table, *, as_triangle: bool = False) -> None:
        if not table.is_well_founded:
            raise Unsupported("no order of the entries makes the rule a recursion")
        self.original = table
        self.is_triangle = as_triangle or any(
            is_diagonal(form) for rule in table.rules for form in rule.region
        )
        self.table = Table([rule.sheared() for rule in table.rules]) if self.is_triangle else table
        forms = [form for rule in self.table.rules for form in rule.region]
        shifts = [shift for rule in self.table.rules for shift in rule.terms]
        self.reach = max([0, *(-min(shift.n, shift.k) for shift in shifts)])
        self.cut = 1 + self.reach + max([0, *(abs(form.constant) for form in forms)])
        if self.cut > _LATEST_CUT or any(is_diagonal(form) for form in forms):
            raise Unsupported("the table is neither a quadrant nor a triangle")
        if self.is_triangle and not self._is_empty_past_diagonal():
            raise Unsupported("the table has different rules on the two sides of its diagonal")
        self.rules = {cell: rule for cell in self._infinite_cells() if (rule := self._rule_of(cell))}
        if any(Cell(name, None, None) not in self.rules for name in table.names):
            raise Unsupported("the edges that are given do not determine the table")

    def form(self, form: Line) -> Line:
        """A form in the author's indices, in those of the quadrant."""
        return sheared(form) if self.is_triangle else form

    def corner(self, name: str) -> Iterator[TableEntry]:
        return (TableEntry(name, n, k) for n, k in product(range(self.cut), repeat=2))

    def _infinite_cells(self) -> Iterator[Cell]:
        for name in self.table.names:
            yield from (Cell(name, None, k) for k in range(self.cut))
            yield from (Cell(name, n, None) for n in range(self.cut))
            yield Cell(name, None, None)

    def _samples(self, cell: Cell) -> list[TableEntry]:
        ray = range(self.cut, self.cut + _SAMPLES)
        return [
            TableEntry(cell.name, n, k) for n, k in product(*(ray if i is None else [i] for i in cell[1:]))
        ]

    def _rule_of(self, cell: Cell) -> TableRule | None:
        """None for a cell outside the table. What a rule takes from outside the quadrant must be 0."""
        samples = self._samples(cell)
        missing = [self.table.value(entry) is None for entry in samples]
        if all(missing):
            return None
        rule = self.table.rule_at(samples[0])
        if rule is None or any(missing):
            raise Unsupported("the edges that are given do not determine the table")
        for shift in rule.terms:
            source = TableEntry(shift.name, samples[0].n + shift.n, samples[0].k + shift.k)
            if source.k < 0 or (source.n < 0 and not self.is_triangle):
                outer = self.table.rule_at(source)
                if outer is None or not outer.is_zero:
                    raise Unsupported("the rule uses entries with a negative index")
        return rule

    def _is_empty_past_diagonal(self) -> bool:
        """Whether, by induction, an entry with k > n is zero if it is anything."""
        places = [(n, k) for k in range(3 * self.cut) for n in range(k)]
        rules = {
            self.original.rule_at(TableEntry(name, *place)) for name in self.table.names for place in places
        }
        return all(r.forcing == 0 and all(s.k >= s.n for s in r.terms) for r in rules if r is not None)
