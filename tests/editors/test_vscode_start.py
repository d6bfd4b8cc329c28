import json

from playwright.sync_api import expect

from editors.vscode import running


def test_an_untrusted_folder_cannot_choose_the_program_and_no_python_is_explained(tmp_path):
    program = tmp_path / "papers" / "program"
    files = {
        "paper.tex": "$a_n = n$",
        "program": f"#!/bin/sh\n: > {tmp_path / 'ran'}\n",
        ".vscode/settings.json": json.dumps({"closedform.path": str(program)}),
    }
    with running(tmp_path, python=False, trusted=False) as editor:
        editor.open_folder(files)
        program.chmod(0o755)
        editor.open("paper.tex")
        expect(editor.page.locator(".notification-toast", has_text="Python 3.11 or newer")).to_be_visible()
    assert not (tmp_path / "ran").exists()
