"""A file as blocks, in one pass. A formula that does not close is prose, and harms nothing around it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

from closedform.limits import FILE_SIZE
from closedform.reader.markup.latex import LatexScanner
from closedform.reader.markup.markdown import MarkdownScanner
from closedform.reader.markup.outline import Step
from closedform.reader.markup.stream import Follower, Stream
from closedform.reader.markup.typst import TypstScanner
from closedform.reader.source import Block, Formula, Language
from closedform.reader.syntax.macros import Macro
from closedform.reader.syntax.parse import parse
from closedform.reader.tree import Span

_SCANNERS: dict[Language, type[LatexScanner | MarkdownScanner | TypstScanner]] = {
    Language.LATEX: LatexScanner,
    Language.MARKDOWN: MarkdownScanner,
    Language.TYPST: TypstScanner,
}
# Unusual spaces, marks without width and a byte-order mark that an editor has left in.
_AS_SPACES = (0xA0, *range(0x2000, 0x200C), 0x202F, 0x205F, 0x2060, 0x3000, 0xFEFF, 12, 26)


def scan(
    text: str, language: Language, macros: Mapping[str, Macro] | None = None, follow: Follower | None = None
) -> list[Block]:
    """`macros` are those of other files. Raises `LimitExceeded` if the file is too large."""
    FILE_SIZE.check(len(text))
    text = _evenly_spaced(text)
    if language is Language.PLAIN:
        whole = Span(0, len(text))
        return [Formula(whole, whole, "", True, parse(text, language, macros=macros))]
    stream = Stream(text, language, macros or {}, follow)
    _SCANNERS[language](stream).run()
    stream.flush()
    return stream.blocks


@lru_cache(maxsize=1024)
def outline(text: str, language: Language) -> tuple[Step, ...]:
    """Far cheaper than `scan`, since no formula is parsed."""
    stream = Stream(_evenly_spaced(text), language, {}, outlines=True)
    _SCANNERS[language](stream).run()
    return tuple(stream.outline)


def _evenly_spaced(text: str) -> str:
    for code in _AS_SPACES:  # far quicker than `str.translate`
        text = text.replace(chr(code), " ")
    return text
