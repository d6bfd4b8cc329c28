"""The work that is wanted, in the order in which it is to be done.

The order is that of a multilevel feedback queue (Corbató, Merwin-Daggett and Daley 1962): a step that
has used up a slice of time goes behind all that have used fewer.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from enum import IntEnum
from typing import NamedTuple

from closedform.analysis.plan import Stage
from closedform.workspace.cache import Analysis


class Priority(IntEnum):
    REFUTATION = 0
    CURSOR = 1
    BACKGROUND = 2


class Step(NamedTuple):
    analysis: Analysis
    stage: Stage

    @property
    def slices_used(self) -> int:
        return self.analysis.slices_used.get(self.stage, 0)

    @property
    def is_finished(self) -> bool:
        return self.stage in self.analysis.finished


class Demand:
    """Steps that someone waits for. `notify` is called, from any thread, when one of them has news."""

    def __init__(
        self, steps: Iterable[tuple[Step, Priority]], notify: Callable[[], object] = lambda: None
    ) -> None:
        self.remaining = {step: priority for step, priority in steps if not step.is_finished}
        self.analyses = {step.analysis for step in self.remaining}
        self.notify = notify
        self.timeouts = 0  # how many of its steps have run out of time

    @property
    def is_met(self) -> bool:
        return not self.remaining

    def ranks(self) -> Iterable[tuple[Step, float]]:
        """Refutations go before the cursor because they are quick. Once one is not, they go just after."""
        if not any(step.slices_used for step, rank in self.remaining.items() if rank is Priority.REFUTATION):
            return self.remaining.items()
        return ((step, max(rank, Priority.CURSOR + 0.5)) for step, rank in self.remaining.items())


class Agenda:
    def __init__(self) -> None:
        self._demands: list[Demand] = []
        self._queue: dict[Step, None] = {}  # an ordered set

    def add(self, demand: Demand) -> None:
        demand.remaining = {step: rank for step, rank in demand.remaining.items() if not step.is_finished}
        if not demand.is_met:
            self._demands.append(demand)
            self.reorder()

    def remove(self, demand: Demand) -> None:
        if demand in self._demands:
            self._demands.remove(demand)
            self.reorder()

    def reorder(self) -> None:
        wanted = [item for demand in self._demands for item in demand.ranks()]
        wanted.sort(key=lambda item: (item[0].slices_used, item[1]))
        self._queue = dict.fromkeys(step for step, _ in wanted)

    def wants(self, step: Step) -> bool:
        return step in self._queue

    def timeouts_beside(self, step: Step) -> int:
        """How many steps have run out of time for the luckiest of those who wait for this one."""
        return min((demand.timeouts for demand in self._demands if step in demand.remaining), default=0)

    def count_timeout(self, step: Step) -> None:
        for demand in self._demands:
            demand.timeouts += step in demand.remaining

    def first(self, running: Container[Step], held: Container[Analysis]) -> Step | None:
        for step in self._queue:
            if step not in running and step.analysis not in held and step.analysis.can_start(step.stage):
                return step
        return None

    def report(self, step: Step) -> bool:
        """Strike off what is finished, and tell those who wait. Return whether a demand is now met."""
        waiting = [demand for demand in self._demands if step in demand.remaining]
        for stage in step.analysis.finished:
            finished = Step(step.analysis, stage)
            self._queue.pop(finished, None)
            for demand in self._demands:
                demand.remaining.pop(finished, None)
        self._demands = [demand for demand in self._demands if not demand.is_met]
        for demand in waiting:
            demand.notify()
        return any(demand.is_met for demand in waiting)
