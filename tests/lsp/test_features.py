import asyncio

import pytest
from lsprotocol import types

pytestmark = pytest.mark.asyncio(loop_scope="module")

RULE = "𝔸 é: let $a_{n+1} = 2a_n + 1$ with $a_0 = 0$.\n\n"
TYPO = "𝔸 é: we have $\\sin x = x - \\frac{x^3}{6} + \\frac{x^5}{102} + O(x^7)$.\n"
PROVED = "𝔸 We have $(x+1)^2 = x^2 + 2x + 1$.\n\n"
CHECKED = "We have $\\sum_{k=1}^{n} \\gcd(k, n) \\ge 2n - 1$ for all $n \\ge 1$.\n\n"
SLOW = "Let $f(x) = \\tan(\\sqrt{2} x + \\sin(b x + \\tan(c x + \\sin(p x))))$.\n"


async def test_hints_tell_proved_from_checked_and_can_be_switched_off(editor):
    editor.open(PROVED + CHECKED + TYPO)
    await editor.warnings(1)
    while (hints := await editor.hints(2))[0].label[0] != "✓":
        await asyncio.sleep(0.05)
    assert hints[1].label == "(✓)"
    assert hints[0].position == editor.position("$.")
    editor.configure(hints=False)
    await editor.hints(0)


async def test_the_status_counts_claims(editor):
    editor.configure(status=True)
    editor.open(PROVED + CHECKED + TYPO)
    settled = (editor.uri, False, 1, 1, 1, 0, 0)
    await editor.until(lambda: settled in map(tuple, editor.client.statuses))


@pytest.mark.parametrize(
    ("text", "offered"),
    [
        (RULE + "Then $a_n = ‸$.", "2^n - 1"),
        (RULE + "Then \\begin{align} a_m &=‸ \\end{align}", " 2^m - 1"),
        (RULE + "Then $a_n=‸", "2^n - 1"),
        ("So \\[ \\sum_{k=1}^n 2^{k-1} = ‸\n\nand more.", "2^n - 1"),
        ("Let $f(x) = \\frac{1}{1-2x}$. Then $f(x) = ‸$.", "1 + 2x + 4x^2"),
        (RULE + "Then $a_{n+2} = ‸$.", None),
        (RULE + "Then $2a_n = ‸$.", None),
        (RULE + "Then $a_n = ‸2$.", None),
        (RULE + "In prose, a_n = ‸", None),
    ],
)
async def test_completion(editor, text, offered):
    editor.open(text.replace("‸", ""))
    editor.text = text
    found = await editor.completions("‸")
    assert any(each.startswith(offered) for each in found) if offered else not found


async def test_outline_and_definition(editor):
    editor.open(RULE + "Let $g(x) = e^x$, and look at $a_{7}$.")
    symbols = await editor.client.text_document_document_symbol_async(
        types.DocumentSymbolParams(editor.identifier)
    )
    assert [(s.name, editor.text_in(s.range)) for s in symbols] == [
        ("aₙ", "a_{n+1} = 2a_n + 1"),
        ("g(x)", "g(x) = e^x"),
    ]
    request = types.DefinitionParams(editor.identifier, editor.position("a_{7}"))
    assert (await editor.client.text_document_definition_async(request)).range == symbols[0].range


async def test_a_definition_in_another_file(editor, tmp_path):
    (tmp_path / "rule.tex").write_text(RULE, encoding="utf-8")
    editor.uri = (tmp_path / "main.tex").as_uri()
    editor.open("\\documentclass{article}\\begin{document}\\input{rule}\nLook at $a_{7}$.\\end{document}")
    await editor.hover("a_{7}", "2ⁿ − 1")
    request = types.DefinitionParams(editor.identifier, editor.position("a_{7}"))
    found = await editor.client.text_document_definition_async(request)
    editor.text = RULE
    assert found.uri == (tmp_path / "rule.tex").resolve().as_uri()
    assert editor.text_in(found.range) == "a_{n+1} = 2a_n + 1"


async def test_a_warning_can_be_ignored(editor):
    editor.open(TYPO)
    await editor.warnings(1)
    editor.apply((await editor.actions("102", only=["quickfix"]))[-1])
    await editor.warnings(0)
    assert "102" in editor.text


