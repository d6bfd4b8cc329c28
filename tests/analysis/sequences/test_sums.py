import pytest
import sympy as sp
from tests.helpers import analyse, facts

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.render.hover import summary

FIBONACCI = "Let $F_0=0$, $F_1=1$ and $F_n=F_{n-1}+F_{n-2}$. "


def subject_facts(formula, kind="closed_form", before="", **options):
    letter = "s_n" if "n" in formula.replace("infty", "") else "s"
    return facts(f"{before}Let ${letter} = {formula}$.", kind, "s", **options)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\sum_{k=0}^n k\cdot k!", "factorial(n + 1) - 1"),
        (r"\sum_{k=1}^n \frac{1}{n+k}", "harmonic(2*n) - harmonic(n)"),
        (r"\sum_{k=1}^{2n} \frac{(-1)^{k+1}}{k}", "harmonic(2*n) - harmonic(n)"),
        (r"\sum_{1\le j<k\le n} \frac{1}{k-j}", "n*harmonic(n) - n"),
        (r"\sum_k \binom{r}{k}\binom{t}{n-k}", "binomial(r + t, n)"),
        (r"\sum_k (-1)^k \binom{2n}{k}^3", "(-1)**n*factorial(3*n)/factorial(n)**3"),
        (r"\sum_{k=0}^n \binom{r+k}{k}", "binomial(n + r + 1, n)"),
        (r"\sum_{k=0}^n \binom{k}{m}", "binomial(n + 1, m + 1) - binomial(0, m + 1)"),
        (r"\sum_{k=0}^n \binom{n+k}{k} 2^{-k}", "2**n"),
        (r"\sum_{i=1}^n\sum_{j=1}^n \min(i,j)", "n*(n + 1)*(2*n + 1)/6"),
        (r"\sum_{k=m}^n 2^k", "2**(n + 1) - 2**m"),
        (r"\sum_{k=1}^n \frac{1}{\sqrt{k+1}+\sqrt{k}}", "sqrt(n + 1) - 1"),
        (r"\prod_{k=1}^n (n+k)", "factorial(2*n)/factorial(n)"),
        (r"\sum_{k=1}^\infty \frac{1}{k(k+n)}", "harmonic(n)/n"),
        (r"\sum_{k=0}^\infty r^k", "1/(1 - r)"),
        (r"\prod_{k=1}^\infty \frac{4k^2}{4k^2-1}", "pi/2"),
        (r"\sum_{k=1}^\infty k^{-p}", "zeta(p)"),
        (r"\sum_{k=1}^n \frac{2^k}{(2^k-1)(2^{k+1}-1)}", "1 - 1/(2**(n + 1) - 1)"),
        (r"\sum_{k=0}^n\sum_{j=0}^k \binom{n}{j}", "(n + 2)*2**(n - 1)"),
        (r"\sum_{k=0}^n \binom{n}{k}\cos(kx)", "(2*cos(x/2))**n*cos(n*x/2)"),
        (r"\sum_{k=0}^n (-1)^k\binom{n}{k}\binom{x+k}{m}", "(-1)**n*binomial(x, m - n)"),
        (r"\sum_{k=1}^n \frac{100}{k(k+100)}", "harmonic(n) - harmonic(n + 100) + harmonic(100)"),
        (r"\sum_{k=-n}^n |k|\binom{2n}{n+k}", "n*binomial(2*n, n)"),
        (r"\sum_{k=-n}^n (n-|k|)", "n**2"),
        (r"\sum_{k=-n}^3 k^3", "36 - n**2*(n + 1)**2/4"),
        (r"\sum_{k=0}^n \max(k,4)2^k", "(n - 1)*2**(n + 1) + 28"),
        (r"\prod_{k=1}^{n(n+1)/2} 3", "3**(n*(n + 1)/2)"),
        (r"\sum_{k=1}^{2^n} k", "(2**n + 1)*2**(n - 1)"),
        (r"\sum_{k=0}^\infty \binom{k}{n}2^{-k}", "2"),
        (r"\sum_{k=0}^\infty \frac{1}{k!}\binom{k}{n}", "E/factorial(n)"),
    ],
)
def test_textbook_forms(formula, expected):
    (fact,) = subject_facts(formula)
    assert sp.expand(to_sympy(fact.expr) - sp.sympify(expected)) == 0


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\sum_{k=0}^n F_k", "fibonacci(n + 2) - 1"),
        (r"\sum_{k=0}^n F_k^2", "fibonacci(n)*fibonacci(n + 1)"),
        (r"\sum_{k=0}^n \binom{n}{k} F_k", "fibonacci(2*n)"),
    ],
)
def test_sums_of_a_defined_sequence(formula, expected):
    (fact,) = subject_facts(formula, before=FIBONACCI)
    assert to_sympy(fact.expr) == sp.sympify(expected)


