"""Solves a linear recurrence by climbing the classes of solution, simplest first.

A class of solution is a module with a rung in one or both of the tables below.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences import constant_coefficients, first_order
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.families import ClosedForm, Family, Part, SolutionSpace
from closedform.solver.recurrences.fitting import fit
from closedform.solver.recurrences.problem import InitialValueProblem

Rung = Callable[[LinearRecurrence, Sequence[Family]], Sequence[Family]]
"""Solutions of the homogeneous equation that are independent of the families found so far."""

ParticularRung = Callable[
    [LinearRecurrence, Sequence[Family], Callable[[int], Element] | None], Sequence[Part] | None
]
"""One solution of the inhomogeneous equation, given those of the homogeneous one.

The last argument gives the terms of the sequence that will be fitted, if any: a rung that is free to
choose a constant of summation can choose the one that leaves nothing to add.
"""

HOMOGENEOUS: tuple[Rung, ...] = (
    constant_coefficients.solutions,
    first_order.solutions,
)
PARTICULAR: tuple[ParticularRung, ...] = (
    constant_coefficients.particular,
    first_order.particular,
)


def _climb(recurrence: LinearRecurrence) -> Iterator[tuple[Family, ...]]:
    """All families found so far: none at first, then after each rung that adds one."""
    families: tuple[Family, ...] = ()
    yield families
    for rung in HOMOGENEOUS:
        if sum(family.dimension for family in families) == recurrence.order:
            return
        if new := rung(recurrence, families):
            families = (*families, *new)
            yield families


def _particular(
    recurrence: LinearRecurrence, families: Sequence[Family], wanted: Callable[[int], Element] | None
) -> tuple[Part, ...] | None:
    found = (rung(recurrence, families, wanted) for rung in PARTICULAR)
    return next((tuple(parts) for parts in found if parts is not None), None)


def solution_space(recurrence: LinearRecurrence) -> SolutionSpace:
    """As many independent solutions as the ladder finds, and a particular one."""
    *_, families = _climb(recurrence)
    particular = _particular(recurrence, families, None) if recurrence.forcing else None
    if not families and particular is None:
        raise Unsupported("no solution of this recurrence was found")
    starts = (family.start for family in (*families, *(part.family for part in particular or ())))
    return SolutionSpace(families, particular, max([recurrence.start, *(s for s in starts if s is not None)]))


def closed_form(problem: InitialValueProblem) -> ClosedForm:
    """A formula for the one sequence, and the first index from which it holds."""
    sequence = problem.sequence
    if sequence is not None and (found := first_order.terminating(sequence)):
        return found
    if problem.c_finite:
        return problem.c_finite.closed_form
    found = _with_particular(problem) if problem.recurrence.forcing else None
    if found is None and sequence is not None:
        homogeneous = InitialValueProblem.of(sequence)
        fits = (_fitted(homogeneous, families) for families in _climb(homogeneous.recurrence))
        found = next(filter(None, fits), None)
    if found is None:
        raise Unsupported("no closed form was found")
    return found


def _with_particular(problem: InitialValueProblem) -> ClosedForm | None:
    *_, families = _climb(problem.recurrence)
    particular = _particular(problem.recurrence, families, problem.term)
    return None if particular is None else _fitted(problem, families, particular)


def _fitted(
    problem: InitialValueProblem, families: Sequence[Family], particular: Sequence[Part] = ()
) -> ClosedForm | None:
    return fit(
        families,
        problem.term,
        order=problem.recurrence.order,
        regular_from=problem.recurrence.regular_from,
        first=problem.start,
        particular=particular,
    )
