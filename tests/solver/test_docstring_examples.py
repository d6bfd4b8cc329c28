"""The examples in the docstrings of the solver's public functions."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

from closedform import solver

ROOT = Path(solver.__file__).parent
MODULES = sorted(f"api.{path.stem}" for path in ROOT.glob("api/[a-z]*.py"))


@pytest.mark.parametrize("module", MODULES)
def test_the_examples_hold(module):
    result = doctest.testmod(import_module(f"closedform.solver.{module}"))
    assert result.attempted
    assert not result.failed
