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


@pytest.mark.parametrize("name", ["paper.tex", "notes.md"])
def test_warning_quick_fix_hover_and_insertion(tmp_path, name):
    (tmp_path / name).write_text(PAPER, encoding="utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {
        **os.environ,
        "PATH": path,
        "XDG_STATE_HOME": str(tmp_path),
        "XDG_CACHE_HOME": str(tmp_path),
    }
    neovim = [shutil.which("nvim", path=path), "--clean", "-n", "--headless"]
    command = [*neovim, "-l", HERE / "neovim.lua", HERE.parents[1], tmp_path / name]
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8", timeout=300)
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    assert seen["marked"] in ("102", r"\frac{x^5}{102}")
    assert seen["text"].split("\n")[0] == PAPER.split("\n")[0].replace("102", "120")
    assert "2ⁿ − 1" in seen["hover"]
    assert "a_n=2^n-1" in seen["text"].translate(dict.fromkeys(map(ord, "{} ")))
