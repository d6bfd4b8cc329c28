"""Worker processes as their parent sees them: started ahead of need, and ended by killing."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing.connection import Listener
from typing import Any

from closedform.analysis.facts import Result
from closedform.analysis.plan import Stage
from closedform.core.task import Task
from closedform.workspace.pool import child
from closedform.workspace.pool.confinement import MEMORY_BYTES
from closedform.workspace.pool.messages import Done, Request, encode

ENGINE = "closedform.workspace.pool.warm_engine"


class WorkerLost(Exception):
    """The process has ended, or never started."""


class Worker:
    """One process, ready for work. Any thread may `kill` it; the rest is for one thread."""

    def __init__(self, context: Any, engine: str) -> None:
        self._task: Task | None = None
        try:
            self._connection, far_end = context.Pipe()
            with far_end:
                self._process = context.Process(target=child.main, args=(far_end, engine), daemon=True)
                self._process.start()
            greeting: Done = self._connection.recv()
        except (EOFError, OSError) as error:
            raise WorkerLost(f"a worker could not be started: {error!r}") from error
        if greeting.traceback:
            self.close()
            raise WorkerLost(f"a worker could not be started:\n{greeting.traceback.rstrip()}")

    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    def begin(self, task: Task, stage: Stage, deadline: float) -> None:
        request = encode(Request(None if task is self._task else task, stage, deadline))
        self._task = task
        with suppress(OSError):  # `receive` reports the loss
            self._connection.send_bytes(request)

    def receive(self, timeout: float) -> Result | Done | None:
        """The next message, or None if none comes in time."""
        try:
            message: Result | Done | None = (
                self._connection.recv() if self._connection.poll(timeout) else None
            )
        except (EOFError, OSError) as error:
            raise WorkerLost(self._epitaph()) from error
        return message

    def _epitaph(self) -> str:
        self._process.join(1)
        if self._process.exitcode == -signal.SIGABRT:  # as FLINT and GMP do when an allocation fails
            return f"the worker process gave up, most likely at the memory limit of {MEMORY_BYTES >> 30} GB"
        return "the worker process ended"

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.join()
        self._connection.close()


def _best_start_method() -> str:
    """A fork server needs a socket, which a sandbox or a long temporary path can rule out."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return "spawn"
    try:
        Listener(family="AF_UNIX").close()
    except OSError:
        return "spawn"
    return "forkserver"


class Nursery:
    """Hands out workers. If it `keeps_spare`, the next one is always warming up."""

    def __init__(
        self, engine: str = ENGINE, start_method: str | None = None, keeps_spare: bool = True
    ) -> None:
        # Helpers run as `python -c`, which would import from the current folder: a paper's, perhaps.
        os.environ["PYTHONSAFEPATH"] = "1"
        self._context = multiprocessing.get_context(start_method or _best_start_method())
        if self._context.get_start_method() == "forkserver":
            self._context.set_forkserver_preload([child.__name__, engine])
        self._engine = engine
        self._lock = threading.Lock()
        self._is_closed = False
        self._spare = self._start() if keeps_spare else None

    def take(self) -> Worker:
        with self._lock:
            if self._is_closed:
                raise WorkerLost("the pool is closed")
            spare, self._spare = self._spare, self._spare and self._start()
        if spare is not None:
            with suppress(WorkerLost):  # it may have been killed while it warmed up
                if (worker := spare.result()).is_alive():
                    return worker
                worker.close()
        return Worker(self._context, self._engine)

    def close(self) -> None:
        with self._lock:
            spare, self._spare, self._is_closed = self._spare, None, True
        if spare is not None:
            spare.add_done_callback(lambda done: None if done.exception() else done.result().close())

    def _start(self) -> Future[Worker]:
        future: Future[Worker] = Future()

        def start() -> None:
            try:
                future.set_result(Worker(self._context, self._engine))
            except WorkerLost as error:
                future.set_exception(error)

        threading.Thread(target=start, daemon=True).start()
        return future
