"""Reading keeps much from one version of a text to the next. None of that may show in the result."""

import dataclasses
import random
import re

import pytest

from closedform.reader import sections
from closedform.reader.read import Reader, read
from closedform.reader.source import Language

PASSAGES = [
    r"Let $a_0 = 1$, $a_1 = 3$ and $$a_{n+2} = 2a_{n+1} + a_n, \quad n \ge 0.$$",
    r"Hence $a_n = 2^n + 1$ for all $n \ge 3$. Its first terms are $1, 3, 7, 17, \dots$",
    r"Define $f(x) = \frac{e^x}{1 - x}$. Then $f(x) = 1 + 2x + O(x^2)$.",
    r"We have $g(n+1) = n(n+1) + a(n-1)!$ and $\sum_{i=1}^n i(i+1) = g(n)$.",
    r"Suppose that $g(k) = k^2$ for odd $k$. Is it true that $e^{i x} = g(k+1)$?",
    r"Let $F_n$ be the Fibonacci numbers, so $\sum_{k=0}^n F_k = F_{n+2} - 1$.",
    r"If $y' = y + x$ and $y(0) = 1$, then $y = 2e^x - x - 1$ and $C_n^k = d_{nk} + d_{n,k}$.",
    r"Sei $c_1 = 0,5$ und es gilt für die Folge der Werte, dass $b_n = c_1 n$ ist.",
    r"\newcommand{\w}{n+1} So $a_{\w} = \w$. \section{More} \begin{example} $a_n = n$ \end{example}",
]
TYPST_PASSAGES = [
    "Let $a_0 = 1$, $a_1 = 3$ and $ a_(n+2) = 2 a_(n+1) + a_n, quad n >= 0. $",
    "Hence $a_n = 2^n + 1$ for all $n >= 3$. Its first terms are $1, 3, 7, 17, dots$",
    "Define $f(x) = e^x/(1 - x)$. Then $f(x) = 1 + 2x + O(x^2)$.",
    "Let $F_n$ be the Fibonacci numbers, so $sum_(k=0)^n F_k = F_(n+2) - 1$.",
    "#let step = $n + 1$",
    "#let step = $2 n$",
    "So $a_step = step$ and $g(x) = f(x)^2$. #example[$a_n = n$]",
    "We have $d_(n,k) = 1$. // closedform: ignore",
]
SHARED = [
    r"\newcommand{\w}{2n}",
    r"Then $a_{\w} = a_n^2$ and $d_{nk} = 1$ and $g(x) = f(x)^2$.",
    r"Let $P_n(x) = x P_{n-1}(x) + n P_{n-2}(x)$, $P_0(x) = 1$, $P_1(x) = x$.",
    r"Let $b_{n+2} = n b_{n+1} + b_n$, $b_0 = 1$, $b_1 = 2$. Throughout this section, $n \ge 2$.",
    r"So $P_2(y) = y^2 + 2$, and $s_n = H_n + b_n$.",
    "% closedform: function c\n<!-- closedform: off -->",
]
HEADINGS = {
    Language.LATEX: [r"\section{More}", r"\subsection{Common mistakes}", r"\subsection{The case $n = 1$}"],
    Language.MARKDOWN: ["# More", "## Common mistakes", "## The case $n = 1$"],
    Language.TYPST: ["= More", "== Common mistakes", "== The case $n = 1$"],
}
PROSE = "This part turns to another matter. It needs no more than we have seen."
SCRAPS = [
    "$",
    " ",
    "\n\n",
    ". ",
    "1",
    "n",
    "i",
    "(",
    ")",
    "{",
    "}",
    "=",
    " not ",
    "% ",
    "_0",
    r"\w",
    "\n```\n",
]


def passages(language):
    own = TYPST_PASSAGES if language is Language.TYPST else PASSAGES + SHARED
    return [*own, *HEADINGS[language], *HEADINGS[language], PROSE, PROSE]


