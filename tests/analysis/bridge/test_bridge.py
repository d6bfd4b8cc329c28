import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.core.limits import LimitExceeded
from closedform.core.tree import Call, Num
from closedform.reader.syntax.parse import parse
from closedform.reader.syntax.resolve import Names, resolve
from closedform.render.latex import latex
from closedform.render.unicode import unicode
from closedform.solver.errors import Unsupported
from formulas import agree, expression, formulas


def converted(text):
    return to_sympy(resolve(parse(text)[0], Names(functions=frozenset("f"), variables=frozenset("nx"))))


@given(formulas, st.sampled_from("nx"), st.booleans())
@settings(max_examples=150)
def test_writing_keeps_the_value(node, variable, ascending):
    expr = expression(node)
    assume(not expr.has(sp.arg, sp.atan2, sp.conjugate))
    assert agree(expr, to_sympy(from_sympy(expr, variable=variable, ascending=ascending)))


@pytest.mark.parametrize(
    ("expr", "shown"),
    [
        ("3*3**n/2 - 1/2", "(3ⁿ⁺¹ − 1)/2"),
        ("3*2**n - 2*3**n + (-1)**n*n", "3·2ⁿ − 2·3ⁿ + (−1)ⁿn"),
        ("n**3 + 5*2**n + 3**n", "3ⁿ + 5·2ⁿ + n³"),
        ("sqrt(5)/5*(1/2 + sqrt(5)/2)**n", "((1 + √5)/2)ⁿ/√5"),
        ("n*(n + 1)*(2*n + 1)/6", "n(n + 1)(2n + 1)/6"),
        ("2 - 2**(1 - n)", "2 − 1/2ⁿ⁻¹"),
        ("-(-1)**n/n", "(−1)ⁿ⁺¹/n"),
        ("-n**2 + 3*n + 1", "1 + 3n − n²"),
        ("sqrt(2*pi*n)*(n/E)**n", "√(2πn)(n/e)ⁿ"),
        ("(-4*n - 2)*a(n) + (n + 2)*a(n + 1)", "(n + 2) aₙ₊₁ − (4n + 2) aₙ"),
        ("a**2*f(x) - (x**2 - 1)*f(x).diff(x, 2)", "(1 − x²) f″(x) + a² f(x)"),
        ("Piecewise((n/2, Eq(Mod(n, 2), 0)), (0, True))", "{n/2 if n is even; 0 otherwise}"),
        ("RootSum(z**3 - z - 1, Lambda(z, z**n))", "∑_(α³−α−1=0) αⁿ"),
        ("0.5*CRootOf(z**3 - z - 1, 0)**n", "0.5 Root_(z≈1.3247)(z³ − z − 1)ⁿ"),
    ],
)
def test_terms_fall_in_size(expr, shown):
    assert unicode(from_sympy(sp.sympify(expr), subscripts={"a": 1})) == shown


@pytest.mark.parametrize(
    ("expr", "point", "shown"),
    [
        ("-x/(x**2 + x - 1)", 0, "x / (1 − x − x²)"),
        ("x/(x - 1)**2", 0, "x / (1 − x)²"),
        ("1/(1 - x/2)", 0, "2 / (2 − x)"),
        ("x**6 - x**4/12 - x**2/2", 0, "−x²/2 − x⁴/12 + x⁶"),
        ("1/(x - 1) - (x - 1)**3/3", 1, "1 / (x − 1) − (x − 1)³/3"),
    ],
)
def test_series_rise_in_degree(expr, point, shown):
    assert unicode(from_sympy(sp.sympify(expr), variable="x", ascending=True, point=point)) == shown


def test_a_dummy_gets_a_free_letter():
    dummy, (k, n) = sp.Dummy("k"), sp.symbols("k n")
    assert latex(from_sympy(sp.Sum(k**dummy, (dummy, 0, n)))) == r"\sum_{j=0}^n k^j"


def test_the_first_bernoulli_number_keeps_its_sign():
    assert to_sympy(Call("bernoulli", (Num(1),))) == sp.Rational(-1, 2)
    n = sp.Symbol("n")
    assert to_sympy(from_sympy(sp.bernoulli(n))).subs(n, 1) == sp.bernoulli(1)


@pytest.mark.parametrize(
    "text",
    ["9^{9^{9^9}}", "(10^9)!", "2^{n + 10^{12}}", "(x)_{10^6}", r"\exp(10^{10} \ln 2)", "f^{(999)}(x)"],
)
def test_huge_numbers_are_refused(text):
    with pytest.raises(LimitExceeded):
        converted(text)


@pytest.mark.parametrize("text", [r"\frac{1}{0}", r"1 + \dots + n", "O(x)"])
def test_what_has_no_value_is_unsupported(text):
    with pytest.raises(Unsupported):
        converted(text)
