"""What the handler of a request is given: the text that it is about, and the client's wishes."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass

from closedform.lsp.convert import Converter, Dialect
from closedform.lsp.preferences import Preferences
from closedform.lsp.sheets import OpenDocument, Sheet
from closedform.workspace.buffers import Buffer
from closedform.workspace.snapshot import Snapshot


@dataclass(frozen=True)
class Question:
    document: OpenDocument
    sheet: Sheet
    dialect: Dialect
    preferences: Preferences

    @property
    def buffer(self) -> Buffer:
        return self.document.buffer

    def converter(self, snapshot: Snapshot) -> Converter:
        return Converter(self.dialect, self.document.sheets, snapshot)


def after(seconds: float) -> float:
    """A time on the event loop's clock."""
    return asyncio.get_running_loop().time() + seconds
