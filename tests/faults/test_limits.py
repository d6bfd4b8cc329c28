"""Past a limit, a refusal names it and the rest of the document is still served."""

import json
import subprocess
import sys

import pytest

from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.hover import hover
from helpers import analyse

EASY = "Let $z_0=1$ and $z_{n+1}=2z_n$."
EASY_IN_TYPST = "Let $z_0=1$ and $z_(n+1)=2z_n$."
NUMBER = "7" * 1_000_000

UNREAD = {
    "braces": ("\\[" + "{" * 20_000 + "1" + "}" * 20_000 + "\\]", "depth of nesting"),
    "inline braces": ("$" + "{" * 20_000 + "1" + "}" * 20_000 + "$", "depth of nesting"),
    "brackets": ("$" + "(" * 20_000 + "1" + ")" * 20_000 + "$", "depth of nesting"),
    "functions": ("$a_n=" + r"\sin " * 20_000 + " n$", "depth of nesting"),
    "quotients": ("$a_n=" + ("(" * 40 + "n" + ("/2" * 15 + ")") * 40) + "$", "depth of nesting"),
    "doubling macro": (r"\def\z{\z\z} $a_n=\z$", "macro expansions"),
    "doubling argument": (r"\def\z#1{\z{#1#1}} $a_n=\z{1+}$", "length in tokens"),
    "endless argument": (r"\def\z#1{\z{#1}} $a_n=\z{1+2}$", "macro expansions"),
    "long formula": ("$a_n=" + "n+" * 51_000 + "1$", "length in tokens"),
    "long number": (f"Let $a_n={NUMBER}n$.", "digits"),
    "long decimal": (f"We have $\\pi=3.{NUMBER}$.", "digits"),
}
UNREAD_TYPST = {
    "brackets": ("$" + "(" * 20_000 + "1" + ")" * 20_000 + "$", "depth of nesting"),
    "primes": ("$a" + "'" * 20_000 + "$", "depth of nesting"),
    "long number": (f"Let $a_n={NUMBER} n$.", "digits"),
}
UNSOLVED = [
    ("Let $a_n=9^{9^{9^9}}n$.", "exponent"),
    ("Let $f(x)=9^{9^{9^9}}x$.", "exponent"),
    ("We have $9^{9^{9^9}}=1$.", "exponent"),
    ("Let $a_0=2$ and $a_{n+1}=a_n^{a_n}$.", "exponent"),
    ("Let $b_0=1$ and $b_{n+1000000}=b_n+1$.", "order of the equation"),
    ("Let $b_0=1$ and $b_{n+1}=2b_n$. Then $b_{n+1000000}=2b_n$.", "steps of a recurrence"),
    ("Let $b_{1000000000}=1$ and $b_{n+1}=2b_n$.", "size of a number"),
    (r"Consider $$\sum_{k=1}^{10^{12}}\frac1k.$$", "number of terms"),
    (r"We have $$\sum_{k=1}^{10^{12}}\frac{1}{k^2+1}=2.$$", "number of terms"),
    ("Let $a_n=(10^9)!+n$.", "size of a number"),
    ("We have $(10^9)!=5$.", "over the limit of"),
    (r"We have $\tan x=x+O(x^{1000000000})$.", "exponent"),
    ("Let $y^{(1000000)}(x)=y(x)$.", "order of the equation"),
]


def closedform(*arguments):
    command = [sys.executable, "-m", "closedform", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


def assert_refused(text, limit, language):
    document = read(text, language)
    assert [problem.code for problem in document.problems] == ["limit"]
    assert limit in document.problems[0].message
    assert document.statements[-1].task.subject.name == "z"


@pytest.mark.parametrize("language", [Language.LATEX, Language.MARKDOWN])
@pytest.mark.parametrize("case", UNREAD)
def test_the_reader_names_the_limit_and_goes_on(case, language):
    text, limit = UNREAD[case]
    assert_refused(f"{text}\n\n{EASY}", limit, language)


@pytest.mark.parametrize("case", UNREAD_TYPST)
def test_the_reader_of_typst_names_the_limit_and_goes_on(case):
    text, limit = UNREAD_TYPST[case]
    assert_refused(f"{text}\n\n{EASY_IN_TYPST}", limit, Language.TYPST)


def test_an_order_out_of_range_is_named():
    document = read(f"% closedform: order=10^9\n{EASY}", Language.LATEX)
    assert "from 1 to 200" in document.problems[0].message
    assert document.statements[0].task.options.order == 8


@pytest.mark.parametrize(("text", "limit"), UNSOLVED)
def test_the_hover_names_the_limit(text, limit):
    statement, results = analyse(text)[-1]
    assert limit in " ".join(hover(statement, results, pending=False).split())


def test_json_names_each_limit_beside_the_facts_of_the_rest(tmp_path):
    texts = [text for text, _ in UNSOLVED] + [UNREAD["doubling macro"][0]]
    for number, text in enumerate(texts):
        (tmp_path / f"{number:02}.tex").write_text(f"{text}\n\n{EASY}")
    cell = {"cell_type": "markdown", "source": [UNREAD["braces"][0], "\n\n", EASY]}
    (tmp_path / "last.ipynb").write_text(json.dumps({"cells": [cell]}))
    reports = list(map(json.loads, closedform("analyze", "--json", tmp_path).stdout.splitlines()))
    limits = [limit for _, limit in UNSOLVED] + ["macro expansions", "depth of nesting"]
    for report, limit in zip(reports, limits, strict=True):
        said = [each for each in report["obstacles"] if each["cause"] == "limit"]
        said += [each for each in report["diagnostics"] if each["code"] == "limit"]
        assert any(limit in each["message"] for each in said), report["path"]
        assert {each["cause"] for each in report["obstacles"]} <= {"limit", "unsupported"}
        assert ("z", "closed_form") in {(fact["subject"], fact["kind"]) for fact in report["facts"]}


def test_check_names_what_it_could_not_check(tmp_path):
    (tmp_path / "a.tex").write_text(f"We have $9^{{9^{{9^9}}}}=1$.\n\n{UNREAD['long number'][0]}")
    with (tmp_path / "b.tex").open("wb") as large:
        large.truncate(20_000_001)
    done = closedform("check", tmp_path)
    assert "hint: not checked: the exponent is over the limit of 1,000,000 [limit]" in done.stdout
    assert "digits written in a number is over the limit of 10,000 [limit]" in done.stdout
    assert len(done.stdout) < 3000
    assert "b.tex: the file's size in bytes is over the limit of 20,000,000" in done.stderr


def test_solve_names_the_limit():
    done = closedform("solve", "a(n) = 9^(9^(9^9))")
    assert "the exponent is over the limit" in " ".join((done.stdout + done.stderr).split())
    assert done.returncode == 2
