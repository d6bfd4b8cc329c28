import pytest
import sympy as sp
from hypothesis import given, settings

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.core.functions import FUNCTIONS
from closedform.core.tree import Call, Listing, Num, Relation, Sym, Text
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve
from closedform.render.latex import latex
from closedform.render.sympy_text import sympy_text
from closedform.render.unicode import unicode
from formulas import POINT, agree, expression, formulas

NAMES = Names(frozenset("bH"), frozenset("fp"), frozenset(symbol.name for symbol in POINT))


def read(text):
    (part,) = parse(text)
    return resolve(part, NAMES)


@given(formulas)
@settings(max_examples=120)
def test_latex_reads_back_to_the_same_value(node):
    assert agree(expression(node), to_sympy(read(latex(node)))), latex(node)


@given(formulas)
@settings(max_examples=60)
def test_sympy_reads_back_the_same_value(node):
    assert agree(expression(node), sp.sympify(sympy_text(node)))


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (r"p(n+2) = 7p(n+1) - 12p(n)", "p(n+2) = 7p(n+1) − 12p(n)"),
        (r"b_{n+1} = 3 \cdot 2^n - b_{n-1}^2", "bₙ₊₁ = 3·2ⁿ − bₙ₋₁²"),
        (r"b_q^2", "b_q²"),
        (r"\frac{2 - 7x}{(1 - 3x)(1 - 4x)}", "(2 − 7x) / ((1 − 3x)(1 − 4x))"),
        (r"x f''(x) + f^{(4)}(x)", "x f″(x) + f⁽⁴⁾(x)"),
        (r"\sum_{k=0}^n \binom{n}{k} x^{k/2}", "∑ₖ₌₀ⁿ binom(n, k) x^(k/2)"),
        (r"\left(\sum_{k=1}^n k\right) + k", "(∑ₖ₌₁ⁿ k) + k"),
        (r"\sin(x) \sqrt{1 - x} \sqrt{5} x", "sin(x) √(1 − x)√5·x"),
        (r"\sin^2 x \cos x", "sin² x cos x"),
        (r"(a)_n x^{\underline{k}}", "(a)ₙ falling(x, k)"),
        (r"{}_2F_1(1/2, -n; 2; x)", "₂F₁(1/2, −n; 2; x)"),
        (r"\lfloor x \rfloor + \lvert a \rvert + O(x^8)", "⌊x⌋ + |a| + O(x⁸)"),
        (r"2 \cdot 4 \cdots (2n)", "2·4⋯(2n)"),
        (r"\int_0^1 e^{-x} \, dx", "∫₀¹ e⁻ˣ dx"),
        (r"\lim_{x \to 0} \frac{\sin x}{x}", "lim_(x→0) sin(x)/x"),
        (r"\tilde{a} + \gamma", "a\u0303 + γ"),
        (r"\sum_{x^3-x-1=0} x^n", "∑_(x³−x−1=0) xⁿ"),
        (
            r"\begin{cases} 1 & \text{if } n \text{ is even} \\ 2 & \text{if } n \equiv 1 \pmod{4}"
            r" \\ 0 & \text{otherwise} \end{cases}",
            "{1 if n is even; 2 if n ≡ 1 (mod 4); 0 otherwise}",
        ),
    ],
)
def test_notation(text, shown):
    assert latex(read(text)) == text
    assert unicode(read(text)) == shown


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_is_printed_with_all_its_arguments(name):
    args = tuple(map(Sym, "uvmr"))[: FUNCTIONS[name].arity[-1]]
    call = Call(name, (Listing(args[:1]), Listing(args[1:2]), args[2]) if name == "hyper" else args)
    for printed in (
        latex(call),
        unicode(call).translate(str.maketrans("ᵤᵥₘᵘᵛᵐ", "uvmuvm")),
        sympy_text(call),
    ):
        assert all(arg.name in printed for arg in args)


def test_a_function_gives_up_its_letter_to_the_author():
    relation = Relation((read("H_n"), Call("harmonic", (Sym("n"),))), ("=",))
    assert latex(relation) == r"H_n = \operatorname{harmonic}(n)"


@pytest.mark.parametrize("name", ["E", "I", "N", "S", "Y", "beta", "lambda", "E1", "x'); print('"])
def test_sympy_takes_every_letter_for_a_symbol(name):
    assert sp.sympify(sympy_text(Sym(name)), locals={"Y": sp.Function("Y")}) == sp.Symbol(name)


def test_integers_are_printed_beyond_pythons_limit():
    assert sympy_text(Num(10**9000 + 7)) == "1" + "0" * 8999 + "7"


def test_words_stay_words():
    assert latex(Text(r"}\input{x} 5%")) == r"\text{\}\textbackslash{}input\{x\} 5\%}"
    assert unicode(Text("a\x1b[2J\nb")) == "a [2J b"
