"""The main loop of a worker process."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from time import perf_counter

from closedform.analysis.facts import Obstacle, Result
from closedform.analysis.plan import Stage
from closedform.core.task import Task
from closedform.workspace.pool.confinement import MEMORY_BYTES, confine, last_resort
from closedform.workspace.pool.messages import Done, Request, encode

Run = Callable[[Task, Stage], Iterator[Result]]


def main(connection: Connection, engine: str) -> None:
    """Answer requests with the function `run` of the module `engine`, until the parent hangs up."""
    confine()
    sys.set_int_max_str_digits(0)
    with suppress(EOFError, ConnectionError):
        try:
            module = import_module(engine)
            run: Run = module.run
            if hasattr(module, "rehearse"):
                module.rehearse()
        except Exception:
            connection.send(Done(perf_counter(), traceback.format_exc()))
            return
        connection.send(Done(perf_counter()))
        _serve(connection, run)


def _serve(connection: Connection, run: Run) -> None:
    task = None
    while True:
        request: Request = connection.recv()
        task = request.task or task
        assert task is not None
        with last_resort(request.deadline):
            done = _answer(connection, run, task, request.stage)
        connection.send(done)


def _answer(connection: Connection, run: Run, task: Task, stage: Stage) -> Done:
    """Stream the stage's results."""
    failure, is_spent = None, False
    try:
        for result in run(task, stage):
            connection.send_bytes(encode(result))
    except MemoryError:
        obstacle = Obstacle(stage, "limit", (f"the memory is over the limit of {MEMORY_BYTES >> 30} GB",))
        is_spent = True
    except RecursionError:
        obstacle = Obstacle(stage, "limit", ("the formula and its definitions are nested too deeply",))
    except Exception as error:
        obstacle = Obstacle(stage, "crash", (f"internal error ({type(error).__name__})",))
        failure = traceback.format_exc()
    else:
        return Done(perf_counter())
    connection.send(obstacle)
    return Done(perf_counter(), failure, is_spent)
