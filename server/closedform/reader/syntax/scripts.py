"""The scripts of an operator or a bracket, and the ranges of indices that they state."""

from __future__ import annotations

from typing import TYPE_CHECKING

from closedform.core.limits import NESTING
from closedform.core.tree import Node, Tabulation
from closedform.reader.syntax.conditions import read_conditions
from closedform.reader.syntax.names import name_of
from closedform.reader.syntax.ranges import Range, ranges_of
from closedform.reader.syntax.tokens import NotUnderstood, Token, split, unbraced

if TYPE_CHECKING:
    from closedform.reader.syntax.expressions import Parser


def read_scripts(parser: Parser) -> tuple[list[Token], list[Token]]:
    """The tokens below and above, written in either order. One that is missing is empty."""
    found: dict[str, list[Token]] = {}
    while parser.next.text in ("_", "^") and parser.next.text not in found:
        kind = parser.take().text
        found[kind] = parser.script()
    return found.get("_", []), found.get("^", [])


def index_ranges(parser: Parser, below: list[Token], above: list[Token]) -> list[Range]:
    r"""The ranges in `_{i,j=1}^n` or `_{0 \le i,j \le n}`. Each has both its ends."""
    if len(below) == 2 and below[0].text == r"\substack":
        below = [Token(";") if token.text == "\\\\" else token for token in unbraced(below[1])]
    upper = parser.read(above) if above else None
    letters, *start = split(below, "=")
    names = [name_of(run[0]) if len(run) == 1 else "" for run in split(letters, ",")]
    if upper is not None and len(start) == 1 and all(names):
        ranges = [Range(name, parser.read(start[0]), upper) for name in names]
    else:
        ranges = ranges_of(read_conditions(parser, below), upper)
    if any(found.lower is None or found.upper is None for found in ranges):
        raise NotUnderstood("the range of the index is not understood")
    NESTING.check(parser.depth + len(ranges))
    return ranges


def tabulation(body: Node, ranges: list[Range]) -> Node:
    for variable, lower, upper, conditions in reversed(ranges):
        body = Tabulation(body, variable, lower, upper, conditions)
    return body
