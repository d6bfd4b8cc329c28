"""Keeps a worker from harming the machine or its parent, whatever it computes."""

from __future__ import annotations

import faulthandler
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait

MEMORY_BYTES = 2 << 30
_GRACE_SECONDS = 5


def confine() -> None:
    os.dup2(2, 1)  # the parent's standard output may carry a protocol
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    _cap_memory()
    _die_with_parent()


@contextmanager
def last_resort(deadline: float) -> Iterator[None]:
    """End the process if no parent is left to enforce the deadline, even inside a call to FLINT."""
    _end_after(deadline + _GRACE_SECONDS)
    try:
        yield
    finally:
        _end_after(0)


def _end_after(seconds: float) -> None:
    """Zero is for never. The kernel's timer spares each request the start of a thread."""
    if sys.platform != "win32":
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, seconds)
    elif seconds:
        faulthandler.dump_traceback_later(seconds, exit=True)
    else:
        faulthandler.cancel_dump_traceback_later()


def _cap_memory() -> None:
    if sys.platform != "win32":
        import resource

        # macOS refuses some caps, and a lower one may be in force already.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    sentinel = parent.sentinel
    if sys.platform == "linux":
        import fcntl

        # The kernel sends a fatal SIGIO when the parent's end closes. A thread would need the GIL.
        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(sentinel, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(sentinel, fcntl.F_SETFL, fcntl.fcntl(sentinel, fcntl.F_GETFL) | os.O_ASYNC)
    else:

        def watch() -> None:
            wait([sentinel])
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()
