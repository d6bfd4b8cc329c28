import random
from math import comb, factorial

import pytest
import sympy as sp

from closedform.solver.algebra.fields import QQ
from closedform.solver.api.guessing import guess_algebraic_equation, guess_ode, guess_recurrence
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences.guessed import guess_sequence

a, f = sp.Function("a"), sp.Function("f")
n, x, c = sp.symbols("n x c")
CATALAN = [comb(2 * k, k) // (k + 1) for k in range(12)]


def random_sequence(rng, order, degree):
    coeffs = [QQ.poly([rng.randint(1, 9) for _ in range(degree + 1)]) for _ in range(order + 1)]
    return HolonomicSequence.from_values(ShiftOperator(coeffs), 0, [rng.randint(1, 9) for _ in range(order)])


@pytest.mark.parametrize("seed", range(12))
def test_a_guess_goes_on_as_the_sequence_does(seed):
    rng = random.Random(seed)
    order, degree, start = rng.randint(1, 3), rng.randint(0, 3), rng.randint(0, 4)
    sequence = random_sequence(rng, order, degree)
    guess = guess_sequence(sequence.terms((order + 1) * (degree + 2) + 3, start), start)
    assert guess.sequence.terms(60) == sequence.terms(60, start)


@pytest.mark.parametrize(
    "terms",
    [
        [1, 2, 4, 8, 16],
        [1] * 12 + [2],
        [0] * 12 + [1],
        [k.bit_length() for k in range(1, 31)],
        [1, 0, 0, 0, 2, 0, 0, 0, 4, 0, 0, 0, 8, 0, 0, 0],  # the zeros confirm nothing
        list(sp.primerange(200)),
        [sp.bell(k) for k in range(30)],
        [*CATALAN[:-1], CATALAN[-1] + 1],
    ],
)
def test_no_guess_without_spare_terms(terms):
    assert guess_sequence([QQ.zero + int(term) for term in terms], 0) is None


def test_spare_terms_are_those_not_needed():
    assert [guess_recurrence(CATALAN[:count], a(n)).spare for count in (8, 12)] == [4, 8]
    assert guess_recurrence(CATALAN[:7], a(n)) is None


def test_a_polynomial_needs_only_its_own_coefficients():
    guess = guess_sequence([QQ.one * k**2 for k in range(1, 8)], 1)
    assert (guess.spare, guess.sequence[50]) == (4, 2500)


def test_parameters_and_start():
    guess = guess_recurrence([sp.rf(c, k) for k in range(2, 12)], a(n), start=2)
    assert sp.expand(guess.expr) == sp.expand(a(n + 1) - (n + c) * a(n))


def test_equations_of_series():
    assert sp.expand(guess_algebraic_equation(CATALAN, f(x)).expr) == x * f(x) ** 2 - f(x) + 1
    ode = guess_ode([factorial(k) for k in range(14)], f(x)).expr
    assert sp.expand(ode) == sp.expand(x**2 * f(x).diff(x) + (x - 1) * f(x) + 1)


def test_an_algebraic_equation_can_be_seen_before_the_recurrence():
    series = QQ.poly([1])
    for _ in range(60):
        series = (1 + QQ.x * series**2 + QQ.x * series**3 * 2 + QQ.x * series).truncate(60)
    assert guess_sequence(series.coeffs()[:13], 0).sequence.terms(60) == series.coeffs()


@pytest.mark.parametrize("seed", range(4))
def test_minimization_undoes_a_cancelled_summand(seed):
    rng = random.Random(seed)
    kept, other = random_sequence(rng, 2, 1), random_sequence(rng, 1, 2)
    padded = (kept + other) - other
    assert padded.order == 3
    assert minimized(padded).operator == kept.operator
    assert minimized(kept + other).order == 3
