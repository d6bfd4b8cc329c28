"""A file as blocks, in one pass. A formula that does not close is prose, and harms nothing around it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping

from closedform.core.limits import FILE_SIZE
from closedform.core.tree import Span
from closedform.reader.markup.latex import LatexScanner
from closedform.reader.markup.markdown import MarkdownScanner
from closedform.reader.markup.stream import Stream
from closedform.reader.markup.table import MacroTable
from closedform.reader.markup.typst import TypstScanner
from closedform.reader.source import Block, Formula, Language
from closedform.reader.syntax.macros import Macro
from closedform.reader.syntax.parse import parse

_SCANNERS: dict[Language, type[LatexScanner | MarkdownScanner | TypstScanner]] = {
    Language.LATEX: LatexScanner,
    Language.MARKDOWN: MarkdownScanner,
    Language.TYPST: TypstScanner,
}
# Unusual spaces, marks without width and a byte-order mark that an editor has left in.
_ODD_SPACE = re.compile(r"[\f\v\x1a\xa0\u2000-\u200b\u202f\u205f\u2060-\u2062\u3000\ufeff]")
# Italic letters, as pasted from a PDF; full-width letters and digits; micro, ohm and hyphens.
_VARIANT = re.compile(
    r"[\U0001d434-\U0001d454\U0001d456-\U0001d467\U0001d6e2-\U0001d714ℎ０-９Ａ-Ｚａ-ｚ\xb5\u2126‐‑]"
)


def scan(text: str, language: Language, macros: Mapping[str, Macro] | None = None) -> list[Block]:
    """`macros` are those of other files. Raises `LimitExceeded` if the file is too large."""
    return streamed(text, language, MacroTable(lambda asked: (macros or {}).get(asked[1]))).blocks


def skim(text: str, language: Language, macros: MacroTable) -> Stream:
    """Far cheaper than `scan`, since it leaves the formulas out."""
    return streamed(text, language, macros, outlines=True)


def streamed(text: str, language: Language, macros: MacroTable, outlines: bool = False) -> Stream:
    FILE_SIZE.check(len(text))
    stream = Stream(_plainly_spelled(text), language, macros, outlines)
    if language is not Language.PLAIN:
        _SCANNERS[language](stream).run()
    elif not outlines:
        whole = Span(0, len(text))
        stream.add(Formula(whole, whole, "", True, parse(stream.text, language, macros=macros)))
    stream.flush()
    return stream


def _plainly_spelled(text: str) -> str:
    """One character for one, so that every place stays."""
    text = _ODD_SPACE.sub(" ", text)
    return text if text.isascii() else _VARIANT.sub(_plain_character, text)


def _plain_character(variant: re.Match[str]) -> str:
    return "-" if variant[0] in "‐‑" else unicodedata.normalize("NFKC", variant[0])
