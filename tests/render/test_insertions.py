import pytest

from closedform.analysis.facts import Fact, FactKind, Status
from closedform.core.task import Claim, Kind
from closedform.core.tree import Num
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve
from closedform.render.insertions import insertions
from helpers import analyse, verdicts

LATEX, MARKDOWN = Language.LATEX, Language.MARKDOWN
RULE = "a_{n+1} = 2a_n + 1"


def formula(text):
    return resolve(parse(text)[0], Names(frozenset("ac"), frozenset("fAy"), frozenset("nxk")))


def fact(kind, variable, text=None, **more):
    return Fact(FactKind(kind), Status.PROVED, (variable,), text and formula(text), **more)


CLOSED_FORM = fact("closed_form", "n", "2^n - 1", start=0)


def inserted(text, known, language=LATEX):
    (insertion,) = insertions(read(text, language).statements[0], [known], text, language)
    return text[: insertion.span.start] + insertion.new_text + text[insertion.span.end :]


def assert_claims(text, language=LATEX):
    definition, *_, last = read(text, language).statements
    assert isinstance(last.task.subject, Claim)
    assert definition.task.subject in last.task.uses
    return last.task.subject


@pytest.mark.parametrize(
    ("language", "marked"),
    [
        (LATEX, "Let $RULE$ with $a_0 = 0$.« Hence $CLAIM$.» We go on."),
        (LATEX, r"Let \(a_0 = 0\) and \(RULE\) for all $n$, i.e. always.« Hence \(CLAIM\).»"),
        (LATEX, "Let $a_0 = 0$ and $RULE$«. Hence $CLAIM$.» % a comment.\n\nNext."),
        (LATEX, r"\begin{itemize}\item Let $a_0 = 0$ and $RULE$«. Hence $CLAIM$.» \end{itemize}"),
        (LATEX, r"Text\footnote{Let $a_0 = 0$ and $RULE$«. Hence $CLAIM$.»} goes on."),
        (LATEX, "Let\n\\[ RULE, \\quad a_0 = 0. \\]«\nHence\n\\[ CLAIM. \\]»\nWe go on."),
        (LATEX, "Let $a_0 = 0$ and\n$$RULE$$\nfor all $n$.« Hence\n$$CLAIM.$$»"),
        (
            LATEX,
            "\\begin{align}\na_0 &= 0, \\\\\na_{n+1} &= 2a_n + 1. \\label{a}\n\\end{align}"
            "«\nHence\n\\[\n  CLAIM.\n\\]»\nand so on",
        ),
        (MARKDOWN, "Let $RULE$ with $a_0 = 0$.« Hence $CLAIM$.» We go on."),
        (MARKDOWN, "- Let $a_0 = 0$ and $RULE$«. Hence $CLAIM$.»\n- Next."),
        (MARKDOWN, "$$\nRULE, \\quad a_0 = 0.\n$$«\n\nHence\n\n$$\nCLAIM.\n$$\n»\nWe go on."),
        (MARKDOWN, "Let $a_0 = 0$ and\n\n$$RULE$$\n\nfrom then on.« Hence\n\n$$CLAIM.$$»\n"),
        (MARKDOWN, "> $$RULE, \\quad a_0 = 0.$$«\n>\n> Hence\n>\n> $$CLAIM.$$»\n"),
        (MARKDOWN, "```math\nRULE, \\quad a_0 = 0\n```«\n\nHence\n\n```math\nCLAIM.\n```»\n\nWe go on."),
    ],
)
def test_the_closed_form_follows_the_sentence_and_is_read_as_a_claim(language, marked):
    marked = marked.replace("RULE", RULE).replace("CLAIM", r"a_n = 2^n - 1 \quad (n \ge 0)")
    text = marked[: marked.index("«")] + marked[marked.index("»") + 1 :]
    after = inserted(text, CLOSED_FORM, language)
    assert after == marked.replace("«", "").replace("»", "")
    assert assert_claims(after, language).sides == (formula("a_n"), CLOSED_FORM.expr)
    assert insertions(read(after, language).statements[0], [CLOSED_FORM], after, language) == []


SEQUENCE = f"Let $a_0 = 0$ and ${RULE}$."
FUNCTION = "Let $f(x) = e^x$."


