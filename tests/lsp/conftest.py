import asyncio
import itertools
import sys

import pytest
import pytest_asyncio
import pytest_lsp
from lsprotocol import types

PATIENCE = 60  # only ever used up by a failing test
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2)}
SERVER = pytest_lsp.ClientServerConfig(
    server_command=[sys.executable, "-m", "closedform", "serve", "--stdio"]
)
NUMBERS = itertools.count()


class Editor:
    """One open file in a client. It counts columns by itself, as a check on the server."""

    def __init__(self, client, encoding):
        self.client = client
        self.codec, self.width = CODECS[encoding]
        self.uri = f"file:///paper{next(NUMBERS)}"

    def open(self, text, language="latex"):
        self.text, self.version = text, 1
        item = types.TextDocumentItem(self.uri, language, self.version, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def change(self, text):
        self.text, self.version = text, self.version + 1
        document = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.identifier))

    @property
    def identifier(self):
        return types.TextDocumentIdentifier(self.uri)

    def position(self, snippet):
        before = self.text[: self.text.index(snippet)].split("\n")
        return types.Position(len(before) - 1, len(before[-1].encode(self.codec)) // self.width)

    def offset(self, position):
        lines = self.text.split("\n")
        head = lines[position.line].encode(self.codec)[: position.character * self.width].decode(self.codec)
        return sum(len(line) + 1 for line in lines[: position.line]) + len(head)

    def text_in(self, extent):
        return self.text[self.offset(extent.start) : self.offset(extent.end)]

    async def warnings(self, count):
        """Wait until there are so many."""
        async with asyncio.timeout(PATIENCE):
            while True:
                found = self.client.diagnostics.get(self.uri)
                warnings = [d for d in found or () if d.severity == types.DiagnosticSeverity.Warning]
                if found is not None and len(warnings) == count:
                    return warnings
                await asyncio.sleep(0.02)

    async def hover_now(self, snippet):
        return await self.client.text_document_hover_async(
            types.HoverParams(self.identifier, self.position(snippet))
        )

    async def hover(self, snippet, awaited):
        """Hover again, as a user would, until the awaited text shows."""
        async with asyncio.timeout(PATIENCE):
            while awaited not in (hover := await self.hover_now(snippet)).contents.value:
                await asyncio.sleep(0.1)
        return hover

    async def actions(self, snippet, only=None):
        place = self.position(snippet)
        context = types.CodeActionContext([], only)
        request = types.CodeActionParams(self.identifier, types.Range(place, place), context)
        return await self.client.text_document_code_action_async(request)

    async def hints(self, count):
        whole = types.Range(types.Position(0, 0), types.Position(999, 0))
        request = types.InlayHintParams(self.identifier, whole)
        async with asyncio.timeout(PATIENCE):
            while len(found := await self.client.text_document_inlay_hint_async(request)) != count:
                await asyncio.sleep(0.05)
        return found

    async def completions(self, snippet):
        request = types.CompletionParams(self.identifier, self.position(snippet))
        async with asyncio.timeout(PATIENCE):
            while (
                found := await self.client.text_document_completion_async(request)
            ) and found.is_incomplete:
                pass
        return [item.text_edit.new_text for item in found.items] if found else []

    async def execute(self, command, start=None, end=None):
        extent = start and types.Range(self.position(start), self.position(end or start))
        arguments = [types.Location(self.uri, extent)] if start else []
        return await self.client.workspace_execute_command_async(
            types.ExecuteCommandParams(command, arguments)
        )

    def configure(self, **values):
        """Whatever is not given goes back to its default."""
        change = types.DidChangeConfigurationParams({"closedform": values})
        self.client.workspace_did_change_configuration(change)

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                await asyncio.sleep(0.02)

    def apply(self, action):
        [change] = action.edit.document_changes
        assert change.text_document.version == self.version
        [edit] = change.edits
        start, end = self.offset(edit.range.start), self.offset(edit.range.end)
        self.change(self.text[:start] + edit.new_text + self.text[end:])


@pytest_asyncio.fixture(
    scope="module",
    loop_scope="module",
    params=[("neovim", "utf-8"), ("visual-studio-code", "utf-16")],
    ids=lambda param: param[1],
)
async def connection(request):
    name, encoding = request.param
    client = await SERVER.start()
    client.statuses = []
    client.feature("closedform/status")(lambda status: client.statuses.append(status))
    result = await client.initialize_session(types.InitializeParams(pytest_lsp.client_capabilities(name)))
    assert result.capabilities.position_encoding == encoding
    yield client, encoding
    await client.shutdown_session()
    await client.stop()


@pytest.fixture
def editor(connection):
    editor = Editor(*connection)
    yield editor
    editor.close()
    editor.configure()
