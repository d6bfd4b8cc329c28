"""The documents on which the weights are fitted. The project keeps their places, and none of their text.

`sources.tsv` lists each file. Those that are `held-out` are for a last measurement, and are never read here.
`labels.tsv` holds a model's verdicts on the links that fail in them and score highest: `mistake` for a
real one, `sound` for a formula that is right as it is meant, and `unclear`.
"""

from __future__ import annotations

import csv
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

_HERE = Path(__file__).parent


class Repository(NamedTuple):
    name: str
    files: tuple[tuple[str, str], ...]  # Each is a commit and a path.

    @property
    def folder(self) -> str:
        return self.name.replace("/", "+")


class MissingClone(Exception):
    """A listed file cannot be had from the folder of clones."""


def _rows(name: str) -> list[list[str]]:
    with (_HERE / name).open(encoding="utf-8", newline="") as lines:
        return list(csv.reader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]


def repositories() -> list[Repository]:
    found = defaultdict(list)
    for name, commit, path, use in _rows("sources.tsv"):
        if use == "fitted":
            found[name].append((commit, path))
    return [Repository(name, tuple(files)) for name, files in found.items()]


def labels() -> dict[tuple[str, str, int], str]:
    return {(name, path, int(line)): verdict for name, path, line, verdict in _rows("labels.tsv")}


def write_out(repository: Repository, clones: Path, target: Path) -> None:
    """Write the listed files below `target`. The clone is named `OWNER+NAME`, and may be bare."""
    clone = clones / repository.folder
    heads = [head for pattern in ("HEAD", "*/HEAD", "*/.git/HEAD") for head in clone.glob(pattern)]
    for commit, path in repository.files:
        if (target / path).exists():
            continue
        command = ["git", "--git-dir", str(heads[0].parent if heads else clone), "show", f"{commit}:{path}"]
        done = subprocess.run(command, capture_output=True, check=False)
        if done.returncode:
            raise MissingClone(f"{clone} is no clone of {repository.name} that has {path} at {commit}")
        (target / path).parent.mkdir(parents=True, exist_ok=True)
        (target / path).write_bytes(done.stdout)
    (target / ".git").touch()  # It marks the top of the project, above which no file is sought.
