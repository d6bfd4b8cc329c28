import random
from itertools import accumulate
from math import prod
from operator import mul

import pytest
import sympy as sp
from sympy import Sum, binomial, factorial, floor, harmonic, oo, pi

from closedform.solver.api import sums as api
from closedform.solver.errors import NoSolution, Unsupported

n, k, j, a = sp.symbols("n k j a")


def by_terms(term, low, high, index):
    low, high = (sp.sympify(bound).subs(n, index) for bound in (low, high))
    return sum(
        term.xreplace({n: sp.S(index), k: sp.S(i)}) for i in range(sp.ceiling(low), sp.floor(high) + 1)
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_difference_is_summed_back(seed):
    rng = random.Random(seed)
    term = rng.choice([1, (-1) ** k, 3**k, factorial(k), binomial(2 * k, k)])
    weight = (k + rng.randint(-3, 3)) / (rng.choice([1, 2]) * k + rng.randint(1, 3))
    total = weight * term * rng.choice([1, harmonic(k), harmonic(k) * harmonic(k, 2), harmonic(2 * k)])
    found = api.sum_closed_form(Sum(total - total.subs(k, k - 1), (k, 2, n)), n, start=2)
    for index in range(found.start, found.start + 5):
        assert found.expr.subs(n, index) == total.subs(k, index) - total.subs(k, 1)


@pytest.mark.parametrize("seed", [*range(11), *range(12, 20)])
def test_the_recurrence_holds_whatever_the_bounds_and_poles(seed):
    rng = random.Random(seed)

    def small():
        return rng.randint(-2, 2)

    term = binomial(rng.choice([n, 2 * n, n + k, n - k]) + small(), rng.choice([k, 2 * k]) + small())
    term *= rng.choice([1, (-1) ** k, 2**k, k - small(), 1 / (2 * n - 2 * k + 1), harmonic(k + 2)])
    low = rng.choice([0, 1, -2, floor(n / 2)])
    high = rng.choice([n + small(), 2 * n, floor((n + 1) / 2), n / 2])
    found = api.sum_recurrence(Sum(term, (k, low, high)), n)
    values = [by_terms(term, low, high, i) for i in range(max(24, found.start + len(found.coefficients) + 8))]
    assert all(values[i] == value for i, value in found.values.items() if i < len(values))
    for i in range(found.start, len(values) - len(found.coefficients)):
        assert sum(c.subs(n, i) * values[i + t] for t, c in enumerate(found.coefficients)) == 0


def test_apery_certificate_can_be_checked():
    term = binomial(n, k) ** 2 * binomial(n + k, k) ** 2
    coefficients, g = api.zeilberger(term, n, k)
    assert (coefficients[0], coefficients[2]) == ((n + 1) ** 3, (n + 2) ** 3)
    left = sum(c * term.subs(n, n + i) for i, c in enumerate(coefficients))
    assert all((left - g.subs(k, k + 1) + g).subs({n: 9, k: i}) == 0 for i in range(8))


def test_gosper_proves_absence():
    with pytest.raises(NoSolution):
        api.gosper(factorial(k), k)


@pytest.mark.parametrize(
    ("term", "first", "value"),
    [
        (1 / (k * (k + 1) * (2 * k + 1)), 1, 3 - 4 * sp.log(2)),
        ((-1) ** k / (2 * k + 1) ** 3, 0, pi**3 / 32),
        (1 / (k**2 + 1), 0, (1 + pi * sp.coth(pi)) / 2),
        (harmonic(k) / k**3, 1, pi**4 / 72),
        (k**3 / factorial(k), 0, 5 * sp.E),
        (binomial(2 * k, k) ** 2 / 16**k / (k + 1), 0, 4 / pi),
        (sp.fibonacci(k) / 2**k, 1, 2),
    ],
)
def test_series(term, first, value):
    found = api.sum_value(Sum(term, (k, first, oo)))
    assert (sp.expand(found.expr - value), found.conditions) == (0, ())


@pytest.mark.parametrize(
    ("upper", "lower", "z"),
    [
        ("1/3 1/5", "7/2", 1),
        ("1/3 -6/5", "38/15", -1),
        ("1/3 1/5", "23/30", "1/2"),
        ("1/3 2/3", "7/5", "1/2"),
        ("7/3 1/5 1/7", "47/15 67/21", 1),
        ("1/3 1/5 16/7", "23/30 32/7", 1),
        ("1/3 2/3 16/7", "12/5 111/35", 1),
    ],
)
def test_classical_theorems(upper, lower, z):
    upper, lower = ([sp.Rational(p) for p in row.split()] for row in (upper, lower))
    term = sp.Mul(*(sp.rf(p, k) for p in upper)) / sp.Mul(*(sp.rf(p, k) for p in lower))
    found = api.sum_value(Sum(term * sp.Rational(z) ** k / factorial(k), (k, 0, oo)))
    tops, bottoms, x = [*map(float, upper)], [*map(float, lower), 1], float(sp.Rational(z))
    ratios = (x * prod(p + i for p in tops) / prod(p + i for p in bottoms) for i in range(20_000))
    assert abs(found.expr.n() - sum(accumulate(ratios, mul, initial=1))) < 1e-8


@pytest.mark.parametrize(
    "term",
    [1 / k, (-1) ** k, 2**k, harmonic(k) / k, sp.fibonacci(k), binomial(2 * k, k) / 4**k, 1 / (k - 3) ** 2],
)
def test_a_series_without_a_value_gets_none(term):
    with pytest.raises(Unsupported):
        api.sum_value(Sum(term, (k, 1, oo)))


def test_convergence_is_a_condition():
    assert api.sum_value(Sum(a**k, (k, 0, oo))).conditions == (abs(a) < 1,)
