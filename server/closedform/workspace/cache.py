"""What is known about each task, kept for as long as the same task may come again."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from weakref import WeakKeyDictionary, WeakValueDictionary

from closedform.analysis.facts import Fact, Finding, Obstacle, Result, Status, Verdict
from closedform.analysis.plan import PROOFREADING, Stage, plotted_stage, stages
from closedform.core.evidence import LinkReport
from closedform.core.task import Task
from closedform.judge.claims import CheckedClaim
from closedform.reader.model import LocalStatement

_MORE_PATIENCE = 10
_MOST_PATIENCE = 10_000


class Analysis:
    """The results for one task so far. The scheduler writes them, and any thread may read."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.stages = stages(task)
        self.proofreading = frozenset(self.stages).intersection(PROOFREADING)
        self.has_findings = False  # whether a result may lead to a diagnostic
        self._checked: tuple[object, object, CheckedClaim] | None = None
        self.found: dict[Stage, tuple[Result, ...]] = {}
        self.finished: set[Stage] = set()
        self.slices_used: dict[Stage, int] = {}
        self.busy: list[tuple[float, float]] = []  # when each finished stage ran
        self.patience = 1  # the factor on the deadline

    def results(self, stages: Iterable[Stage]) -> list[Result]:
        return [result for stage in stages for result in self.found.get(stage, ())]

    def record(self, stage: Stage, results: Iterable[Result]) -> None:
        self.found[stage] = tuple(results)
        self.has_findings |= any(
            isinstance(result, Finding)
            or (isinstance(result, LinkReport) and (result.discrepancy or result.conventions))
            for result in self.found[stage]
        )

    @property
    def checked(self) -> CheckedClaim:
        """The reports on a claim's links so far. The object is made anew only when they change."""
        refuted, proved = self.found.get(Stage.REFUTE, ()), self.found.get(Stage.PROVE, ())
        known = self._checked
        if known is None or known[0] is not refuted or known[1] is not proved:
            known = self._checked = refuted, proved, CheckedClaim(self.task, (*refuted, *proved))
        return known[2]

    def is_pending(self, stages: Iterable[Stage]) -> bool:
        return not self.finished.issuperset(stages)

    def can_start(self, stage: Stage) -> bool:
        if stage is Stage.PLOT:
            return plotted_stage(self.task) in self.finished
        return stage is not Stage.PROVE or Stage.REFUTE in self.finished

    def timed_out(self) -> list[Stage]:
        return [
            stage
            for stage, results in tuple(self.found.items())
            if stage is not Stage.PLOT
            and any(isinstance(result, Obstacle) and result.cause == "timeout" for result in results)
        ]

    def try_longer(self) -> None:
        """Forget the stages that ran out of time, and allow them more."""
        stages = self.timed_out()
        if stages:
            self.patience = min(self.patience * _MORE_PATIENCE, _MOST_PATIENCE)
        if plotted_stage(self.task) in stages:
            stages.append(Stage.PLOT)
        if Stage.REFUTE in stages:
            stages.append(Stage.PROVE)
        for stage in stages:
            self.found.pop(stage, None)
            self.finished.discard(stage)

    def finish(self, stage: Stage) -> None:
        self.finished.add(stage)
        verdicts = [result for result in self.found.get(stage, ()) if isinstance(result, Verdict)]
        # A proof starts from the refutation's work, and would run out of time in the same place.
        is_stuck = stage is Stage.REFUTE and not verdicts and stage in self.timed_out()
        if is_stuck or (verdicts and verdicts[-1].status is Status.FALSE):
            self.finished.add(Stage.PROVE)
        if stage is plotted_stage(self.task) and not any(isinstance(r, Fact) for r in self.results([stage])):
            self.finished.add(Stage.PLOT)


class Cache:
    """Analyses by task: all that are in use, and the latest `capacity` others. Tasks hold no positions."""

    def __init__(self, capacity: int = 4096) -> None:
        self._analyses: WeakValueDictionary[Task, Analysis] = WeakValueDictionary()
        self._latest: deque[Analysis] = deque(maxlen=capacity)
        self._by_statement: WeakKeyDictionary[LocalStatement, Analysis] = WeakKeyDictionary()

    def analysis_of(self, local: LocalStatement) -> Analysis:
        """The same as `analysis` of its task, without hashing the task's trees again at each edit."""
        analysis = self._by_statement.get(local)
        if analysis is None:
            analysis = self._by_statement[local] = self.analysis(local.statement.task)
        return analysis

    def analysis(self, task: Task) -> Analysis:
        analysis = self._analyses.get(task)
        if analysis is None:
            analysis = self._analyses[task] = Analysis(task)
            self._latest.append(analysis)
        return analysis

    def keep(self, analyses: Iterable[Analysis]) -> None:
        """Call, from any thread, for those that go out of use and may come back."""
        self._latest.extend(analyses)
