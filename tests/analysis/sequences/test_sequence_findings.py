import pytest

from closedform.core.tree import Num, Ref
from helpers import findings


def indices(finding):
    return [part.args[0] for part in finding.message if isinstance(part, Ref)]


def test_a_value_that_contradicts_the_rule_has_a_fix():
    (found,) = findings(r"Let $u_{n+2}=u_{n+1}-u_n$ for $n\ge0$, with $u_0=1$ and $u_6=2$.")
    assert found.code == "inconsistent-initial-values"
    assert [fix.replacement for fix in found.fixes] == [Num(1)]


@pytest.mark.parametrize(
    ("text", "index"),
    [
        (r"Let $p_0=0$ and $n\,p_{n+1}=(n+9)p_n$ for $n\ge0$.", 1),
        (r"Let $a_0=1$ and $a_n=\frac{a_{n-1}+1}{n-3}$.", 3),
        (r"Let $a_0=a_1=1$ and $(n-1000000000)a_n=a_{n-1}+a_{n-2}$.", 10**9),
    ],
)
def test_a_singular_index_is_named(text, index):
    (found,) = findings(text)
    assert (found.code, indices(found)) == ("singular-recurrence", [Num(index)])


@pytest.mark.parametrize(
    "text",
    [
        r"Let $a_0=1$, $a_3=2$ and $(n-3)a_n=a_{n-1}$.",
        r"Let $a_3=1$ and $(n-3)a_n=a_{n-1}$ for $n\ge4$.",
        r"Let $a_0=1$ and $a_n=n\,a_{n-1}$ for $n\ge0$.",
        r"Let $a_0=1$, $a_1=1$, $a_2=5$ and $a_n=a_{n-1}+a_{n-2}$.",
        r"Let $a_0=1$ and $n(n-1)a_n=a_{n-2}$ for $n\ge2$.",
        r"Let $a_0=c$, $a_2=4$ and $a_{n+1}=2a_n$ for $n\ge0$.",
        r"Consider $(n-3)a_n=a_{n-1}$ for $n\ge1$.",
    ],
)
def test_no_false_alarm(text):
    assert findings(text) == []
