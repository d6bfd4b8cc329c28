import doctest
import re
from pathlib import Path

from closedform import solver

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_manual_names_the_whole_interface_and_nothing_else():
    rows = (line for line in MANUAL.read_text(encoding="utf-8").splitlines() if line.startswith("|"))
    assert {name for row in rows for name in re.findall(r"`(\w+)`", row)} == set(solver.__all__)


def test_the_example_of_the_manual():
    result = doctest.testfile(str(MANUAL), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed
