"""Tables of terms in the text: a row or a column headed `$n$`, and beside it one headed `$a_n$`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from closedform.core.tree import Listing, Neg, Node, Num, Ref, Relation, Span, Sym
from closedform.reader.meaning.layout import Item

_CORNER = re.compile(r"\$([nkmij])\$\s*([|&])")
_END = re.compile(r"\n[ \t]*\n|\\end\b|\Z")
_RULES = r"(?:\s|\\(?:hline|midrule|toprule|bottomrule))*"
_ROW = {"|": re.compile(r"[^\n]+"), "&": re.compile(r"(?:[^\\]|\\[^\\])+")}
_CELL = re.compile(r"[^|&]+")
_NUMBER = re.compile(rf"{_RULES}\$?((-?)(\d{{1,30}}))\$?\s*")
_LONGEST = 4000  # characters
_FEWEST_TERMS, _LATEST_START = 4, 3

_Line = Sequence[re.Match[str]]


def tabulated(items: Sequence[Item], text: str) -> dict[Item, Relation]:
    """For each such heading, the claim that its numbers are the first terms."""
    corners = list(_CORNER.finditer(text))
    terms = {item.formula.span.end: item for item in items if isinstance(item.node, Ref)} if corners else {}
    found: dict[Item, Relation] = {}
    for corner in corners:
        for heading, *cells in _lines_beside_indices(corner, text):
            item = terms.get(heading.start() + len(heading[0].rstrip()))
            if item is None or item.formula.parts[1:] or heading[0].count("$") != 2:
                continue
            numbers = _numbers(cells, text)
            is_term = isinstance(item.node, Ref) and item.node.args == (Sym(corner[1]),)
            if is_term and len(numbers) >= _FEWEST_TERMS:
                found[item] = Relation((item.node, Listing(numbers)), ("=",), span=item.span)
    return found


def _lines_beside_indices(corner: re.Match[str], text: str) -> Iterator[_Line]:
    end = _END.search(text, corner.start(), corner.start() + _LONGEST)
    assert end is not None
    rows = [
        list(_CELL.finditer(text, row.start(), row.start() + len(row[0].rstrip())))
        for row in _ROW[corner[2]].finditer(text, corner.start(), end.start())
        if re.search(r"[\d$]", row[0])
    ]
    rows = list(takewhile(lambda row: len(row) == len(rows[0]), rows))
    tables: tuple[Sequence[_Line], ...] = (rows, list(zip(*rows, strict=True)))
    for lines in filter(None, tables):
        indices = _numbers(lines[0][1:], text)
        first = indices[0].value if indices and isinstance(indices[0], Num) else _LATEST_START + 1
        # A table may skip ahead, as from 5 to 10.
        run = len(list(takewhile(lambda pair: pair[1] == Num(pair[0]), enumerate(indices, first))))
        if first <= _LATEST_START:
            yield from (line[: run + 1] for line in lines[1:])


def _numbers(cells: _Line, text: str) -> tuple[Node, ...]:
    """As far as the cells hold whole numbers."""
    found: list[Node] = []
    for cell in cells:
        if (number := _NUMBER.fullmatch(text, *cell.span())) is None:
            break
        size = Num(int(number[3]), span=Span(*number.span(3)))
        found.append(Neg(size, span=Span(*number.span(1))) if number[2] else size)
    return tuple(found)
