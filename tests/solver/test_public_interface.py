import doctest
import inspect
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


def _outline(name):
    """A name with its parameters, its fields or its base, as `released_interface.txt` lists it."""
    value = getattr(solver, name)
    if isinstance(value, type) and issubclass(value, Exception):
        return f"{name}({value.__base__.__name__})"
    bare = [each.replace(annotation=each.empty) for each in inspect.signature(value).parameters.values()]
    is_tuple = isinstance(value, type) and issubclass(value, tuple)
    return f"{name}{inspect.Signature(bare)}" + " tuple" * is_tuple


def test_every_released_name_keeps_its_parameters_and_fields():
    released = Path(__file__).with_name("released_interface.txt").read_text(encoding="utf-8").splitlines()
    assert [_outline(name) for name in solver.__all__] == released