def edited(text, language, chance):
    at = chance.randrange(len(text) + 1)
    line = text.rfind("\n", 0, at) + 1
    match chance.randrange(6):
        case 0:
            return text[:at] + text[at + chance.randint(1, 12) :]
        case 1:
            return text[:at] + chance.choice(SCRAPS) + text[at:]
        case 2:
            return text[:at] + re.sub(r"\d", str(chance.randrange(4)), text[at:], count=1)
        case 3:
            return text[:line] + text[line:].partition("\n")[2]
    return f"{text[:line]}{chance.choice(passages(language))}\n\n{text[line:]}"


def with_spans(value):
    """Trees compare equal wherever they stand, and these tuples do not."""
    if dataclasses.is_dataclass(value):
        return type(value), *(with_spans(getattr(value, field.name)) for field in dataclasses.fields(value))
    return tuple(map(with_spans, value)) if isinstance(value, tuple) else value


def all_of(document):
    return with_spans(
        (document.statements, document.formulas, document.mentions, document.problems, document.silenced)
    )


@pytest.mark.parametrize("language", HEADINGS)
@pytest.mark.parametrize("seed", range(3))
def test_reading_after_edits_equals_reading_afresh(seed, language, monkeypatch):
    monkeypatch.setattr(sections, "_SHORTEST", 100)  # so that a short text is cut at paragraphs too
    chance, reader, pool = random.Random(seed), Reader(), passages(language)
    text = "\n\n".join(chance.sample(pool, len(pool)))
    first = reader.read(text, language)
    assert first.statements and len(first.sections) > 4
    for _ in range(25):
        text = edited(text, language, chance)
        assert all_of(reader.read(text, language)) == all_of(read(text, language))


CHAPTER = r"""\section{One}
\newcommand{\base}{2} Let $a_0 = 1$ and $a_{n+1} = 2a_n$.
\section{Two}
Define $f(x) = e^x$. It is smooth. It is positive. It is convex.
\section{Three}
We have $a_n = 2^n$ for all $n \ge 0$. That is known. It is old. It is easy.
\section{Four}
We have $\sum_{k=0}^n \binom{n}{k} = \base^n$.
"""


@pytest.mark.parametrize(
    ("old", "new", "reread"),
    [("e^x", "e^{2x}", [1]), ("Let $a", "Let  $a", [0]), ("2a_n", "3a_n", [0, 2]), ("{2}", "{3}", [0, 3])],
)
def test_an_edit_rereads_its_section_and_those_that_use_what_it_changes(old, new, reread):
    reader = Reader()
    before, after = (
        reader.read(text, Language.LATEX).sections for text in (CHAPTER, CHAPTER.replace(old, new))
    )
    assert [i for i in range(4) if before[i].reading is not after[i].reading] == reread


def test_a_text_without_headings_is_cut_at_paragraphs_and_keeps_its_definitions():
    text = "\n\n".join([PASSAGES[0], *100 * [PROSE], "Recall that $a_3 = 17$."])
    document = read(text, Language.MARKDOWN)
    definition, claim = document.statements
    assert len(document.sections) > 2
    assert with_spans(claim.task.uses) == with_spans((definition.task.subject,))


@pytest.mark.parametrize(
    ("language", "opening", "closing"),
    [
        (Language.LATEX, r"\begin{verbatim}", r"\end{verbatim}"),
        (Language.LATEX, r"\iffalse", r"\fi"),
        (Language.LATEX, r"\newcommand{\later}{", "}"),
        (Language.MARKDOWN, "```", "```"),
        (Language.MARKDOWN, "<!--", "-->"),
        (Language.TYPST, "/*", "*/"),
    ],
)
def test_a_heading_in_hidden_text_begins_no_section(language, opening, closing):
    text = f"{opening}\n{HEADINGS[language][0]}\n$x$\n{closing}\n$y$"
    assert [text[slice(*formula.span)] for formula in read(text, language).formulas] == ["$y$"]


def test_an_edit_changes_only_the_tasks_that_depend_on_it():
    text = "\n\n".join(PASSAGES[:3])
    before, after = (
        [statement.task for statement in read(version, Language.LATEX).statements]
        for version in (text, text.replace("a_1 = 3", "a_1 = 300"))
    )
    names = [{definition.name for definition in task.definitions} for task in before]
    assert {"a"} in names and {"f"} in names
    assert [old != new for old, new in zip(before, after, strict=True)] == ["a" in used for used in names]
