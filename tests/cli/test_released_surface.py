"""The commands, flags and JSON keys that were released. Later releases may only add to them."""

import pytest

from closedform.analysis.facts import Fact, FactKind, Verdict
from closedform.cli.arguments import parse
from closedform.render.json_facts import fact_json
from helpers import analyse

WORK = "--deadline 1.5 --jobs 2 --no-cache"
FACTS = "--json --only ogf --terms 3 --order 4"
FIBONACCI = "Let $a_{n+2} = a_{n+1} + a_n$ with $a_0 = 0$, $a_1 = 1$."
CATALAN = r"Let $c_n = \frac{1}{n+1} \binom{2n}{n}$."
TRINOMIAL = "Let $T_0=1$, $T_1=1$ and $nT_n=(2n-1)T_{n-1}+3(n-1)T_{n-2}$. "
MOTZKIN = "Let $M_0=1$, $M_1=1$ and $(n+2)M_n=(2n+1)M_{n-1}+3(n-1)M_{n-2}$."
HALVING = "Let $T(n) = 2T(n/2) + n$ with $T(1) = 0$."
SINE = r"Let $f(x) = \sin x$."
KEYS = [
    ("terms", FIBONACCI, "var values start"),
    ("terms", SINE, "values point start"),
    ("closed_form", FIBONACCI, "var expr start"),
    ("closed_form", SINE, "var expr point start"),
    ("basis", "Let $a_{n+1} = 2a_n + 1$.", "var exprs particular start"),
    ("basis", "Let $y''(x) + y(x) = 0$.", "var exprs point"),
    ("relation", TRINOMIAL + MOTZKIN, "var expr start"),
    ("no_closed_form", r"Let $a_n = \sum_{k=0}^n \binom{n}{k}^3$.", "var"),
    ("recurrence", CATALAN, "var expr start"),
    ("recurrence", r"Let $f(x) = e^{\sqrt{x}}$.", "var expr point power start"),
    ("ode", CATALAN, "var expr start"),
    ("ode", SINE, "var expr point"),
    ("algebraic_equation", CATALAN, "var expr start"),
    ("algebraic_equation", r"Let $f(x) = \sqrt{1+x}$.", "var expr point"),
    ("ogf", FIBONACCI, "var expr start"),
    ("egf", FIBONACCI, "var expr start"),
    ("function", "Let $y'(x) = y(x)$ with $y(0) = 1$.", "var expr point"),
    ("taylor", SINE, "var expr point order"),
    ("branch", "Let $y(x)^2 = x + x^2$.", "var expr point order"),
    ("series", SINE, "var expr point"),
    ("asymptotic", CATALAN, "var expr"),
    ("asymptotic", r"Let $f(x) = \frac{1}{1-2x}$.", "var expr point"),
    ("table", "Let $a(n,k) = a(n-1,k) + a(n,k-1)$ with $a(n,0) = 1$, $a(0,k) = 1$.", "var rows"),
    ("on_powers", HALVING, "var expr power start"),
    ("order_of_growth", HALVING, "var bound expr"),
    ("claim", r"We have $\sum_{k=1}^n k = \frac{n(n+1)}{2}$.", ""),
]


@pytest.mark.parametrize(
    "line",
    [
        *(f"check {WORK} --format {name} a.tex b.tex" for name in ("text", "github", "sarif")),
        f"solve {WORK} {FACTS} --at pi/2 --term 5 x",
        f"analyze {WORK} {FACTS} a.tex b.tex",
        *(f"analyze --only {kind} a.tex" for kind in dict.fromkeys(kind for kind, _, _ in KEYS)),
        "serve",
        "serve --stdio",
    ],
)
def test_the_commands_take_their_flags(line):
    assert parse(line.split()).command == line.split()[0]


def test_the_version_flag(capsys):
    with pytest.raises(SystemExit) as stop:
        parse(["--version"])
    assert stop.value.code == 0
    assert capsys.readouterr().out.startswith("closedform ")


@pytest.mark.parametrize(("kind", "text", "keys"), KEYS)
def test_the_keys_of_each_kind(kind, text, keys):
    found = ((r, statement.task) for statement, results in analyse(text, kind) for r in results)
    entries = [fact_json(result, task) for result, task in found if isinstance(result, Fact | Verdict)]
    found = [[key for key in e if key != "remark"] for e in entries if e["kind"] == kind]
    assert ["subject", "kind", "status", *keys.split()] in found


def test_no_kind_goes_without_an_example():
    assert {kind for kind, _, _ in KEYS} == {*FactKind, "claim"}
