"""Stands in for the pool's deadline where the engine runs in this process. POSIX only."""

import signal
from contextlib import contextmanager


class Overdue(BaseException):
    pass


@contextmanager
def cpu_allowance(seconds):
    def interrupt(*_):
        raise Overdue

    signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
