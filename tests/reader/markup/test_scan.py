"""Files in, blocks out."""

import pytest

from closedform.reader.markup.scan import scan
from closedform.reader.source import Boundary, Directive, Formula, Language, Prose
from closedform.reader.syntax.macros import Macro
from trees import shown_parts


def formulas(text, language=Language.LATEX, macros=None):
    return [shown_parts(b.parts) for b in scan(text, language, macros) if isinstance(b, Formula)]


def outline(text, language):
    def describe(block):
        match block:
            case Prose():
                return " ".join(block.text.split())
            case Boundary():
                return f"<{block.kind} {block.name}>".replace(" >", ">")
            case Directive():
                return "!" + block.text
        return block.delimiter + text[slice(*block.body)].strip()

    return [describe(block) for block in scan(text, language)]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (r"$a$$b$ \(c\) \[d\] $$f$$", "a b c d f"),
        (r"\begin{align*} a \end{align*} \begin{alignat}{2} b \end{alignat}", "a b"),
        ("$a % $z$\n$ 100\\% $b$ % $z$", "a b"),
        (r"\$5 and \$6, a break \\[2pt] and $a$", "a"),
        (r"\verb|$z$| \lstinline{$z$} \begin{verbatim} $z$ \end{verbatim} $a$", "a"),
        (r"\begin{comment} $z$ \end{comment} \url{x$z$%20} $a$", "a"),
        (r"\iffalse $z$ \ifx\a\b $z$ \fi $z \iff z$ \else $a$ \fi $b$", "a b"),
        (r"$a$ \endinput $z$", "a"),
        (r"\begin{document} $a$ \end{document} $z$", "a"),
        (r"\newcommand{\z}{$z$} \newenvironment{z}{$z$}{$z$} $a$", "a"),
        (r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be a \ee $b$", "a b"),
        ("$z_{ and\n\n$a$", "a"),
        ("Let $z = and then $a$ or $b$", "a b"),
        (r"$z = \[ a \] \begin{equation} z \begin{equation} b \end{equation}", "a b"),
        ("\\[ z \r\n\r\n $a$", "a"),
    ],
)
def test_latex_formulas(text, found):
    assert formulas(text) == found.split()


def test_a_formula_may_hold_text_with_formulas():
    assert formulas(r"$a \text{ if $b$}$") == ['a | "if" | b']


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("$a$ $`b`$ \\(c\\) \\\\(d\\\\)\n$$\nf\n$$\n\\[g\\]", "a b c d f g"),
        ("```math\na\n```\n```tex\n$z$\n```\n~~~\n$z$\n~~~\n`$z$` ``` $z$ ``` $b$", "a b"),
        ("\\begin{equation}\na\n\\end{equation}", "a"),
        ("It costs $5 and $3, so 2 x $5 + $3 = $13. With the $2 voucher, total = $11. $a$", "a"),
        ("From $5-$10, or \\$1 and \\$2", ""),
        ("设$a$，则$ b $。", "a b"),
        ("Code:\n\n    $z$\n\n$a$", "a"),
        ('??? note "Proof"\n\n    $a$\n\n    $$\n    b\n    $$\n\n- item\n\n    $c$', "a b c"),
        ("> $$\n> a\n> $$", "a"),
        ("---\ntitle: $z$\n---\n<!-- $z$ --> <code>$z$</code> $a$", "a"),
        ("$$ z =\n\nSome more words\n\n$$a$$", "a"),
        ("$$ z =\n\nThus\n\n$$a$$\n\nHence\n\n$$b$$", "a b"),
        ("Let $z = and then $a$ or $b$", "a b"),
        ("$$\r\na\r\n$$\r\n\r\n```math\r\nb\r\n```\r\n", "a b"),
    ],
)
def test_markdown_formulas(text, found):
    assert formulas(text, Language.MARKDOWN) == found.split()


def test_latex_structure():
    text = r"""\section*{Sums}\label{s}
        \begin{example} % closedform: order=5
        \emph{Let}~$a$ be so.

        \item See \cite{k}
        \end{example}"""
    assert outline(text, Language.LATEX) == [
        *("<heading Sums>", "<begin example>", "!order=5", "Let", "$a", "be so."),
        *("<paragraph>", "<item>", "See", "<end example>"),
    ]


