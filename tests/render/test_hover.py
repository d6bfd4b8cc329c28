from dataclasses import replace

from closedform.analysis.facts import Fact, FactKind, Finding, Obstacle, Status, Verdict
from closedform.core.tree import Add, Num, Pow, Root, Sym, Text
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve
from closedform.render.hover import hover, summary
from closedform.render.json_facts import fact_json
from helpers import analyse

TEXT = r"Let $p(n+2) = 7p(n+1) - 12p(n)$, $p(0) = 2$, $p(1) = 7$. Hence $p(n) = 3^n + 5^n$."
DEFINITION, CLAIM = read(TEXT, Language.LATEX).statements


def formula(text):
    return resolve(parse(text)[0], Names(variables=frozenset("nx")))


CLOSED_FORM = Fact(FactKind.CLOSED_FORM, Status.PROVED, ("n",), formula("3^n + 4^n"), start=0)
TERMS = Fact(FactKind.TERMS, Status.PROVED, ("n",), exprs=tuple(map(Num, (2, 7, 25, 91))), start=0)
OGF = Fact(FactKind.OGF, Status.PROVED, ("x",), formula(r"\frac{2-7x}{(1-3x)(1-4x)}"), start=0)
GROWTH = Fact(FactKind.ASYMPTOTIC, Status.PROVED, ("n",), formula("4^n"))


def test_the_answer_comes_first_and_the_reading_last():
    assert hover(DEFINITION, [GROWTH, TERMS, OGF, CLOSED_FORM], pending=False).splitlines() == [
        "```text",
        "p(n) = 3ⁿ + 4ⁿ   for n ≥ 0 · proved",
        "",
        "Terms    2, 7, 25, 91, …",
        "OGF      (2 − 7x) / ((1 − 3x)(1 − 4x))",
        "Growth   p(n) ~ 4ⁿ",
        "",
        "Read as  p(n+2) = 7p(n+1) − 12p(n),  p(0) = 2,  p(1) = 7",
        "```",
    ]


def test_each_reason_for_no_answer_has_its_own_words():
    reasons = {
        Fact(FactKind.NO_CLOSED_FORM, Status.PROVED): "No closed form in hypergeometric terms   proved",
        Obstacle(
            "closed_form", "unsupported", ("it is not linear",)
        ): "No closed form found: it is not linear",
        Obstacle("closed_form", "timeout"): "No closed form yet: out of time",
        Obstacle("closed_form", "limit", ("too deep",)): "No closed form within the limits: too deep",
    }
    for result, headline in reasons.items():
        assert summary(DEFINITION, [TERMS, result]).splitlines()[0] == headline


def test_unfinished_work_is_announced():
    assert summary(DEFINITION, [], pending=True).startswith("Working on it…")
    assert "More is coming…" in summary(DEFINITION, [CLOSED_FORM], pending=True)


def test_a_claim_shows_its_last_verdict():
    finding = Finding("false-claim", "warning", ("At n = 1 the sides are 7 and 8.",), (1,))
    lines = summary(CLAIM, [Verdict(Status.CHECKED), Verdict(Status.FALSE), finding]).splitlines()
    assert lines[:3] == ["✗ False", "", "At n = 1 the sides are 7 and 8."]


def test_roots_are_named():
    power = Pow(Root(formula("x^3 - x - 1"), "x", 0, 1.324718), Sym("n"))
    shown = summary(DEFINITION, [replace(CLOSED_FORM, expr=power)])
    assert shown.startswith("p(n) = ρⁿ") and "ρ ≈ 1.3247 is a root of x³ − x − 1" in shown


def test_long_answers_are_wrapped_and_huge_ones_abridged():
    long = replace(CLOSED_FORM, expr=Add(tuple(Pow(Num(10**12 + k), Sym("n")) for k in range(200))))
    short, whole = summary(DEFINITION, [long]), summary(DEFINITION, [long], whole=True)
    assert max(map(len, (short + "\n" + whole).splitlines())) <= 80
    assert "⋯" in short and whole.count("ⁿ") == 200


def test_the_authors_words_cannot_leave_the_code_block():
    words = Text("\n```\n![x](y) \x1b[2J")
    first, *inside, last = hover(
        DEFINITION, [Obstacle("closed_form", "unsupported", (words,))], False
    ).splitlines()
    assert (first, last) == ("````text", "````")
    assert all(line.isprintable() and not line.startswith("`") for line in inside)


def test_json():
    assert fact_json(CLOSED_FORM, DEFINITION.task) == {
        "subject": "p",
        "kind": "closed_form",
        "status": "proved",
        "var": "n",
        "expr": "3**n + 4**n",
        "start": 0,
    }
    assert fact_json(TERMS, DEFINITION.task)["values"] == ["2", "7", "25", "91"]
    assert fact_json(Verdict(Status.FALSE), CLAIM.task)["kind"] == "claim"


def test_the_reading_says_that_h_was_taken_for_harmonic():
    (statement,) = read(r"Let $s_n = \sum_{k=1}^n k H_k$.", Language.LATEX).statements
    assert "with the harmonic numbers" in hover(statement, [], pending=False)


def test_a_sentence_is_not_broken_inside_a_formula():
    text = r"For $0\le m\le n$, \[\sum_{k=m}^n\binom km=\binom{n}{m+1}.\]"
    ((statement, results),) = analyse(text)
    assert summary(statement, results).splitlines()[2:4] == [
        "This does not hold: for m = 0, n = 0 the left side is 1 and the right side is 0.",
        "It holds with n + 1 in place of n.",
    ]
