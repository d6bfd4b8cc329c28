"""`closedform check` on a whole repository."""

import json
import os
import subprocess
import sys
from contextlib import suppress

import pytest

NOTEBOOK = {"cells": [{"cell_type": "markdown", "source": ["So\n", "$\\sum_{k=1}^n k = n(n+1)/3$."]}]}
FILES = {
    "closedform.toml": 'exclude = ["drafts"]\n[severity]\nfalse-claim = "error"',
    "rule.tex": "Let $a_0 = 0$ and $a_{n+1} = 2a_n + 1$.",
    "50%, a.tex": "\\input{rule}\nThen $a_n = 2^n + 1$.",
    "drafts/old.tex": "So $\\sum_{k=1}^n k = n(n+1)/3$.",
    "notes.ipynb": json.dumps(NOTEBOOK, indent=1),
}
COMMAND = [sys.executable, "-P", "-m", "closedform", "check", "--jobs", "1"]


@pytest.fixture
def repository(tmp_path):
    (tmp_path / "drafts").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def check(folder, *arguments):
    return subprocess.run(
        [*COMMAND, *arguments], cwd=folder, capture_output=True, encoding="utf-8", timeout=300
    )


def test_annotations_for_github(repository):
    done = check(repository, "--format", "github", ".", "drafts/old.tex")
    first, second = done.stdout.splitlines()
    assert first.startswith("::error file=50%25%2C a.tex,line=2,endLine=2,col=")
    assert "%0Aa is defined at rule.tex:1%0AFix: " in first
    assert second.startswith("::error file=notes.ipynb,line=7,")
    assert (
        done.stderr
        == "2 errors and 0 warnings in 3 files. Claims: 0 proved, 0 checked, 2 false, 0 undecided.\n"
    )
    assert done.returncode == 1


def test_the_fixes_in_a_sarif_log_repair_the_files(repository):
    (run,) = json.loads(check(repository, "--format", "sarif", ".").stdout)["runs"]
    assert run["results"][0]["relatedLocations"][0]["physicalLocation"]["artifactLocation"] == {
        "uri": "rule.tex"
    }
    for result, name in zip(run["results"], ("50%, a.tex", "notes.ipynb"), strict=True):
        (change,) = result["fixes"][0]["artifactChanges"]
        assert change["artifactLocation"]["uri"] in ("50%25%2C%20a.tex", "notes.ipynb")
        (replacement,) = change["replacements"]
        region, lines = replacement["deletedRegion"], FILES[name].split("\n")
        line = lines[region["startLine"] - 1]
        kept = line[: region["startColumn"] - 1], line[region["endColumn"] - 1 :]
        lines[region["startLine"] - 1] = replacement["insertedContent"]["text"].join(kept)
        (repository / name).write_text("\n".join(lines))
    assert check(repository, ".").returncode == 0


def test_a_mistake_in_the_configuration_stops_the_run(repository):
    (repository / "closedform.toml").write_text("dedline = 3")
    done = check(repository, ".")
    assert done.stderr.endswith("closedform.toml: unknown key 'dedline'; did you mean 'deadline'?\n")
    assert (done.stdout, done.returncode) == ("", 2)


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(repository):
    screen, terminal = os.openpty()
    environment = {**os.environ, "TERM": "xterm"}
    subprocess.run([*COMMAND, "rule.tex"], cwd=repository, stderr=terminal, env=environment, timeout=300)
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as output:
        while more := output.read(4096):
            shown += more
    assert b"] 0/1" in shown
    assert shown.rstrip().rpartition(b"\r")[2].startswith(b"0 warnings in 1 file.")
