"""One VS Code for most tests, which starts from the packaged extension with no server installed."""

import base64
import json
import zipfile

import pytest
from playwright.sync_api import expect

from closedform.render.typeset.palette import PALETTES
from editors.vscode import eventually, running

RULE = "𝔸 é: let $a_{n+1} = 2a_n + 1$ with $a_0 = 0$.\n"
TYPO = r"𝔸 é: we have $\sin x = x - \frac{x^3}{6} + \frac{x^5}{102} + O(x^7)$." + "\n"
CELLS = [("markdown", RULE), ("code", "print('$1 = 2$')"), ("markdown", "Hence $a_n = 2^n + 1$ for all $n$.")]
FILES = {
    "typo.tex": TYPO,
    "insertion.md": RULE,
    "hover.tex": RULE,
    "completion.tex": RULE + "\nThen $a_n $.\n",
    "selection.tex": r"The bound $B < \sum_{k=1}^{n} k^2$ is crude." + "\n",
    "cells.ipynb": json.dumps(
        {
            "nbformat": 4,
            "nbformat_minor": 4,
            "metadata": {},
            "cells": [{"cell_type": kind, "metadata": {}, "source": text} for kind, text in CELLS],
        }
    ),
}


def picture(hover):
    image = hover.locator("img")
    expect(image).to_be_visible(timeout=5000)
    assert image.evaluate("image => image.naturalWidth") > 100
    return base64.b64decode(image.get_attribute("src").partition(",")[2]).decode()


def shows_closed_form(hover):
    expect(hover.locator("img")).to_have_attribute("alt", "aₙ = 2ⁿ − 1 for n ≥ 0 · proved", timeout=2000)


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    home = tmp_path_factory.mktemp("vscode")
    with running(home) as editor:
        editor.open_folder(FILES)
        yield editor


def test_set_up_warning_quick_fix_and_hint(editor):
    editor.open("typo.tex")
    expect(editor.page.locator(".notification-toast", has_text="Setting up closedform")).to_be_visible()
    expect(editor.page.locator(".squiggly-warning")).to_have_count(1)
    expect(editor.status).to_contain_text("1 false")
    editor.act("102", "120")
    expect(editor.page.locator(".squiggly-warning")).to_have_count(0)
    expect(editor.text).to_contain_text("✓")
    expect(editor.status).not_to_contain_text("false")
    editor.saved(TYPO.replace("102", "120"))


def test_insertion(editor):
    editor.open("insertion.md")
    editor.act("2a_n", "Insert closed form")
    editor.saved("a_n = 2^n - 1")
    expect(editor.text).to_contain_text("✓")


def test_hover_is_typeset_and_follows_the_theme(editor):
    editor.open("hover.tex")
    for theme in ("light", "dark"):

        def check(hover, ink=PALETTES[theme].ink):
            shows_closed_form(hover)
            assert ink in picture(hover) and "estimate" in picture(hover)

        editor.run("Toggle between Light/Dark Themes")
        editor.hover("2a_n", check)


def test_details_from_the_link_in_a_hover(editor):
    editor.open("hover.tex")
    editor.hover("2a_n", shows_closed_form).get_by_text("Show details").click()
    expect(editor.details.get_by_role("img", name="aₙ = 2ⁿ − 1")).to_be_visible()
    expect(editor.details.locator(".chart")).to_be_visible()
    expect(editor.details.locator("dl")).to_have_css("display", "grid")  # the policy lets the style in


def test_solve_selection(editor):
    editor.open("selection.tex")
    editor.go(r"\sum")
    editor.press(*["Shift+ArrowRight"] * len(r"\sum_{k=1}^{n} k^2"))
    editor.run("closedform: Solve Selection")
    expect(editor.details.get_by_role("img", name="2n + 1").first).to_be_visible()


def test_copy_as_sympy(editor):
    editor.open("hover.tex")
    editor.hover("2a_n", shows_closed_form).get_by_text("Copy SymPy").click()
    editor.page.locator(".quick-input-list .monaco-list-row", has_text="Formula").click()

    def copied():
        assert editor.page.evaluate("navigator.clipboard.readText()") == "2**n - 1"

    eventually(copied)


def test_completion_after_a_restart(editor):
    editor.open("completion.tex")
    editor.run("closedform: Restart Server")
    editor.hover("2a_n", shows_closed_form)
    editor.go("$a_n $")
    editor.press(*["ArrowRight"] * 5, "=")

    def offered():
        editor.press("Escape", "Control+Space")  # An open "No suggestions" would not ask again.
        expect(editor.page.locator(".suggest-widget .focused")).to_contain_text("2ⁿ − 1", timeout=8000)

    eventually(offered)
    editor.press("Enter")
    editor.saved("$a_n = 2^n - 1$")


def test_notebook_cells_are_read_together(editor):
    editor.open("cells.ipynb")
    expect(editor.status).to_contain_text("1 false")


def test_another_wheel_gets_another_environment(editor):
    [wheel] = editor.home.glob("extensions/closedform*/dist/*.whl")
    with zipfile.ZipFile(wheel, "a") as archive:
        archive.comment = b"an update"
    editor.open("hover.tex")
    editor.run("closedform: Restart Server")
    expect(editor.page.locator(".notification-toast", has_text="Setting up closedform")).to_be_visible()
    editor.hover("2a_n", shows_closed_form)
    assert len(list(editor.home.glob("data/User/globalStorage/*/environments/*"))) == 2
