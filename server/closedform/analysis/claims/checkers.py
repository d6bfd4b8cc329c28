"""One checker for each kind of relation: how a link is tested, and which methods may prove it.

A new relation takes a row in `core/relations.py`, a row here, and a module with its tests and provers.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from closedform.analysis.claims.estimates import judge_estimate
from closedform.analysis.claims.exact_proofs import by_coefficients, by_computation
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.proofs.goal import Disproved
from closedform.analysis.claims.proofs.identities import WHERE_DEFINED as WHERE_DEFINED
from closedform.analysis.claims.proofs.identities import by_algebra
from closedform.analysis.claims.refutation import Refuter
from closedform.analysis.claims.remainders import judge_remainder
from closedform.analysis.claims.series_domain import examine
from closedform.analysis.claims.survey import Survey
from closedform.analysis.facts import Proof, Status
from closedform.core.evidence import Trait
from closedform.core.relations import RelationKind
from closedform.core.task import Stance

Prover = Callable[[Survey, ClaimScope], Proof | None]
"""A prover gets a link that evaluation confirmed, without ellipses or ambiguity, and its domain."""


@dataclass(frozen=True)
class Checker:
    """Each of the `tests` is tried while the link is undecided. One that does not apply returns None."""

    tests: tuple[Callable[[Refuter], Judgement | None], ...] = ()
    provers: tuple[Prover, ...] = ()


def _by_growth(refuter: Refuter) -> Judgement | None:
    return judge_estimate(refuter.link, refuter.claim.stance, refuter.valuation)


def _by_trend(refuter: Refuter) -> Judgement | None:
    return judge_remainder(refuter.link, refuter.claim, refuter.valuation)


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
    try:
        if found.survey:
            examine(found.survey)
    except Disproved as failure:
        is_asserted = refuter.claim.stance is Stance.ASSERTED and Trait.SOME_REGION not in failure.traits
        return refuted(failure.where, (refuter.link.places[1],), traits=failure.traits, warn=is_asserted)
    return found


def prove(survey: Survey, scope: ClaimScope) -> Proof | None:
    """A proof of a link that evaluation confirmed. Raises `Disproved` if a prover meets a counterexample."""
    return next(filter(None, (prover(survey, scope) for prover in CHECKERS[survey.link.kind].provers)), None)
