import pytest

from differential.campaign import GENERATORS, problem
from differential.comparison import compare
from differential.pieces import Problem


def faults(each, extra=None):
    results = list(compare(each, extra))
    return [result for result in results if result[1]], len(results)


def test_random_problems_agree_with_the_evaluator():
    compared = 0
    for seed in range(4000, 4000 + len(GENERATORS)):
        found, count = faults(problem(seed), seed)
        assert not found, problem(seed).text
        compared += count
    assert compared > 2 * len(GENERATORS)


@pytest.mark.parametrize(
    "text",
    [
        r"Let $3y'(x)+y(x)=0$, $y(0)=0$.",
        r"Let $a_1=2$, $(1+2^n)a_n+(1-n)a_{n+1}=2^n$ for $n\ge1$.",
    ],
)
def test_edge(text):
    found, count = faults(Problem(text))
    assert count
    assert not found
