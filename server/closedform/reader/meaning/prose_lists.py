"""Lists of terms that stand in the prose, outside any formula: "it begins 1, 1, 2, 5, 14, ..."."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from closedform.core.tree import Dots, Listing, Node, Num, Span
from closedform.reader.source import Block, Formula, Prose

IN_PROSE = "prose"  # in the place of a formula's delimiter
_LIST = re.compile(r"(?<![\w.,\-−/^])\d{1,30}(?:[,，、]\s+\d{1,30}){4,}(?![\w/^!]|[.,]\d)")
_SEPARATED = re.compile(r"\d[,，、]\s+\d")
_GOES_ON = re.compile(r"[,，、]?\s*(?:\.\.\.|…|\$?\\[lc]?dots)")
_NUMBER = re.compile(r"\d+")


def with_prose_lists(blocks: Iterable[Block], text: str) -> list[Block]:
    """The blocks, with each such list as a formula of its own."""
    found: list[Block] = []
    for block in blocks:
        if isinstance(block, Prose) and _SEPARATED.search(block.text):
            found += _split(block, text)
        else:
            found.append(block)
    return found


def _split(prose: Prose, text: str) -> Iterator[Block]:
    rest, start = prose.text, prose.span.start
    for match in _LIST.finditer(text, *prose.span):
        numbers = list(_NUMBER.finditer(text, *match.span()))
        printed = _LIST.search(rest)
        # Markup may hide a list, or hold a part of one.
        if printed is None or _NUMBER.findall(printed[0]) != [number[0] for number in numbers]:
            continue
        items: list[Node] = [Num(int(number[0]), span=Span(*number.span())) for number in numbers]
        if _GOES_ON.match(text, match.end()):
            items.append(Dots())
        span = Span(*match.span())
        yield Prose(Span(start, span.start), rest[: printed.start()])
        yield Formula(span, span, IN_PROSE, False, (Listing(tuple(items), span=span),))
        rest, start = rest[printed.end() :], span.end
    yield Prose(Span(start, prose.span.end), rest)
