"""Functions past the textbook: every fact here has passed the independent evaluator."""

import pytest

from closedform.render.unicode import unicode
from helpers import facts


def shown(text, kind, at=None):
    comment = f"% closedform: at={at}\n" if at else ""
    (fact,) = facts(comment + (text if "$" in text else f"Let $f(x) = {text}$."), kind)
    return [unicode(node) for node in (*([fact.expr] if fact.expr else ()), *fact.exprs)]


@pytest.mark.parametrize(
    ("formula", "part"),
    [
        (r"\frac{1}{xe^x+\cos x}", "aₙ₋₂ₖ/(2k)!"),
        (r"\sqrt[3]{e^x+\cos x}", "aₙ₋₂ₖ"),
        (r"e^{\sin x+\arctan x}", "aₙ₋₂ₖ₋₁"),
        (r"\frac{e^x}{\cos x+\log(1+x)}", "− 1/n!"),
        (r"\log(e^x+\sin x+\arctan x)", "(n − k) aₙ₋ₖ/k!"),
    ],
)
def test_a_recurrence_comes_from_the_series_of_the_parts(formula, part):
    assert part in shown(formula, "recurrence")[0]


@pytest.mark.parametrize(
    ("formula", "at", "series"),
    [
        (r"\sec x", None, "∑ₖ₌₀^∞ (−1)ᵏx²ᵏ E₂ₖ/(2k)!"),
        (r"\arctan x", "-oo", "−π/2 + ∑ₖ₌₀^∞ (−1)ᵏ⁺¹ / ((2k + 1)x²ᵏ⁺¹)"),
        (r"\sqrt{x^2+x}", "-oo", "−∑ₖ₌₀^∞ binom(1/2, k)/xᵏ⁻¹"),
        (r"\log(1-x)", "-oo", "ln(−x) − ∑ₖ₌₁^∞ 1/(kxᵏ)"),
        (r"\sqrt\pi e^x(1-\operatorname{erf}\sqrt x)", "oo", "∑ₖ₌₀^∞ (−1)ᵏ(2k)! / (4ᵏ k! x^(k+1/2))"),
        (r"\sqrt{-1-ix}", None, "−i ∑ₖ₌₀^∞ iᵏ binom(1/2, k) xᵏ"),
    ],
)
def test_whole_series(formula, at, series):
    assert shown(formula, "series", at) == [series]


@pytest.mark.parametrize(
    ("formula", "start"),
    [(r"\log\Gamma(1+x)", "−γx + π²x²/12"), (r"\log(-1-ix)", "−πi + ix")],
)
def test_first_terms(formula, start):
    assert shown(formula, "taylor")[0].startswith(start)


def test_the_order_is_counted_from_a_deep_pole():
    assert shown(r"\cos(x)/x^{100}", "taylor") == ["1/x¹⁰⁰ − 1/(2x⁹⁸) + 1/(24x⁹⁶) − 1/(720x⁹⁴)"]


def test_the_exponential_of_an_area_function_is_algebraic():
    assert shown(r"\exp(2\operatorname{artanh}(\tan x))", "ode") == ["f′(x) − f(x)² − 1"]


@pytest.mark.parametrize(
    ("formula", "at", "estimate"),
    [
        (r"\sqrt x\log x", "1", "((−1)ⁿ ln n)/(2√π·n^(3/2))"),
        (r"\sqrt{x^2+1}", "oo", "√2·sin(πn/2)/(√π·n^(3/2))"),
        (r"\arcsin(1-x^2)", None, "√2·((−1)ⁿ − 1)(√2/2)ⁿ/(√π·n^(3/2))"),
    ],
)
def test_growth_follows_the_branch_of_the_series(formula, at, estimate):
    assert shown(formula, "asymptotic", at) == [estimate]


@pytest.mark.parametrize(
    ("equation", "solutions"),
    [
        ("x^2y''-xy'+5y=0", ["x cos(2 ln x)", "x sin(2 ln x)"]),
        (r"x^2y''+xy'+(x^2-\nu^2)y=0", ["J_ν(x)", "J_(−ν)(x)"]),
        ("y''-3y'+2y=e^x", ["−xeˣ", "eˣ", "e²ˣ"]),
    ],
)
def test_a_basis_is_written_as_in_a_textbook(equation, solutions):
    assert shown(f"Solve ${equation}$.", "basis") == solutions


@pytest.mark.parametrize(
    ("formula", "start"),
    [
        (r"\log\Gamma(x)", "x ln x − x − ln(x)/2 + ln(√(2π)) + 1/(12x) − 1/(360x³)"),
        (r"\frac{\Gamma(x+1/2)}{\Gamma(x)}", "√x − 1/(8√x) + 1/(128x^(3/2))"),
        (r"\frac{\Gamma(x+1)e^x}{x^x}", "√(2πx) + √(2π)/(12√x)"),
    ],
)
def test_stirlings_series(formula, start):
    assert shown(formula, "taylor", "oo")[0].startswith(start)


@pytest.mark.parametrize(
    ("text", "series"),
    [
        (r"\sqrt[3]{x-1}", "∑ₖ₌₀^∞ (−1)ᵏ⁺¹ binom(1/3, k) xᵏ"),
        (r"\operatorname{arsech}(x^6)", "−6 ln x + ln 2 − ∑ₖ₌₁^∞ x¹²ᵏ binom(2k, k)/(k·2²ᵏ⁺¹)"),
        (r"Let $f(x) = 1 + \int_0^x t f(t)\,dt$.", "∑ₖ₌₀^∞ x²ᵏ / (2ᵏ k!)"),
        ("Let $x^2y' + y = x$.", "∑ₖ₌₁^∞ (−1)ᵏ⁺¹(k − 1)! xᵏ"),
        ("Let $T(x) = x e^{T(x)}$.", "∑ₖ₌₁^∞ xᵏkᵏ⁻¹/k!"),
        ("Let $T(x) = 1 + x T(x)^m$.", "1 + ∑ₖ₌₁^∞ xᵏ binom(mk, k − 1)/k"),
        ("Let $A(x)/x = 1 + A(x)$.", "∑ₖ₌₁^∞ xᵏ"),
    ],
)
def test_general_terms(text, series):
    assert shown(text, "series") == [series]


def test_an_equation_that_is_linear_at_zero_chooses_its_branch():
    assert shown(r"Let $A(x) = \frac{x}{1 - A(x)^2}$.", "taylor") == ["x + x³ + 3x⁵ + 12x⁷"]


def test_a_recurrence_of_lower_order_follows_the_shortest():
    shortest, lower = facts(r"Let $G(x) = \frac{1+x}{\sqrt{1-6x+x^2}}$.", "recurrence")
    assert "aₙ₊₃" in unicode(shortest.expr)
    assert unicode(lower.expr).count("a") == 3


def test_large_coefficients_beside_a_parameter_are_factored():
    formula = r"(1 + 10^{30}a)(1 + 3a)e^x"
    assert "(3a + 1)" in shown(formula, "taylor")[0].replace("1 + 3a", "3a + 1")


def test_the_terms_without_a_logarithm_have_a_recurrence():
    assert shown(r"\operatorname{arsech} x", "recurrence") == ["(n + 2)² aₙ₊₂ − n(n + 1) aₙ"]
