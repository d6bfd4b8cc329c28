"""Cuts a text into the sections that are read one at a time, and scans each by itself.

A section ends before a heading or an inclusion, or, if it is long, between two paragraphs. It never
ends inside something that the scanner takes as a whole, such as a code block with a `# comment` in it.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from closedform.reader.markup.definitions import environment_key
from closedform.reader.markup.outline import Inclusion, Step
from closedform.reader.markup.scan import scan, skim
from closedform.reader.meaning.layout import ends_at_top_level
from closedform.reader.memo import Ask, Memo
from closedform.reader.source import Block, Directive, Formula, Language, Prose
from closedform.reader.syntax.cache import macro_names
from closedform.reader.syntax.macros import Macro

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
_ENVIRONMENT = re.compile(r"\\begin\s*\{([^{}\n\\]{1,60})\}")

Additions = tuple[tuple[Inclusion, tuple[tuple[str, Macro], ...]], ...]
"""The macros that each of a section's inclusions adds."""


@dataclass(frozen=True, eq=False)
class Section:
    """A stretch of text. The spans of its `steps` count from its start."""

    text: str
    language: Language
    steps: tuple[Step, ...]
    is_unfinished: bool  # it ends inside a comment, a definition or the like
    is_at_top_level: bool  # it ends outside all environments and lists


@dataclass(frozen=True, eq=False)
class ScannedSection:
    text: str
    language: Language
    blocks: tuple[Block, ...]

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


def cut(text: str, language: Language, memo: Memo[Section]) -> Iterator[tuple[int, Section, bool]]:
    """Each section with its start, and with whether the next one goes on under the same heading."""
    if language is Language.PLAIN:
        yield 0, Section(text, language, (), False, True), False
        return
    headings = {found.end() for found in _HEADINGS[language].finditer(text)} | {len(text)}
    places = sorted(headings)
    start, least = 0, 1
    while start < len(text):
        end = places[min(bisect_left(places, least), len(places) - 1)]
        end = _paragraph_end(text, max(least, start + _SHORTEST), end - _SHORTEST // 2) or end
        section = memo.get(_skimmed, text[start:end], language)
        inclusions = {start + s.span.start for s in section.steps if isinstance(s, Inclusion) and s.has_text}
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


def _skimmed(text: str, language: Language) -> Section:
    stream = skim(text, language)
    is_unfinished = stream.is_unfinished or stream.has_local_macros
    return Section(
        text, language, tuple(stream.outline), is_unfinished, ends_at_top_level(stream.blocks, text)
    )


def scanned(section: Section, additions: Additions, macro_named: Ask) -> ScannedSection:
    """The section's blocks. Of the macros in force, it asks only for those that its text can reach."""
    text, language, added = section.text, section.language, dict(additions)
    bodies = (f"{macro.body} {macro.default}" for macros in added.values() for _, macro in macros)
    pending = {*macro_names(text, language), *map(environment_key, _ENVIRONMENT.findall(text))}
    pending.update(macro_names(" ".join(bodies), Language.LATEX))
    macros: dict[str, Macro] = {}
    while pending:
        if macro := macro_named(name := pending.pop()):
            macros[name] = macro
            pending |= set(macro_names(f"{macro.body} {macro.default}", Language.LATEX)) - macros.keys()
    blocks = scan(text, language, macros, lambda inclusion, known: known.update(added.get(inclusion, ())))
    return ScannedSection(text, language, tuple(blocks))
