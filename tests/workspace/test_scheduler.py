import math
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from closedform.analysis.facts import Fact, Obstacle
from closedform.analysis.plan import Stage
from closedform.core.task import Definition, Kind, Task
from closedform.core.tree import Span
from closedform.workspace.cache import Analysis
from closedform.workspace.pool.agenda import Demand, Priority, Step
from closedform.workspace.pool.scheduler import Scheduler
from closedform.workspace.pool.worker import Nursery, WorkerLost

ENGINE = "workspace.scripted_engine"
STAGES = (Stage.TERMS, Stage.CLOSED_FORM)
PATIENCE = 60  # only ever used up by a failing test
FOREVER = 3600


def pool(workers=1, deadline=FOREVER, first_slice=math.inf, start_method=None, engine=ENGINE):
    return Scheduler(workers, deadline, first_slice, Nursery(engine, start_method))


def task(script, span=None):
    return Task(Definition(script, Kind.SEQUENCE, ("n",), (), span=span))


class Job:
    def __init__(self, script, stages=STAGES, priority=Priority.BACKGROUND):
        self.analysis = Analysis(task(script))
        self.started, self.met = threading.Event(), threading.Event()
        self.demand = Demand([(Step(self.analysis, stage), priority) for stage in stages], self.hear)

    def hear(self):
        self.started.set()
        if self.demand.is_met:
            self.met.set()

    def start(self, scheduler):
        scheduler.submit(self.demand)
        assert self.started.wait(PATIENCE)
        return self

    def outcomes(self):
        assert self.met.wait(PATIENCE)
        return [r.cause if isinstance(r, Obstacle) else "fact" for r in self.analysis.results(STAGES)]

    def processes(self):
        return [r.expr.value for r in self.analysis.results(STAGES) if isinstance(r, Fact)]


@pytest.mark.parametrize("start_method", [None, "spawn"])
def test_a_stage_out_of_time_keeps_its_results_and_the_next_runs_in_a_new_worker(start_method):
    with pool(deadline=1, start_method=start_method) as scheduler:
        job = Job("hang").start(scheduler)
        assert job.outcomes() == ["fact", "timeout", "fact"]
        assert len(set(job.processes())) == 2


def test_an_exception_is_logged_and_the_worker_goes_on(caplog):
    with pool() as scheduler:
        job = Job("raise").start(scheduler)
        assert job.outcomes() == ["fact", "crash", "fact"]
        assert len(set(job.processes())) == 1
    assert "ZeroDivisionError: scripted" in caplog.text


def test_a_worker_that_dies_is_replaced():
    with pool() as scheduler:
        assert Job("die").start(scheduler).outcomes() == ["fact", "crash", "fact"]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is enforced on Linux")
