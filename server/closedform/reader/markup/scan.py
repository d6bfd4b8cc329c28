"""A file as blocks, in one pass. A formula that does not close is prose, and harms nothing around it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from closedform.core.limits import FILE_SIZE
from closedform.core.tree import Span
from closedform.reader.markup.latex import LatexScanner
from closedform.reader.markup.markdown import MarkdownScanner
from closedform.reader.markup.outline import Step
from closedform.reader.markup.stream import Follower, Stream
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


def scan(
    text: str, language: Language, macros: Mapping[str, Macro] | None = None, follow: Follower | None = None
) -> list[Block]:
    """`macros` are those of other files. Raises `LimitExceeded` if the file is too large."""
    FILE_SIZE.check(len(text))
    text = _plainly_spelled(text)
    if language is Language.PLAIN:
        whole = Span(0, len(text))
        return [Formula(whole, whole, "", True, parse(text, language, macros=macros))]
    stream = Stream(text, language, macros or {}, follow)
    _SCANNERS[language](stream).run()
    stream.flush()
    return stream.blocks


def skim(text: str, language: Language) -> Stream:
    """Far cheaper than `scan`, since it leaves the formulas out."""
    stream = Stream(_plainly_spelled(text), language, {}, outlines=True)
    _SCANNERS[language](stream).run()
    stream.flush()
    return stream


@lru_cache(maxsize=1024)
def outline(text: str, language: Language) -> tuple[Step, ...]:
    return tuple(skim(text, language).outline)


def _plainly_spelled(text: str) -> str:
    """One character for one, so that every place stays."""
    text = _ODD_SPACE.sub(" ", text)
    return text if text.isascii() else _VARIANT.sub(_plain_character, text)


def _plain_character(variant: re.Match[str]) -> str:
    return "-" if variant[0] in "‐‑" else unicodedata.normalize("NFKC", variant[0])
