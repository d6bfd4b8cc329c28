"""A node's span is text that can be replaced to change that node alone."""

import pytest

from closedform.core.tree import walk
from closedform.reader.markup.scan import scan
from closedform.reader.source import Formula, Language
from closedform.reader.syntax.resolve import Names, resolve
from trees import shown

MACROS = r"""
\newcommand{\half}{\frac{1}{2}}
\newcommand{\over}[2]{\frac{#1}{#2}}
\newcommand{\twice}[1]{(#1)(#1)}
\newcommand{\inverse}[1]{\over{1}{#1}}
\newcommand{\lead}{3+}
"""


def sources(formula):
    text = f"{MACROS} ${formula}$"
    (found,) = (block for block in scan(text, Language.LATEX) if isinstance(block, Formula))
    nodes = walk(resolve(found.parts[0], Names(variables=frozenset("k"))))
    return {shown(node): node.span and text[slice(*node.span)] for node in nodes}


@pytest.mark.parametrize(
    ("formula", "node", "source"),
    [
        (r"x + \frac{x^5}{102}", "102", "102"),
        (r"x + \frac{x^5}{102}", "<<x^5>/102>", r"\frac{x^5}{102}"),
        (r"\frac12", "2", "2"),
        (r"1 - 2x", "-<2*x>", "- 2x"),
        (r"2\left( x+1 \right)", "(<x + 1>)", r"\left( x+1 \right)"),
        (r"2{n \choose k}", "binomial(n, k)", r"{n \choose k}"),
        (r"k(k-1)!", "factorial((<k + -1>))", "(k-1)!"),
        (r"x²", "<x^2>", "x²"),
        (r"x²", "2", None),
        (r"x + \half", "<1/2>", r"\half"),
        (r"x + \half", "2", None),
        (r"\over{x+1}{102}", "<x + 1>", "x+1"),
        (r"\over{x+1}{102}", "<<x + 1>/102>", r"\over{x+1}{102}"),
        (r"\inverse{x\half + 9}", "<x*<1/2>>", r"x\half"),
        (r"\twice{7}", "7", None),
        (r"2\cdot\lead 4", "<2*3>", None),
    ],
)
def test_span(formula, node, source):
    assert sources(formula)[node] == source


def test_spans_follow_a_formula_that_moves():
    for lead in ("", "Some words. ", ""):
        text = lead + "$a + 17$"
        formula = scan(text, Language.LATEX)[-1]
        assert text[slice(*formula.parts[0].terms[1].span)] == "17"
