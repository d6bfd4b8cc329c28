"""Times commands in Maxima, the baseline of the benchmarks. Start-up and loading are left out."""

from __future__ import annotations

import re
import shutil
import subprocess
from collections.abc import Sequence
from typing import NamedTuple


class Answer(NamedTuple):
    seconds: float  # of processor time, for one run
    text: str


def is_installed() -> bool:
    return shutil.which("maxima") is not None


def run(command: str, *, load: Sequence[str] = (), repeats: int = 1, limit: float = 60) -> Answer | None:
    """The command's value and its mean time; None if it fails or takes longer than `limit` seconds."""
    script = (
        "display2d: false$ linel: 1000000$"
        + "".join(f"load({package})$" for package in load)
        + f"began: elapsed_run_time()$ thru {repeats} do answer: {command}$"
        + 'print("ANSWER", elapsed_run_time() - began, string(answer))$'
    )
    try:
        output = subprocess.run(
            ["maxima", "--very-quiet", f"--batch-string={script}"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=limit,
            check=False,
        ).stdout
    except subprocess.TimeoutExpired:
        return None
    found = re.search(r"^ANSWER (\S+) (.*?) *$", output, re.MULTILINE)
    return Answer(float(found[1]) / repeats, found[2]) if found and found[2] != "answer" else None
