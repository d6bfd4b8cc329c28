"""Whatever is typed, reading ends with trees."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.core.tree import Juxtaposed, Num, Unreadable, walk
from closedform.reader.markup.scan import scan
from closedform.reader.source import Formula, Language
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve

FORMULAS = [
    r"\sum_{\substack{0\le j<k\le n \\ k \text{ odd}}} \binom{n}{k} \frac{(-1)^k}{k!} = [x^n] G^2(x)",
    r"a_n = \begin{cases} 1{,}000, & n = 0, 1 \\ \lfloor n/2 \rfloor & \text{$n$ even} \end{cases}",
    r"x &\equiv \sqrt[3]{2} \pmod 3 \\[2pt] &= |y''| + \cdots \quad (n \in \mathbb{N}_0)",
    r"{}_2F_1(a,b;c;z) \int_0^1 \frac{d}{dx} \sin^2 x\,dx + \lim_{x \to 0^+} \underbrace{(a)_n}_{b} \log_2 n",
    r"\newcommand{\p}[2][1]{(#1+#2)} \def\q#1{#1^2} \p[2]{\q x} {n \choose k} \mathrm{e}^{x²}",
    r"sum(k**2, k=1..n) + hyper([a], [], x) + diff(f(x), x, 2) for n >= 1",
]
PIECES = re.compile(r"\\[A-Za-z]+|\\.|.")
VOCABULARY = sorted({piece for formula in FORMULAS for piece in PIECES.findall(formula)} | set("%\n`$"))


@st.composite
def mutated(draw):
    pieces = PIECES.findall(draw(st.sampled_from(FORMULAS)))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(pieces)))
        pieces[start : start + draw(st.integers(0, 6))] = draw(
            st.lists(st.sampled_from(VOCABULARY), max_size=2)
        )
    return "".join(pieces)


@settings(max_examples=500)
@given(mutated(), st.sampled_from(Language))
def test_mutated_formulas_give_trees_within_their_text(formula, language):
    text = formula if language is Language.PLAIN else f"$${formula}$$"
    for block in scan(text, language):
        for part in block.parts if isinstance(block, Formula) else ():
            for node in walk(resolve(part, Names(frozenset("a"), frozenset("Gy")))):
                assert not isinstance(node, Juxtaposed)
                assert (
                    node.span is None
                    or block.body.start <= node.span.start <= node.span.end <= block.body.end
                )


@pytest.mark.parametrize(
    "text",
    [
        "(" * 500 + "x" + ")" * 500,
        r"\sin" * 500 + " x",
        r"\boxed{" * 500 + "x" + "}" * 500,
        r"\frac{d}{dx}" * 500 + "x",
        r"\sum_k" * 500 + " k",
        "x" + "/x" * 500,
        "x+" * 60_000 + "x",
    ],
    ids=lambda text: text[:8],
)
def test_a_formula_past_a_limit_says_so(text):
    (part,) = parse(text)
    assert isinstance(part, Unreadable)
    assert "limit" in part.reason


@pytest.mark.parametrize("body", [r"\loop", r"\loop\loop", r"x\loop{#1#1}"])
def test_a_macro_that_never_ends_is_cut_short(body):
    formula = scan(rf"\newcommand{{\loop}}[1]{{{body}{{#1}}}} $\loop x$", Language.LATEX)[-1]
    assert "limit" in formula.parts[0].reason


def test_long_polynomials_and_long_numbers():
    (polynomial,) = parse("+".join(f"{k}x^{{{k}}}" for k in range(5000)))
    assert len(polynomial.terms) == 5000
    assert parse("1" + "0" * 5000) == (Num(10**5000),)
