"""General terms that the method for hypergeometric type does not give.

Some take special functions or an inner sum: 1/√(1 - 6x + x²) has the coefficients Pₙ(3) (Petkovšek 1991,
section 2.5.2). In the solution of u = t φ(u), the coefficient of t^n is that of u^(n-1) in φ(u)^n, divided
by n (Lagrange's inversion; Flajolet and Sedgewick, Analytic Combinatorics, 2009, A.6).
"""

from __future__ import annotations

from fractions import Fraction

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.expansion import PLAIN
from closedform.solver.generating.closed_form import series_of
from closedform.solver.generating.products import single_sum
from closedform.solver.germs.coefficients import coefficient_sequence
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ
from closedform.solver.germs.undetermined import ImplicitSeries
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.series.formal import FormalSeries, K, PowerSum, at_index
from closedform.solver.special.sequences import special_form

_FIRST_TERMS = 8
_HIGHEST_ORDER = 3
_LONGEST_TERM = 60  # operations; past that the recurrence says more
_U, _N = sp.Dummy("u", positive=True), sp.Dummy("n")


def named_series(function: Germ) -> FormalSeries | None:
    first_terms = function.series(_FIRST_TERMS)
    if first_terms.may_have_logs or not first_terms.is_laurent:
        return None
    sequence = coefficient_sequence(function)
    if sequence.order > _HIGHEST_ORDER or (found := _general_term(sequence)) is None:
        return None
    term, start = found
    head = [((PLAIN, Fraction(n)), sequence[n]) for n in range(sequence.start, start)]
    return FormalSeries(head, [PowerSum(at_index(term, K + start), Fraction(1), Fraction(start))])


def _general_term(sequence: HolonomicSequence) -> tuple[sp.Expr, int] | None:
    """A sum of binomial coefficients reads better than a pFq, and an orthogonal polynomial better still."""
    found = special_form(sequence, K)
    wants_sum = (found is None or found[0].has(sp.hyper)) and sequence.start == 0
    if wants_sum and (total := single_sum(series_of(sequence), K, sp.Dummy("j"))) is not None:
        return total, 0
    return found if found and sp.count_ops(found[0]) <= _LONGEST_TERM else None


def inverse_series(function: ImplicitSeries) -> FormalSeries:
    """The series of an equation that is linear in the variable, for a binomial's power or exponential φ."""
    x, y, value = function.variable, function.unknown, function.series(1).coefficient(0)
    flat = function.equation.xreplace({y: to_sympy(value) + _U}).subs(x, x + function.point)
    slope, rest = flat.diff(x), flat.subs(x, 0)
    if flat.has(y.func, sp.Derivative, sp.Integral) or slope.has(x) or rest == 0:
        raise Unsupported("no general term was found for the solution of this equation")
    lead, term = _coefficient_of_power(sp.powsimp(-_U * slope / rest))
    coefficient = at_index(lead**K * term.xreplace({_N: K}), K + 1)
    return FormalSeries([((PLAIN, Fraction(0)), value)], [PowerSum(coefficient, Fraction(1), Fraction(1))])


def _coefficient_of_power(phi: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """φ(0), and the coefficient of u^(n-1) in (φ/φ(0))^n, divided by n."""
    lead = to_sympy(FormulaGerm(phi, _U).series(1).coefficient(0))
    base, exponent = phi.as_independent(_U, as_Add=False)[1].as_base_exp()
    if lead != 0 and not base.has(_U) and not (rate := exponent.diff(_U) * sp.log(base)).has(_U):
        return lead, (rate * _N) ** (_N - 1) / sp.factorial(_N)
    if lead != 0 and not exponent.has(_U) and not (rate := base.diff(_U)).has(_U):
        return lead, (rate / base.subs(_U, 0)) ** (_N - 1) * sp.binomial(exponent * _N, _N - 1) / _N
    raise Unsupported("no general term was found for the solution of this equation")
