"""Runs the agenda on the workers, under deadlines.

Each worker has a thread of its own, its lane, which sleeps until there is work or a message. FLINT
does not yield to signals, so a step is stopped by killing its worker and taking a warm one instead.
"""

from __future__ import annotations

import logging
import math
import os
import threading
from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Self

from closedform.analysis.facts import Obstacle, Result
from closedform.workspace.pool.agenda import Agenda, Demand, Step
from closedform.workspace.pool.messages import Done
from closedform.workspace.pool.worker import Nursery, Worker, WorkerLost

log = logging.getLogger(__name__)

_SLICE_GROWTH = 4
_SHORTEST_SHARE = 1 / 10  # of the deadline
_SHORTEST_SECONDS = 2


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@dataclass(eq=False)
class _Lane:
    worker: Worker | None = None
    step: Step | None = None
    interrupted: bool = False
    starting: bool = True


class Scheduler:
    """With a `first_slice`, in seconds, slow steps make way for others.

    Without, each runs to its end, and a demand's deadline shrinks as its steps run out of time.
    """

    def __init__(
        self, workers: int, deadline: float, first_slice: float = math.inf, nursery: Nursery | None = None
    ) -> None:
        self.deadline = deadline
        self._first_slice = first_slice
        self._nursery = nursery or Nursery()
        self._agenda = Agenda()
        lock = threading.RLock()
        self._work = threading.Condition(lock)  # lanes wait on this
        self._progress = threading.Condition(lock)  # callers of `wait` on this
        self._closed = False
        self._failure: WorkerLost | None = None
        self._lanes = [_Lane() for _ in range(workers)]
        for lane in self._lanes:
            threading.Thread(target=self._drive, args=(lane,), daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(self, demand: Demand, instead_of: Demand | None = None) -> None:
        with self._work:
            if instead_of is not None:
                self._agenda.remove(instead_of)
            self._agenda.add(demand)
            self._rebalance()

    def withdraw(self, demand: Demand) -> None:
        with self._work:
            self._agenda.remove(demand)
            self._rebalance()

    def wait(self, condition: Callable[[], bool]) -> None:
        """Block until the condition holds. It is tried again whenever a demand is met or a lane idles."""
        with self._progress:
            self._progress.wait_for(condition)

    def wait_until_warm(self) -> None:
        """Raises `WorkerLost` if workers cannot be started."""
        self.wait(lambda: not any(lane.starting for lane in self._lanes))
        if self._failure is not None:
            raise self._failure

    def has_room(self) -> bool:
        """Whether a worker has nothing to do."""
        with self._work:
            return any(lane.step is None for lane in self._lanes) and self._next_step() is None

    def close(self) -> None:
        with self._work:
            self._closed = True
            for lane in self._lanes:
                self._interrupt(lane)
            self._work.notify_all()
        self._nursery.close()

    def _drive(self, lane: _Lane) -> None:
        self._renew(lane)
        while step := self._take(lane):
            if lane.worker is None or not lane.worker.is_alive():
                self._renew(lane)
            if not self._run(lane, step):
                self._renew(lane)
        if lane.worker is not None:
            lane.worker.close()

    def _renew(self, lane: _Lane) -> None:
        with self._work:
            old, lane.worker = lane.worker, None
        if old is not None:
            old.close()
        try:
            new, self._failure = self._nursery.take(), None
        except WorkerLost as error:
            new, self._failure = None, error
        with self._work:
            lane.worker, lane.interrupted, lane.starting = new, False, False
            self._progress.notify_all()

    def _take(self, lane: _Lane) -> Step | None:
        with self._work:
            while not self._closed:
                if step := self._next_step():
                    lane.step = step
                    if self._next_step():
                        self._work.notify()
                    elif self.has_room():
                        self._progress.notify_all()
                    return step
                self._progress.notify_all()
                self._work.wait()
            return None

    def _next_step(self) -> Step | None:
        running = [lane.step for lane in self._lanes if lane.step is not None]
        # A task's stages share work within a worker, so they go elsewhere only to pass a slow one.
        held = [step.analysis for step in running if not step.slices_used]
        return self._agenda.first(running, held)

    def _run(self, lane: _Lane, step: Step) -> bool:
        """Run the step, or leave it on the agenda if interrupted. Return whether the worker is still good."""
        found: list[Result] = []
        began, deadline = perf_counter(), self._deadline_of(step)
        try:
            done = self._follow(lane, step, deadline, found)
            if is_late := done is None:
                found.append(Obstacle(step.stage, "timeout", (f"no answer within {deadline:g} s",)))
            elif done and done.traceback:
                log.error("internal error in the stage '%s':\n%s", step.stage, done.traceback.rstrip())
        except WorkerLost as error:
            done, is_late = None, False
            with self._work:
                if lane.interrupted or self._closed:
                    lane.step = None
                    self._work.notify_all()
                    return False
            log.error("the stage '%s' was lost: %s", step.stage, error)
            found.append(Obstacle(step.stage, "crash", (str(error).partition("\n")[0],)))
        with self._work:
            if is_late:
                self._agenda.count_timeout(step)
            step.analysis.record(step.stage, found)
            step.analysis.busy.append((began, done.at if done else perf_counter()))
            step.analysis.finish(step.stage)
            lane.step = None
            if self._agenda.report(step):
                self._progress.notify_all()
            return done is not None and not done.is_spent and not lane.interrupted

    def _deadline_of(self, step: Step) -> float:
        if self._first_slice < math.inf:
            return self.deadline * step.analysis.patience
        with self._work:
            halvings = max(self._agenda.timeouts_beside(step) - 1, 0)
        share = max(0.5**halvings, _SHORTEST_SHARE)
        return min(self.deadline, max(self.deadline * share, _SHORTEST_SECONDS))

    def _follow(self, lane: _Lane, step: Step, deadline: float, found: list[Result]) -> Done | None:
        """Collect the step's results as they come, until it is done or, with None, out of time."""
        worker, began = lane.worker, perf_counter()
        if worker is None:
            raise WorkerLost(str(self._failure))
        worker.begin(step.analysis.task, step.stage, deadline)
        while True:
            allowed = min(deadline, self._first_slice * _SLICE_GROWTH**step.slices_used)
            left = began + allowed - perf_counter()
            message = worker.receive(max(left, 0))
            if isinstance(message, Done):
                return message
            if message is not None:
                found.append(message)
                with self._work:
                    step.analysis.record(step.stage, found)
                    self._agenda.report(step)
            elif allowed < deadline:
                self._demote(step)
            else:
                return None

    def _demote(self, step: Step) -> None:
        with self._work:
            step.analysis.slices_used[step.stage] = step.slices_used + 1
            self._agenda.reorder()
            self._rebalance()

    def _rebalance(self) -> None:
        """Stop slow steps that nobody wants any more, and the slowest if it keeps a quicker one waiting."""
        self._work.notify_all()
        slow = {lane: lane.step for lane in self._lanes if lane.step and lane.step.slices_used}
        for lane, step in slow.items():
            if not self._agenda.wants(step):
                self._interrupt(lane)
        if not slow or any(lane.step is None or lane.interrupted for lane in self._lanes):
            return
        slowest = max(slow, key=lambda lane: slow[lane].slices_used)
        waiting = self._next_step()
        if waiting is not None and waiting.slices_used < slow[slowest].slices_used:
            self._interrupt(slowest)

    def _interrupt(self, lane: _Lane) -> None:
        if lane.worker is not None:
            lane.interrupted = True
            lane.worker.kill()
