import pytest

from closedform.core.task import Claim
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.comments import comment_edit
from helpers import findings
from trees import shown

LATEX, MARKDOWN, TYPST = Language.LATEX, Language.MARKDOWN, Language.TYPST
COMMENTS = {LATEX: "% closedform: {}", MARKDOWN: "<!-- closedform: {} -->", TYPST: "// closedform: {}"}


def claims(text, language=LATEX):
    return [s for s in read(text, language).statements if isinstance(s.task.subject, Claim)]


def checked(text, language=LATEX):
    return [shown(s.task.subject.sides[-1]) for s in claims(text, language)]


@pytest.mark.parametrize("language", COMMENTS)
@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("{ignore}\nSo $1+1=3$.\nSo $1+1=4$.", ["4"]),
        ("{ignore}\nFor $n > 1$\nwe have $1+1=3$.\nSo $1+1=4$.", ["4"]),
        ("So $1+1=3$. {ignore}\nSo $1+1=4$.", ["4"]),
        ("{ignore}\nTake $n$.\n\nSo $1+1=4$.", ["4"]),
        ("So $1+1=2$.\n{off}\nSo $1+1=3$.\n\nSo $1+1=5$.\n{on}\nSo $1+1=4$.", ["2", "4"]),
        ("So $1+1=2$.\n{off}\nSo $1+1=3$.", ["2"]),
    ],
)
def test_ignore_off_and_on(language, text, left):
    comments = {word: COMMENTS[language].format(word + " -- on purpose") for word in ("ignore", "off", "on")}
    assert checked(text.format(**comments), language) == left
    assert read(text.format(**comments), language).problems == ()


def test_a_comment_inside_a_display():
    assert checked("\\[ 1+1=3 % closedform: ignore\n\\]\nSo $1+1=4$.") == ["4"]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        (LATEX, "So\n  \\[ 1+1=3 \\]\nSo $1+1=4$."),
        (LATEX, "So \\[\n 2+2=4 \\] and $1+1=3$.\nSo $1+1=4$."),
        (MARKDOWN, "- So $1+1=3$ holds.\n- So $1+1=4$."),
        (MARKDOWN, "> So\n>\n> $$\n> 1+1=3\n> $$\n\nSo $1+1=4$."),
        (TYPST, "So $ 1+1=3 $\nSo $1+1=4$."),
    ],
)
def test_the_added_comment_silences_the_formula(language, text):
    _, (start, end), comment = comment_edit("ignore", claims(text, language)[-2], text, language)
    assert checked(text[:start] + comment + text[end:], language) == ["4"]


def test_a_letter_is_settled():
    text = "So $c(n+1)^2 = 1 + n$."
    assert shown(claims("% closedform: variable c\n" + text)[0].task.subject.sides[0]) == "<c*<(<n + 1>)^2>>"
    assert claims(text) and not claims("% closedform: function c\n" + text)
    assert checked("% closedform: variable f\nSo $f(x+1) = fx + f$.") == ["<<f*x> + f>"]


@pytest.mark.parametrize(
    "text",
    [
        r"Let $f(x) = \ln x$.",
        r"For $x > 0$ let $f$ be given by $f(x) = \ln x$.",
        r"Near $x = \pi/2$ we expand $f(x)$, where $f(x) = \ln x$.",
        "Take $x$.\n\\section{Next}\nLet $f(x) = \\ln x$.",
    ],
)
def test_a_setting_goes_to_the_next_formula_that_it_applies_to(text):
    found = read(f"% closedform: at=1\n{text}\nLet $g(x) = \\sin x$.", LATEX).statements
    points = {s.task.subject.name: s.task.options.point for s in found}
    assert (shown(points["f"]), points["g"]) == ("1", None)


def test_the_comments_of_format_1_keep_their_meaning():
    text = r"""% closedform: at=pi/2 order=12 -- a remark
        Let $f(x) = \sin x$.
        % closedform: order=3
        \[ \frac{1}{1-x} \]
        % closedform: variable c
        % closedform: assume n >= 2
        So $c(n+1) = cn + c$.
        % closedform: ignore
        So $1 + 1 = 3$."""
    document = read(text, LATEX)
    named, bare, claim = (statement.task for statement in document.statements)
    assert (named.options.order, bare.options.order, claim.options.order) == (12, 3, 8)
    assert (shown(named.options.point), bare.options.point) == ("<%pi/2>", None)
    assert shown(claim.subject.sides[0]) == "<c*(<n + 1>)>" and len(claim.subject.conditions) == 1
    assert document.problems == ()


def test_a_range_is_settled():
    text = r"Then $\sum_{k=0}^n (-1)^k \binom{n}{k} = 0$."
    assert [finding.code for finding in findings(text)] == ["claim-range"]
    assert findings("% closedform: assume n >= 1\n" + text) == []


@pytest.mark.parametrize(
    ("comment", "message"),
    [
        ("ignroe", "unknown word `ignroe`; did you mean `ignore`?"),
        ("ignore this", "`ignore` takes nothing"),
        ("on", "no `off` comes before"),
        ("function 2", "`function` takes letters"),
        ("assume n", "`assume` takes conditions"),
        ("order=0", "`order` takes a whole number"),
        ("", "the comment is empty"),
    ],
)
def test_a_mistake_is_named(comment, message):
    (problem,) = read(f"% closedform: {comment}\n$x$", LATEX).problems
    assert (problem.code, problem.message[: len(message)]) == ("bad-directive", message)
