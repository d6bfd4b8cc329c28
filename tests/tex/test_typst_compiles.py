"""What is written into a Typst document must get through the real compiler."""

import pytest
import typst as compiler
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.core.functions import FUNCTIONS
from closedform.core.letters import NAMED_LETTERS
from closedform.core.tree import Call, Listing, Num, Sym
from closedform.reader.source import Language
from closedform.render.insertions import insertions
from closedform.render.notation import ACCENTS
from closedform.render.source import source_text
from formulas import formulas
from helpers import analyse


def compiles(text):
    return compiler.compile(text.encode(), format="pdf", ignore_system_fonts=True).startswith(b"%PDF")


def displayed(nodes):
    return "\n".join(f"$ {source_text(node, Language.TYPST)} $" for node in nodes)


@given(st.lists(formulas, min_size=10, max_size=10))
@settings(max_examples=10)
def test_random_formulas(nodes):
    assert compiles(displayed(nodes))


def test_every_letter_and_function():
    names = [*NAMED_LETTERS, *(f"{accent}_a" for accent in ACCENTS), "T_avg", 'a"$#\\']
    calls = [
        Call(name, (Sym("x"),) * min(max(record.arity), 4))
        for name, record in FUNCTIONS.items()
        if name != "hyper"
    ]
    series = Call("hyper", (Listing(()), Listing((Num(1),)), Sym("x")))
    assert compiles(displayed([*map(Sym, names), *calls, series]))


@pytest.mark.parametrize(
    "text",
    [
        "Let $F_0 = 0$, $F_1 = 1$ and $F_n = F_(n-1) + F_(n-2)$.",
        "#box[Let $a_0 = 1$ and $ (n+2) a_(n+1) = (4n+2) a_n $ <rule>]",
        "- Let $p_0 = 3$, $p_1 = 0$, $p_2 = 2$ and $p_n = p_(n-2) + p_(n-3)$ // Perrin",
        "#align(center, $ f(x) = arcsin(x)/sqrt(1-x^2) $) and $e^x sin x$.",
        "#table(columns: 2, [$sum_(k=1)^n k^2$], [$f(x) = tan x$])",
    ],
)
def test_insertions(text):
    offered = [
        edit
        for statement, results in analyse(text, language=Language.TYPST)
        for edit in insertions(statement, results, text, Language.TYPST)
    ]
    assert offered
    for _, (start, end), new_text in offered:
        assert compiles(text[:start] + new_text + text[end:])
