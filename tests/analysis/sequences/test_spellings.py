"""A recurrence has one solution, whether it is read straight from its tree or through SymPy."""

import pytest

from helpers import facts

RULE = r"Let ${}$ for $n \ge 0$, with ${}$."


@pytest.mark.parametrize(
    ("rule", "value"),
    [
        (r"(n+3) a_{n+1} - 2(n+1) a_n = 0", "a_0 = 3"),
        (r"a_{1+n} = \frac{2(n a_n + a_n)}{n+3}", "a_0 = 6/2"),
        (r"a_{n+1} - a_n = -\left(1 - \frac{2n+2}{n+3}\right) a_n", "a_0 = -(1 - 4)"),
        (r"(n+3)^9 a_{n+1} = 2(n+1)(n+3)^8 a_n", r"a_0 = \sqrt{9}"),
        (r"\sqrt{2}\,(n+3) a_{n+1} = \sqrt{8}\,(n+1) a_n", "a_0 = 3"),
    ],
)
def test_the_spelling_does_not_change_the_closed_form(rule, value):
    (expected,) = facts(RULE.format(r"a_{n+1} = \frac{2n+2}{n+3} a_n", "a_0 = 3"), "closed_form")
    assert facts(RULE.format(rule, value), "closed_form") == [expected]
