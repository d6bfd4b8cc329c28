"""A convention that the text states binds its formulas."""

import pytest

from helpers import verdicts

TICKS = ("proved", "checked")
FIBONACCI = r"Let $F_n$ be the Fibonacci numbers, where $F_0 = {}$ and $F_1 = 1$."


@pytest.mark.parametrize(
    ("statement", "true", "false"),
    [
        (r"We write $\log$ for the natural logarithm.", r"\log e^2 = 2", r"\log 100 = 2"),
        (r"All logarithms are to base $2$.", r"\log 16 = 4", r"\log e^2 = 2"),
        (r"Here $\lg x$ is the logarithm to base 10.", r"\lg 100 = 2", r"\lg 4 = 2"),
        ("Angles are measured in radians.", r"\cos 0 = 1", r"\cos 60 = \frac12"),
        (r"By $(x)_n$ we denote the falling factorial.", "(4)_2 = 12", "(4)_2 = 20"),
        (FIBONACCI.format(0), "F_6 = 8", "F_6 = 13"),
        (FIBONACCI.format(1), "F_6 = 13", "F_6 = 8"),
        ("Let $s(n,k)$ be the signed Stirling numbers of the first kind.", "s(3,2) = -3", "s(3,2) = 3"),
    ],
)
def test_a_stated_convention_binds(statement, true, false):
    assert verdicts(f"{statement} Then ${true}$.")[-1] in TICKS
    assert verdicts(f"{statement} Then ${false}$.")[-1] not in TICKS


def test_a_convention_binds_definitions_and_other_sections():
    text = r"\section{A} Let $u_n = n \log n$. Then $u_4 = 8$. \section{B} Logarithms are to base 2."
    assert verdicts(text) == ["proved"]


def test_a_later_statement_replaces_an_earlier_one():
    text = (
        r"Here $\log$ is to base 2, so $\log 8 = 3$. \section{B} Now $\log$ is to base 10. So $\log 8 = 3$."
    )
    assert [verdict in TICKS for verdict in verdicts(text)] == [True, False]


def test_naming_the_natural_logarithm_says_nothing_of_log():
    assert verdicts(r"The natural logarithm is $\ln x$. We have $\log 100 = 2$.") == ["proved"]


def test_a_claim_and_its_definitions_share_their_convention():
    assert verdicts(r"Let $u_n = \log n$. Then $u_8 = \ln 2 \cdot \log 8$.")[-1] not in TICKS
