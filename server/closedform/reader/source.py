"""A file as a stream of prose, formulas and structure, whatever its markup language."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal

from closedform.core.tree import Node, Span, shifted

BETWEEN_CELLS = "\n\x1e\n\n"
"""Parts the cells of a notebook in its one text. The record separator counts as white space."""


class Language(StrEnum):
    LATEX = "latex"
    MARKDOWN = "markdown"
    TYPST = "typst"
    PLAIN = "plain"  # the whole text is mathematics, as on the command line


@dataclass(frozen=True, slots=True)
class Prose:
    """Running text with the markup taken out."""

    span: Span
    text: str


@dataclass(frozen=True, slots=True)
class Boundary:
    """Structure. `name` is an environment's name or a heading's title; `level` 1 is the outermost heading."""

    span: Span
    kind: Literal["heading", "begin", "end", "item", "paragraph"]
    name: str = ""
    level: int = 0


@dataclass(frozen=True, slots=True)
class Directive:
    """A `closedform:` comment. `text` is what follows the colon."""

    span: Span
    text: str


@dataclass(frozen=True, slots=True)
class Formula:
    """One stretch of mathematics. `span` includes its delimiters and `body` does not.

    `parts` are its independent pieces in the order written: relations, expressions, lists, `Text`
    and `Unreadable`. Rows that continue a chain or an expression are joined into one part.
    """

    span: Span
    body: Span
    delimiter: str  # as opened: `$`, `$$`, `\\(`, `\\[`, "```math", or an environment's name
    display: bool
    parts: tuple[Node, ...]
    is_argument: bool = False  # nothing can be inserted after it, as in Typst's code

    def shifted(self, by: int) -> Formula:
        parts = tuple(shifted(part, by) for part in self.parts)
        return replace(self, span=self.span.shifted(by), body=self.body.shifted(by), parts=parts)


Block = Prose | Boundary | Directive | Formula
