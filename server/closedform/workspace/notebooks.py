"""The Markdown cells of a Jupyter notebook as one text, and the way back to the file."""

from __future__ import annotations

import json
import re
from bisect import bisect_right
from collections.abc import Iterator

from closedform.core.tree import Span
from closedform.reader.source import BETWEEN_CELLS
from closedform.workspace.files import UnreadableFile

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"(\s*:)?', re.DOTALL)
_PIECE = re.compile(r"\\r\\n|\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.|[^\\\"]+|\"")


class Notebook:
    def __init__(self, file_text: str) -> None:
        self.file_text = file_text
        self._starts: list[int] = []  # of each piece in `markdown`
        self._sources: list[Span] = []  # and in the file
        pieces: list[str] = []
        length = 0
        for piece, source in _pieces(file_text):
            self._starts.append(length)
            self._sources.append(source)
            pieces.append(piece)
            length += len(piece)
        self.markdown = "".join(pieces)
        self._starts.append(length)

    def in_file(self, span: Span) -> Span:
        if not self._sources:
            return Span(0, 0)
        if span.start == span.end:
            end = self._character(span.end - 1).end
            return Span(end, end)
        return Span(self._character(span.start).start, self._character(span.end - 1).end)

    def _character(self, offset: int) -> Span:
        index = max(0, min(bisect_right(self._starts, offset), len(self._sources)) - 1)
        source, (start, end) = self._sources[index], self._starts[index : index + 2]
        if source.end - source.start != end - start:  # an escape
            return source
        return Span(source.start + offset - start, source.start + offset - start + 1)


def _pieces(file_text: str) -> Iterator[tuple[str, Span]]:
    """Runs of plain characters, and single escapes."""
    for strings in _markdown_cells(file_text):
        for start in strings:
            for piece in _PIECE.finditer(file_text, start + 1):
                if piece[0] == '"':
                    break
                text = json.loads(f'"{piece[0]}"') if piece[0][0] == "\\" else piece[0]
                yield "\n" if text[0] == "\r" else text, Span(*piece.span())
        if strings:
            yield BETWEEN_CELLS, Span(piece.start(), piece.start())


def _markdown_cells(file_text: str) -> Iterator[list[int]]:
    """For each, where the strings of its source start."""
    try:
        cells = json.loads(file_text)["cells"]
        # Read again, with each string's place in its stead.
        places = json.loads(_STRING.sub(lambda s: s[0] if s[1] else f'"{s.start()}"', file_text))["cells"]
        for cell, placed in zip(cells, places, strict=True):
            if cell["cell_type"] == "markdown":
                strings = placed["source"] if isinstance(placed["source"], list) else [placed["source"]]
                yield [int(str.strip(string)) for string in strings]
    except json.JSONDecodeError as error:
        raise UnreadableFile(f"not valid JSON at line {error.lineno}: {error.msg.lower()}") from error
    except (KeyError, TypeError, RecursionError) as error:
        raise UnreadableFile("not a notebook of format 4") from error
