"""Offsets in a text as lines and columns, and back."""

from __future__ import annotations

import re
from bisect import bisect_right


class LineIndex:
    """Lines and columns count from 0, and columns count code points. Only `\\n` ends a line."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def locate(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._starts, offset) - 1
        return line, offset - self._starts[line]

    def start_of(self, line: int) -> int:
        return self._starts[line] if line < len(self._starts) else len(self._text)

    def text_of(self, line: int) -> str:
        return self._text[self.start_of(line) : self.start_of(line + 1)].removesuffix("\n")
