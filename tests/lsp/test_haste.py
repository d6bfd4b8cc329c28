"""Edits, closings and bad messages that arrive while the server is at work."""

import asyncio
import json

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio(loop_scope="module")

RULE = "Let $a_{n+1} = 2a_n + 1$ with $a_0 = 0$.\n"
WRONG = "We have $\\sin x = x - \\frac{x^3}{6} + \\frac{x^5}{102} + O(x^7)$.\n"
RIGHT = WRONG.replace("102", "120")
MUCH_WORK = "\n\n".join(f"Let $b_{{n+1}} = {c}b_n + n$ with $b_0 = 1$. So $b_1 = {c}$." for c in range(2, 60))


@pytest.fixture
def published(editor, monkeypatch):
    """Every set of diagnostics that the server sends for the file, with its version."""
    found, protocol = [], editor.client.protocol
    handle = protocol.handle_message

    def note(message):
        if getattr(message, "method", None) == types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS:
            found.extend([message.params] if message.params.uri == editor.uri else [])
        return handle(message)

    monkeypatch.setattr(protocol, "handle_message", note)
    return found


def send(editor, body):
    body = body if isinstance(body, bytes) else json.dumps({"jsonrpc": "2.0", **body}).encode()
    editor.client.protocol.writer.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))


async def test_under_fast_typing_each_warning_fits_the_version_that_it_names(editor, published):
    editor.open(WRONG)
    await editor.warnings(1)
    texts = {editor.version: editor.text}
    for step in range(1, 41):
        editor.change("\n" * step + (RIGHT if step % 3 == 0 else WRONG))
        texts[editor.version] = editor.text
        await asyncio.sleep((0, 0.005, 0.04, 0.09, 0.12)[step % 5])
    await editor.until(lambda: published[-1].version == editor.version and published[-1].diagnostics)
    assert [params.version for params in published] == sorted(params.version for params in published)
    for params in published:
        editor.text = texts[params.version]
        assert all("102" in editor.text_in(warning.range) for warning in params.diagnostics)


async def test_an_edit_that_overtakes_a_request_voids_the_answer_or_its_version(editor):
    editor.open(RULE.replace("2a_n", "17a_n"))
    asked_at = editor.version
    waiting = asyncio.ensure_future(editor.actions("a_{n+1}"))
    await asyncio.sleep(0)
    editor.change("\n" + RULE)
    for action in await waiting:
        [change] = action.edit.document_changes
        [edit] = change.edits
        is_of_old_text = change.text_document.version == asked_at
        assert is_of_old_text or ("17" not in edit.new_text and edit.range.start.line > 0)
    await editor.hover("2a_n", "2ⁿ − 1")


async def test_closing_a_file_during_work_ends_all_news_of_it(editor, published):
    editor.open(WRONG + MUCH_WORK)
    await editor.warnings(1)
    editor.change(WRONG + MUCH_WORK.replace("+ n", "+ n^2"))
    waiting = asyncio.ensure_future(editor.hover_now("59b_n"))
    await asyncio.sleep(0.02)
    editor.close()
    await waiting
    await editor.until(lambda: published[-1].version is None)
    await asyncio.sleep(0.3)
    assert published[-1].version is None and not published[-1].diagnostics
    editor.open(RULE)
    await editor.hover("2a_n", "2ⁿ − 1")


async def test_a_file_that_is_opened_again_gets_no_warning_of_its_old_text(editor, published):
    editor.open(WRONG.replace("102", "121"))
    editor.close()
    editor.open(RIGHT)
    await editor.hints(1)
    await editor.until(lambda: published)
    assert not any(params.diagnostics for params in published)


async def test_bad_requests_are_refused_and_bad_messages_passed_over(editor):
    editor.open(WRONG)
    file, nowhere = {"uri": editor.uri}, {"uri": "file:///never-opened.tex", "version": 2}
    for body in (
        b"\xff\xfe",
        b"[]",
        b"7",
        {},
        {"id": "never asked", "result": None},
        {"method": "$/cancelRequest", "params": {"id": "never asked"}},
        {"method": "textDocument/didOpen", "params": None},
        {
            "method": "textDocument/didChange",
            "params": {"textDocument": nowhere, "contentChanges": [{"text": ""}]},
        },
        {"method": "textDocument/didChange", "params": {"textDocument": file, "contentChanges": 3}},
        {"method": "textDocument/didClose", "params": {"textDocument": nowhere}},
        {"method": "workspace/didChangeConfiguration", "params": {"settings": [1]}},
    ):
        send(editor, body)
    for method, params in (
        ("closedform/nothing", {}),
        ("workspace/executeCommand", types.ExecuteCommandParams("closedform.nothing")),
        ("workspace/executeCommand", types.ExecuteCommandParams("closedform.details", [7])),
    ):
        with pytest.raises(JsonRpcException):
            await asyncio.wait_for(editor.client.protocol.send_request_async(method, params), 30)
    [warning] = await editor.warnings(1)
    assert "102" in editor.text_in(warning.range)
