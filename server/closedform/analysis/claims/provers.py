"""The methods of proof that are tried on a link which evaluation has confirmed, cheapest first.

A prover gets the link's `Survey` and the claim's `ClaimScope`. `survey.link` has no ellipses and no ambiguity
left, and its conditions say where it is to be proved; `survey.domain` tells integers from reals, and
`survey.frame` is set for an identity of series. It returns the steps of a proof, or None.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from closedform.analysis.claims import exact_proofs
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.proofs import c_finite, functions, sequences, substitution, tables
from closedform.analysis.claims.proofs.definedness import Definedness, definedness
from closedform.analysis.claims.proofs.goal import Goal
from closedform.analysis.claims.survey import Survey
from closedform.analysis.facts import Proof, ProofStep
from closedform.core.limits import LimitExceeded
from closedform.solver.errors import SolverError

Prover = Callable[[Survey, ClaimScope], Proof | None]

SOLVER_PROVERS: tuple[Callable[[Goal], Proof | None], ...] = (
    functions.by_cancellation,
    sequences.by_induction,
    sequences.by_recurrence,
    substitution.by_substitution,
    tables.by_induction_on_table,
    c_finite.by_constant_recurrences,
    functions.by_summation,
    functions.by_expansion,
)

WHERE_DEFINED = ProofStep(
    ("This holds wherever both sides are defined.",), caveat=("where both sides are defined",)
)


def by_algebra(survey: Survey, scope: ClaimScope) -> Proof | None:
    """An identity in letters: the sides agree where both are defined, and their poles are examined."""
    proof = exact_proofs.by_common_denominator(survey, scope) or _by_solver(survey, scope)
    if proof is None or (defined := definedness(survey, scope)) is Definedness.BROKEN:
        return None
    return proof if defined is Definedness.WHOLE else (*proof, WHERE_DEFINED)


def _by_solver(survey: Survey, scope: ClaimScope) -> Proof | None:
    for prover in SOLVER_PROVERS:
        with suppress(SolverError, LimitExceeded, ZeroDivisionError):
            if proof := prover(Goal(survey, scope)):
                return proof
    return None
