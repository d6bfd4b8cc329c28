import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from closedform.solver.algebra.border import element, rational_function
from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.conversion import HolonomicSeries, generating_ode
from closedform.solver.holonomic.from_expression import sequence_of, value_at
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator, ShiftOperator
from closedform.solver.terms.hypergeometric import HypergeometricTerm
from closedform.solver.terms.products import term_formula
from closedform.solver.terms.reading import term_ratio

n, k, j, a, x = sp.symbols("n k j a x")
F, C, fac, half = sp.fibonacci, sp.binomial, sp.factorial, sp.S.Half

FORMULAS = [
    (n - 3) * 2**n,
    C(2 * n, n) / (n + 1),
    C(5, n),
    C(n, 4) + fac(n),
    C(a, n) * a**n,
    C(n - 3, n - 5),
    F(2 * n + 1) ** 2 - n,
    sp.harmonic(n) * (n - 4),
    sp.Sum(fac(k) * (k - 2), (k, 0, n)),
    sp.Sum((n - k) * 2 ** (n - k), (k, 3, n)),
    sp.Sum(1 / (j * k), (j, 1, k), (k, 1, n)),
    sp.Sum(1 / k, (k, n + 1, 2 * n)),
    sp.Product(k**2 + 1, (k, 2, n)),
    sp.floor(n / 3) * 2**n,
    sp.factorial2(n),
    C(n, sp.floor(n / 2)),
    (-1) ** (n * (n + 1) / 2),
    sp.cos(2 * sp.pi * n / 3) + sp.sqrt(2) ** n,
    sp.Piecewise((n, sp.Eq(sp.Mod(n, 2), 0)), (2**n, True)),
    sp.Piecewise((7, n < 3), (1 / (n - 2), True)),
    sp.KroneckerDelta(n, 2),
    sp.legendre(n, x),
    sp.jacobi(n, half, 2, 3),
    sp.gegenbauer(n, 3, half) + sp.assoc_laguerre(n, 2, 5) + sp.hermite(n, 2),
    sp.gamma(n + half) * sp.rf(a, n),
]


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_a_formula_and_its_sequence_agree(formula):
    assert sequence_of(formula, n, 0).terms(22) == [value_at(formula, n, i) for i in range(22)]


@given(st.sampled_from(FORMULAS[:9]), st.sampled_from(FORMULAS[:9]))
def test_closure_properties_keep_the_values(first, second):
    u, v = sequence_of(first, n, 0), sequence_of(second, n, 0)
    assert (u + v).terms(20) == [u[i] + v[i] for i in range(20)]
    assert (u * v).terms(20) == [u[i] * v[i] for i in range(20)]
    assert u.section(2, 1).terms(12, 0) == [u[2 * i + 1] for i in range(12)]


@pytest.mark.parametrize(
    "zero",
    [
        F(n + 2) * F(n) - F(n + 1) ** 2 + (-1) ** n,
        sp.Sum(sp.harmonic(k), (k, 1, n)) - (n + 1) * sp.harmonic(n) + n,
        sp.besselk(n + 2, 2) - (n + 1) * sp.besselk(n + 1, 2) - sp.besselk(n, 2),
    ],
    ids=str,
)
def test_identities_are_proved(zero):
    assert sequence_of(zero, n, 0).is_zero


def test_a_difference_at_a_late_singular_index_is_seen():
    late = sequence_of(2**n + C(n, 30), n, 0)
    assert late.first_difference(sequence_of(2**n, n, 0)) == 30
    assert not late.satisfies(ShiftOperator([-2, 1]), 0)


def test_a_pole_is_refused():
    with pytest.raises(Unsupported):
        sequence_of(2**n / (n - 7), n, 0)


def test_the_cauchy_product_of_series():
    exp = HolonomicSeries(DifferentialOperator([-1, 1]), 0, lambda i: element(1 / fac(i)))
    geometric = HolonomicSeries.of_sequence(HolonomicSequence.rational(1, 0))
    partial_sums = sequence_of(sp.Sum(1 / fac(k), (k, 0, n)), n, 0)
    assert (exp * geometric).coefficients.first_difference(partial_sums) is None


def test_the_equation_of_a_generating_function():
    ode, right = generating_ode(sequence_of(F(n), n, 0))
    assert RationalFunction(right, ode.coeffs[0]) == rational_function(x / (1 - x - x**2), x)


@pytest.mark.parametrize(
    ("formula", "start"),
    [
        (C(2 * n, n) / (n + 1), 0),
        (C(3 * n, n) / (2 * n + 1), 0),
        (C(2 * n, n) / (4**n * (2 * n + 1)), 0),
        ((-1) ** n / fac(2 * n + 1), 0),
        (fac(n + 1) / 2, 0),
        (2 ** (n + 1) * n, 1),
        (fac(n) ** 2 * fac(n - 4), 4),
        (C(a, n), 0),
        (sp.rf(a, n) / fac(n), 0),
        (sp.rf(sp.Rational(1, 3), n), 0),
    ],
    ids=str,
)
def test_terms_are_written_as_they_came(formula, start):
    term = HypergeometricTerm.with_ratio(term_ratio(formula, n), start) * value_at(formula, n, start)
    assert term_formula(term, n) == formula


roots = st.lists(st.fractions(-4, 6, max_denominator=4), max_size=4)


@given(roots, roots, st.integers(-5, 5).filter(bool), st.integers(-2, 3), st.integers(-2, 8))
def test_the_formula_of_a_term_gives_its_values(above, below, base, start, zero):
    ratio = (
        base
        * sp.prod(n + sp.Rational(r) for r in above)
        / sp.prod((n + sp.Rational(r) for r in below), sp.S.One)
    )
    term = HypergeometricTerm.with_ratio(rational_function(ratio, n), start) * (QQ.x - zero)
    formula = term_formula(term, n)
    assert all(value_at(formula.doit(), n, i) == term(i) for i in range(term.start, term.start + 6))
