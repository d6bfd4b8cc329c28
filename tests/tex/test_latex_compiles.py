"""Needs pdflatex with amsmath."""

from hypothesis import given, settings

from closedform.core import tree
from closedform.core.functions import FUNCTIONS
from closedform.core.letters import NAMED_LETTERS
from closedform.core.tree import Call, Listing, Num, Pow, Sym
from closedform.reader.syntax.parse import parse
from closedform.render.latex import latex
from closedform.render.notation import ACCENTS
from formulas import formulas

WRITTEN = r"""
\sum_{1 \le k \le n, k \mid n} k; \prod_{k \ge 1} k; \int_0^1 x dx; \lim_{x \to \infty} x; [x^n] e^x;
\frac{d^2}{dx^2} (x^3); f'(x)^2; y''^2; f_n^{(4)}(x); O(x^2); 1 + \dots + n; 3.14\dots; n \in \mathbb{Z}_{>0};
\begin{pmatrix} 1 & 1 \\ 1 & 0 \end{pmatrix}^n; (a_n)_{n \ge 0}; a \equiv b \pmod 3; \sqrt[{[n > 1]}]{2};
y = \begin{cases} 1 & n \text{ odd} \\ [n > 1] & \text{otherwise} \end{cases}
"""


NEED_AMSSYMB = ("mathfrak", "mathbb")  # These are printed only for an author who has used them.


def every_kind_of_node():
    for name, record in FUNCTIONS.items():
        args = tuple(map(Sym, "abcd"))[: record.arity[-1]]
        yield Call(name, (Listing(()), Listing(args), Sym("z")) if name == "hyper" else args)
    yield from map(
        Sym,
        [
            *NAMED_LETTERS,
            *(f"{accent}_a_1" for accent in ACCENTS if accent not in NEED_AMSSYMB),
            "x_max",
            "c_1_2",
        ],
    )
    yield tree.Ref("a_1", (Sym("n"),), subscripts=1)
    yield tree.Root(Pow(Sym("z"), Num(5)), "z", 1, 1 - 2j)
    yield tree.RootSum(Sym("alpha"), "alpha", tree.Add((Sym("alpha"), Sym("a"))))
    yield tree.Text(r"50% of $x_1^2$ & \{ ~ #")
    yield from parse(WRITTEN)


def test_everything_printed_compiles_with_amsmath_alone(pdflatex):
    nodes = list(every_kind_of_node())
    settings(max_examples=200)(given(formulas)(lambda node: nodes.append(node)))()
    assert pdflatex(f"${latex(node)}$ ${latex(Pow(node, node))}$" for node in nodes) is None