def test_memory_is_capped():
    with pool() as scheduler:
        assert Job("hoard").start(scheduler).outcomes() == ["fact", "limit", "fact"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs signals and a cap on memory")
@pytest.mark.parametrize("script", ["hoard", "abort"])
def test_a_worker_out_of_memory_names_the_limit_and_is_replaced(script):
    with pool() as scheduler:
        job = Job(script).start(scheduler)
        assert job.outcomes()[-1] == "fact"
        assert "limit of 2 GB" in job.analysis.found[Stage.TERMS][-1].message[0]
        assert len(set(job.processes())) == 2


def test_endless_recursion_is_a_limit():
    with pool() as scheduler:
        assert Job("recurse").start(scheduler).outcomes() == ["fact", "limit", "fact"]


def test_a_batch_loses_patience_with_a_hopeless_page_but_not_with_the_next(monkeypatch):
    monkeypatch.setattr("closedform.workspace.pool.scheduler._SHORTEST_SECONDS", 0.1)
    pages = [[Analysis(task("sleep 3600")) for _ in range(size)] for size in (6, 1)]
    demands = [Demand((Step(each, Stage.TERMS), Priority.BACKGROUND) for each in page) for page in pages]
    with pool(deadline=0.8) as scheduler:
        for demand in demands:
            scheduler.submit(demand)
        scheduler.wait(lambda: all(demand.is_met for demand in demands))
    allowed = [[each.found[Stage.TERMS][-1].message[0].split()[-2] for each in page] for page in pages]
    assert allowed == [["0.8", "0.8", "0.4", "0.2", "0.1", "0.1"], ["0.8"]]


def test_an_engine_that_cannot_load_is_reported():
    with pool(engine="no_such_engine") as scheduler:
        with pytest.raises(WorkerLost, match="no_such_engine"):
            scheduler.wait_until_warm()
        assert Job("quick").start(scheduler).outcomes() == ["crash", "crash"]


def test_hopeless_work_makes_way_for_an_easy_formula_below_it():
    with pool(workers=2, first_slice=0.05) as scheduler:
        hopeless = [Job("hang") for _ in range(5)]
        for job in hopeless:
            scheduler.submit(job.demand)
        assert Job("quick").start(scheduler).outcomes() == ["fact", "fact"]
        assert not any(job.demand.is_met for job in hopeless)


def test_the_cursor_does_not_wait_for_each_of_many_hopeless_refutations():
    page = [Step(Analysis(task("hang")), Stage.TERMS) for _ in range(1000)]
    with pool(first_slice=0.2) as scheduler:
        scheduler.submit(Demand((step, Priority.REFUTATION) for step in page))
        assert Job("quick", priority=Priority.CURSOR).start(scheduler).outcomes() == ["fact", "fact"]
        assert not page[-1].slices_used


def test_slow_work_still_ends_beside_hopeless_work():
    with pool(first_slice=0.05) as scheduler:
        Job("hang").start(scheduler)
        assert Job("sleep 0.1").start(scheduler).outcomes() == ["fact", "fact"]


def test_a_slow_stage_holds_up_no_other_of_its_task():
    with pool(workers=2, first_slice=0.05) as scheduler:
        job = Job("hang").start(scheduler)
        later = Demand([(Step(job.analysis, Stage.CLOSED_FORM), Priority.BACKGROUND)])
        scheduler.submit(later)
        scheduler.wait(lambda: later.is_met)
        assert job.analysis.finished == {Stage.CLOSED_FORM}


def test_work_is_done_in_order_of_priority():
    with pool() as scheduler:
        jobs = [Job("quick", priority=priority) for priority in reversed(Priority)]
        demand = Demand(item for job in jobs for item in job.demand.remaining.items())
        scheduler.submit(demand)
        scheduler.wait(lambda: demand.is_met)
    assert sorted(jobs, key=lambda job: job.analysis.busy[0]) == jobs[::-1]


def test_work_that_nobody_wants_is_dropped():
    with pool(first_slice=0.05) as scheduler:
        job = Job("hang").start(scheduler)
        scheduler.withdraw(job.demand)
        scheduler.wait(scheduler.has_room)
        assert not job.analysis.finished


def test_a_refuted_claim_is_not_proved():
    with pool(workers=2) as scheduler:
        job = Job("claim", stages=(Stage.PROVE, Stage.REFUTE)).start(scheduler)
        assert job.met.wait(PATIENCE)
        assert list(job.analysis.found) == [Stage.REFUTE]


def test_results_hold_no_positions():
    with pool() as scheduler:
        job = Job("quick")
        job.analysis.task = task("quick", Span(3, 5))
        job.start(scheduler)
        assert job.analysis.results(STAGES)[0].exprs[0].span is None


PARENT = """
import sys
from workspace.test_scheduler import Job, pool

scheduler = pool(workers=2, start_method=sys.argv[1])
Job("print").start(scheduler).outcomes()
Job("hang").start(scheduler)
print("busy", flush=True)
sys.stdin.read()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a busy worker lives to its deadline")
@pytest.mark.parametrize("start_method", ["forkserver", "spawn"])
def test_workers_keep_off_the_output_and_die_with_a_killed_parent(start_method):
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", PARENT, start_method], env=environment, **pipes) as parent:
        first_line = parent.stdout.readline()
        parent.send_signal(signal.SIGKILL)
        # Every descendant holds the error pipe, so it closes only when the last has ended.
        _, errors = parent.communicate(timeout=PATIENCE)
    assert first_line == b"busy\n"
    assert b"chatter" in errors
