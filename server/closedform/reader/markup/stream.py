"""The blocks of a file as a scanner finds them, and the macros defined so far."""

from __future__ import annotations

import re
from collections.abc import Mapping

from closedform.reader.markup.definitions import DEFINER, read_definition
from closedform.reader.source import Block, Boundary, Directive, Formula, Prose
from closedform.reader.syntax.cache import parse_cached
from closedform.reader.syntax.macros import Macro
from closedform.reader.tree import Span

MATH_ENVIRONMENTS = re.compile(
    r"(?:equation|align|alignat|xalignat|flalign|gather|multline|eqnarray|displaymath|math|dmath)\*?"
)
_DEFINER = re.compile(DEFINER)
_COLUMNS = re.compile(r"\s*\{\d+\}")
_DIRECTIVE = re.compile(r"[\s%]*closedform\s*:(.*)", re.DOTALL)


class Stream:
    def __init__(self, text: str, macros: Mapping[str, Macro]) -> None:
        self.text = text
        self.macros = dict(macros)
        self.blocks: list[Block] = []
        self._words: list[str] = []
        self._prose = Span(0, 0)

    def prose(self, start: int, end: int, words: str | None = None) -> None:
        """Add running text: the source from `start` to `end`, or the `words` it stands for."""
        if start < end:
            self._prose = Span(self._prose.start if self._words else start, end)
            self._words.append(self.text[start:end] if words is None else words)

    def add(self, block: Block) -> None:
        self.flush()
        repeated = isinstance(block, Boundary) and block.kind == "paragraph" and self._after_paragraph()
        if not repeated:
            self.blocks.append(block)

    def _after_paragraph(self) -> bool:
        return not self.blocks or (isinstance(last := self.blocks[-1], Boundary) and last.kind == "paragraph")

    def flush(self) -> None:
        words = "".join(self._words)
        self._words.clear()
        if words and not words.isspace():
            self.blocks.append(Prose(self._prose, words))

    def comment(self, span: Span, words: str) -> None:
        if directive := _DIRECTIVE.match(words):
            self.add(Directive(span, directive[1].strip()))

    def define(self, command: str, position: int) -> int:
        """Read the definition that follows `command` at `position`, and return its end."""
        defined, end = read_definition(command, self.text, position, self.macros)
        self.macros.update(defined)
        return end

    def formula(self, span: Span, body: Span, delimiter: str, source: str | None = None) -> None:
        """`source` is the body with any markup in it blanked out."""
        source = self.text[body.start : body.end] if source is None else source
        if "alignat" in delimiter and (columns := _COLUMNS.match(source)):
            source = " " * columns.end() + source[columns.end() :]
        if "\\" in source:
            source = self._without_definitions(source, body.start)
        parts = parse_cached(source, body.start, self.macros)
        self.add(Formula(span, body, delimiter, delimiter not in ("$", "$`", r"\(", "math"), parts))

    def _without_definitions(self, source: str, offset: int) -> str:
        position = 0
        while match := _DEFINER.search(source, position):
            position = min(self.define(match[0], offset + match.end()) - offset, len(source))
            source = source[: match.start()] + " " * (position - match.start()) + source[position:]
        return source
