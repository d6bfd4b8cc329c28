"""The methods of proof that are tried on a link which evaluation has confirmed, cheapest first.

A prover gets the link's `Survey` and the claim's `Scope`. `survey.link` has no ellipses and no ambiguity
left, and its conditions say where it is to be proved; `survey.letters` tells integers from reals, and
`survey.frame` is set for an identity of series. It returns the steps of a proof, or None.
"""

from __future__ import annotations

from collections.abc import Callable

from closedform.analysis.claims import exact_proofs
from closedform.analysis.claims.exact_proofs import Proof
from closedform.analysis.claims.letters import Scope
from closedform.analysis.claims.survey import Survey

Prover = Callable[[Survey, Scope], Proof | None]

PROVERS: tuple[Prover, ...] = (
    exact_proofs.by_computation,
    exact_proofs.by_coefficients,
    exact_proofs.by_common_denominator,
)


def prove(survey: Survey, scope: Scope) -> Proof | None:
    return next(filter(None, (prover(survey, scope) for prover in PROVERS)), None)
