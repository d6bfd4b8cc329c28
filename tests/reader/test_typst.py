import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.core.tree import Unreadable, walk
from closedform.reader.markup.scan import scan
from closedform.reader.read import read
from closedform.reader.source import Boundary, Formula, Language
from closedform.reader.syntax.parse import parse
from helpers import findings, verdicts
from trees import shown_parts

TYPST = Language.TYPST


def formulas(text):
    return [shown_parts(block.parts) for block in scan(text, TYPST) if isinstance(block, Formula)]


@pytest.mark.parametrize(
    ("typst", "latex"),
    [
        ("a + b/c d", r"a + \frac{b}{c} d"),
        ("a/b/c", r"\frac{\frac{a}{b}}{c}"),
        ("(n(n+1))/2 = n(n+1)/2", r"\frac{n(n+1)}{2} = \frac{n(n+1)}{2}"),
        ("1/n(n+1)", r"\frac{1}{n(n+1)}"),
        ("1/2(n+1)", r"\frac{1}{2}(n+1)"),
        ("x^12/n! + x^n/(2n)!", r"\frac{x^{12}}{n!} + \frac{x^n}{(2n)!}"),
        ("2^2^n", "2^{2^n}"),
        ("a_n^2 = a^2_n", "a_n^2 = a^2_n"),
        (r"x^(1\/2) dot y times z", r"x^{1/2} \cdot y \times z"),
        ("sum_(k=0)^oo binom(n, k) (-1)^k", r"\sum_{k=0}^\infty \binom nk (-1)^k"),
        ("limits(product)_(k=1)^n k", r"\prod_{k=1}^n k"),
        ("sin(x)/x + log_2 n + e^(pi i)", r"\frac{\sin(x)}{x} + \log_2 n + e^{\pi i}"),
        ("sqrt(5) + root(3, x) + √2", r"\sqrt5 + \sqrt[3]{x} + \sqrt2"),
        ("abs(x) + floor(n/2) + ceil(x)", r"|x| + \lfloor\frac n2\rfloor + \lceil x\rceil"),
        ("⌊n⌋/2", r"\frac{\lfloor n\rfloor}{2}"),
        ("1 + x + dots.c + x^n", r"1 + x + \cdots + x^n"),
        ("phi + tilde(a)_n", r"\varphi + \tilde a_n"),
        ("f''(x) = (dif y)/(dif x)", r"f''(x) = \frac{dy}{dx}"),
        ("integral_0^1 x dif x", r"\int_0^1 x\,dx"),
        ("lim_(n -> oo) 1/n", r"\lim_{n\to\infty}\frac1n"),
        (r"a &= b \ &<= c", r"a &= b \\ &\le c"),
        ('a =^"IH" b quad "for" n in NN', r"a = b \quad\text{for } n\in\mathbb N"),
        ("underbrace(a + b, n) + display(1/2)", r"\underbrace{a+b}_n + \frac12"),
        ('cases(1 & "if" n = 0, 2 "otherwise")', r"\begin{cases}1&n=0\\2&\text{otherwise}\end{cases}"),
        ('op("erf")(x) + upright(e)^x', r"\operatorname{erf}(x) + \mathrm e^x"),
        ("a /* + c */ + b // + d", "a + b"),
        ("x² + ½ ≤ π", r"x^2 + \frac12 \le \pi"),
    ],
)
def test_typst_gives_the_trees_of_latex(typst, latex):
    assert "?" not in shown_parts(parse(latex))
    assert shown_parts(parse(typst, TYPST)) == shown_parts(parse(latex))


@pytest.mark.parametrize("text", ["foo + 1", "#x + 1", "cancel(x) y", "binom(n, k", "x^", "1/", "norm(x)"])
def test_what_is_not_known_is_not_guessed(text):
    assert any(isinstance(node, Unreadable) for part in parse(text, TYPST) for node in walk(part))


def test_only_mathematics_that_is_set_is_read():
    text = """#set text(font: "$1$")
#let unused = [$2$]
// $3$
/* $4$ /* $5$ */ $6$ */ `$7$` \\$8 #strike[$9$] https://example.org/a $a$
```typ
$10$
```
#if draft [$11$]
#table(columns: 2, [$b$], $c$, "$12$")
"""
    assert formulas(text) == ["a", "b", "c"]


def test_structure():
    blocks = scan("== Sums <sums>\n#example(title: [A])[\n  - #emph[so] we #stress[have] $a$\n]", TYPST)
    found = [(b.kind, b.name, b.level) for b in blocks if isinstance(b, Boundary)]
    assert found == [("heading", "Sums", 2), ("begin", "example", 0), ("item", "", 0), ("end", "example", 0)]


def test_helpers():
    text = """#let half(x) = $#x / 2$
#let quarter(value) = $half(half(value))$
#let marked(x) = text(fill: red, x)
#let doubled(x) = x + x
$quarter(n + 1)$ $marked(a) + b$ $doubled(a)$ #[#let half(x) = $#x$] $half(1)$"""
    assert formulas(text) == ["<<<n + 1>/2>/2>", "<a + b>", "?", "<1/2>"]


def test_a_half_typed_formula_harms_nothing_after_it():
    assert formulas("Let $a_n = 2 and then $b$.") == ["b"]


def test_claims_are_checked():
    text = "Let $a_0 = 0$ and $a_(n+1) = 2a_n + 1$. Then $ a_n = 2^n {} 1. $"
    assert verdicts(text.format("-"), language=TYPST) in (["proved"], ["checked"])
    assert [finding.code for finding in findings(text.format("+"), language=TYPST)] == ["false-claim"]


PIECES = '$ $ $ ( ) [ ] { } # #let #f " \\ / ^ _ , ; = x 1 sum binom cases mat op delim: // /* ` \n'


@given(st.lists(st.sampled_from([*PIECES.split(" "), " "]), max_size=25).map("".join))
@settings(max_examples=300)
def test_any_text_is_read(text):
    for document in (text, f"${text}$"):
        assert all(0 <= f.span.start < f.span.end <= len(document) for f in read(document, TYPST).formulas)
