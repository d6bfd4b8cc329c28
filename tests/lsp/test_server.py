import subprocess
import sys

import pytest
from lsprotocol import types

in_server_loop = pytest.mark.asyncio(loop_scope="module")

# Wide characters and a form feed stand before each formula, so that a miscounted position shows.
DEFINITION = "\f\n𝔸 é: let $a_{n+1} = 2a_n + 1$ with $a_0 = 0$.\n"
EXPANSION = "\f\n𝔸 é: we have $\\sin x = x - \\frac{x^3}{6} + \\frac{x^5}{102} + O(x^7)$.\n"


@in_server_loop
@pytest.mark.parametrize("language", ["latex", "tex", "plaintex", "markdown"])
async def test_hover_on_a_definition(editor, language):
    editor.open(DEFINITION, language)
    hover = await editor.hover("2a_n", "2ⁿ − 1")
    assert editor.text_in(hover.range) in "a_{n+1} = 2a_n + 1"


@in_server_loop
async def test_hover_on_an_initial_value_and_on_a_later_use(editor):
    editor.open(DEFINITION + "\n𝔸 The number $a_{7}$ is prime.\n")
    await editor.hover("0$", "2ⁿ − 1")
    hover = await editor.hover("a_{7}", "2ⁿ − 1")
    assert editor.text_in(hover.range) == "a_{7}"
    assert await editor.hover_now("prime") is None


@in_server_loop
async def test_a_warning_and_its_quick_fix(editor):
    editor.open(EXPANSION)
    [warning] = await editor.warnings(1)
    assert warning.code == "false-claim"
    assert editor.text_in(warning.range) in ("102", "\\frac{x^5}{102}")
    [fix, _] = await editor.actions("102", only=["quickfix"])
    editor.apply(fix)
    assert editor.text == EXPANSION.replace("102", "120")
    await editor.warnings(0)


@in_server_loop
async def test_an_insertion_is_put_in_doubt_by_a_change_to_the_definition(editor):
    editor.open(DEFINITION.replace("\n", "\r\n"))
    await editor.hover("2a_n", "2ⁿ − 1")
    [insertion] = [action for action in await editor.actions("2a_n") if action.title == "Insert closed form"]
    editor.apply(insertion)
    assert "2^n-1" in editor.text.translate(dict.fromkeys(map(ord, "{} ")))
    assert "\n" not in editor.text.replace("\r\n", "")
    editor.change(editor.text.replace("2a_n + 1", "3a_n + 1"))
    [warning] = await editor.warnings(1)
    [related] = warning.related_information
    assert editor.text_in(related.location.range) == "a_{n+1} = 3a_n + 1"


@in_server_loop
async def test_a_fix_asked_for_right_after_typing_fits_the_new_text(editor):
    editor.open(EXPANSION)
    await editor.warnings(1)
    for count in range(1, 30):
        editor.change("𝔸\n" * count + EXPANSION)
    [fix, _] = await editor.actions("102", only=["quickfix"])
    editor.apply(fix)
    assert editor.text == "𝔸\n" * 29 + EXPANSION.replace("102", "120")


@in_server_loop
async def test_closing_a_file_clears_its_warnings(editor):
    editor.open(EXPANSION)
    await editor.warnings(1)
    editor.close()
    await editor.warnings(0)
    assert await editor.hover_now("sin") is None


@in_server_loop
async def test_a_position_outside_the_text_and_an_unknown_language_get_no_answer(editor):
    editor.open(DEFINITION, "python")
    assert await editor.hover_now("2a_n") is None
    editor.open(DEFINITION)
    await editor.hover("2a_n", "2ⁿ − 1")
    request = types.HoverParams(editor.identifier, types.Position(99, 99))
    assert await editor.client.text_document_hover_async(request) is None


@in_server_loop
async def test_settings_apply_without_a_restart_and_a_bad_one_is_named(editor):
    editor.open(DEFINITION)
    await editor.hover("2a_n", "31, 63")
    editor.configure(terms=4)
    assert "31, 63" not in (await editor.hover("2a_n", "3, 7")).contents.value
    editor.configure(terms="many")
    await editor.hover("2a_n", "31, 63")
    assert "'terms' must be a whole number" in editor.client.messages[-1].message


@pytest.mark.parametrize(
    ("modules", "unwanted"),
    [
        ("closedform.lsp.server", ["closedform.reader", "closedform.render"]),
        ("closedform.lsp.session", ["sympy", "flint", "mpmath", "ziamath", "closedform.analysis.engine"]),
        ("closedform.cli.analyze, closedform.cli.check, closedform.cli.solve", ["pygls", "sympy", "flint"]),
    ],
)
def test_fronts_load_nothing_heavy(modules, unwanted):
    program = f"import sys, closedform.cli.main, {modules}; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert not set(unwanted) & set(loaded.split())


@in_server_loop
async def test_a_malformed_request_leaves_the_server_well(editor):
    body = b'{"jsonrpc": "2.0", "method": "textDocument/didChange", "params": {"textDocument": 7}}'
    for garbage in (body, body[:20]):
        editor.client.protocol.writer.write(b"Content-Length: %d\r\n\r\n%s" % (len(garbage), garbage))
    editor.open(EXPANSION)
    assert len(await editor.warnings(1)) == 1
