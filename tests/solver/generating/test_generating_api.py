"""Generating functions through the public functions, checked against SymPy's own arithmetic."""

import random

import mpmath
import pytest
import sympy as sp
from sympy import Eq, Rational, Sum, binomial, factorial, harmonic, sqrt

from closedform.solver.api import generating as api
from closedform.solver.errors import NoSolution, Unsupported
from closedform.solver.generating.closed_form import closed_form, minimal_polynomial
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.guessing.recurrences import guess_recurrence
from closedform.solver.holonomic.sequence import HolonomicSequence

n, k, x, t = sp.symbols("n k x t")
a, b = sp.Function("a"), sp.Function("b")
POINT = {x: Rational(1, 1000), t: Rational(3, 7)}


def is_close(left, right):
    return abs(sp.N((left - right).subs(POINT), 60)) < mpmath.mpf(10) ** -25


def catalan(z):
    return (1 - sqrt(1 - 4 * z)) / (2 * z)


def sequence_with(function):
    series = FormulaGerm(function, x).series(150)
    terms = [series.coefficient(i) for i in range(150)]
    operator, _ = guess_recurrence(terms[10:], 10)
    return HolonomicSequence(operator, 0, terms.__getitem__, 10)


@pytest.mark.parametrize(
    ("term", "start", "function"),
    [
        (harmonic(n) ** 2, 0, sp.polylog),
        ((-1) ** n / (2 * n + 1), 0, sp.atan),
        (1 / (2 * n + 1), 0, sp.atanh),
        (1 / factorial(3 * n), 0, sp.cos),
        (1 / (factorial(n) * factorial(n + 2)), 0, sp.besseli),
        ((-1) ** n / (factorial(n) * sp.rf(t, n)), 0, sp.besselj),
        (sp.catalan(n) ** 2, 0, sp.elliptic_e),
        (1 / (n**2 * binomial(2 * n, n)), 1, sp.asin),
        (binomial(2 * n, n) * harmonic(n), 0, sp.log),
        (1 / ((2 * n + 1) * factorial(n)), 0, sp.erfi),
        (1 / (n * factorial(n)), 1, sp.Ei),
        (binomial(3 * n, n), 0, sp.cos),
        (binomial(2 * n + t, n), 0, sp.Pow),
        (binomial(2 * n + 20, n), 0, sp.Pow),
        (sp.sin(n * t) / n, 1, sp.atan),
        (binomial(2 * n, n) ** 3 / 8**n, 0, sp.hyper),
    ],
    ids=str,
)
def test_a_series_is_summed_by_the_expected_function(term, start, function):
    found = api.generating_function_of(term, n, x, start=start)
    assert found.has(function)
    assert found.has(sp.hyper) == (function is sp.hyper)
    assert is_close(found, sum(term.subs(t, POINT[t]).subs(n, i) * x**i for i in range(start, 24)))


def test_a_divergent_series_has_no_formula():
    with pytest.raises(Unsupported, match="diverges"):
        api.generating_function_of(factorial(n), n, x)


@pytest.mark.parametrize("seed", range(8))
def test_a_quadratic_function_is_found_again(seed):
    draw = random.Random(seed)

    def polynomial(degree):
        return 1 + sum(draw.choice([-4, -3, -2, -1, 1, 2, 3]) * x**i for i in range(1, degree + 1))

    function = (polynomial(2) + x * polynomial(1) * sqrt(polynomial(3))) / polynomial(2)
    sequence = sequence_with(function)
    assert is_close(closed_form(sequence, x, hyper=False), function)
    assert len(minimal_polynomial(sequence)) == 3


@pytest.mark.parametrize(
    "function",
    [
        catalan(x * catalan(x)),
        catalan(x) * catalan(x**2),
        catalan(x) ** Rational(1, 3),
        sqrt(2 * x + sqrt(1 + 4 * x**2)),
        1 / (2 - (1 - 9 * x) ** Rational(1, 3)),
        sp.exp(1 - sqrt(1 - 2 * x)) / sqrt(1 - 2 * x),
        sp.cos(x / (1 - x)),
        sqrt((1 + (1 - 9 * x) ** Rational(1, 3)) / 2),
        sp.exp(sp.atan(x)) / (1 - x),
        sp.exp(x / (1 - x) ** 2),
    ],
    ids=str,
)
def test_a_function_is_found_from_its_recurrence(function):
    assert is_close(closed_form(sequence_with(function), x, hyper=False), function)


@pytest.mark.parametrize("seed", range(6))
def test_a_random_system_agrees_with_its_iteration(seed):
    draw = random.Random(seed)
    rows = [[draw.randint(-3, 3) or 1 for _ in range(3)] for _ in range(2)]
    rules = [Eq(f(n + 1), p * a(n) + q * b(n) + r * n) for f, (p, q, r) in zip((a, b), rows, strict=True)]
    state, total = (1, 2), 0
    for i in range(16):
        total += state[1] * x**i
        state = [p * state[0] + q * state[1] + r * i for p, q, r in rows]
    assert is_close(api.generating_function(rules, b(n), {a(0): 1, b(0): 2}, x), total)


def test_a_system_with_a_sum():
    rules = [Eq(a(n + 1), Sum(b(k), (k, 0, n)) + 1), Eq(b(n + 1), a(n) + b(n))]
    found = api.generating_function(rules, b(n), {a(0): 1, b(0): 0}, x)
    assert sp.cancel(found - x / (1 - 2 * x)) == 0


def test_a_contradictory_value_is_named():
    rules = [Eq(a(n + 1), a(n) + b(n)), Eq(b(n + 1), a(n))]
    with pytest.raises(NoSolution, match="b at index 3"):
        api.solve_system(rules, a(n), {a(0): 1, b(0): 0, b(3): 7})
