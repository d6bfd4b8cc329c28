"""The growth of a sequence, by the first method that applies to it. The exact methods come first."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.asymptotics.c_finite import c_finite_growth
from closedform.solver.asymptotics.connection import dominant_terms
from closedform.solver.asymptotics.estimate import POWER, Estimate, NoEstimate, Term, written
from closedform.solver.asymptotics.formulas import expanded_terms, leading_terms
from closedform.solver.asymptotics.hypergeometric import hypergeometric_growth
from closedform.solver.asymptotics.transfer import coefficient_estimate
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.generating.closed_form import closed_form, over_factorials
from closedform.solver.holonomic.from_expression import Resolver, sequence_of
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.equation import first_defined
from closedform.solver.recurrences.problem import InitialValueProblem

Attempt = Callable[[], Estimate | None]
"""Gives None or raises `Unsupported` where it does not apply; `NoEstimate` shows that nothing will."""

_SERIES_LENGTH = 8
_LARGEST_SOLVED = 60  # coefficients of a recurrence for which a formula is sought


def first_estimate(attempts: Iterable[Attempt]) -> Estimate:
    reason: SolverError = Unsupported("the growth of this sequence is not known")
    for attempt in attempts:
        try:
            if (found := attempt()) is not None:
                return found
        except NoEstimate:
            raise
        except SolverError as error:
            reason = error
    raise Unsupported(*reason.args)


def sequence_estimate(
    problem: InitialValueProblem, n: sp.Symbol, *, known: Attempt | None = None
) -> Estimate:
    """`known` is a method of the caller's, such as one for the formula that defines the sequence."""
    simple = [partial(method, problem, n) for method in (c_finite_growth, hypergeometric_growth)]
    return first_estimate([*simple, *filter(None, [known]), partial(_general, problem, n)])


def growth(problem: InitialValueProblem, n: sp.Symbol) -> sp.Expr:
    """An estimate by which the terms, divided, tend to 1."""
    return sequence_estimate(problem, n).expr


def formula_estimate(
    expr: sp.Expr, n: sp.Symbol, resolve: Callable[[sp.Expr, sp.Symbol], Estimate] | None = None
) -> Estimate:
    """`resolve` estimates the parts, such as other sequences, for which there is no rule."""
    used: list[Estimate] = []

    def resolved(part: sp.Expr, index: sp.Symbol) -> sp.Expr:
        assert resolve is not None
        used.append(resolve(part, index))
        return used[-1].expr

    found = written(leading_terms(expr, n, resolved if resolve else None), n)
    digits = min((each.digits for each in used if each.digits), default=None)
    return found._replace(is_proved=all(each.is_proved for each in used), digits=digits)


def expression_estimate(expr: sp.Expr, n: sp.Symbol, resolver: Resolver | None = None) -> Estimate:
    """Part by part, or else as one holonomic sequence. `resolver` knows the sequences that it names."""
    as_holonomic = partial(_as_holonomic, resolver)
    return first_estimate([partial(formula_estimate, expr, n, as_holonomic), partial(as_holonomic, expr, n)])


def _as_holonomic(resolver: Resolver | None, expr: sp.Expr, n: sp.Symbol) -> Estimate:
    return sequence_estimate(problem_of(expr, n, resolver), n)


def problem_of(expr: sp.Expr, n: sp.Symbol, resolver: Resolver | None) -> InitialValueProblem:
    """A recurrence for the formula, from where it has values."""
    return InitialValueProblem.of(sequence_of(expr, n, first_defined(expr, n, 1, resolver), resolver))


def expression_terms(expr: sp.Expr, n: sp.Symbol, resolver: Resolver | None = None) -> list[Term]:
    """The leading terms, which may oscillate without a period. The formula 0 has none."""
    if expr == 0:
        return []
    if not (terms := leading_terms(expr, n, lambda part, k: _as_holonomic(resolver, part, k).expr)):
        raise Unsupported("the leading terms of the formula cancel")
    return terms


