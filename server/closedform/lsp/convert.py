"""Between the product's plain data and the protocol's types."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass

from lsprotocol import types

from closedform.reader.tree import Span
from closedform.workspace.buffers import Buffer
from closedform.workspace.lines import LineIndex

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Dialect:
    """What the client understands."""

    encoding: str
    markdown: bool
    versioned_edits: bool

    @staticmethod
    def of(client: types.ClientCapabilities, encoding: str | None) -> Dialect:
        hover = client.text_document.hover if client.text_document else None
        edits = client.workspace.workspace_edit if client.workspace else None
        return Dialect(
            encoding or types.PositionEncodingKind.Utf16,
            markdown=bool(hover and types.MarkupKind.Markdown in (hover.content_format or ())),
            # Neovim declares only resource operations, but those travel in versioned edits too.
            versioned_edits=bool(edits and (edits.document_changes or edits.resource_operations)),
        )


@dataclass(frozen=True)
class Converter:
    """For one version of one buffer."""

    dialect: Dialect
    buffer: Buffer
    lines: LineIndex

    def offset(self, position: types.Position) -> int:
        """A position past the end of its line, or inside a character, is moved back."""
        line = self.lines.text_of(position.line)
        fitting = bisect_right(range(len(line) + 1), position.character, key=lambda n: self._units(line[:n]))
        return self.lines.start_of(position.line) + fitting - 1

    def span(self, extent: types.Range) -> Span:
        return Span(self.offset(extent.start), self.offset(extent.end))

    def position(self, offset: int) -> types.Position:
        line, column = self.lines.locate(offset)
        return types.Position(line, self._units(self.lines.text_of(line)[:column]))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def location(self, span: Span) -> types.Location:
        return types.Location(self.buffer.uri, self.range(span))

    def edit(self, span: Span, new_text: str) -> types.WorkspaceEdit:
        edit = types.TextEdit(self.range(span), new_text.replace("\n", self.buffer.newline))
        if not self.dialect.versioned_edits:
            return types.WorkspaceEdit(changes={self.buffer.uri: [edit]})
        document = types.OptionalVersionedTextDocumentIdentifier(self.buffer.uri, self.buffer.version)
        return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(document, [edit])])

    def _units(self, text: str) -> int:
        codec, width = _CODECS[self.dialect.encoding]
        return len(text.encode(codec, "surrogatepass")) // width
