"""The pool under faults, with the real engine in its workers."""

import multiprocessing
import os
import subprocess
import sys

import pytest

from closedform.analysis.facts import Fact
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.workspace.cache import Cache
from closedform.workspace.pool.scheduler import Scheduler
from closedform.workspace.pool.worker import Nursery
from closedform.workspace.snapshot import Snapshot


def closed_form(scheduler, factor):
    text = f"Let $a_0=1$ and $a_{{n+1}}={factor}a_n$."
    snapshot = Snapshot(text, read(text, Language.LATEX), Cache())
    demand = snapshot.demand("closed_form")
    scheduler.submit(demand)
    scheduler.wait(lambda: demand.is_met)
    return [result for result in snapshot.entries[0].results() if isinstance(result, Fact)]


def survive_killed_workers(start_method):
    with Scheduler(1, 3600, nursery=Nursery(start_method=start_method)) as scheduler:
        assert closed_form(scheduler, 2)
        for worker in multiprocessing.active_children():
            worker.kill()
            worker.join()
        assert closed_form(scheduler, 3)


@pytest.mark.parametrize("start_method", [None, "spawn"])
def test_answers_go_on_after_all_workers_are_killed(start_method):
    """In a process of its own, whose only children are these workers."""
    script = f"from faults.test_pool import survive_killed_workers as run; run({start_method!r})"
    environment = {**os.environ, "PYTHONPATH": os.path.dirname(os.path.dirname(__file__))}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode()
