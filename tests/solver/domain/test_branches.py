import pytest
import sympy as sp

from closedform.solver.domain.branches import branch_points, is_continuous, stays_on_its_branch
from closedform.solver.domain.zeros import singular_places, vanishing_denominators
from closedform.solver.errors import Unsupported

x, t = sp.symbols("x t")


@pytest.mark.parametrize(
    ("formula", "stays"),
    [
        (sp.log(1 - x / 2) * sp.exp(x), True),
        (sp.asin(sp.sqrt(x) / 2) / sp.sqrt(4 - x), True),
        (sp.sqrt(1 - t * x), True),
        (sp.sqrt(1 - 2 * t * x), False),
        (sp.sqrt(1 - 4 * x + 4 * x**2), False),
        (sp.atan(2 * x / (1 - 2 * x**2)), False),
    ],
)
def test_the_way_from_zero_to_one(formula, stays):
    assert stays_on_its_branch(formula, x, [sp.Abs(t) < 1]) is stays


@pytest.mark.parametrize(
    ("formula", "points"),
    [
        (sp.sqrt(x**2 - 1), [-1, 1]),
        (sp.Si(x) + sp.erfc(x) + sp.tan(x) + sp.atan(x), []),
        (sp.atan(1 / (x - 2)), [2]),
        (sp.acot(x), [0]),
        (sp.Abs(x - 3), [3]),
        (sp.LambertW(x), [-0.367879]),
        (sp.besselj(sp.Rational(1, 3), x - 5) + sp.besselj(2, x), [5]),
    ],
)
def test_real_branch_points(formula, points):
    assert sorted({round(float(point), 6) for point in branch_points(formula, x)}) == points


@pytest.mark.parametrize(
    ("formula", "nearest"),
    [
        (1 / (2 - sp.exp(x)), 0.693147),
        (sp.tan(x), 1.570796),
        (sp.atan(2 * x), 0.5),
        (sp.polylog(2, 4 * x), 0.25),
    ],
)
def test_the_singular_point_nearest_to_zero(formula, nearest):
    assert round(min(place.distance for place in singular_places(formula, x)), 6) == nearest


def test_continuity_in_a_letter():
    k, least = sp.Symbol("k"), {x: 0, t: 0}
    assert is_continuous(sp.Sum(sp.binomial(x, k) * 2**x, (k, 0, t)), x, least)
    assert is_continuous(sp.binomial(t, x), x, least)
    for jumping in (sp.binomial(t - 1, x), t**x, sp.floor(x), sp.Sum(1 / k, (k, 1, x)), sp.legendre(x, t)):
        assert not is_continuous(jumping, x, least)


def test_denominators_that_surely_vanish():
    assert vanishing_denominators(t**x / (x * (x - 3) * (x - t)), x) == [0, 3]
    assert vanishing_denominators(sp.Piecewise((1 / x, sp.Ne(x, 0)), (0, True)), x) == []


def test_every_question_refuses_a_function_without_a_record():
    unknown = sp.Function("f")(x)
    assert not stays_on_its_branch(unknown, x, []) and not is_continuous(unknown, x, {})
    for question in (branch_points, singular_places):
        with pytest.raises(Unsupported):
            question(unknown, x)
