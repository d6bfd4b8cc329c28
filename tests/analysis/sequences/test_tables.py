import random

import pytest
import sympy as sp

from closedform.render.hover import summary
from closedform.render.json_facts import fact_json
from closedform.render.sympy_text import sympy_text
from closedform.render.unicode import message_text, unicode
from helpers import analyse, facts, findings

x, y, n, k = sp.symbols("x y n k")


def quadrant(first_column, first_row, rule):
    return (
        rf"Let $a(n,0)={first_column}$ for $n\ge0$, $a(0,k)={first_row}$ for $k\ge1$,"
        rf" and $a(n,k)={rule}$ for $n,k\ge1$."
    )


def formula(text, kind, **options):
    (fact,) = facts(text, kind, **options)
    return sp.sympify(sympy_text(fact.expr))


PASCAL = r"Let $C(n,0)=C(n,n)=1$ and $C(n,k)=C(n-1,k-1)+C(n-1,k)$ for $0<k<n$."
BALLOT = r"Let $B(n,0)=1$, $B(n,k)=0$ for $k>n$, and $B(n,k)=B(n,k-1)+B(n-1,k)$ for $1\le k\le n$."


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (PASCAL, "binom(n, k)"),
        (BALLOT, "{0 if k > n; ((n − k + 1) / (n + 1)) binom(n + k, k) otherwise}"),
        (quadrant("(1-p)^n", 0, "p\\,a(n-1,k-1)+(1-p)a(n-1,k)"), "pᵏ(1 − p)ⁿ⁻ᵏ binom(n, k)"),
        (quadrant(0, 0, "a(n-1,k)+a(n,k-1)+1"), "binom(n + k, k) − 1"),
        (quadrant(1, 1, r"\sum_{j=0}^{k}a(n-1,j)"), "binom(n + k, k)"),
        (quadrant(1, 0, "a(n-1,k)+k\\,a(n-1,k-1)"), "n! / (n − k)!"),
        (
            r"Let $S(n,1)=S(n,n)=1$ for $n\ge1$, and $S(n,k)=kS(n-1,k)+S(n-1,k-1)$ for $1<k<n$.",
            "stirling2(n, k)",
        ),
        (
            r"Let $L(0,0)=1$, $L(n,0)=0$ for $n\ge1$, "
            r"$L(n,k)=0$ for $k>n$ and $L(n+1,k)=(n+k)L(n,k)+L(n,k-1)$.",
            "{0 if k > n; 1 if n = 0; (n − 1)! binom(n, k) / (k − 1)! otherwise}",
        ),
    ],
)
def test_closed_forms(text, shown):
    assert [unicode(fact.expr) for fact in facts(text, "closed_form")] == [shown]


@pytest.mark.parametrize(
    ("text", "place", "value"),
    [
        (quadrant(1, 1, "a(n-1,k)+a(n,k-1)+a(n-1,k-1)"), (4, 4), 321),
        (quadrant(1, 0, "(k+1)a(n-1,k)+(n-k)a(n-1,k-1)"), (5, 3), 26),
    ],
)
def test_single_sums(text, place, value):
    assert formula(text, "closed_form").subs({n: place[0], k: place[1]}).doit() == value


def test_a_term_that_fits_the_interior_but_not_an_edge_is_not_offered():
    text = r"Let $a(n,0)=1$ for $n\ge0$, $a(0,k)=k+1$ for $k\ge1$, $a(n,k)=a(n,k-1)$ for $n,k\ge1$."
    assert not facts(text, "closed_form", verify=False)


def test_the_kernel_method_gives_the_motzkin_triangle():
    text = (
        r"Let $M_{0,0}=1$, $M_{n,k}=0$ if $k<0$ or $k>n$,"
        r" and $M_{n,k}=M_{n-1,k-1}+M_{n-1,k}+M_{n-1,k+1}$ for $n\ge1$."
    )
    motzkin = (1 - x - sp.sqrt(1 - 2 * x - 3 * x**2)) / (2 * x**2)
    assert abs((formula(text, "ogf") - motzkin / (1 - x * y * motzkin)).subs({x: 0.1, y: 0.3})) < 1e-10


@pytest.mark.parametrize("seed", range(4))
def test_weighted_paths_have_the_generating_function_of_their_steps(seed):
    u, v, w = random.Random(seed).sample(range(1, 7), 3)
    text = quadrant(f"{u}^n", f"{v}^k", f"{u}a(n-1,k)+{v}a(n,k-1)+{w}a(n-1,k-1)")
    assert sp.cancel(formula(text, "ogf", verify=False) * (1 - u * x - v * y - w * x * y)) == 1


def test_the_first_entries_are_shown():
    ((statement, results),) = analyse(PASCAL)
    assert "4 │ 1  4   6   4  1" in summary(statement, results)
    assert fact_json(facts(PASCAL, "table")[0], statement.task)["rows"][2] == [
        "1",
        "2",
        "1",
        None,
        None,
        None,
    ]


@pytest.mark.parametrize(
    ("text", "code", "entry"),
    [
        (quadrant(1, 1, "a(n-1,k+1)+a(n+1,k-1)"), "ill-founded", "a(1, 2)"),
        (quadrant(1, 1, "a(n,k)+a(n-1,k)"), "ill-founded", "a(1, 1)"),
        (quadrant(1, 1, "a(n-1,k+2)+a(n+2,k-1)"), "ill-founded", "a(1, 2)"),
        (quadrant(1, 1, r"\frac{a(n-1,k)}{n-2k}"), "singular-recurrence", "a(2, 1)"),
        (
            quadrant(1, 0, "a(n-1,k)+a(n,k-1)").replace(r"k\ge1$,", r"k\ge0$,"),
            "inconsistent-initial-values",
            "a(0, 0)",
        ),
    ],
)
def test_faults_name_their_entry(text, code, entry):
    (finding,) = findings(text)
    assert finding.code == code
    assert message_text(finding.message).startswith(entry)


@pytest.mark.parametrize(
    "text",
    [
        quadrant(1, 1, "a(n+1,k-2)+a(n-2,k+1)"),
        quadrant(0, 1, r"\frac14(a(n-1,k)+a(n+1,k)+a(n,k-1)+a(n,k+1))"),
        quadrant(1, 1, "a(n+1,k+1)-a(n,k+1)"),
        "Let $a(n,k)=a(n-1,k+1)+a(n+1,k-1)$.",
    ],
)
def test_no_alarm(text):
    assert not findings(text)


def test_edges_without_a_range_reach_the_corner():
    text = r"Let $a(n,0)=1$, $a(0,k)=1$, $a(n,k)=a(n-1,k)+a(n,k-1)+a(n-1,k-1)$ for $n,k\ge1$."
    assert formula(text, "ogf") == 1 / (1 - x - y - x * y)
