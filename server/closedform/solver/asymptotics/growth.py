"""The growth of a sequence, by the first method that applies to it. The exact methods come first."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

import sympy as sp

from closedform.solver.asymptotics.c_finite import c_finite_growth
from closedform.solver.asymptotics.connection import dominant_terms
from closedform.solver.asymptotics.estimate import Estimate, NoEstimate, written
from closedform.solver.asymptotics.formulas import leading_terms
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

    def as_holonomic(part: sp.Expr, index: sp.Symbol) -> Estimate:
        sequence = sequence_of(part, index, first_defined(part, index, 1, resolver), resolver)
        return sequence_estimate(InitialValueProblem.of(sequence), index)

    return first_estimate([partial(formula_estimate, expr, n, as_holonomic), partial(as_holonomic, expr, n)])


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
