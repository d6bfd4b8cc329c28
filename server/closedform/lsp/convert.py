"""Between the product's plain data and the protocol's types."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from lsprotocol import types

from closedform.core.tree import Span
from closedform.lsp.sheets import Sheet
from closedform.workspace.lines import LineIndex
from closedform.workspace.snapshot import Snapshot

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Dialect:
    """What the client understands."""

    encoding: str
    markdown: bool
    versioned_edits: bool
    progress: bool
    refreshes_hints: bool
    watches_files: bool

    @staticmethod
    def of(client: types.ClientCapabilities, encoding: str | None) -> Dialect:
        hover = client.text_document.hover if client.text_document else None
        edits = client.workspace.workspace_edit if client.workspace else None
        hints = client.workspace.inlay_hint if client.workspace else None
        watching = client.workspace.did_change_watched_files if client.workspace else None
        return Dialect(
            encoding or types.PositionEncodingKind.Utf16,
            markdown=bool(hover and types.MarkupKind.Markdown in (hover.content_format or ())),
            # Neovim declares only resource operations, but those travel in versioned edits too.
            versioned_edits=bool(edits and (edits.document_changes or edits.resource_operations)),
            progress=bool(client.window and client.window.work_done_progress),
            refreshes_hints=bool(hints and hints.refresh_support),
            watches_files=bool(watching and watching.dynamic_registration),
        )

    def units(self, text: str) -> int:
        codec, width = _CODECS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // width

    def position(self, lines: LineIndex, offset: int) -> types.Position:
        line, column = lines.locate(offset)
        return types.Position(line, self.units(lines.text_of(line)[:column]))

    def offset(self, lines: LineIndex, position: types.Position) -> int:
        """A position past the end of its line, or inside a character, is moved back."""
        line = lines.text_of(position.line)
        fitting = bisect_right(range(len(line) + 1), position.character, key=lambda n: self.units(line[:n]))
        return lines.start_of(position.line) + fitting - 1


@dataclass(frozen=True)
class Converter:
    """For one version of one document. Offsets count in its whole text, and positions in one sheet."""

    dialect: Dialect
    sheets: Sequence[Sheet]
    snapshot: Snapshot

    @property
    def lines(self) -> LineIndex:
        return self.snapshot.lines

    def sheet_at(self, offset: int) -> Sheet:
        line = self.lines.locate(offset)[0]
        return self.sheets[bisect_right(self.sheets, line, key=lambda sheet: sheet.first_line) - 1]

    def offset(self, sheet: Sheet, position: types.Position) -> int:
        line = sheet.first_line + position.line
        return min(
            self.dialect.offset(self.lines, types.Position(line, position.character)), self._end(sheet)
        )

    def span(self, sheet: Sheet, extent: types.Range) -> Span:
        return Span(self.offset(sheet, extent.start), self.offset(sheet, extent.end))

    def position(self, offset: int) -> types.Position:
        whole = self.dialect.position(self.lines, offset)
        return types.Position(whole.line - self.sheet_at(offset).first_line, whole.character)

    def range(self, span: Span) -> types.Range:
        """Cut off at the end of the sheet in which it starts."""
        end = self._end(self.sheet_at(span.start))
        return types.Range(self.position(min(span.start, end)), self.position(min(span.end, end)))

    def location(self, span: Span) -> types.Location:
        """It may lie in another file of the project."""
        path, lines, (start, end) = self.snapshot.place(span)
        if path is None:
            return types.Location(self.sheet_at(span.start).uri, self.range(span))
        extent = types.Range(self.dialect.position(lines, start), self.dialect.position(lines, end))
        return types.Location(path.as_uri(), extent)

    def edit(self, span: Span, new_text: str) -> types.WorkspaceEdit:
        sheet = self.sheet_at(span.start)
        edit = types.TextEdit(self.range(span), new_text.replace("\n", sheet.newline))
        if not self.dialect.versioned_edits:
            return types.WorkspaceEdit(changes={sheet.uri: [edit]})
        document = types.OptionalVersionedTextDocumentIdentifier(sheet.uri, sheet.version)
        return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(document, [edit])])

    def _end(self, sheet: Sheet) -> int:
        return self.lines.start_of(sheet.first_line) + len(sheet.text)
