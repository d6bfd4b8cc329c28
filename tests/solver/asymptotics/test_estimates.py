import random
from fractions import Fraction

import pytest
import sympy as sp
from flint import ctx

from closedform.solver import asymptotic, coefficient_asymptotic
from closedform.solver.algebra.fields import QQ
from closedform.solver.asymptotics.frobenius import formal_solutions
from closedform.solver.asymptotics.growth import holonomic_estimate
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.exponents import formal_classes
from closedform.solver.operators.ore import ShiftOperator

n, x, k = sp.symbols("n x k")
N, HALF = QQ.x, sp.S.Half
STIRLING = sp.sqrt(2 * sp.pi * n) * (n / sp.E) ** n


def assert_same(found, expected, indices=(50, 51)):
    ratios = [complex(sp.N((found / expected).subs(n, index), 30)) for index in indices]
    assert ratios == pytest.approx([1] * len(indices), rel=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_formal_solutions_are_a_basis_and_solve_the_recurrence(seed):
    rng = random.Random(seed)
    # A perturbed power of S - 1 has multiple roots at every level.
    operator = ShiftOperator([N**3])
    for _ in range(rng.randint(2, 3)):
        operator = operator * ShiftOperator([-1, 1])
    operator += ShiftOperator(N ** rng.randint(0, 4) * rng.randint(-2, 2) for _ in range(2))
    operator = operator.trimmed()
    with ctx.workprec(300):
        solutions = formal_solutions(operator, 8)
        assert len(solutions) == operator.order
        for solution in solutions:
            parts = [c(10**5) * solution(10**5 + i) for i, c in enumerate(operator.coeffs)]
            assert abs(sum(parts)) < abs(parts[-1]) * 1e-24


def test_ramified_exponents_are_exact():
    (found,) = formal_classes(ShiftOperator([-N - 1, -1, 1]))[:1]
    assert (found.part.factorials, found.part.ramification) == (Fraction(1, 2), 2)
    assert found.part.stretched == ((Fraction(1, 2), found.part.base),)


@pytest.mark.parametrize(
    ("coeffs", "values", "expected"),
    [
        ([-N - 1, -1, 1], [1, 1], (n / sp.E) ** (n / 2) * sp.exp(sp.sqrt(n) - HALF / 2) / sp.sqrt(2)),
        ([N + 1, -2 * N - 3, N + 2], [0, 1], sp.log(n)),
        ([-N - 1, N, 1], [1, 1], sp.S.One),  # the solution of factorial size is absent
        ([-N - 1, 0, N + 2], [1, 0], (1 + (-1) ** n) / sp.sqrt(2 * sp.pi * n)),
        ([-1, -N - 2, 1], [0, 1], sp.besseli(1, 2) * STIRLING),
    ],
)
def test_constants_fitted_to_far_terms(coeffs, values, expected):
    found = holonomic_estimate(HolonomicSequence.from_values(ShiftOperator(coeffs), 0, values), n)
    assert not found.is_proved
    assert_same(found.expr, expected, (50, 52))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (sp.binomial(n**2, n), (sp.E * n) ** n / sp.sqrt(2 * sp.pi * sp.E * n)),
        (sp.factorial(n) ** (1 / n), n / sp.E),
        (sp.harmonic(n) - sp.log(n) - sp.EulerGamma, 1 / (2 * n)),
        (sp.sqrt(n + 1) - sp.sqrt(n), 1 / (2 * sp.sqrt(n))),
        (sp.Sum(sp.sqrt(k) * sp.log(k), (k, 1, 2 * n)), 2 * (2 * n) ** (3 * HALF) * sp.log(n) / 3),
        (sp.Sum(2**k / k, (k, 1, n)), 2 ** (n + 1) / n),
        (sp.Sum(sp.binomial(n, k) ** 3, (k, 0, n)), 2 * 8**n / (sp.sqrt(3) * sp.pi * n)),
    ],
)
def test_formulas(formula, expected):
    assert_same(asymptotic(formula, n), expected)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (sp.tan(x) + 1 / sp.cos(x), 2 * (2 / sp.pi) ** (n + 1)),
        (x / (sp.exp(x) - 1), -2 * sp.cos(sp.pi * n / 2) / (2 * sp.pi) ** n),
        (sp.log(1 - x) ** 2, 2 * sp.log(n) / n),
        (1 / (3 - sp.sqrt(1 - x)), -1 / (18 * sp.sqrt(sp.pi * n**3))),
        (1 / (1 + 2 * sp.sqrt(1 - x)), 1 / sp.sqrt(sp.pi * n**3)),  # the pole at 3/4 is on the other branch
        (sp.exp(x / (1 - x)), sp.exp(2 * sp.sqrt(n) - HALF) / (2 * sp.sqrt(sp.pi) * n ** (3 * HALF / 2))),
        (sp.exp(x + x**3 / 3), (n / sp.E) ** (2 * n / 3) * sp.exp(sp.cbrt(n)) / sp.sqrt(3) / STIRLING),
    ],
)
def test_coefficients(function, expected):
    assert_same(coefficient_asymptotic(function, x, n), expected, (50, 52))


@pytest.mark.parametrize("function", [1 / sp.sqrt(1 - 2 * x / 3 + x**2), sp.exp(x / (x - 1)), x**3 + 1])
def test_no_estimate_of_what_oscillates_or_ends(function):
    with pytest.raises(Unsupported):
        coefficient_asymptotic(function, x, n)
