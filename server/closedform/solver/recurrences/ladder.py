"""Solves a linear recurrence by climbing the classes of solution, simplest first.

A class of solution is a module with a rung in one of the tables below.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from closedform.core.limits import LimitExceeded
from closedform.solver.algebra.poly import past_roots
from closedform.solver.errors import NoSolution, Unsupported
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.van_hoeij import hypergeometric_solutions
from closedform.solver.recurrences import c_finite, dalembertian, hypergeometric, interlaced
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.families import (
    ClosedForm,
    Part,
    SolutionFamily,
    SolutionSpace,
    common_start,
    fit,
)
from closedform.solver.recurrences.problem import InitialValueProblem

Rung = Callable[[LinearRecurrence, Sequence[SolutionFamily]], Sequence[SolutionFamily]]
"""Solutions of the homogeneous equation that are independent of the families found so far."""

ParticularRung = Callable[[LinearRecurrence], Sequence[Part] | None]
"""One solution of the inhomogeneous equation."""

HYPERGEOMETRIC: tuple[Rung, ...] = (c_finite.solutions, hypergeometric.solutions)
PRODUCTS: tuple[Rung, ...] = (*HYPERGEOMETRIC, interlaced.solutions)
HOMOGENEOUS: tuple[Rung, ...] = (*PRODUCTS, dalembertian.solutions)
DALEMBERTIAN: tuple[Rung, ...] = (*HYPERGEOMETRIC, dalembertian.solutions)
TERMS: tuple[ParticularRung, ...] = (c_finite.particular, hypergeometric.particular)
PARTICULAR: tuple[ParticularRung, ...] = (
    *TERMS,
    c_finite.particular_by_convolution,
    dalembertian.particular,
    lambda recurrence: _particular_by_class(recurrence),
    dalembertian.particular_by_annihilator,
)

_HIGHEST_SECTIONED_ORDER = 4
_LATEST_END = 200


def _climb(recurrence: LinearRecurrence, rungs: Sequence[Rung]) -> Iterator[tuple[SolutionFamily, ...]]:
    """All families found so far: none at first, then after each rung that adds one."""
    families: tuple[SolutionFamily, ...] = ()
    yield families
    for rung in rungs:
        if sum(family.dimension for family in families) == recurrence.order:
            return
        try:
            new = rung(recurrence, families)
        except LimitExceeded:
            if not families:
                raise
            return  # what was found is still worth having
        if new:
            families = (*families, *new)
            yield families


def _particular(
    recurrence: LinearRecurrence, rungs: Sequence[ParticularRung] = PARTICULAR
) -> tuple[Part, ...] | None:
    found = (rung(recurrence) for rung in rungs if recurrence.forcing)
    return next((tuple(parts) for parts in found if parts is not None), None)


def _particular_by_class(recurrence: LinearRecurrence) -> tuple[Part, ...] | None:
    forms = []
    for residue in range(recurrence.stride if recurrence.stride > 1 else 0):
        if (parts := _particular(part := recurrence.on_class(residue))) is None:
            return None
        forms.append(ClosedForm(parts, common_start((each.family for each in parts), part.start)))
    return (interlaced.interlacing(forms),) if forms else None


def search(
    recurrence: LinearRecurrence, rungs: Sequence[Rung], particular_rungs: Sequence[ParticularRung]
) -> SolutionSpace:
    """As many independent solutions as these rungs find, and a particular one."""
    *_, families = _climb(recurrence, rungs)
    particular = _particular(recurrence, particular_rungs)
    start = common_start((*families, *(part.family for part in particular or ())), recurrence.start)
    return SolutionSpace(families, particular, start)


def solution_space(recurrence: LinearRecurrence) -> SolutionSpace:
    """The solutions that all rungs find. It raises rather than return an empty space."""
    space = search(recurrence, HOMOGENEOUS, PARTICULAR)
    if space.families or space.particular is not None:
        return space
    if recurrence.forcing is None and has_no_hypergeometric_solution(recurrence.operator):
        raise NoSolution("the recurrence has no hypergeometric solution")
    raise Unsupported("no solution of this recurrence was found")


def closed_form(problem: InitialValueProblem) -> ClosedForm:
    """A formula for the one sequence, and the first index from which it holds."""
    if found := in_products(problem) or in_sums(problem):
        if not found.parts and problem.sequence is not None:
            return hypergeometric.with_finite_support(problem.sequence, found.start) or found
        return found
    if is_not_hypergeometric(problem):
        raise NoSolution("the sequence is not a linear combination of hypergeometric terms")
    raise Unsupported("no closed form was found")


def in_products(problem: InitialValueProblem) -> ClosedForm | None:
    """The sequence as a sum of hypergeometric and m-fold terms."""
    if (sequence := problem.sequence) is None:
        return None
    if found := hypergeometric.terminating(sequence):
        return found
    found = (
        problem.c_finite.closed_form
        if problem.c_finite
        else _fitted(InitialValueProblem.of(sequence), PRODUCTS)
    )
    if (
        found
        and found.start > problem.start + 1
        and problem.recurrence.order == problem.recurrence.stride > 1
    ):
        # A class that ends in zeros has a formula of its own, which holds from the start.
        by_class = _by_class(problem, _classes(problem), in_products)
        return by_class if by_class and by_class.start < found.start else found
    return found


def in_sums(problem: InitialValueProblem) -> ClosedForm | None:
    """The sequence in nested sums, of which those that can be are worked out."""
    by_class = _by_class(problem, _classes(problem), _in_any_form) if problem.recurrence.stride > 1 else None
    return by_class or _in_nested_sums(problem) or _in_interlaced_sums(problem)


def _in_any_form(problem: InitialValueProblem) -> ClosedForm | None:
    return in_products(problem) or _in_nested_sums(problem)


def _classes(problem: InitialValueProblem) -> list[InitialValueProblem]:
    return [problem.on_class(residue) for residue in range(problem.recurrence.stride)]


def _in_nested_sums(problem: InitialValueProblem) -> ClosedForm | None:
    forcing, particular = problem.recurrence.forcing, _particular(problem.recurrence)
    direct = None if particular is None else _fitted(problem, HOMOGENEOUS, particular)
    # A sum over another sequence cannot be worked out as it stands.
    if problem.sequence is None or (direct and forcing and not forcing.names_a_sequence):
        return direct
    found = _fitted(InitialValueProblem.of(problem.sequence), HOMOGENEOUS)
    return direct if direct and (found is None or found.has_open_sums) else found


def _in_interlaced_sums(problem: InitialValueProblem) -> ClosedForm | None:
    """Where there are m-fold solutions, the sequence's m sections may be nested sums over their terms."""
    if (sequence := problem.sequence) is None or sequence.order > _HIGHEST_SECTIONED_ORDER:
        return None
    *_, families = _climb(InitialValueProblem.of(sequence).recurrence, PRODUCTS)
    for m in {family.modulus for family in families if isinstance(family, interlaced.Interlaced)}:
        sections = [InitialValueProblem.of(sequence.section(m, j)) for j in range(m)]
        if found := _by_class(problem, sections, _in_any_form):
            return found
    return None


