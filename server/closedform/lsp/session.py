"""The conversation with one editor, from `initialized` on."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Mapping
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from closedform.lsp import actions, commands, completion, hints, hover, navigation, typesetter
from closedform.lsp.convert import Dialect
from closedform.lsp.documents import Documents
from closedform.lsp.preferences import Preferences
from closedform.lsp.progress import Progress
from closedform.lsp.publisher import Publisher
from closedform.lsp.question import Question
from closedform.workspace.buffers import Buffer, Workspace
from closedform.workspace.settings import BadSetting, Settings
from closedform.workspace.snapshot import Snapshot

_HANDLERS: dict[str, Callable[[Question, Any], Awaitable[object]]] = {
    types.TEXT_DOCUMENT_HOVER: hover.hover,
    types.TEXT_DOCUMENT_CODE_ACTION: actions.actions,
    types.TEXT_DOCUMENT_COMPLETION: completion.completion,
    types.TEXT_DOCUMENT_INLAY_HINT: hints.hints,
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: navigation.outline,
    types.TEXT_DOCUMENT_DEFINITION: navigation.definition,
    "closedform.details": commands.details,
    "closedform.results": commands.results,
    "closedform.keepTrying": commands.keep_trying,
}
_WATCHING = types.Registration(
    "closedform-files",
    types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
    {
        "watchers": [
            {"globPattern": "**/*.{tex,sty,cls,typ,md,qmd,Rmd}"},
            {"globPattern": "**/closedform.toml"},
        ]
    },
)


class Session:
    def __init__(self, server: LanguageServer, options: object) -> None:
        self._server = server
        self._dialect = Dialect.of(server.client_capabilities, server.workspace.position_encoding)
        self._initial = self._with_values(Settings(), Preferences(), options)
        self._workspace = Workspace(self._initial[0], self._announce)
        self._publishers: dict[str, Publisher] = {}
        self._progress = Progress(server, lambda: sum(b.steps_left for b in self._workspace.buffers.values()))
        self.documents = Documents(self._workspace, self._dialect)
        self._adopt(self._initial[1])
        if self._dialect.watches_files:
            server.client_register_capability(types.RegistrationParams([_WATCHING]))

    async def answer(self, method: str, uri: str, params: object) -> object:
        found = self.documents.find(uri)
        if found is None:
            return None
        return await _HANDLERS[method](Question(*found, self._dialect, self._preferences), params)

    def close(self, uri: str) -> None:
        self.documents.close(uri)
        if publisher := self._publishers.pop(uri, None):
            publisher.retract()

    def configure(self, values: object) -> None:
        if not values:
            return
        before = self._preferences
        settings, preferences = self._with_values(*self._initial, values)
        self._adopt(preferences)
        self._workspace.configure(settings)
        if preferences.check != before.check:
            for buffer in self._workspace.buffers.values():
                buffer.read_again()
        if preferences.hints != before.hints and self._dialect.refreshes_hints:
            self._server.workspace_inlay_hint_refresh(None)

    def stop_work(self) -> None:
        for buffer in self._workspace.buffers.values():
            buffer.stop()

    def shut_down(self) -> None:
        self._progress.close()
        self._workspace.shut_down()

    def _adopt(self, preferences: Preferences) -> None:
        self._preferences = preferences
        self._workspace.checks_on_type = preferences.check == "onType"
        if preferences.typeset:
            typesetter.warm_up()

    def _announce(self, buffer: Buffer, snapshot: Snapshot) -> None:
        publisher = self._publishers.setdefault(buffer.uri, Publisher(self._server, self._dialect))
        publisher.publish(self.documents.by_uri[buffer.uri], snapshot, self._preferences.status)
        if self._dialect.progress and not self._preferences.status:
            self._progress.notice_work()

    def _with_values(
        self, settings: Settings, preferences: Preferences, values: object
    ) -> tuple[Settings, Preferences]:
        """Settings come bare or in a section `closedform`. A bad one is named, and the others apply."""
        section = values.get("closedform", values) if isinstance(values, Mapping) else None
        for name, value in section.items() if isinstance(section, Mapping) else ():
            try:
                settings, preferences = settings.updated({name: value}), preferences.updated({name: value})
            except BadSetting as error:
                message = f"closedform: the setting {error}"
                self._server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))
        return settings, preferences
