"""Needs pdflatex with amsmath."""

import pytest

from closedform.analysis.facts import Fact
from closedform.reader.source import Language
from closedform.render.insertions import insertions
from closedform.render.kinds import INSERTIONS
from helpers import analyse

# A formula with @ where `align` wants its tab, and the rest of its sentence.
PASSAGES = [
    (r"a_{n+2} @= a_{n+1} + a_n", "with $a_0 = 0$ and $a_1 = 1$"),
    (r"p_n @= p_{n-2} + p_{n-3}", "with $p_0 = p_1 = p_2 = 1$"),
    (r"(n+2) C_{n+1} @= (4n+2) C_n", "with $C_0 = 1$"),
    (r"b_{n+2} @= 5b_{n+1} - 6b_n + n", "holds"),
    (r"u_{n+1} @= r u_n + 1", "with $u_0 = 0$"),
    (r"D_n @= n D_{n-1} + (-1)^n", "with $D_0 = 1$"),
    (r"@\sum_{k=1}^{n} \frac{1}{k(k+2)}", "is a sum"),
    (r"@\sum_{k=0}^{n} \binom{n}{k}^2", "is a sum"),
    (r"M(n) @= 2M(n/2) + n", "with $M(1) = 0$"),
    (r"S(n) @= S(\lfloor n/2 \rfloor) + 1", "with $S(1) = 1$"),
    (r"K(n) @= 3K(n/2) + n", "holds"),
    (r"f(x) @= \arctan x", "is a function"),
    (r"T(x) @= 1 + x T(x)^2", "is a function"),
    (r"@e^{x} \sqrt{1 + x}", "is a function"),
]
SETTINGS = {
    "inline": "${}$",
    "display": r"\[ {} \]",
    "equation": "\\begin{{equation}}\n{}\n\\end{{equation}}",
    "align": "\\begin{{align}}\n{}\n\\end{{align}}",
}


@pytest.mark.parametrize("setting", SETTINGS)
def test_every_kind_of_insertion_compiles_with_amsmath_alone(pdflatex, setting):
    paragraphs, kinds = [], set()
    for formula, rest in PASSAGES:
        text = f"Here {SETTINGS[setting].format(formula.replace('@', '&' * (setting == 'align')))} {rest}."
        for statement, results in analyse(text):
            for fact in (result for result in results if isinstance(result, Fact)):
                for _, span, new_text in insertions(statement, [fact], text, Language.LATEX):
                    paragraphs.append(text[: span.start] + new_text + text[span.end :])
                    kinds.add(fact.kind)
    assert kinds == set(INSERTIONS), "each kind that can be inserted needs a passage"
    assert pdflatex(paragraphs) is None
