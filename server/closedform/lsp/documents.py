"""Follows the client's files and notebooks as they are opened, edited and closed."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import PurePosixPath

from lsprotocol import types

from closedform.lsp.convert import Dialect
from closedform.lsp.sheets import OpenDocument, Sheet, joined
from closedform.reader.source import Language
from closedform.workspace.buffers import Workspace
from closedform.workspace.files import LANGUAGES, with_plain_newlines
from closedform.workspace.lines import LineIndex

# A suffix for each language id, since files are told apart by those.
_SUFFIXES = {
    **dict.fromkeys(("latex", "tex", "plaintex", "context", "rsweave", "jlweave", "pweave"), ".tex"),
    **dict.fromkeys(("markdown", "markdown_latex_combined", "pandoc", "quarto", "rmd"), ".md"),
    "typst": ".typ",
}


class Documents:
    def __init__(self, workspace: Workspace, dialect: Dialect) -> None:
        self._workspace = workspace
        self._dialect = dialect
        self.by_uri: dict[str, OpenDocument] = {}  # of a file or a notebook

    def find(self, uri: str) -> tuple[OpenDocument, Sheet] | None:
        places = ((document, sheet) for document in self.by_uri.values() for sheet in document.sheets)
        return next((place for place in places if place[1].uri == uri), None)

    def open(self, item: types.TextDocumentItem) -> None:
        suffixes = (_SUFFIXES.get(item.language_id, ""), PurePosixPath(item.uri).suffix.lower())
        if language := next((LANGUAGES[suffix] for suffix in suffixes if suffix in LANGUAGES), None):
            self._add(item.uri, language, [Sheet.of(item)])

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        if found := self.find(params.text_document.uri):
            self._edit(found[1], params.text_document.version, params.content_changes)
            found[0].changed()

    def save(self, uri: str) -> None:
        if document := self.by_uri.get(uri):
            document.buffer.save()
        self._workspace.refresh()

    def notice(self, changes: Iterable[types.FileEvent]) -> None:
        if any(change.uri not in self.by_uri for change in changes):
            self._workspace.refresh()

    def close(self, uri: str) -> None:
        self.by_uri.pop(uri, None)
        self._workspace.close(uri)

    def open_notebook(self, params: types.DidOpenNotebookDocumentParams) -> None:
        cells = [cell.document for cell in params.notebook_document.cells]
        sheets = _in_order(cells, _markdown(params.cell_text_documents))
        self._add(params.notebook_document.uri, Language.MARKDOWN, sheets).cells = cells

    def change_notebook(self, params: types.DidChangeNotebookDocumentParams) -> None:
        document, change = self.by_uri.get(params.notebook_document.uri), params.change.cells
        if document is None or change is None or not (change.structure or change.text_content):
            return
        if structure := change.structure:
            start, stop = structure.array.start, structure.array.start + structure.array.delete_count
            document.cells[start:stop] = [cell.document for cell in structure.array.cells or ()]
            sheets = [*document.sheets, *_markdown(structure.did_open or ())]
            document.sheets = _in_order(document.cells, sheets)
        for content in change.text_content or ():
            if found := self.find(content.document.uri):
                self._edit(found[1], content.document.version, content.changes)
        document.changed()

    def _add(self, uri: str, language: Language, sheets: list[Sheet]) -> OpenDocument:
        self.by_uri[uri] = OpenDocument(self._workspace.open(uri, language, joined(sheets)), sheets)
        return self.by_uri[uri]

    def _edit(
        self, sheet: Sheet, version: int, changes: Iterable[types.TextDocumentContentChangeEvent]
    ) -> None:
        """Changes to a cell come as ranges, although the server asks for whole texts."""
        sheet.version = version
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                lines = LineIndex(sheet.text)
                start, end = (
                    self._dialect.offset(lines, at) for at in (change.range.start, change.range.end)
                )
                sheet.text = sheet.text[:start] + with_plain_newlines(change.text) + sheet.text[end:]
            else:
                sheet.replace(change.text)


def _markdown(cells: Iterable[types.TextDocumentItem]) -> list[Sheet]:
    return [Sheet.of(cell) for cell in cells if cell.language_id == "markdown"]


def _in_order(uris: Iterable[str], sheets: Iterable[Sheet]) -> list[Sheet]:
    by_uri = {sheet.uri: sheet for sheet in sheets}
    return [by_uri[uri] for uri in uris if uri in by_uri]
