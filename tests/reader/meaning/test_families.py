"""A polynomial that is given by a formula may be used at any argument."""

import pytest

from helpers import verdicts

DEFINITION = r"Define $Q_n(t) = \prod_{k=1}^n (t + 3k)$."


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("Q_n(0) = 3^n n!", True),
        ("Q_{n+1}(t) = (t+3) Q_n(t+3)", True),
        ("Q_{n+1}(t) = (t+3) Q_n(t+2)", False),
    ],
)
def test_a_family_at_another_argument(claim, holds):
    (verdict,) = verdicts(f"{DEFINITION} Then ${claim}$.")
    assert (verdict in ("proved", "checked")) == holds
