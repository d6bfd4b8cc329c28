import doctest

from closedform.solver.nonlinear import api


def test_the_examples_of_the_public_functions():
    result = doctest.testmod(api)
    assert result.attempted
    assert not result.failed
