"""`closedform serve`: the protocol's methods, on standard input and output.

Nothing of the reader or the workers is loaded until `initialize` has been answered.
"""

from __future__ import annotations

import gc
import os
from collections.abc import Awaitable, Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, BinaryIO

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from closedform import __version__

if TYPE_CHECKING:
    from closedform.lsp.session import Session

_REQUESTS = {
    types.TEXT_DOCUMENT_HOVER: None,
    types.TEXT_DOCUMENT_CODE_ACTION: types.CodeActionOptions(
        [types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite]
    ),
    types.TEXT_DOCUMENT_COMPLETION: types.CompletionOptions(trigger_characters=["=", " "]),
    types.TEXT_DOCUMENT_INLAY_HINT: None,
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: types.DocumentSymbolOptions(label="closedform"),
    types.TEXT_DOCUMENT_DEFINITION: None,
}
_PLACE_COMMANDS = ("closedform.details", "closedform.results", "closedform.keepTrying")
_NOTEBOOKS = types.NotebookDocumentSyncOptions(
    [types.NotebookDocumentFilterWithCells([types.NotebookCellLanguage("markdown")])], save=True
)

# pygls passes the server to a handler whose first parameter is called `ls`.
_NOTIFICATIONS: dict[str, Callable[[Server, Any], object]] = {
    types.INITIALIZED: lambda ls, _: ls.session,  # starts the workers
    types.TEXT_DOCUMENT_DID_OPEN: lambda ls, p: ls.session.documents.open(p.text_document),
    types.TEXT_DOCUMENT_DID_CHANGE: lambda ls, p: ls.session.documents.change(p),
    types.TEXT_DOCUMENT_DID_SAVE: lambda ls, p: ls.session.documents.save(p.text_document.uri),
    types.TEXT_DOCUMENT_DID_CLOSE: lambda ls, p: ls.session.close(p.text_document.uri),
    types.NOTEBOOK_DOCUMENT_DID_OPEN: lambda ls, p: ls.session.documents.open_notebook(p),
    types.NOTEBOOK_DOCUMENT_DID_CHANGE: lambda ls, p: ls.session.documents.change_notebook(p),
    types.NOTEBOOK_DOCUMENT_DID_SAVE: lambda ls, p: ls.session.documents.save(p.notebook_document.uri),
    types.NOTEBOOK_DOCUMENT_DID_CLOSE: lambda ls, p: ls.session.close(p.notebook_document.uri),
    types.WORKSPACE_DID_CHANGE_CONFIGURATION: lambda ls, p: ls.session.configure(p.settings),
    types.WORKSPACE_DID_CHANGE_WATCHED_FILES: lambda ls, p: ls.session.documents.notice(p.changes),
    types.WINDOW_WORK_DONE_PROGRESS_CANCEL: lambda ls, _: ls.session.stop_work(),
}


class Server(LanguageServer):
    def __init__(self) -> None:
        super().__init__(
            "closedform",
            __version__,
            # Whole texts: pygls would apply a partial change to the wrong line after a form feed.
            text_document_sync_kind=types.TextDocumentSyncKind.Full,
            notebook_document_sync=_NOTEBOOKS,
        )
        self.options: object = None
        self.was_shut_down = False
        self.feature(types.INITIALIZE)(_initialize)
        self.feature(types.SHUTDOWN)(_shutdown)
        for method, handler in _NOTIFICATIONS.items():
            self.feature(method)(handler)
        for method, options in _REQUESTS.items():
            self.feature(method, options)(_request(method))
        for name in _PLACE_COMMANDS:
            self.command(name)(_place_command(name))
        self.command("closedform.stop")(_stop)

    @cached_property
    def session(self) -> Session:
        from closedform.lsp.session import Session

        gc.freeze()  # spares each full collection a walk through all the protocol's classes
        return Session(self, self.options)

    def end_session(self) -> None:
        if "session" in vars(self):
            self.session.shut_down()


def serve() -> int:
    server = Server()
    try:
        server.start_io(*_private_streams())
    finally:
        server.end_session()
    return 0 if server.was_shut_down else 1


def _private_streams() -> tuple[BinaryIO, BinaryIO]:
    """Move the protocol off the standard streams, where any library or child process could disturb it."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return incoming, outgoing


def _initialize(ls: Server, params: types.InitializeParams) -> None:
    ls.options = params.initialization_options


def _shutdown(ls: Server, _: None) -> None:
    ls.was_shut_down = True
    ls.end_session()


def _stop(ls: Server) -> None:
    ls.session.stop_work()


def _request(method: str) -> Callable[[Server, Any], Awaitable[object]]:
    async def answer(ls: Server, params: Any) -> object:
        return await ls.session.answer(method, params.text_document.uri, params)

    return answer


def _place_command(name: str) -> Callable[[Server, types.Location], Awaitable[object]]:
    async def execute(ls: Server, place: types.Location) -> object:
        return await ls.session.answer(name, place.uri, place)

    return execute
