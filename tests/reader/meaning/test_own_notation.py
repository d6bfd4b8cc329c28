"""Whatever the author defines and uses again in the same shape is a name."""

import pytest

from closedform.analysis.facts import Fact
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.reader.syntax.parse import parse
from closedform.render.latex import latex
from closedform.render.source import printer_for
from closedform.render.unicode import unicode
from helpers import analyse, verdicts

TICKS = ("proved", "checked")
SHAPES = [
    r"T_{@}^{\top}",
    r"a_{@}^{\mathrm{odd}}",
    r"\mathbb{E}[X_{@}]",
    r"\mathbb{E}[X_{@}^2]",
    r"\mathrm{Var}(Y_{@})",
    r"\#S_{@}",
    r"\lvert \mathrm{Av}_{@}(231) \rvert",
    r"u_{@}^{(2)}",
    r"\tilde{\mathcal{B}}_{@}",
]


def recurrence(shape):
    first, term, before = (shape.replace("@", index) for index in ("0", "n", "n-1"))
    return rf"Let ${first} = 2$ and ${term} = 3 {before}$ for $n \ge 1$.", term


@pytest.mark.parametrize("shape", SHAPES)
def test_a_defined_shape_is_a_sequence(shape):
    definition, term = recurrence(shape)
    assert verdicts(rf"{definition} Then for all $n \ge 0$, ${term} = 2 \cdot 3^n$.") == ["proved"]
    assert verdicts(rf"{definition} Then for all $n \ge 0$, ${term} = 2 \cdot 4^n$.") == ["false"]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_is_written_back_as_the_author_writes_it(shape):
    ((statement, results),) = analyse(recurrence(shape)[0])
    assert latex(statement.task.subject.rules[0].lhs) == shape.replace("{@}", "n")
    for fact in (result for result in results if isinstance(result, Fact) and result.expr):
        assert "#1" not in unicode(fact.expr) and "\\" not in unicode(fact.expr)


@pytest.mark.parametrize("text", [r"T_n^\top", r"A^*(x)", r"\mathbb{E}[X_{n+1}]", r"\binom{n}{k}_r"])
def test_typst_reads_back_what_is_written_in_it(text):
    (node,) = parse(text)
    assert parse(printer_for(Language.TYPST)().text(node), Language.TYPST) == (node,)


@pytest.mark.parametrize(
    ("definition", "claim"),
    [
        (r"G^*(x) = \sum_{n \ge 0} 3^n x^n", r"G^*(x) = \frac{1}{1-3x}"),
        (r"\binom{n}{k}_s = \binom{n+s}{k}", r"\binom{n+1}{k+1}_s = \binom{n}{k}_s + \binom{n}{k+1}_s"),
        (r"S_n^{(r)} = \sum_{k=1}^n k^r", r"S_n^{(r+1)} = n S_n^{(r)} - \sum_{k=1}^{n-1} S_k^{(r)}"),
        (r"S_n^m = \sum_{k=1}^n k^m", r"S_n^0 = n"),
        (r"(x)_{n,h} = \prod_{k=1}^n (x - kh)", r"(x)_{2,h} = (x-h)(x-2h)"),
        (r"P(X_n = k) = \binom nk 2^{-n}", r"\sum_{k=0}^n k P(X_n = k) = \frac n2"),
        (r"t_{i,j,k} = ijk", r"t_{i+1,j,k} = t_{i,j,k} + jk"),
        (r"r_\pm = 1 \pm \sqrt2", r"r_+ r_- = -1"),
    ],
)
def test_a_shape_may_have_several_arguments(definition, claim):
    assert verdicts(f"Define ${definition}$. Then ${claim}$.")[-1] in TICKS


@pytest.mark.parametrize(
    "text",
    [
        r"We have $z_1 z_1^* = z_1^2$.",
        r"We have $\mathbb{E}[X_1 X_2] = \mathbb{E}[X_1] \mathbb{E}[X_2]$.",
        r"We have $\mathbb{E}[X + Y] = \mathbb{E}[X] + \mathbb{E}[Y]$.",
    ],
)
def test_an_undefined_shape_is_no_variable(text):
    assert not read(text, Language.LATEX).statements


def test_bars_and_powers_keep_their_meaning_around_a_defined_letter():
    assert verdicts(r"Let $a_n = (-2)^n$. Then $|a_n| = 2^n$ and $a_n^k = (-2)^{nk}$.")[0] in TICKS
    assert verdicts(r"Let $a_n = (-2)^n$. Then $|a_n| = 3^n$.")[0] not in TICKS


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        (r"$\frac{1 - \cos t}{t^2} \to \frac12$ as $t \to 0$", True),
        (r"$\frac{1 - \cos t}{t^2} \to 1$ as $t \to 0$", False),
        (r"$\frac{2n+1}{n} \xrightarrow{n \to \infty} 2$", True),
    ],
)
def test_an_arrow_states_a_limit(text, holds):
    assert (verdicts(f"We have {text}.")[0] in TICKS) == holds
