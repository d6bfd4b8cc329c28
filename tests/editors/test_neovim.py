import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PAPER = r"""𝔸 é: we have $\sin x = x - \frac{x^3}{6} + \frac{x^5}{102} + O(x^7)$.

𝔸 é: let $a_{n+1} = 2a_n + 1$ with $a_0 = 0$.
"""


@pytest.mark.parametrize(("name", "installed"), [("paper.tex", True), ("notes.md", False)])
def test_warning_quick_fix_hover_insertion_and_hints(tmp_path, name, installed):
    """Where no server is installed, the plugin sets one up."""
    (tmp_path / name).write_text(PAPER, encoding="utf-8")
    programs = Path(sys.executable).parent
    (tmp_path / "python3").symlink_to(Path(sys.executable).resolve())
    environment = {**os.environ, "PATH": str(programs if installed else tmp_path)}
    environment |= {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("STATE", "CACHE", "DATA")}
    neovim = [shutil.which("nvim", path=programs), "--clean", "-n", "--headless"]
    command = [*neovim, "-l", HERE / "neovim.lua", HERE.parents[1], tmp_path / name]
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    assert seen["marked"] in ("102", r"\frac{x^5}{102}")
    assert seen["text"].split("\n")[0] == PAPER.split("\n")[0].replace("102", "120")
    assert "2ⁿ − 1" in seen["hover"]
    assert max(map(len, seen["hover"].split("\n"))) <= 80
    assert "✓" in seen["hints"]
    assert (tmp_path / "nvim/closedform").exists() != installed
    assert "a_n=2^n-1" in seen["text"].translate(dict.fromkeys(map(ord, "{} ")))
