import json
import subprocess
import sys
from pathlib import Path

import sympy

SAMPLE = Path(__file__).parents[2] / "examples" / "paper.tex"
DEFINITION = "Let $a_{n+1} = 2a_n + 1$ with $a_0 = 0$.\n"
EXPANSION = "Recall that\n$\\sin x = x - \\frac{x^3}{6} + \\frac{x^5}{102} + O(x^7)$.\n"


def closedform(*arguments, folder=None):
    command = [sys.executable, "-P", "-m", "closedform", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=300)


def test_check_points_at_a_false_claim_and_goes_on_after_a_missing_file(tmp_path):
    (tmp_path / "paper.tex").write_text(EXPANSION, encoding="utf-16", newline="\r\n")
    done = closedform("check", "absent.tex", "paper.tex", folder=tmp_path)
    heading, source, underline, fix = done.stdout.strip().split("\n")
    assert heading.startswith("paper.tex:2:")
    assert "warning:" in heading
    assert heading.endswith("[false-claim]")
    assert source[underline.index("^") : len(underline)] in ("102", "\\frac{x^5}{102}")
    assert "120" in fix
    assert done.stderr.split("\n")[0] == "closedform: absent.tex: no such file or directory"
    assert done.returncode == 2


def test_check_finds_just_the_two_typos_of_the_sample():
    done = closedform("check", SAMPLE)
    sources = [line for line in done.stdout.split("\n") if line[:5].strip().isdecimal()]
    assert len(sources) == 2
    assert "3^n + 1" in sources[0]
    assert "102" in sources[1]
    assert done.returncode == 1


def test_check_passes_a_clean_folder_and_imports_nothing_from_it(tmp_path):
    (tmp_path / "notes.md").write_text(DEFINITION + "Hence $a_n = 2^n - 1$.")
    for module in ("sympy", "random"):
        (tmp_path / f"{module}.py").write_text("raise SystemExit('imported')")
    done = closedform("check", ".", folder=tmp_path)
    assert (done.returncode, done.stdout) == (0, "")
    assert done.stderr.startswith("0 warnings in 1 file. Claims: ")
    assert done.stderr.endswith(" 0 false, 0 undecided.\n")


def test_analyze_prints_one_json_object_for_each_file_in_order(tmp_path):
    names = [f"{base}.tex" for base in range(2, 8)]
    for name in names:
        (tmp_path / name).write_text("\n" + DEFINITION.replace("2a_n + 1", f"{name[0]}a_n + {name[0]} - 1"))
    done = closedform("analyze", "--json", "--no-cache", "--only", "closed_form", *names, folder=tmp_path)
    reports = [json.loads(line) for line in done.stdout.splitlines()]
    assert [report["path"] for report in reports] == names
    for base, report in enumerate(reports, 2):
        [fact] = report["facts"]
        assert (report["format"], report["diagnostics"]) == (1, [])
        assert report["seconds"] > 0
        assert (fact["line"], fact["end_line"], fact["subject"], fact["kind"]) == (2, 2, "a", "closed_form")
        assert sympy.sympify(fact["expr"]).subs("n", 9) == base**9 - 1


def test_analyze_prints_facts_under_their_place(tmp_path):
    (tmp_path / "paper.tex").write_text(DEFINITION)
    done = closedform("analyze", "paper.tex", folder=tmp_path)
    assert done.stdout.startswith("paper.tex:1\n")
    assert "2ⁿ − 1" in done.stdout


def test_solve_takes_plain_notation():
    done = closedform("solve", "a(n+1) = 2a(n) + 1, a(0) = 0")
    assert "a(n) = 2ⁿ − 1" in done.stdout
    assert (done.returncode, done.stderr) == (0, "")


def test_a_formula_may_begin_with_a_minus_sign():
    done = closedform("solve", "-1/(1-2x)", "--only", "terms", "--terms", "4", "--json")
    assert json.loads(done.stdout)["facts"][0]["values"] == ["-1", "-2", "-4", "-8"]


def test_solve_says_when_it_understands_nothing():
    done = closedform("solve", "a(n+1) = 2 +* (")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("closedform: ")
    assert "Traceback" not in done.stderr


def test_a_bad_option_is_named():
    done = closedform("solve", "--terms", "0", "x")
    assert done.returncode == 2
    assert "'terms' must be a whole number from 1" in done.stderr


def test_solve_expands_at_the_point_asked_for():
    done = closedform("solve", "log(x)", "--at", "1", "--order", "3", "--only", "taylor", "--json")
    (fact,) = json.loads(done.stdout)["facts"]
    assert (fact["point"], fact["order"]) == ("1", "3")
    assert closedform("solve", "log(x)", "--at", "1 +* (").returncode == 2
