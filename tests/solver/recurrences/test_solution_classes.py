"""Operators are built from known solutions, which must be found again."""

import random
from itertools import product

import pytest
import sympy as sp
from flint import fmpq

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.linear import constant_relations
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.polynomial import polynomial_solutions
from closedform.solver.operators.rational import rational_solutions, universal_denominator
from closedform.solver.operators.valuations import singularities
from closedform.solver.operators.van_hoeij import hypergeometric_solutions
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.terms.hypergeometric import rational_with_ratio

x = QQ.x
ONE = RationalFunction.of(1)


def random_polynomial(rng, degree, offsets=(1, 1, 2, 3)):
    factors = (x + fmpq(rng.randint(-4, 6), rng.choice(offsets)) for _ in range(degree))
    result = x**0
    for factor in factors:
        result *= factor if rng.random() < 0.85 else factor**2 + rng.choice([1, -2, 3])
    return result


def random_ratio(rng, most=2):
    num, den = (random_polynomial(rng, rng.randint(0, most)) for _ in range(2))
    return RationalFunction(num * rng.choice([1, 1, -1, 2, fmpq(1, 3)]), den)


def killing(functions):
    return ShiftOperator.lclm(*(ShiftOperator.first_order(f.shift() / f) for f in functions))


def assert_solved_in_full(operator, rungs=ladder.PRODUCTS):
    space = ladder.search(LinearRecurrence(operator, 0), rungs, ())
    assert space.dimension == operator.order
    for family, n in product(space.families, range(space.start, space.start + 4)):
        for i in range(family.dimension):
            assert not operator.residual(lambda k, f=family, i=i: f.values(k)[i], n)


@pytest.mark.parametrize("seed", range(20))
def test_rational_functions_are_found_again(seed):
    rng = random.Random(seed)
    known = [random_ratio(rng, 3) for _ in range(rng.randint(1, 3))]
    operator = ShiftOperator([x, 1, 1]) * killing(known)
    found = [each.y for each in rational_solutions(operator)]
    assert not any(map(operator, found))
    assert all(constant_relations([*found, f]) for f in known)


@pytest.mark.parametrize("degree", [3, 70])
def test_the_constants_of_a_right_side_are_found(degree):
    operator, y = ShiftOperator([x + 1, x**2, -3]), x**degree + 5 * x
    rights = [x**2 + 1, operator(y) - 2 * (x**2 + 1), x]
    found = polynomial_solutions(operator, rights)
    assert all(operator(s.y) == sum(f * c for f, c in zip(rights, s.constants, strict=True)) for s in found)
    assert (y, (2, 1, 0)) in [(s.y, s.constants) for s in found]


def test_the_sharper_bound_leaves_only_true_poles():
    operator = killing([ONE / (x * (x + 60)), ONE / (x + 60)])
    assert universal_denominator(operator).degree > 50
    assert universal_denominator(operator, homogeneous=True) == x * (x + 60)


def test_the_singularities_that_an_lclm_adds_are_apparent():
    operator = ShiftOperator([-(x**3) - 2, 1]).lclm(ShiftOperator([-5, 1]))
    growths = {str(s.factor): s.growths for s in singularities(operator)}
    assert sorted(growths.values(), key=len) == [range(1), range(2)]


@pytest.mark.parametrize("seed", range(40))
def test_hypergeometric_and_m_fold_terms_are_found_again(seed):
    rng = random.Random(seed)
    parts = [ShiftOperator.first_order(random_ratio(rng)) for _ in range(rng.randint(0, 3))]
    parts += [
        ShiftOperator.first_order(random_ratio(rng, 1)).spread(rng.choice([2, 2, 3]))
        for _ in range(rng.randint(0 if parts else 1, 2 if len(parts) < 2 else 1))
    ]
    assert_solved_in_full(ShiftOperator.lclm(*parts))


@pytest.mark.parametrize("seed", range(8))
def test_gauge_equivalent_m_fold_operators_are_solved(seed):
    rng = random.Random(seed)
    plain = ShiftOperator.first_order(random_ratio(rng, 1)).spread(2 + seed % 2)
    assert_solved_in_full(plain.image_annihilator([random_polynomial(rng, 1), x + rng.randint(1, 5)]))


@pytest.mark.parametrize("seed", range(8))
def test_products_of_first_order_factors_are_solved_in_sums(seed):
    rng = random.Random(seed)
    first, second, third = (ShiftOperator.first_order(random_ratio(rng, 1)) for _ in range(3))
    assert_solved_in_full(first * second * third, ladder.DALEMBERTIAN)


def with_conjugate(ratio_at):
    root = element(sp.sqrt(2))
    operator = ShiftOperator.lclm(*(ShiftOperator([-ratio_at(r), 1]) for r in (root, -root)))
    return ShiftOperator(QQ.poly(c.coeffs()) for c in operator.coeffs)


@pytest.mark.parametrize(
    "ratio_at",
    [
        lambda r: x + r,
        lambda r: (x + r) * r,
        lambda r: (x * x + 1) * (1 + r),
        lambda r: x * x + r,  # the conjugates share their local type
        lambda r: (x + r) ** 2 * (x - 2 * r),
    ],
)
def test_conjugate_terms_are_found(ratio_at):
    operator = with_conjugate(ratio_at)
    assert_solved_in_full(operator, ladder.HYPERGEOMETRIC)
    assert hypergeometric_solutions(operator).is_complete


def monic_divisors(poly):
    divisors = [x**0]
    for factor, times in poly.factor():
        divisors = [d * factor**e for d in divisors for e in range(times + 1)]
    return divisors


def hyper(operator):
    """Petkovšek's algorithm: the ratios of hypergeometric solutions over Q."""
    order = operator.order
    tops, bottoms = monic_divisors(operator.coeffs[0]), monic_divisors(operator.leading.shift(1 - order))
    for a, b in product(tops, bottoms):
        coeffs = operator.twisted(RationalFunction(b, a)).coeffs
        degree = max(c.degree for c in coeffs)
        for z in filter(None, QQ.poly(c[degree] for c in coeffs).rational_roots()):
            for each in polynomial_solutions(ShiftOperator(c * z**i for i, c in enumerate(coeffs))):
                yield RationalFunction(a * z * each.y.shift(), b * each.y)


@pytest.mark.parametrize("seed", range(30))
def test_van_hoeij_agrees_with_petkovsek(seed):
    rng = random.Random(seed)
    operator = ShiftOperator(
        random_polynomial(rng, 1, [1]) * rng.choice([1, -1, -2]) for _ in range(2 + seed % 2)
    )
    if seed % 3:
        operator *= ShiftOperator.first_order(random_ratio(rng, 1))
    kernels = [each.kernel for each in hypergeometric_solutions(operator).classes if not each.steps]
    ratios = list(hyper(operator))
    assert all(any(rational_with_ratio(r / k) for k in kernels) for r in ratios)
    assert all(any(rational_with_ratio(r / k) for r in ratios) for k in kernels)