async def test_images_go_only_to_a_client_that_asks(editor):
    editor.open(RULE)
    assert "data:" not in (await editor.hover("2a_n", "2ⁿ − 1")).contents.value
    editor.configure(typeset=True, theme="dark")
    await editor.hover("2a_n", "](data:image/svg+xml;base64,")


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        (RULE, "2a_n", None),
        (RULE, "$a_{n+1}", "\n"),
        ("\\newcommand{\\two}{2} So $B < \\sum_{k=1}^n \\two^{k-1} < C$.", "\\sum", " < C"),
        ("In plain words, a(n+1) = 2a(n) + 1, a(0) = 0; solve it.", "a(n+1)", ";"),
    ],
)
async def test_results_of_a_cursor_or_a_selection(editor, text, start, end):
    editor.open(text)
    while "2ⁿ − 1" not in (page := await editor.execute("closedform.details", start, end))["html"]:
        assert page["pending"]
    first, *_ = await editor.execute("closedform.results", start, end)
    assert first["sympy"] == "2**n - 1"
    assert first["latex"].endswith("= 2^n - 1")


async def test_with_check_on_save_a_new_mistake_waits_for_saving(editor):
    editor.configure(check="onSave", status=True)
    editor.open(TYPO)
    await editor.warnings(1)
    editor.change(TYPO.replace("102", f"12{editor.width}"))
    await editor.warnings(0)
    await editor.until(lambda: tuple(editor.client.statuses[-1]) == (editor.uri, False, 0, 0, 0, 1, 0))
    editor.client.text_document_did_save(types.DidSaveTextDocumentParams(editor.identifier))
    await editor.warnings(1)


async def test_work_that_ran_out_of_time_can_go_on_and_be_stopped(editor):
    editor.configure(deadline=0.1, order=200, status=True)
    editor.open(SLOW)
    await editor.hover("\\tan", "out of time")
    assert any(action.title.startswith("Keep trying") for action in await editor.actions("\\tan"))
    await editor.execute("closedform.stop")
    await editor.until(lambda: not editor.client.statuses[-1].busy)
    await editor.execute("closedform.keepTrying", "\\tan")
    await editor.until(lambda: editor.client.statuses[-1].busy)
    await editor.execute("closedform.stop")
    await editor.until(lambda: not editor.client.statuses[-1].busy)


async def test_long_work_is_reported_and_can_be_cancelled(editor):
    editor.configure(order=199)
    editor.open(SLOW)
    await editor.hover("\\tan", "Read as")

    def running():
        return [
            (t, each) for t, each in editor.client.progress_reports.items() if each and each[-1].kind != "end"
        ]

    await editor.until(running)
    [(token, reports)] = running()
    editor.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    await editor.until(lambda: reports[-1].kind == "end")
    assert reports[0].cancellable
    assert "out of time" not in (await editor.hover_now("\\tan")).contents.value


CONJECTURE = (
    r"\begin{conjecture} For $n \ge 1$, $\sum_{k=1}^n k^2 = \frac{n(n+1)(2n+1)}{5}$. \end{conjecture}"
)


async def severities(editor, *wanted):
    def current():
        return tuple(d.severity for d in editor.client.diagnostics.get(editor.uri, ()))

    await editor.until(lambda: current() == wanted)


async def test_a_hint_is_explained_and_the_author_can_overrule_the_judge(editor):
    editor.open(CONJECTURE)
    await severities(editor, types.DiagnosticSeverity.Hint)
    assert "What was weighed" in (await editor.execute("closedform.details", r"\sum"))["html"]
    editor.configure(strict=True)
    await severities(editor, types.DiagnosticSeverity.Warning)
    editor.configure(strict=False)
    await severities(editor, types.DiagnosticSeverity.Hint)
    editor.apply(next(a for a in await editor.actions(r"\sum") if a.title == "Check this as a claim"))
    await severities(editor, types.DiagnosticSeverity.Warning)


async def test_a_tick_shows_its_caveat(editor):
    editor.open(r"We have $\frac{1}{1-x} + \frac{1}{1+x} = \frac{2}{1-x^2}$.")
    while (hint := (await editor.hints(1))[0]).label[0] != "✓":
        await asyncio.sleep(0.05)
    assert hint.label == "✓ where both sides are defined"


async def test_completion_after_typing_the_sign(editor):
    editor.open(RULE + "Then $a_n $.")
    await editor.hover("2a_n", "2ⁿ − 1")
    editor.change(RULE + "Then $a_n =$.")
    editor.text = RULE + "Then $a_n =‸$."
    assert " 2^n - 1" in await editor.completions("‸")
