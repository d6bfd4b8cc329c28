"""The first entries of a table, as lines in columns."""

from __future__ import annotations

from closedform.analysis.facts import Fact
from closedform.core.tree import Listing, children
from closedform.render.abridging import abridged
from closedform.render.unicode import unicode

_ROOM = 68
_FEWEST_COLUMNS = 3


def grid(fact: Fact) -> list[str]:
    """A line of column numbers, and a line for each row. Columns that do not fit are left out."""
    rows = [
        ["" if isinstance(c, Listing) else unicode(abridged(c)) for c in children(row)] for row in fact.exprs
    ]
    cells = [["\\".join(fact.variables), *map(str, range(len(rows[0])))]]
    cells += [[str(n), *row] for n, row in enumerate(rows) if any(row)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    while len(widths) > _FEWEST_COLUMNS and sum(widths) + 2 * len(widths) > _ROOM:
        widths.pop()
    padded = ([cell.rjust(width) for cell, width in zip(line, widths, strict=False)] for line in cells)
    return [f"{first} │ {'  '.join(rest)}".rstrip() for first, *rest in padded]
