r"""`[a_0; a_1, \overline{a_2, a_3}]` and Gauss's `K_{n=1}^\infty \frac{a_n}{b_n}`.

Nested fractions that end in dots are ordinary trees, which `analysis/ellipses` continues.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from closedform.core.tree import Div, Dots, Listing, Node, Structure, ungrouped
from closedform.reader.syntax.scripts import index_ranges, read_scripts, tabulation
from closedform.reader.syntax.tokens import Token, split, unbraced

if TYPE_CHECKING:
    from closedform.reader.syntax.expressions import Parser


def _quotients(parser: Parser, token: Token) -> Node | None:
    first, *rest = split(token.inner or [], ";")
    if len(rest) != 1 or len(split(first, ",")) > 1 or token.closer != "]" or parser.next.text == "_":
        return None
    runs = [first, *split(rest[0], ",")]
    is_periodic = [part.text for part in runs[-1][:-1]] == [r"\overline"]
    period = parser.read_list(unbraced(runs.pop()[1])) if is_periodic else ()
    if not period and len(runs) < 4:
        return None  # [0; 1] and [1; 2,5] are intervals in much of Europe.
    return Structure(
        "quotients", (Listing(tuple(map(parser.read, runs))), Listing(period)), span=parser.since(token)
    )


def _gauss(parser: Parser, token: Token) -> Node | None:
    if parser.next.text != "_" or len(split(unbraced(parser.ahead(1)), "=")) != 2:
        return None
    below, above = read_scripts(parser)
    if not above or not parser.at_factor():
        return None
    ranges, body = index_ranges(parser, below, above), ungrouped(parser.factor())
    if len(ranges) != 1 or not isinstance(body, Div):
        return None
    return Structure("K", (tabulation(body, ranges),), span=parser.since(token))


READERS: dict[str, Callable[[Parser, Token], Node | None]] = {
    "[": _quotients,
    **dict.fromkeys(("K", r"\name mathcal_K", r"\name mathbf_K", r"\operatorname K"), _gauss),
    **dict.fromkeys((r"\ddots", r"\vdots"), lambda parser, token: Dots(span=parser.since(token))),
}
