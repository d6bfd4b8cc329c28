"""What is known about each task, kept for as long as the same task may come again."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Iterable

from closedform.analysis.facts import Result, Status, Verdict
from closedform.analysis.plan import Stage
from closedform.reader.model import Task


class Analysis:
    """The results for one task so far. The scheduler writes them, and any thread may read."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.found: dict[Stage, tuple[Result, ...]] = {}
        self.finished: set[Stage] = set()
        self.slices_used: dict[Stage, int] = {}
        self.busy: list[tuple[float, float]] = []  # when each finished stage ran

    def results(self, stages: Iterable[Stage]) -> list[Result]:
        return [result for stage in stages for result in self.found.get(stage, ())]

    def is_pending(self, stages: Iterable[Stage]) -> bool:
        return not self.finished.issuperset(stages)

    def can_start(self, stage: Stage) -> bool:
        return stage is not Stage.PROVE or Stage.REFUTE in self.finished

    def finish(self, stage: Stage) -> None:
        self.finished.add(stage)
        verdicts = [result for result in self.found.get(stage, ()) if isinstance(result, Verdict)]
        if verdicts and verdicts[-1].status is Status.FALSE:
            self.finished.add(Stage.PROVE)


class Cache:
    """Analyses by task, the least recently used forgotten first. Tasks hold no positions."""

    def __init__(self, capacity: int = 4096) -> None:
        self._capacity = capacity
        self._analyses: OrderedDict[Task, Analysis] = OrderedDict()

    def analysis(self, task: Task) -> Analysis:
        analysis = self._analyses.get(task)
        if analysis is None:
            analysis = self._analyses[task] = Analysis(task)
            if len(self._analyses) > self._capacity:
                self._analyses.popitem(last=False)
        else:
            self._analyses.move_to_end(analysis.task)
        return analysis
