"""One checker for each kind of relation: how a link is tested, and which methods may prove it.

A new relation takes a row in `core/relations.py`, a row here, and a module with its tests and provers.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from closedform.analysis.claims.estimates import judge_estimate
from closedform.analysis.claims.exact_proofs import by_coefficients, by_common_denominator, by_computation
from closedform.analysis.claims.judgement import Judgement, undecided
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.proofs import c_finite, functions, sequences, substitution, tables
from closedform.analysis.claims.proofs.definedness import Definedness, definedness
from closedform.analysis.claims.proofs.goal import Goal
from closedform.analysis.claims.refutation import Refuter
from closedform.analysis.claims.remainders import judge_remainder
from closedform.analysis.claims.survey import Survey
from closedform.analysis.facts import Proof, ProofStep, Status
from closedform.core.limits import LimitExceeded
from closedform.core.relations import RelationKind
from closedform.solver.errors import SolverError

Prover = Callable[[Survey, ClaimScope], Proof | None]
"""A prover gets a link that evaluation confirmed, without ellipses or ambiguity, and its domain."""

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


@dataclass(frozen=True)
class Checker:
    """Each of the `tests` is tried while the link is undecided. One that does not apply returns None."""

    tests: tuple[Callable[[Refuter], Judgement | None], ...] = ()
    provers: tuple[Prover, ...] = ()


def _by_growth(refuter: Refuter) -> Judgement | None:
    return judge_estimate(refuter.link, refuter.claim.stance, refuter.valuation)


def _by_trend(refuter: Refuter) -> Judgement | None:
    return judge_remainder(refuter.link, refuter.claim, refuter.valuation)


def by_algebra(survey: Survey, scope: ClaimScope) -> Proof | None:
    """An identity in letters: the sides agree where both are defined, and their poles are examined."""
    proof = by_common_denominator(survey) or _by_solver(survey, scope)
    if proof is None or (defined := definedness(survey, scope)) is Definedness.BROKEN:
        return None
    return proof if defined is Definedness.WHOLE else (*proof, WHERE_DEFINED)


def _by_solver(survey: Survey, scope: ClaimScope) -> Proof | None:
    for prover in SOLVER_PROVERS:
        with suppress(SolverError, LimitExceeded, ZeroDivisionError):
            if proof := prover(Goal(survey, scope)):
                return proof
    return None


CHECKERS = {
    RelationKind.EQUATION: Checker(
        (Refuter.by_values, _by_trend), (by_computation, by_coefficients, by_algebra)
    ),
    RelationKind.APPROXIMATION: Checker((Refuter.by_first_terms, _by_trend), (by_computation,)),
    RelationKind.ORDER: Checker((Refuter.by_values,), (by_computation,)),
    RelationKind.INEQUATION: Checker((Refuter.by_values,), (by_computation,)),
    RelationKind.ASYMPTOTIC: Checker((_by_growth, _by_trend)),
    RelationKind.LIMIT: Checker((_by_trend,)),
}


def judge(refuter: Refuter) -> Judgement:
    """The verdict of evaluation on the refuter's link."""
    found = undecided("this kind of relation is not checked")
    for test in CHECKERS.get(refuter.link.kind, Checker()).tests:
        if found.status is Status.UNDECIDED:
            found = test(refuter) or found
    return found


def prove(survey: Survey, scope: ClaimScope) -> Proof | None:
    """A proof of a link that evaluation confirmed. Raises `Disproved` if a prover meets a counterexample."""
    return next(filter(None, (prover(survey, scope) for prover in CHECKERS[survey.link.kind].provers)), None)