def test_another_sequence_named_f_is_not_fibonacci():
    (fact,) = subject_facts(r"\sum_{k=0}^n F_k", before=FIBONACCI.replace("F_0=0", "F_0=1"), verify=False)
    assert not to_sympy(fact.expr).has(sp.fibonacci)
    assert str(to_sympy(fact.remark[-1])) == "F(n + 2) - 1"


def test_a_sum_in_terms_of_a_sequence_without_a_closed_form():
    before = r"Let $a_0=a_1=1$ and $(n+2)a_{n+2}-(2n-1)a_{n+1}+(n+2)a_n=0$ for $n\ge0$. "
    (fact,) = subject_facts(r"\sum_{k=0}^{n}\frac{5k^2+1}{k+1}a_k", "no_closed_form", before)
    assert fact.remark[0] == "equals "
    assert to_sympy(fact.remark[1]).as_coeff_Add()[0] == sp.Rational(2, 5)


@pytest.mark.parametrize("formula", [r"\sum_{k=0}^n \binom{n}{k}^3", r"\sum_{k=0}^n k!"])
def test_proved_absence(formula):
    assert len(subject_facts(formula, "no_closed_form")) == 1


def test_a_condition_that_always_holds_is_not_stated():
    (fact,) = subject_facts(r"\sum_{k=n}^{n^2} k")
    assert fact.remark == ()


def test_a_refusal_quotes_the_formula_as_mathematics():
    ((statement, results),) = analyse(r"Let $s_n = \sum_{k=1}^n \arctan(k^2)$.", "closed_form")
    assert "arctan(k²) is not known to be holonomic" in summary(statement, results)


def test_a_pole_in_the_range_gives_nothing():
    assert not subject_facts(r"\sum_{k=0}^n \frac{\binom{n}{k}}{n-2k}", "recurrence", verify=False)


@pytest.mark.parametrize(
    ("formula", "status"),
    [
        (r"\sum_{k=m}^n 2^k", "proved"),
        (r"\sum_{k=m}^n \binom{k}{m}", "checked"),
        (r"\sum_{k=1}^\infty \frac{1}{k(k+n)}", "checked"),
        (r"\sum_{k=1}^\infty \frac{1}{k\,2^k}", "proved"),
    ],
)
def test_a_formula_for_generic_letters_is_no_proof_for_whole_ones(formula, status):
    (fact,) = subject_facts(formula)
    assert fact.status == status


def test_shifted_harmonic_numbers_hold_from_the_start():
    (fact,) = subject_facts(r"\sum_{k=1}^n \frac{1}{k+a}")
    assert fact.start == 0


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\sum_k \binom{9}{k}\binom{14}{n-k}", "binomial(23, n)"),
        (r"\sum_k \binom{40-m}{k}\binom{m}{n-k}", "binomial(40, n)"),
        (r"\sum_{k=0}^n (-1)^k\binom{12}{k}", "(-1)**n*binomial(11, n)"),
        (r"\sum_{k\ge0} \binom{k}{3n}(4/5)^k", "5*2**(6*n)"),
        (r"\sum_{k=1}^n (2k+\ln k)", "n*(n + 1) + log(factorial(n))"),
        (r"\sum_{k=-\infty}^\infty 3^{-|k|}", "2"),
        (r"\sum_{k=3}^\infty \ln(1-4/k^2)", "-log(6)"),
    ],
)
def test_sums_with_long_runs_of_zeros_or_parts_of_two_kinds(formula, expected):
    name = "s" if r"\infty" in formula else "s_n"
    (fact,) = facts(f"Let ${name} = {formula}$.", "closed_form", "s")
    gap = to_sympy(fact.expr) - sp.sympify(expected)
    assert not fact.start
    assert all(sp.simplify(gap.subs(sp.Symbol("n"), i)) == 0 for i in range(8))


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (r"\sum_{k=-n}^n \frac{1}{k-2}", "the term with k = 2 divides by zero"),
        (r"\sum_{k=0}^n \frac{1}{k(k+1)}", "the term with k = 0 divides by zero"),
        (r"\sum_{k=-\infty}^\infty \frac{1}{k^4}", "the term with k = 0 divides by zero"),
        (r"\sum_{k=1}^\infty \frac{1}{2k+1}", "the series diverges"),
    ],
)
def test_a_sum_without_a_value_says_why(formula, reason):
    ((statement, results),) = analyse(rf"\[ {formula} \]")
    assert reason in summary(statement, results)


@pytest.mark.parametrize(
    "formula", [r"\prod_{k=n+1/4}^{3n+1} 2", r"\prod_{k=n+3}^{-n-3} 2", r"\prod_{k=2}^{n} \frac{1}{4-k}"]
)
def test_a_product_with_odd_bounds_or_a_pole_gets_no_formula(formula):
    assert not subject_facts(formula, verify=False)
