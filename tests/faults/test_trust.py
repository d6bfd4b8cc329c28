"""A document is data: it cannot make the product run code, read other files or write any."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import sympy

from helpers import analyse

CLAIM = "Then $a_n=2^n+1$ for all $n\\ge0$.\n"
DEFINITION = "Let $a_0=0$ and $a_{n+1}=2a_n+1$.\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links and FIFOs")


def run(command, folder):
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=300)


def closedform(*arguments, folder):
    return run([sys.executable, "-m", "closedform", *arguments], folder)


@posix_only
def test_only_regular_sources_are_included(tmp_path):
    (tmp_path / "notes.txt").write_text(DEFINITION)
    (tmp_path / "bare").write_text(DEFINITION)
    (tmp_path / "honest.tex").write_text(DEFINITION)
    (tmp_path / "link.tex").symlink_to("notes.txt")
    (tmp_path / "loop.tex").symlink_to("loop.tex")
    (tmp_path / "folder.tex").mkdir()
    os.mkfifo(tmp_path / "pipe.tex")
    names = ["honest", "notes.txt", "bare", "link", "loop", "folder", "pipe", "|touch written"]
    for number, name in enumerate(names):
        (tmp_path / f"{number}.tex").write_text(f"\\input{{{name}}}\n{CLAIM}")
    papers = [f"{number}.tex" for number in range(len(names))]
    done = closedform("analyze", "--json", "--only", "claim", *papers, folder=tmp_path)
    judged = [bool(json.loads(line)["diagnostics"]) for line in done.stdout.splitlines()]
    assert judged == [name == "honest" for name in names]
    assert not (tmp_path / "written").exists()


@posix_only
def test_a_link_or_pipe_in_a_checked_folder_is_refused(tmp_path):
    (tmp_path / "notes.txt").write_text("private: " + DEFINITION.strip() + CLAIM)
    (tmp_path / "link.tex").symlink_to("notes.txt")
    os.mkfifo(tmp_path / "pipe.tex")
    done = closedform("check", ".", folder=tmp_path)
    assert "private" not in done.stdout
    assert "link.tex: a link to something that is no document" in done.stderr
    assert "pipe.tex: not a regular file" in done.stderr


@pytest.mark.parametrize("launch", ["module", "script"])
def test_nothing_beside_the_paper_is_run_and_nothing_is_written(tmp_path, launch):
    modules = ["sympy", "flint", "argparse", "pickle", "tomllib", "multiprocessing"]
    for name in modules if launch == "module" else [*modules, "closedform", "sitecustomize"]:
        (tmp_path / f"{name}.py").write_text("open('written', 'w')")
    tex = r"\immediate\write18{touch written}\openout1=written \directlua{io.open('written','w')}"
    (tmp_path / "paper.tex").write_text(tex + DEFINITION + CLAIM)
    (tmp_path / "page.qmd").write_text("```{python}\nopen('written', 'w')\n```\n")
    before = set(tmp_path.iterdir())
    script = Path(sys.executable).with_name("closedform")
    start = [sys.executable, "-m", "closedform"] if launch == "module" else [script]
    assert "[false-claim]" in run([*start, "check", "."], tmp_path).stdout
    assert set(tmp_path.iterdir()) == before


def test_no_name_in_a_document_reaches_sympys_parser(monkeypatch):
    analyse(DEFINITION)  # SymPy parses strings of its own when it loads
    parsed = []
    monkeypatch.setattr(sympy.parsing.sympy_parser, "parse_expr", lambda text, **_: parsed.append(text))
    name = r"\gamma_{\mathrm{exit}}"
    found = analyse(
        rf"Let $a_0={name}$ and $a_{{n+1}}=\lambda a_n+0.5$. Let $f(x)=\frac{{\sin({name}\,x)}}{{1-S x}}$."
        rf" Let $\operatorname{{print}}(n)=\sum_{{k=0}}^n N^k$. Then $\operatorname{{print}}(n)=N^n$."
    )
    assert found
    assert parsed == []


@pytest.mark.parametrize("command", [["check"], ["check", "--format", "github"], ["analyze"]])
def test_control_characters_do_not_reach_the_terminal(tmp_path, command):
    controls = "\x1b[2J\x07\x9b\u202e"
    text = f"% closedform: {controls}\n{DEFINITION}{controls} {CLAIM.strip()} {controls}\n"
    (tmp_path / "paper.tex").write_text(text, encoding="utf-8")
    done = closedform(*command, "paper.tex", folder=tmp_path)
    assert "unknown word" in done.stdout
    assert not set(done.stdout + done.stderr) & set("\x1b\x07\x9b\u202e")
