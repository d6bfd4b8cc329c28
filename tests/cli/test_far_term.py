import subprocess
import sys


def solve(*arguments):
    command = [sys.executable, "-P", "-m", "closedform", "solve", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)


def test_a_far_term_is_printed_whole_and_alone():
    done = solve("--term", "20000", "a(n+1) = 10a(n), a(0) = 1")
    assert (done.returncode, done.stdout, done.stderr) == (0, "1" + "0" * 20000 + "\n", "")


def test_a_term_before_the_first_is_refused():
    done = solve("--term", "-3", "a(n+1) = 10a(n), a(0) = 1")
    assert (done.returncode, done.stdout) == (2, "")
    assert "no term at index -3" in done.stderr