def _by_class(
    problem: InitialValueProblem,
    classes: Sequence[InitialValueProblem],
    solve: Callable[[InitialValueProblem], ClosedForm | None],
) -> ClosedForm | None:
    forms = []
    for each in classes:
        if (form := solve(each)) is None:
            return None
        forms.append(form)
    whole = interlaced.interlacing(forms)
    return ClosedForm((whole,), max(problem.start, whole.family.start or 0))


def has_no_hypergeometric_solution(operator: ShiftOperator) -> bool:
    """Whether a complete search proved that the operator has no hypergeometric solution."""
    found = hypergeometric_solutions(operator)
    return found.is_complete and not found.classes


def is_not_hypergeometric(problem: InitialValueProblem) -> bool:
    """Whether it is proved that no linear combination of hypergeometric terms gives all late terms.

    Each class of similar terms in such a combination would itself solve the recurrence.
    """
    if (sequence := problem.sequence) is None or not sequence.field.is_faithful:
        return False
    homogeneous = InitialValueProblem.of(sequence)
    return (
        _reversible_from(homogeneous.recurrence) is not None
        and hypergeometric_solutions(sequence.operator).is_complete
        and _fitted(homogeneous, HYPERGEOMETRIC) is None
    )


def _reversible_from(recurrence: LinearRecurrence) -> int | None:
    """An index past the roots of both end coefficients; None if it is too far to go there.

    At a root of the trailing one a part of the sequence can end, and leave a simpler formula.
    """
    index = past_roots(recurrence.operator.coeffs[0], recurrence.regular_from)
    return index if index - recurrence.regular_from <= _LATEST_END else None


def _fitted(
    problem: InitialValueProblem, rungs: Sequence[Rung], particular: Sequence[Part] = ()
) -> ClosedForm | None:
    recurrence = problem.recurrence
    bases = dict.fromkeys(b for b in (recurrence.regular_from, _reversible_from(recurrence)) if b is not None)
    fits = (
        fit(
            families,
            problem.term,
            order=recurrence.order,
            regular_from=base,
            first=problem.start,
            particular=particular,
        )
        for families in _climb(recurrence, rungs)
        for base in bases
    )
    return next(filter(None, fits), None)
