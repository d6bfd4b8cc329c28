"""A q-shift, defined here as one more σ, goes through the operator algorithms as they are."""

import random
from dataclasses import dataclass
from itertools import product
from math import prod

import pytest
import sympy as sp

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.linear import constant_relations
from closedform.solver.algebra.newton_polygon import edges
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.sigma import Sigma
from closedform.solver.algebra.towers import as_function_of, parameter
from closedform.solver.operators.ore import RecurrenceOperator, ShiftOperator
from closedform.solver.operators.polynomial import polynomial_solutions
from closedform.solver.operators.rational import rational_solution, rational_solutions
from closedform.solver.operators.valuations import Sieve, growths_at, singularities, solutions_with

Q = sp.Symbol("q")
q, x = parameter(Q), QQ.x


def degree_in_q(element):
    return as_function_of(element, Q).degree


def powers_of_q(coefficients):
    """The k for which q^k is a root of the polynomial with these coefficients."""
    roots = [root for root, _ in q.field.holding(*coefficients).poly(coefficients).roots() if root]
    return [degree_in_q(root) for root in roots if root == q ** degree_in_q(root)]


@dataclass(frozen=True)
class QShift(Sigma):
    def image(self, power):
        return x * q**power

    def orbit(self, factor):
        if not factor[0]:
            return None
        step = -(degree_in_q(factor[0]) // factor.degree)
        return self(factor, -step).monic(), step

    def degrees(self, coeffs):
        top = max(c.degree for c in coeffs)
        return top, powers_of_q([c[top] for c in coeffs])

    def fixed_denominator(self, coeffs):
        low = min(c.valuation for c in coeffs if c)
        return x ** max([low, *(-k for k in powers_of_q([c[low] for c in coeffs]))])


sigma = QShift()


def operator(*coeffs):
    return RecurrenceOperator(coeffs, sigma)


def with_ratio(ratio):
    ratio = RationalFunction.of(ratio)
    return operator(-ratio.num, ratio.den)


def killing(function):
    return with_ratio(sigma(function) / function)


def pochhammer(a, length):
    return prod((1 - a * q**j for j in range(length)), start=x**0)


def span_the_same(found, expected):
    return len(found) == len(expected) == len(constant_relations([*found, *expected])) and not (
        constant_relations(found)
    )


def test_the_commutation_rule():
    assert operator(0, 1) * operator(x) == operator(0, x * q)
    assert operator(0, 1) != ShiftOperator([0, 1])


def test_a_polynomial_solution_is_a_q_pochhammer_symbol():
    (found,) = polynomial_solutions(operator(x * q**6 - 1, 1 - x))
    assert found.y == pochhammer(x, 6).monic()
    assert not polynomial_solutions(operator(x * 3 - 1, 1 - x))


@pytest.mark.parametrize("seed", range(6))
def test_the_rational_solutions_of_an_lclm_are_those_that_it_was_made_of(seed):
    rng = random.Random(seed)
    functions = [
        RationalFunction(
            x + rng.randint(1, 5), x ** rng.randint(1, 3) * (x**2 * q ** rng.randint(-2, 2) + 1)
        ),
        RationalFunction(x ** rng.randint(0, 2), pochhammer(x * rng.randint(1, 3), rng.randint(2, 4))),
    ]
    parts = [*map(killing, functions), with_ratio(1 - x * 7)]
    multiple = RecurrenceOperator.lclm(*parts)
    assert multiple.order == 3 and all(part.divides(multiple) for part in parts)
    assert span_the_same([each.y for each in rational_solutions(multiple)], functions)


def test_van_hoeijs_bound_holds_for_poles_that_lie_far_apart():
    function = RationalFunction(x**0, (1 - x) * (1 - x * q**9))
    assert span_the_same([each.y for each in rational_solutions(killing(function))], [function])


def test_division_gcrd_and_adjoint():
    a, b, c = operator(x, 1 - x, q), operator(x + q, x**2), operator(1, x - 2)
    scale, quotient, rest = a.right_divide(b)
    assert scale * a == quotient * b + rest and rest.order < b.order
    assert (a * c).gcrd(b * c) == c.primitive()
    assert (b * a).adjoint() == a.like(sigma(p, b.order) for p in a.adjoint().coeffs) * b.adjoint()


def test_the_symmetric_product_kills_products():
    f, g, h = (RationalFunction(x + k, 1 - x * k) for k in (1, 2, 3))
    both = killing(f).lclm(killing(g)).symmetric_product(killing(h).lclm(operator(-1, 1)))
    assert both.order == 4 and not any(both(y) for y in (f, g, f * h, g * h))


def test_gospers_equation():
    """With x = q^k, the term t = q^k (a; q)_k / (q; q)_k is the difference of y·t, and t / q^k of nothing."""
    a = parameter(sp.Symbol("a"))
    y = rational_solution(operator(x * q - 1, (1 - x * a) * q), 1 - x * q)
    assert y == RationalFunction(1 - x, x * (1 - a))
    assert rational_solution(operator(x * q - 1, 1 - x * a), 1 - x * q) is None


def test_hypergeometric_solutions_need_only_their_fronts():
    """The Newton polygon at 0 tells how the ratio of a solution begins."""
    ratios = [RationalFunction(x * 2, 1 - x * q), RationalFunction((1 - x * 3) * (1 + x * q**2), 1 + x)]
    multiple = RecurrenceOperator.lclm(*map(with_ratio, ratios))
    polygon = edges({i: (c.valuation, c[c.valuation]) for i, c in enumerate(multiple.coeffs)}, q.field)
    starts = [RationalFunction(x) ** -int(s) * root for s, edge in polygon for root, _ in edge.roots()]
    found = set()
    for start, *choice in product(starts, *(growths_at(s, s.factor) for s in singularities(multiple))):
        front = start / prod(each.ratio(0) for each in choice)
        if Sieve(multiple, front, q.field.reduction()).passes(choice, 10):
            kernel, coefficients = solutions_with(multiple, front, choice)
            found |= {kernel * sigma(c) / c for c in coefficients}
    assert len(found) == 2 and all(ratio in list(found) for ratio in ratios)
