"""The order in which the methods for generating functions are tried, for the editor and for Python alike."""

from __future__ import annotations

from functools import lru_cache, partial

import sympy as sp

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.poly import Poly
from closedform.solver.errors import Unsupported
from closedform.solver.generating.closed_form import closed_form, is_searched, over_factorials, series_of
from closedform.solver.generating.convolutions import ConvolutionProblem
from closedform.solver.generating.products import single_sum
from closedform.solver.holonomic.conversion import generating_ode
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator, ShiftOperator
from closedform.solver.recurrences.problem import InitialValueProblem
from closedform.solver.recurrences.solving import Solution, first_answer

_MOST_CANCELLING_TERMS = 16
_over_factorials = lru_cache(maxsize=2)(over_factorials)


@lru_cache(maxsize=2)
def from_zero(sequence: HolonomicSequence) -> HolonomicSequence:
    """The sequence without its terms at negative indices."""
    return sequence.starting_at(max(0, sequence.start))


def generating_function(
    source: InitialValueProblem | ConvolutionProblem,
    x: sp.Symbol,
    *,
    exponential: bool,
    legible: bool = False,
) -> Solution | None:
    """Σ a(n) x^n or Σ a(n) x^n/n!, with its first power: a(n) = 2^n gives 1/(1 - 2x) or e^(2x).

    With `legible`, a rational function is factored, and a formula that tells a reader nothing is left out.
    """

    def by_recurrence() -> Solution | None:
        if (sequence := source.sequence) is None:
            return None
        problem = source if isinstance(source, InitialValueProblem) else InitialValueProblem.of(sequence)
        methods = (_of_c_finite, _of_holonomic)
        return first_answer(*(partial(method, problem, x, exponential, legible) for method in methods))

    def by_convolution() -> Solution | None:
        if not isinstance(source, ConvolutionProblem):
            return None
        expr = source.generating_function(x, exponential=exponential)
        return None if expr is None else Solution(expr, source.first_power)

    return first_answer(by_recurrence, by_convolution)


def _of_c_finite(
    problem: InitialValueProblem, x: sp.Symbol, exponential: bool, legible: bool
) -> Solution | None:
    if not (exponential or legible) or not (sequence := problem.c_finite):
        return None
    return Solution(sequence.egf(x) if exponential else sequence.ogf().factored(x), sequence.first_power)


def _of_holonomic(
    problem: InitialValueProblem, x: sp.Symbol, exponential: bool, legible: bool
) -> Solution | None:
    assert problem.sequence is not None
    sequence, hyper = from_zero(problem.sequence), True
    if exponential and legible:
        operator = sequence.operator
        if all(c.degree < operator.leading.degree for c in operator.coeffs[:-1]):
            return None  # The terms are already as small as 1/n!.
        # A pFq is shown only if the ordinary series diverges.
        hyper = operator.leading.degree < operator.degree
    expr = closed_form(_over_factorials(sequence) if exponential else sequence, x, hyper=hyper)
    # Over a high power of x, a formula is mostly the first terms of a series, written out to cancel.
    exponents = (power.exp for power in expr.atoms(sp.Pow) if power.base == x and power.exp.is_Rational)
    if legible and min(exponents, default=0) < -_MOST_CANCELLING_TERMS:
        raise Unsupported("the formula of the generating function is too long to be of use")
    return Solution(expr, sequence.start)


def as_single_sum(sequence: HolonomicSequence, n: sp.Symbol, k: sp.Symbol) -> sp.Expr | None:
    """The n-th term as a sum over k, where a generating function is a product of hypergeometric series."""
    sequence = from_zero(sequence)
    if sequence.order < 2 or sequence.start or not is_searched(sequence):
        return None
    if (expr := single_sum(series_of(sequence), n, k)) is not None:
        return expr
    expr = single_sum(series_of(_over_factorials(sequence)), n, k)
    return None if expr is None else expr * sp.factorial(n)


def least_recurrence(problem: InitialValueProblem) -> tuple[ShiftOperator, int]:
    """The homogeneous recurrence of the least order that is found, and the index from which it holds."""
    sequence, constant = problem.sequence, problem.c_finite
    assert sequence is not None
    if not constant:
        sequence = minimized(sequence, sequence.size)
    elif constant.operator.order <= sequence.order or problem.recurrence.characteristic is not None:
        return constant.operator, constant.holds_from
    return sequence.operator, sequence.holds_from


def least_ode(problem: InitialValueProblem) -> tuple[DifferentialOperator, Poly]:
    """Both sides of a linear differential equation of the ordinary generating function."""
    assert problem.sequence is not None
    sequence = from_zero(problem.sequence)
    operator, right = problem.c_finite.ode() if problem.c_finite else generating_ode(sequence)
    if operator.order > 1 and is_searched(sequence) and series_of(sequence).operator.order < operator.order:
        return series_of(sequence).operator, QQ.poly([])
    return operator, right
