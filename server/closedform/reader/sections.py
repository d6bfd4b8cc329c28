"""Cuts a text into the sections that are read one at a time, and scans each by itself.

A section ends before a heading or an inclusion, or, if it is long, between two paragraphs. It never
ends inside something that the scanner takes as a whole, such as a code block with a `# comment` in it.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypeVar

from closedform.core.tree import Span
from closedform.reader.markup.outline import Outline
from closedform.reader.markup.scan import skim, streamed
from closedform.reader.markup.table import Inclusion, MacroTable
from closedform.reader.meaning.layout import ends_at_top_level
from closedform.reader.memo import Ask, Memo
from closedform.reader.model import Problem
from closedform.reader.source import Block, Directive, Formula, Language, Prose
from closedform.reader.syntax.macros import Macro

T = TypeVar("T")

_HEADINGS = {
    Language.LATEX: re.compile(
        r"\n(?=[ \t]*\\(?:chapter|(?:sub)*section|(?:sub)?paragraph)\*?(?:\[.{0,200}\])?\{)"
    ),
    Language.MARKDOWN: re.compile(r"\n(?=#{1,6} )"),
    Language.TYPST: re.compile(r"\n(?==+ )"),
}
# Two sentences without an equation or a subscript put a definition out of reach of what could add to it.
# An example or an exercise keeps its letters to itself, so the gap between two of them is as good.
_QUIET_PARAGRAPH = re.compile(
    r"\n\n(?=[^\W\d_a-z](?>[^=_]{0,500}?(?:[^\W\d]{2}\.\s|\$\.\s|。)){2})"
    r"|\\end\{ex[a-z]+\}\n\n(?=\\begin\{ex(?:ample|ercise))"
)
_ANY_PARAGRAPH = re.compile(r"\n\n(?=[^\W\d_a-z]|\\begin\{(?:the|lem|prop|cor|def|ex|prob))")
_SHORTEST, _LONGEST = 2_000, 12_000  # characters before a cut at a quiet paragraph, and at any paragraph


@dataclass(frozen=True, eq=False)
class Section:
    """A stretch of text. The spans of its `inclusions` count from its start."""

    text: str
    language: Language
    outline: Outline | None  # None if it defines and includes nothing
    inclusions: tuple[Inclusion, ...]
    is_unfinished: bool  # it ends inside a comment, a definition or the like
    is_at_top_level: bool  # it ends outside all environments and lists


@dataclass(frozen=True, eq=False)
class ScannedSection:
    text: str
    language: Language
    blocks: tuple[Block, ...]
    unclosed: tuple[Span, ...] = ()  # the openers that make code of all the rest

    def problems(self, start: int) -> list[Problem]:
        message = "this fence is never closed, so the text after it is taken for code and is not checked"
        return [Problem(span.shifted(start), "unclosed", message) for span in self.unclosed]

    @cached_property
    def prose(self) -> str:
        return " ".join(block.text for block in self.blocks if isinstance(block, Prose))

    @cached_property
    def last_formula(self) -> int:
        """Where the last formula starts, or -1."""
        return max((block.span.start for block in self.blocks if isinstance(block, Formula)), default=-1)

    @cached_property
    def directives(self) -> list[Directive]:
        return [block for block in self.blocks if isinstance(block, Directive)]


def cut(
    text: str, language: Language, macros: dict[str, Macro], memo: Memo[Section]
) -> Iterator[tuple[int, Section, bool]]:
    """Each section with its start, and with whether the next one goes on under the same heading."""
    if language is Language.PLAIN:
        yield 0, Section(text, language, None, (), False, True), False
        return
    headings = {found.end() for found in _HEADINGS[language].finditer(text)} | {len(text)}
    places = sorted(headings)
    start, least = 0, 1
    while start < len(text):
        end = places[min(bisect_left(places, least), len(places) - 1)]
        end = _paragraph_end(text, max(least, start + _SHORTEST), end - _SHORTEST // 2) or end
        section = memo.get(_skimmed, text[start:end], language, ask=macros.get)
        inclusions = {start + s.span.start for s in section.inclusions if s.has_text}
        at_heading = end in headings
        if any(least <= place for place in inclusions):
            places = sorted(inclusions.union(places))
        elif end == len(text) or (not section.is_unfinished and (at_heading or section.is_at_top_level)):
            yield start, section, not at_heading
            start, least = end, end + 1
        else:  # Each try is a quarter longer than the last, so that all tries together take linear time.
            least = end + 1 + (end - start) // 4 * (section.is_unfinished or end - start > _LONGEST)


def _paragraph_end(text: str, first: int, last: int) -> int | None:
    limit = min(first + _LONGEST, last)
    found = _QUIET_PARAGRAPH.search(text, first, limit)
    found = found or (_ANY_PARAGRAPH.search(text, first, last) if limit < last else None)
    return found.end() if found else None


def _skimmed(text: str, language: Language, macro_named: Ask) -> Section:
    macros = MacroTable(lambda asked: macro_named(asked[1]))
    stream = skim(text, language, macros)
    inclusions = tuple(leg.inclusion for leg in macros.legs if leg.inclusion)
    outline = Outline(text, language, macros.legs) if inclusions or macros.legs[0].changes else None
    is_unfinished = stream.is_unfinished or macros.has_local_macros
    return Section(text, language, outline, inclusions, is_unfinished, ends_at_top_level(stream.blocks, text))


def _scanned(section: Section, legs: int, lookup: Ask) -> ScannedSection:
    stream = streamed(section.text, section.language, MacroTable(lookup, legs))
    return ScannedSection(section.text, section.language, tuple(stream.blocks), tuple(stream.unclosed))


class SectionScanner:
    """Scans one version of a text after another. A section is scanned anew if its macros change."""

    def __init__(self) -> None:
        self._cuts = Memo[Section]()
        self._scans = Memo[ScannedSection]()

    def sections(
        self, text: str, language: Language, macros: dict[str, Macro], follow: Callable[[Inclusion], T]
    ) -> Iterator[tuple[int, ScannedSection, bool, list[tuple[int, T]]]]:
        """As `cut`, with what `follow` gives for each inclusion. That adds the other file's `macros`."""
        self._cuts.age()
        self._scans.age()
        for start, section, goes_on in cut(text, language, macros, self._cuts):
            starts = [] if section.outline else [macros]
            inclusions = section.outline.walk(macros, starts) if section.outline else ()
            followed = [(inclusion.span.start, follow(inclusion)) for inclusion in inclusions]
            found = self._scans.get(_scanned, section, len(starts), ask=partial(_meaning, starts))
            yield start, found, goes_on, followed


def _meaning(starts: list[dict[str, Macro]], asked: tuple[int, str]) -> Macro | None:
    return starts[asked[0]].get(asked[1])
