"""The texts that a client has open. A file is one sheet, and a notebook has one for each Markdown cell."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from lsprotocol import types

from closedform.reader.source import BETWEEN_CELLS
from closedform.workspace.buffers import Buffer
from closedform.workspace.files import with_plain_newlines


@dataclass(eq=False)
class Sheet:
    uri: str
    version: int
    text: str = ""  # with plain newlines
    newline: str = "\n"
    first_line: int = 0  # in the text of the whole document

    @staticmethod
    def of(item: types.TextDocumentItem) -> Sheet:
        sheet = Sheet(item.uri, item.version)
        sheet.replace(item.text)
        return sheet

    @property
    def last_line(self) -> int:
        return self.first_line + self.text.count("\n")

    def replace(self, text: str) -> None:
        self.text = with_plain_newlines(text)
        self.newline = "\r\n" if "\r\n" in text else "\n"


@dataclass(eq=False)
class OpenDocument:
    """Sheets that are read as one text, so that a cell can use what an earlier one defines."""

    buffer: Buffer
    sheets: list[Sheet]
    cells: list[str] = field(default_factory=list)  # of a notebook: the URIs of all its cells, in order

    def changed(self) -> None:
        self.buffer.change(joined(self.sheets))


def joined(sheets: Iterable[Sheet]) -> str:
    """The text of the whole document. Each sheet learns where it starts in it."""
    line, texts = 0, []
    for sheet in sheets:
        sheet.first_line = line
        line = sheet.last_line + BETWEEN_CELLS.count("\n")
        texts.append(sheet.text)
    return BETWEEN_CELLS.join(texts)
