"""Runs the problems of a long test in a child process, which a limit on CPU time ends."""

import faulthandler
import multiprocessing
import os
import signal
import traceback


def _work(work, problems, seconds, pipe):
    """The timer counts CPU time and ends the process, even inside FLINT."""
    os.nice(2)
    faulthandler.register(signal.SIGPROF, chain=True)
    for problem in problems:
        signal.setitimer(signal.ITIMER_PROF, seconds)
        try:
            pipe.send(work(problem))
        except Exception:
            pipe.send(f"exception: {traceback.format_exc(-4)}")


def outcomes(work, problems, seconds):
    """Each problem with its result, or with "out of time", "crash" or "exception: ..."."""
    while problems:
        ours, theirs = multiprocessing.Pipe(duplex=False)
        worker = multiprocessing.get_context("fork").Process(
            target=_work, args=(work, problems, seconds, theirs), daemon=True
        )
        worker.start()
        theirs.close()
        while problems and not ours.closed:
            problem, *problems = problems
            try:
                yield problem, ours.recv()
            except EOFError:
                ours.close()
                worker.join()
                yield problem, "out of time" if worker.exitcode == -signal.SIGPROF else "crash"
