"""The work on one claim: first the search for a counterexample, then for a proof."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from closedform.analysis.claims import wording
from closedform.analysis.claims.judgement import Judgement
from closedform.analysis.claims.letters import Scope
from closedform.analysis.claims.links import links
from closedform.analysis.claims.provers import prove
from closedform.analysis.claims.refutation import Refuter
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.facts import ProofStep, Result, Status, Verdict
from closedform.analysis.plan import Stage
from closedform.reader.model import Claim, Task


class ClaimStudy:
    def __init__(self, task: Task) -> None:
        assert isinstance(task.subject, Claim)
        self._claim = task.subject
        self._scope = Scope(task.uses)

    def run(self, stage: Stage) -> Iterator[Result]:
        return self._refute() if stage is Stage.REFUTE else self._prove()

    @cached_property
    def _judgements(self) -> list[Judgement]:
        """Of the links up to the first false one: a slip is often carried through all later rows."""
        valuation = Valuation(self._scope)
        judged: list[Judgement] = []
        for link in links(self._claim):
            after_true_link = bool(judged) and judged[-1].status is Status.CHECKED
            judged.append(Refuter(self._claim, link, valuation, after_true_link).judge())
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
        surveys = [judgement.survey for judgement in self._judgements]
        if not surveys or not all(surveys):
            return
        steps: list[ProofStep] = []
        for survey in filter(None, surveys):
            if (proof := prove(survey, self._scope)) is None:
                return
            steps += () if tuple(steps[-len(proof) :]) == proof else proof
        provisos = (judgement.proviso for judgement in self._judgements)
        readings = map(wording.reading_used, filter(None, surveys))
        yield Verdict(Status.PROVED, wording.joined(*dict.fromkeys((*provisos, *readings))), tuple(steps))


def _rank(judgement: Judgement) -> tuple[int, bool]:
    return (Status.FALSE, Status.UNDECIDED, Status.CHECKED).index(judgement.status), not judgement.proviso
