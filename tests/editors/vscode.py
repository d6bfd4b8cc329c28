"""Real VS Code, served by code-server on this machine and driven through Chromium."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
VSIX = ROOT / "vscode-extension" / "closedform.vsix"
PROGRAM = [ROOT / ".code-server/node", ROOT / ".code-server/node_modules/code-server/out/node/entry.js"]
PATIENCE = 180  # seconds, only ever used up by a failing test
SETTINGS = {
    "workbench.startupEditor": "none",
    "workbench.colorTheme": "Dark Modern",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "workbench.enableExperiments": False,
    "chat.disableAIFeatures": True,
    "telemetry.telemetryLevel": "off",
    "extensions.autoCheckUpdates": False,
    "security.workspace.trust.startupPrompt": "never",
    "files.autoSave": "off",
    "files.hotExit": "off",
    "editor.minimap.enabled": False,
    "editor.quickSuggestions": {"other": "off"},
    "editor.wordBasedSuggestions": "off",
    "git.enabled": False,
}
SERVING = """--auth none --bind-addr 127.0.0.1:0 --disable-telemetry --disable-update-check --disable-proxy
--reconnection-grace-time 5"""
BROWSING = [
    *("--no-sandbox", "--disable-background-networking", "--disable-component-update", "--no-proxy-server"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
expect.set_options(timeout=PATIENCE * 1000)


def eventually(attempt):
    """Repeat a gesture until it has its effect, as a user of a slow machine would."""
    until = time.monotonic() + PATIENCE
    while True:
        try:
            return attempt()
        except AssertionError:
            if time.monotonic() > until:
                raise
            time.sleep(0.2)


@contextmanager
def running(home, python=True, trusted=True, settings=None):
    """With the packaged extension, and on PATH no closedform: only a shell and, if wanted, Python."""
    (home / "bin").mkdir(parents=True)
    (home / "bin/sh").symlink_to(shutil.which("sh"))
    if python:
        (home / "bin/python3").symlink_to(Path(sys.executable).resolve())
    environment = {**os.environ, "PATH": str(home / "bin"), "SHELL": str(home / "bin/sh")}
    environment |= {"EXTENSIONS_GALLERY": "{}", "XDG_DATA_HOME": str(home), "VSCODE_CLI": "1"}
    command = [*PROGRAM, "--config", home / "config.yaml", "--user-data-dir", home / "data"]
    command += ["--extensions-dir", home / "extensions"]
    subprocess.run([*command, "--install-extension", VSIX], env=environment, check=True, timeout=PATIENCE)
    editor = Editor(home, settings or {})
    command += [*SERVING.split(), *["--disable-workspace-trust"] * trusted]
    with (home / "log").open("w") as log:
        server = subprocess.Popen(command, env=environment, stdout=log, stderr=log, start_new_session=True)
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=BROWSING)
            context = browser.new_context(viewport={"width": 1280, "height": 760}, device_scale_factor=2)
            context.grant_permissions(["clipboard-read", "clipboard-write"])
            context.set_default_timeout(PATIENCE * 1000)
            editor.page, editor.address = context.new_page(), eventually(lambda: _address(home / "log"))
            yield editor
    finally:
        os.killpg(server.pid, signal.SIGKILL)
        server.wait()


def _address(log):
    found = re.search(r"listening on (http://127\.0\.0\.1:\d+)", log.read_text())
    assert found, log.read_text()
    return found[1]


def _write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


class Editor:
    def __init__(self, home, settings):
        self.home = home
        self.folder = home / "papers"
        _write(home, {"data/User/settings.json": json.dumps(SETTINGS | settings)})

    def open_folder(self, files):
        _write(self.folder, files)
        self.page.goto(f"{self.address}/?folder={self.folder}")

    def open(self, name):
        self.page.get_by_role("treeitem", name=name).first.dblclick()
        expect(self.page.locator(".tab.active", has_text=name)).to_be_visible()
        self.file = self.folder / name

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def run(self, command):
        def attempt():
            self.press("F1")
            expect(self.page.locator(".quick-input-box input")).to_be_focused(timeout=5000)
            self.page.locator(".quick-input-box input").fill(">" + command)
            row = self.page.locator(".quick-input-list .monaco-list-row.focused")
            expect(row).to_contain_text(command, timeout=5000)

        eventually(attempt)
        self.press("Enter")

    def go(self, snippet):
        """Put the cursor before a piece of the saved text."""
        lines = self.file.read_text(encoding="utf-8").split(snippet)[0].split("\n")
        line, column = len(lines), len(lines[-1].encode("utf-16-le")) // 2 + 1

        def attempt():
            self.press("Escape", "Control+1", "Control+g")
            expect(self.page.locator(".quick-input-box input")).to_be_focused(timeout=5000)
            self.page.locator(".quick-input-box input").fill(f":{line}:{column}")
            expect(self.page.locator(".quick-input-list")).to_contain_text(f"line {line}", timeout=5000)
            self.press("Enter")
            expect(self.page.locator("[id='status.editor.selection']")).to_contain_text(
                f"Ln {line},", timeout=5000
            )

        eventually(attempt)

    def hover(self, snippet, check):
        """The hover, once it passes the check."""
        hover = self.page.locator(".monaco-hover:visible")
        self.go(snippet)

        def attempt():
            self.press("Escape", "Control+k", "Control+i")
            expect(hover).to_contain_text("Show details", timeout=5000)
            check(hover)

        eventually(attempt)
        return hover

    def act(self, snippet, title):
        self.go(snippet)
        row = self.page.locator(".action-widget .monaco-list-row", has_text=title).first

        def attempt():
            self.press("Escape", "Control+.")
            expect(row).to_be_visible(timeout=8000)

        eventually(attempt)
        while "focused" not in row.get_attribute("class"):
            self.press("ArrowDown")
        self.press("Enter")

    def saved(self, snippet):
        """Save until the file holds the snippet."""

        def attempt():
            self.press("Control+s")
            assert snippet in self.file.read_text(encoding="utf-8")

        eventually(attempt)

    @property
    def text(self):
        return self.page.locator(".editor-instance .view-lines").first

    @property
    def status(self):
        return self.page.locator("[id='closedform.closedform.status']")

    @property
    def details(self):
        return self.page.frame_locator("iframe.webview").frame_locator("#active-frame")
