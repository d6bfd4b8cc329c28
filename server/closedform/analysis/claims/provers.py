"""The methods of proof that are tried on a link which evaluation has confirmed, cheapest first.

A prover gets the link's `Survey` and the claim's `Scope`. `survey.link` has no ellipses and no ambiguity
left, and its conditions say where it is to be proved; `survey.letters` tells integers from reals, and
`survey.frame` is set for an identity of series. It returns the steps of a proof, or None.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from closedform.analysis.claims import exact_proofs
from closedform.analysis.claims.letters import Scope
from closedform.analysis.claims.proofs import functions, sequences
from closedform.analysis.claims.proofs.goal import Goal
from closedform.analysis.claims.survey import Survey
from closedform.analysis.facts import Proof
from closedform.limits import LimitExceeded
from closedform.solver.errors import SolverError

Prover = Callable[[Survey, Scope], Proof | None]

PROVERS: tuple[Prover, ...] = (
    exact_proofs.by_computation,
    exact_proofs.by_coefficients,
    exact_proofs.by_common_denominator,
)

SOLVER_PROVERS: tuple[Callable[[Goal], Proof | None], ...] = (
    functions.by_cancellation,
    sequences.by_induction,
    sequences.by_recurrence,
    functions.by_summation,
    functions.by_expansion,
)


def prove(survey: Survey, scope: Scope) -> Proof | None:
    """Raises `Disproved` if a prover meets a counterexample."""
    if proof := next(filter(None, (prover(survey, scope) for prover in PROVERS)), None):
        return proof
    for prover in SOLVER_PROVERS:
        with suppress(SolverError, LimitExceeded, ZeroDivisionError):
            if proof := prover(Goal(survey, scope)):
                return proof
    return None
