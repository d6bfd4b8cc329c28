"""Each base equation is disguised by a random term and gauge transformation, and solved again."""

import random

import pytest
import sympy as sp
from flint import fmpq

from closedform.solver import special_function_solutions
from closedform.solver.algebra.fields import QQ, to_sympy
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.special.bases import Base
from closedform.solver.special.functions import BESSEL_I, BESSEL_J, GAUSS, KUMMER, PARABOLIC

x, n, y = QQ.x, sp.Symbol("n"), sp.Function("y")
HALF = fmpq(1, 2)

# The function, and the slope of each of its parameters.
FAMILIES = {
    "bessel-i": (BESSEL_I, [1]),
    "bessel-j": (BESSEL_J, [1]),
    "bessel-j-2n": (BESSEL_J, [2]),
    "parabolic": (PARABOLIC, [1]),
    **{
        f"kummer{k},{m}": (KUMMER, [k, m])
        for k, m in [(1, 0), (-1, 0), (0, 1), (1, 1), (2, 0), (1, 2), (2, 1), (-1, 1), (1, 3), (3, 1), (3, 2)]
    },
    **{
        f"gauss{a},{b},{c}": (GAUSS, [a, b, c])
        for a, b, c in [
            (1, 0, 0),
            (0, 0, 1),
            (1, -1, 0),
            (1, 1, 0),
            (2, 0, 0),
            (1, 0, -1),
            (1, 2, 0),
            (1, 1, 3),
        ]
    },
    **{f"legendre{k},{m}": (GAUSS, [k * HALF, k * HALF, m]) for k, m in [(-1, 0), (1, 2), (-1, 1), (3, 1)]},
}


def base_operator(function, slopes, rng):
    """Parameters with coprime denominators keep the equation irreducible."""
    offsets = [fmpq(rng.randint(1, q - 1), q) + rng.randint(-2, 2) for q in (3, 5, 7)][: len(slopes)]
    if fmpq(slopes[0]).q == 2:
        offsets[1] = offsets[0] + HALF
    z = rng.choice([-3, -1, fmpq(1, 3), fmpq(-2, 5), fmpq(3, 4)])
    m = Base(function, tuple(x * s + t for s, t in zip(slopes, offsets, strict=True)), fmpq(z)).system
    twice = type(m)(*(entry.shift() for entry in m)) @ m
    rows = [(x**0, x * 0, x**0), (m.a, m.b, m.den), (twice.a, twice.b, twice.den)]
    return ShiftOperator.annihilating([RationalFunction(a, d), RationalFunction(b, d)] for a, b, d in rows)


def disguised(operator, rng):
    first = RationalFunction(x * rng.randint(1, 3) + rng.randint(-3, 3), x + rng.randint(1, 4))
    second = RationalFunction.of(x * rng.randint(0, 2) + rng.randint(1, 3))
    ratio = RationalFunction((x + fmpq(rng.randint(1, 5), 4)) * rng.choice([-2, 1, 3]), x + rng.randint(1, 3))
    return operator.image_annihilator([first, second]).twisted(ratio)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(2))
def test_a_disguised_base_equation_is_solved(family, seed):
    rng = random.Random(f"{family}{seed}")
    operator = disguised(base_operator(*FAMILIES[family], rng), rng)
    equation = sum(c.to_sympy(n) * y(n + i) for i, c in enumerate(operator.coeffs))

    found = special_function_solutions(equation, y(n))

    assert len(found.basis) == 2
    at = found.start + 2
    values = [
        [member.xreplace({n: sp.Integer(at + i)}).evalf(30) for i in range(3)] for member in found.basis
    ]
    for member in values:
        parts = [to_sympy(c(at)) * value for c, value in zip(operator.coeffs, member, strict=True)]
        assert abs(sum(parts)) < 1e-20 * max(map(abs, parts))
    (f0, f1, _), (g0, g1, _) = values
    assert abs(f0 * g1 - f1 * g0) > 1e-15 * abs(f0 * g1)
