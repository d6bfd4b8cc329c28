"""A file as blocks, in one pass. A formula that does not close is prose, and harms nothing around it."""

from __future__ import annotations

from collections.abc import Mapping

from closedform.limits import FILE_SIZE
from closedform.reader.markup.latex import LatexScanner
from closedform.reader.markup.markdown import MarkdownScanner
from closedform.reader.markup.stream import Stream
from closedform.reader.source import Block, Formula, Language
from closedform.reader.syntax.macros import Macro
from closedform.reader.syntax.parse import parse
from closedform.reader.tree import Span


def scan(text: str, language: Language, macros: Mapping[str, Macro] | None = None) -> list[Block]:
    """`macros` are those of other files. Raises `LimitExceeded` if the file is too large."""
    return scan_with_macros(text, language, macros or {})[0]


def scan_with_macros(
    text: str, language: Language, macros: Mapping[str, Macro]
) -> tuple[list[Block], dict[str, Macro]]:
    """The blocks, and the macros in force at the end, to hand to the next file."""
    FILE_SIZE.check(len(text))
    if language is Language.PLAIN:
        whole = Span(0, len(text))
        return [Formula(whole, whole, "", True, parse(text, language, macros=macros))], dict(macros)
    stream = Stream(text, macros)
    (LatexScanner if language is Language.LATEX else MarkdownScanner)(stream).run()
    stream.flush()
    return stream.blocks, stream.macros