@pytest.mark.parametrize(
    ("text", "known", "sentence"),
    [
        (
            SEQUENCE,
            fact("terms", "n", exprs=(Num(0), Num(1), Num(3), Num(7)), start=0),
            r"Hence $(a_n)_{n \ge 0} = (0, 1, 3, 7, \dots)$.",
        ),
        (
            SEQUENCE,
            fact("ogf", "x", r"\frac{x}{(1-x)(1-2x)}", start=0),
            r"Hence $\sum_{n=0}^{\infty} a_n x^n = \frac{x}{(1 - x)(1 - 2x)}$.",
        ),
        (
            SEQUENCE,
            fact("recurrence", "n", "a_{n+2} - 3a_{n+1} + 2a_n", start=0, unknown="a"),
            r"Hence $a_{n+2} - 3a_{n+1} + 2a_n = 0 \quad (n \ge 0)$.",
        ),
        (
            SEQUENCE,
            fact("algebraic_equation", "x", "(1-x)(1-2x)A(x) - x", start=0, unknown="A"),
            r"Let $A(x) = \sum_{n=0}^{\infty} a_n x^n$. Then $(1 - x)(1 - 2x) A(x) - x = 0$.",
        ),
        (SEQUENCE, fact("asymptotic", "n", "2^n"), r"Hence $a_n \sim 2^n$."),
        (FUNCTION, fact("taylor", "x", "1 + x", order=Num(2)), "Hence $f(x) = 1 + x + O(x^2)$."),
        (FUNCTION, fact("taylor", "x", "e", order=Num(1), point=Num(1)), "Hence $f(x) = e + O(x - 1)$."),
        (FUNCTION, fact("ode", "x", "f'(x) - f(x)", unknown="f"), "Hence $f'(x) - f(x) = 0$."),
        (
            FUNCTION,
            fact("recurrence", "n", "(n+1)c_{n+1} - c_n", start=0, unknown="c"),
            r"Let $c_n = [x^n] f(x)$. Then $(n + 1) c_{n+1} - c_n = 0 \quad (n \ge 0)$.",
        ),
    ],
)
def test_each_fact_is_read_as_a_claim(text, known, sentence):
    after = inserted(text, known)
    assert after == f"{text} {sentence}"
    assert_claims(after)


def test_the_general_solution_has_free_constants():
    basis = fact("basis", "n", "-1", exprs=(formula("2^n"),), start=0)
    assert inserted(f"Solve ${RULE}$.", basis).endswith(r"is $a_n = c \cdot 2^n - 1 \quad (n \ge 0)$.")


def test_a_bare_expression_is_continued_in_place():
    closed = fact("closed_form", "n", r"\frac{n(n+1)}{2}", start=0)
    assert inserted(r"Take $\sum_{k=1}^n k$.", closed) == r"Take $\sum_{k=1}^n k = \frac{n(n + 1)}{2}$."


@pytest.mark.parametrize(
    "text",
    [
        "Let $F_0 = 0$, $F_1 = 1$ and $F_n = F_{n-1} + F_{n-2}$.",
        "Let $u(1) = 3$ and $u(i+1) = 2u(i) + i$.",
        "Let $a_0 = 1$ and $a_{n+1} = r a_n + 1$.",
        r"Let $g(t) = \frac{\arcsin t}{1 - t}$.",
        "% closedform: at=1\nLet $f(x) = x e^x$.",
        "% closedform: at=oo\nLet $f(x) = e^{1/x}$.",
    ],
)
def test_whatever_is_found_is_inserted_as_a_true_claim(text):
    ((statement, results),) = analyse(text)
    # Equations for a generating function are read as claims that stay undecided.
    undecided = ("ode", "algebraic_equation") if statement.task.subject.kind is Kind.SEQUENCE else ()
    known = [result for result in results if isinstance(result, Fact) and result.kind not in undecided]
    offered = insertions(statement, known, text, LATEX)
    assert len(offered) >= 3
    for _, span, new_text in offered:
        after = text[: span.start] + new_text + text[span.end :]
        assert verdicts(after) in (["proved"], ["checked"]), after


def test_a_bare_list_of_terms_gets_a_new_letter():
    after = inserted(r"Besides $a_n$, consider $0, 1, 3, 7, 15, 31, 63, 127, \dots$.", CLOSED_FORM)
    assert after.endswith(r"\dots$. Call these terms $b_n$. Hence $b_n = 2^n - 1 \quad (n \ge 0)$.")
