"""The work on one claim: first the search for a counterexample, then for a proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import zip_longest

from closedform.analysis.claims import traits, wording
from closedform.analysis.claims.checkers import WHERE_DEFINED, judge, prove
from closedform.analysis.claims.conventions import convention_fits
from closedform.analysis.claims.judgement import Judgement, refuted
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.links import Link, links
from closedform.analysis.claims.proofs.goal import Disproved
from closedform.analysis.claims.refutation import Refuter
from closedform.analysis.claims.survey import surveys
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.facts import Proof, ProofStep, Result, Status, Verdict
from closedform.analysis.plan import Stage
from closedform.core.evidence import LinkOutcome, LinkReport, Trait
from closedform.core.relations import RELATIONS
from closedform.core.task import Claim, Task
from closedform.core.tree import Listing, replace_at


class ClaimStudy:
    def __init__(self, task: Task) -> None:
        assert isinstance(task.subject, Claim)
        self._claim = task.subject
        self._scope = ClaimScope(task.uses)

    def run(self, stage: Stage) -> Iterator[Result]:
        return self._refute() if stage is Stage.REFUTE else self._prove()

    @cached_property
    def _links(self) -> list[Link]:
        return links(self._claim)

    @cached_property
    def _judgements(self) -> list[Judgement]:
        valuation = Valuation(self._scope)
        judged: list[Judgement] = []
        for link, following in zip_longest(self._links, self._links[1:]):
            after_true_link = bool(judged) and judged[-1].outcome is LinkOutcome.HOLDS
            judged.append(judge(Refuter(self._claim, link, valuation, after_true_link, following)))
        return [self._with_sound_repair(judgement, step, valuation) for step, judgement in enumerate(judged)]

    def _with_sound_repair(self, judgement: Judgement, step: int, valuation: Valuation) -> Judgement:
        """The judgement without its repair, if another link of the chain fails once that is made."""
        found = judgement.discrepancy
        if not (found and found.repair):
            return judgement
        mended = replace_at(self._claim, found.repair.path, found.repair.replacement)
        assert isinstance(mended, Claim)
        others = (link for link in links(mended) if link.places != self._links[step].places)
        if not any(_fails(link, valuation) for link in others):
            return judgement
        return replace(judgement, discrepancy=replace(found, repair=None))

    def _refute(self) -> Iterator[Result]:
        if not self._judgements:
            return
        yield from (self._report(step, judgement) for step, judgement in enumerate(self._judgements))
        worst = min(self._judgements, key=_rank)
        remark = worst.remark
        if worst.status is Status.UNDECIDED and len(self._judgements) > 1:
            remark = (f"step {self._judgements.index(worst) + 1}: ", *remark)
            remark += (f"; {steps} checked",) if (steps := _steps(self._judgements, Status.CHECKED)) else ()
        # It is for the judge to call a claim false.
        yield Verdict(Status.UNDECIDED if worst.status is Status.FALSE else worst.status, remark)

    def _report(self, step: int, judgement: Judgement) -> LinkReport:
        link, outcomes = self._links[step], [each.outcome for each in self._judgements]
        if found := judgement.discrepancy:
            chain = {
                Trait.AFTER_TRUE_LINK: outcomes[:step][-1:] == [LinkOutcome.HOLDS],
                Trait.BEFORE_TRUE_LINK: outcomes[step + 1 :][:1] == [LinkOutcome.HOLDS],
                Trait.AFTER_FALSE_LINK: LinkOutcome.FAILS in outcomes[:step],
            }
            marks = found.traits.union(traits.of_shape(link, self._scope), filter(chain.get, chain))
            smaller, larger = sorted(map(traits.size, link.sides))
            found = replace(found, traits=marks, sizes=(smaller, larger))
        rests_on = traits.assumptions(link, self._scope)
        fits = tuple(convention_fits(link, judgement.survey)) if judgement.survey else ()
        return LinkReport(link.places, judgement.outcome, judgement.remark, rests_on, found, fits)

    def _prove(self) -> Iterator[Result]:
        """A prover may find a counterexample, so each link that holds is tried, whatever the others are."""
        judged = self._judgements
        if any(d.is_sample for d in self._scope.definitions) or any(
            j.outcome is LinkOutcome.FAILS for j in judged
        ):
            return
        proofs: list[Proof | None] = []
        for step, judgement in enumerate(judged):
            try:
                proofs.append(prove(judgement.survey, self._scope) if judgement.survey else None)
            except Disproved as counterexample:
                yield from self._late_failure(counterexample, step)
                return
        if not proofs or not all(proofs):
            return
        confirmed = [judgement.survey for judgement in judged]
        steps: list[ProofStep] = []
        for proof in filter(None, proofs):
            steps += () if tuple(steps[-len(proof) :]) == proof else proof
        if WHERE_DEFINED in steps:  # once for the whole chain
            steps = [*(step for step in steps if step != WHERE_DEFINED), WHERE_DEFINED]
        provisos = (judgement.proviso for judgement in self._judgements)
        readings = map(wording.caveats, filter(None, confirmed))
        caveats = dict.fromkeys((*provisos, *(step.caveat for step in steps), *readings))
        yield Verdict(Status.PROVED, wording.joined(*caveats), tuple(steps))

    def _late_failure(self, failure: Disproved, step: int) -> Iterator[Result]:
        """The report on a link in which a prover found a counterexample."""
        path = (self._links[step].places[1],)
        yield self._report(step, refuted(failure.where, path, traits=failure.traits or {Trait.LATE}))
        yield Verdict(Status.UNDECIDED, failure.where)


def _fails(link: Link, valuation: Valuation) -> bool:
    """Whether a link that can be compared by its values has a counterexample under every reading."""
    if not RELATIONS[link.operator].signs or any(isinstance(side, Listing) for side in link.sides):
        return False
    failed = False
    for survey in surveys(link, valuation):
        if survey.gap or not any(survey.is_intended(seen.point) for seen in survey.failures):
            return False
        failed = True
    return failed


def _steps(judgements: Sequence[Judgement], *statuses: Status) -> str:
    """Names the links of a chain that have one of the statuses, as in "steps 1 and 3"."""
    *first, last = [str(i) for i, each in enumerate(judgements, 1) if each.status in statuses] or [""]
    return f"steps {', '.join(first)} and {last}" if first else last and f"step {last}"


def _rank(judgement: Judgement) -> tuple[int, bool]:
    return (Status.FALSE, Status.UNDECIDED, Status.CHECKED).index(judgement.status), not judgement.proviso