def test_markdown_structure():
    text = "## Sums\n\n<!-- closedform: ignore -->\n- **Let** $a$\n::: {.proof}\n_so_\n:::\nTitle\n====="
    assert outline(text, Language.MARKDOWN) == [
        *("<heading Sums>", "<paragraph>", "!ignore", "<item>", "Let", "$a"),
        *("<begin proof>", "so", "<end proof>", "<heading Title>"),
    ]


@pytest.mark.parametrize(
    ("definitions", "formula", "tree"),
    [
        (r"\newcommand \b [2] {\binom{#1}{#2}}", r"\b n k \b{n}{2}", "<binomial(n, k)*binomial(n, 2)>"),
        (
            r"\newcommand{\s}[1][0]{\sum\sb{k=#1}\sp n}",
            r"\s k + \s[1] k",
            "<Sum(k; k, 0, n) + Sum(k; k, 1, n)>",
        ),
        (r"\newcommand{\a}{1}\renewcommand{\a}{2}\providecommand{\a}{3}", r"\a", "2"),
        (r"\def\p#1#2{#1-#2}", r"\p12", "<1 + -2>"),
        (r"\def\p(#1){#1}", r"\p(1)", "1"),
        (r"\let\old=\frac \renewcommand{\frac}[2]{\old{#2}{#1}}", r"\frac12", "<2/1>"),
        (r"\DeclareMathOperator{\as}{arsinh}", r"\as x", "asinh(x)"),
        (r"\DeclarePairedDelimiter\fl{\lfloor}{\rfloor}", r"\fl*{x} + \fl[\big]{y}", "<floor(x) + floor(y)>"),
        (r"\newcommand{\h}{\ensuremath{\frac12}}", r"\h x", "<<1/2>*x>"),
        (r"\NewDocumentCommand{\q}{m m}{#1/#2}", r"\q{a}{b}", "<a/b>"),
        (r"$\newcommand{\a}{7}$", r"\a", "7"),
    ],
)
@pytest.mark.parametrize("language", [Language.LATEX, Language.MARKDOWN])
def test_macros(definitions, formula, tree, language):
    assert formulas(f"{definitions}\n${formula}$", language)[-1] == tree


def test_a_formula_is_read_with_the_macros_in_force():
    text = r"\def\a{\b} \def\b{1} $\a$ \def\b{2} $\a$"
    assert formulas(text) == ["1", "2"]


def test_macros_of_other_files_are_in_force():
    assert formulas(r"$\a$", macros={r"\a": Macro("7")}) == ["7"]


@pytest.mark.parametrize(
    "text",
    [
        r"\newenvironment{eq}{\begin{equation}\begin{aligned}}{\end{aligned}\end{equation}}"
        r"\begin{eq} a &= b \end{eq}",
        r"\newcommand{\eq}[1]{\begin{align*} #1 \end{align*}} \eq{a = b}",
        r"\def\bd{\[} \def\ed{\]} \bd a = b \ed",
        r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be a = b \ee",
    ],
)
def test_an_author_s_own_displays(text):
    assert formulas(text) == ["a = b"]


@pytest.mark.parametrize(
    ("definition", "value"),
    [
        (r"text {\def\a{2}}", "1"),
        (r"\begin{proof}\renewcommand{\a}{2}\end{proof}", "1"),
        (r"\begingroup\def\a{2}\endgroup", "1"),
        (r"text {\gdef\a{2}}", "2"),
        (r"text {\global\def\a{2}}", "2"),
        (r"\AtBeginDocument{\def\a{2}}", "2"),
        (r"\ifx\b\c \def\a{2} \else \def\a{3} \fi", "?"),
    ],
)
def test_where_a_macro_holds(definition, value):
    assert formulas(rf"\def\a{{1}} {definition} $\a$") == [value]


def test_characters_pasted_from_elsewhere():
    assert formulas("$𝑥\u00a0+\u200b𝛼 − １$") == formulas(r"$x + \alpha - 1$")


@pytest.mark.parametrize(
    "text",
    [
        "```{r}\nx$a <- y$b\n```\n\n$$ a = b $$ {#eq-one}",
        "\\begin{equation}\n a = b (\\#eq:one)\n\\end{equation}\n`r x$a + y$b`",
        "```{math}\n:label: one\na = b\n```",
        "---\nheader-includes:\n  - \\newcommand{\\x}{b}\n---\n$a = \\x$",
        "::: {.hidden}\n$$\\newcommand{\\x}{b}$$\n:::\n$a = \\x$",
    ],
)
def test_quarto_and_r_markdown(text):
    assert list(filter(None, formulas(text, Language.MARKDOWN))) == ["a = b"]
