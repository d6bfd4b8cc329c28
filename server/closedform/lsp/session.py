"""The conversation with one editor, from `initialized` on."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import PurePosixPath

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from closedform.lsp.actions import actions
from closedform.lsp.convert import Converter, Dialect
from closedform.lsp.diagnostics import diagnostics
from closedform.lsp.hover import hover
from closedform.reader.source import Language
from closedform.workspace.buffers import Buffer, Workspace
from closedform.workspace.files import LANGUAGES
from closedform.workspace.settings import BadSetting, Settings
from closedform.workspace.snapshot import Snapshot

_LANGUAGE_IDS = {
    "latex": Language.LATEX,
    "tex": Language.LATEX,
    "plaintex": Language.LATEX,
    "markdown": Language.MARKDOWN,
}


class Session:
    def __init__(self, server: LanguageServer, options: object) -> None:
        self._server = server
        self._dialect = Dialect.of(server.client_capabilities, server.workspace.position_encoding)
        self._initial = self._with_values(Settings(), options)
        self._workspace = Workspace(self._initial, self._publish)
        self._published: dict[str, types.PublishDiagnosticsParams] = {}

    def open(self, document: types.TextDocumentItem) -> None:
        suffix = PurePosixPath(document.uri).suffix.lower()
        if language := _LANGUAGE_IDS.get(document.language_id) or LANGUAGES.get(suffix):
            self._workspace.open(document.uri, language, document.text, document.version)

    def change(self, params: types.DidChangeTextDocumentParams) -> None:
        buffer = self._workspace.buffers.get(params.text_document.uri)
        if buffer is not None and params.content_changes:
            buffer.change(params.content_changes[-1].text, params.text_document.version)

    def close(self, uri: str) -> None:
        self._workspace.close(uri)
        if self._published.pop(uri, None):
            self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def configure(self, values: object) -> None:
        if values:
            self._workspace.configure(self._with_values(self._initial, values))

    async def hover(self, params: types.HoverParams) -> types.Hover | None:
        buffer = self._workspace.buffers.get(params.text_document.uri)
        return await hover(buffer, self._dialect, params.position) if buffer else None

    async def actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        buffer = self._workspace.buffers.get(params.text_document.uri)
        return await actions(buffer, self._dialect, params) if buffer else []

    def shut_down(self) -> None:
        self._workspace.shut_down()

    def _publish(self, buffer: Buffer, snapshot: Snapshot) -> None:
        found = diagnostics(snapshot, Converter(self._dialect, buffer, snapshot.lines))
        params = types.PublishDiagnosticsParams(buffer.uri, found, buffer.version)
        if params != self._published.get(buffer.uri):
            self._published[buffer.uri] = params
            self._server.text_document_publish_diagnostics(params)

    def _with_values(self, settings: Settings, values: object) -> Settings:
        """Settings come bare or in a section `closedform`."""
        section = values.get("closedform", values) if isinstance(values, Mapping) else None
        try:
            return settings.updated(section) if isinstance(section, Mapping) else settings
        except BadSetting as error:
            message = f"closedform: the setting {error}"
            self._server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))
            return settings
