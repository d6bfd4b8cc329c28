"""Every formula has a role, and a reason wherever it has no tick."""

import json

from cli.test_commands import closedform

PAPER = r"""Let $a_0 = 0$ and $a_{n+1} = 2a_n + 1$ for $n \ge 0$.
Then \[ a_n = 2^n - 1. \]
We have \[ \frac{1}{1-x} + \frac{1}{1+x} = \frac{2}{1-x^2}. \]
Also \[ \unheardof{n} = n^2. \]
\begin{conjecture} For all $n \ge 1$, \[ \sum_{k=1}^n k^2 = \frac{n(n+1)(2n+1)}{5}. \] \end{conjecture}
"""


def run(tmp_path, *arguments):
    (tmp_path / "paper.tex").write_text(PAPER)
    return closedform(*arguments, "--jobs", 1, "paper.tex", folder=tmp_path)


def test_the_json_accounts_for_each_formula_and_carries_caveats(tmp_path):
    report = json.loads(run(tmp_path, "analyze", "--json", "--only", "claim").stdout)
    last = {each["line"]: each for each in report["formulas"]}
    assert report["formulas"][0]["role"] == "definition"
    assert last[2] == {"line": 2, "end_line": 2, "role": "claim", "status": "proved"}
    assert (last[4]["role"], "unheardof" in last[4]["reason"]) == ("unread", True)
    assert last[5]["status"] == "undecided"
    assert "n = 1" in last[5]["reason"]
    assert all("reason" in f for f in report["formulas"] if f.get("status") not in ("proved", "checked"))
    assert "defined" in next(fact["remark"] for fact in report["facts"] if fact["line"] == 3)


def test_a_hint_is_counted_and_explained_and_passes(tmp_path):
    done = run(tmp_path, "check", "--explain")
    assert done.returncode == 0
    assert "[counterexample]" in done.stdout
    assert "= A hint: " in done.stdout
    assert done.stderr.endswith("1 formula could not be read. 1 hint with a counterexample.\n")


def test_strict_makes_the_hint_a_warning(tmp_path):
    done = run(tmp_path, "check", "--strict")
    assert done.returncode == 1
    assert done.stdout.startswith("paper.tex:5:")
    assert "[false-claim]" in done.stdout