def remainder_terms(left: sp.Expr, main: sp.Expr, unit: sp.Expr, n: sp.Symbol) -> list[Term]:
    """The leading terms of left - main, where those of the two cancel. There are none if it is o(unit)."""
    if (difference := sp.expand(left - main, log=False)) == 0:
        return []
    (size,) = leading_terms(unit, n)
    try:
        # Term by term, the exponentials and factorials of the unit cancel.
        parts = (part / unit for part in (*sp.Add.make_args(left), *sp.Add.make_args(-main)))
        return [term * size for term in expanded_terms(sp.Add(*parts), n)]
    except Unsupported:
        return expression_terms(difference, n)


def asymptotic_formula(problem: InitialValueProblem, n: sp.Symbol) -> sp.Expr:
    """A closed form, or else the series c ρⁿ nᵃ (1 + c₁/n + …) with a dummy for its last coefficient."""
    with suppress(SolverError):
        if not (formula := ladder.closed_form(problem).expr(n)).has(sp.Sum, sp.Product):
            return formula
    term, *others = leading_terms(sequence_estimate(problem, n).expr, n)
    is_plain = not others and not term.differences(Term(term.constant, term.base)) - {POWER}
    if problem.sequence is None or not is_plain or term.constant.has(sp.Float):
        raise Unsupported("no asymptotic series of the sequence is known")
    coeffs = _birkhoff_series(minimized(problem.sequence), term)
    series = sp.Add(*(to_sympy(c) / n**j for j, c in enumerate(coeffs))) + sp.Dummy() / n ** len(coeffs)
    return term.constant * term.base**n * n ** term[POWER] * series


def _birkhoff_series(sequence: HolonomicSequence, term: Term) -> list[Element]:
    """The cⱼ for which Σ cⱼ ρⁿ nᵃ⁻ʲ solves the recurrence. No other characteristic root may rival ρ."""
    operator, base, power = sequence.operator, element(term.base), element(term[POWER])
    if operator.field is not QQ:
        raise Unsupported("the recurrence has parameters")
    roots = QQ.poly([c[operator.degree] for c in operator.coeffs]).components()[0].complex_roots()
    if sum(times for root, times in roots if abs(float(abs(root)) / abs(complex(term.base)) - 1) < 1e-9) != 1:
        raise Unsupported("several solutions of the recurrence grow at one rate")

    def response(j: int, order: int) -> Element:
        """The coefficient of n^-order that the operator makes of ρⁿ nᵃ⁻ʲ, relative to that term."""
        total, choose = QQ.zero, QQ.one
        for k in range(order + 1):
            if (place := operator.degree - order + k) >= 0:
                total += choose * sum(c[place] * base**i * i**k for i, c in enumerate(operator.coeffs))
            choose = choose * (power - j - k) / (k + 1)
        return total

    if response(0, 0) or response(0, 1):
        raise Unsupported("the estimate is no formal solution of the recurrence")
    coeffs = [QQ.one]
    for j in range(1, _SERIES_LENGTH):
        coeffs.append(-sum(c * response(i, j + 1 - i) for i, c in enumerate(coeffs)) / response(j, 1))
    return coeffs


def holonomic_estimate(sequence: HolonomicSequence, n: sp.Symbol) -> Estimate:
    terms, digits = dominant_terms(sequence)
    return written(terms, n)._replace(is_proved=False, digits=digits)


def _general(problem: InitialValueProblem, n: sp.Symbol) -> Estimate:
    if (sequence := problem.sequence) is None:
        return _of_closed_form(problem, n)
    least = minimized(sequence)
    if least.order < sequence.order:
        problem = InitialValueProblem.of(least)
    is_small = least.size <= _LARGEST_SOLVED
    methods = (hypergeometric_growth, _of_closed_form, _of_generating_function) if is_small else ()
    return first_estimate([*(partial(m, problem, n) for m in methods), partial(holonomic_estimate, least, n)])


def _of_closed_form(problem: InitialValueProblem, n: sp.Symbol) -> Estimate:
    return formula_estimate(ladder.closed_form(problem).expr(n), n)


def _of_generating_function(problem: InitialValueProblem, n: sp.Symbol) -> Estimate | None:
    assert problem.sequence is not None
    sequence, x = problem.sequence.starting_at(max(0, problem.start)), sp.Dummy("x")
    diverges = sequence.operator.leading.degree < sequence.operator.degree
    function = closed_form(over_factorials(sequence) if diverges else sequence, x, hyper=False)
    return coefficient_estimate(function, x, n, exponential=diverges)
