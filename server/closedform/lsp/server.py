"""`closedform serve`: the protocol's methods, on standard input and output.

Nothing of the reader or the workers is loaded until `initialize` has been answered.
"""

from __future__ import annotations

import gc
import os
from functools import cached_property
from typing import TYPE_CHECKING, BinaryIO

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from closedform import __version__

if TYPE_CHECKING:
    from closedform.lsp.session import Session

_ACTION_KINDS = [types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite]


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts: pygls would apply a partial change to the wrong line after a form feed.
        super().__init__("closedform", __version__, text_document_sync_kind=types.TextDocumentSyncKind.Full)
        self.options: object = None
        self.was_shut_down = False
        self.feature(types.INITIALIZE)(_initialize)
        self.feature(types.INITIALIZED)(_initialized)
        self.feature(types.SHUTDOWN)(_shutdown)
        self.feature(types.TEXT_DOCUMENT_DID_OPEN)(_did_open)
        self.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_did_change)
        self.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_did_close)
        self.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)(_did_change_configuration)
        self.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
        self.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(_ACTION_KINDS))(_code_action)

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


# pygls passes the server to a handler whose first parameter is called `ls`.


def _initialize(ls: Server, params: types.InitializeParams) -> None:
    ls.options = params.initialization_options


def _initialized(ls: Server, _: types.InitializedParams) -> None:
    ls.session  # noqa: B018  (starts the workers)


def _shutdown(ls: Server, _: None) -> None:
    ls.was_shut_down = True
    ls.end_session()


def _did_open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    ls.session.open(params.text_document)


def _did_change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    ls.session.change(params)


def _did_close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.session.close(params.text_document.uri)


def _did_change_configuration(ls: Server, params: types.DidChangeConfigurationParams) -> None:
    ls.session.configure(params.settings)


async def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    return await ls.session.hover(params)


async def _code_action(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    return await ls.session.actions(params)
