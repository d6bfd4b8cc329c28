"""The work on one claim: first the search for a counterexample, then for a proof."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import zip_longest

from closedform.analysis.claims import wording
from closedform.analysis.claims.checkers import WHERE_DEFINED, judge, prove
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.links import Link, links
from closedform.analysis.claims.proofs.goal import Disproved
from closedform.analysis.claims.refutation import Refuter
from closedform.analysis.claims.survey import surveys
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.facts import Message, ProofStep, Result, Status, Verdict
from closedform.analysis.plan import Stage
from closedform.core.task import Claim, Stance, Task


class ClaimStudy:
    def __init__(self, task: Task) -> None:
        assert isinstance(task.subject, Claim)
        self._claim = task.subject
        self._scope = ClaimScope(task.uses)

    def run(self, stage: Stage) -> Iterator[Result]:
        return self._refute() if stage is Stage.REFUTE else self._prove()

    @cached_property
    def _judgements(self) -> list[Judgement]:
        """Of the links up to the first false one: a slip is often carried through all later rows."""
        valuation = Valuation(self._scope)
        judged: list[Judgement] = []
        chain = links(self._claim)
        for link, following in zip_longest(chain, chain[1:]):
            after_true_link = bool(judged) and judged[-1].status is Status.CHECKED
            refuter = Refuter(self._claim, link, valuation, after_true_link)
            judged.append(judge(refuter))
            if (
                judged[-1].status is Status.UNDECIDED
                and following
                and _can_bypass(link, following, valuation)
            ):
                judged[-1] = judge(replace(refuter, bypassed=True))
            if judged[-1].status is Status.FALSE:
                break
        return judged

    def _refute(self) -> Iterator[Result]:
        if not self._judgements:
            return
        worst = min(self._judgements, key=_rank)
        remark = worst.remark
        if worst.status is Status.UNDECIDED and len(self._judgements) > 1:
            remark = (f"step {self._judgements.index(worst) + 1}: ", *remark)
        yield Verdict(worst.status, remark)
        if finding := worst.finding or next((j.finding for j in self._judgements if j.finding), None):
            yield finding

    def _prove(self) -> Iterator[Result]:
        confirmed = [judgement.survey for judgement in self._judgements]
        if not confirmed or not all(confirmed):
            return
        steps: list[ProofStep] = []
        for survey in filter(None, confirmed):
            try:
                if (proof := prove(survey, self._scope)) is None:
                    return
            except Disproved as counterexample:
                yield from self._late_failure(counterexample.where, survey.link)
                return
            steps += () if tuple(steps[-len(proof) :]) == proof else proof
        if WHERE_DEFINED in steps:  # once for the whole chain
            steps = [*(step for step in steps if step != WHERE_DEFINED), WHERE_DEFINED]
        provisos = (judgement.proviso for judgement in self._judgements)
        readings = map(wording.caveats, filter(None, confirmed))
        caveats = dict.fromkeys((*provisos, *(step.caveat for step in steps), *readings))
        yield Verdict(Status.PROVED, wording.joined(*caveats), tuple(steps))

    def _late_failure(self, where: Message, link: Link) -> Iterator[Result]:
        """A pattern that breaks so late may be shown for that very reason, unless it is asserted."""
        is_asserted = self._claim.stance is Stance.ASSERTED
        judgement = refuted(where, (link.places[1],)) if is_asserted else undecided(*where)
        yield Verdict(judgement.status, judgement.remark)
        if judgement.finding:
            yield judgement.finding


def _can_bypass(link: Link, following: Link, valuation: Valuation) -> bool:
    """Whether in `a = b = c` the outer sides are equal, without being the same formula."""
    if not (link.operator == following.operator == "=") or link.left == following.right:
        return False
    return any(not survey.failures for survey in surveys(link.with_side(1, following.right), valuation))


def _rank(judgement: Judgement) -> tuple[int, bool]:
    return (Status.FALSE, Status.UNDECIDED, Status.CHECKED).index(judgement.status), not judgement.proviso
