"""The long run: `make test-differential`, or `python -m differential.campaign FIRST COUNT` in tests/."""

import argparse
import faulthandler
import gc
import multiprocessing
import os
import random
import signal
import sys
import traceback
from collections import Counter

from differential import edges, functions, recurrences, sums
from differential.comparison import compare

GENERATORS = (*recurrences.GENERATORS, *sums.GENERATORS, *functions.GENERATORS, *edges.GENERATORS)


def problem(seed):
    return GENERATORS[seed % len(GENERATORS)](random.Random(seed))


def _work(seeds, options, pipe):
    """The timer counts CPU time and ends the process, even inside FLINT."""
    os.nice(2)
    faulthandler.register(signal.SIGPROF, chain=True)
    for seed in seeds:
        signal.setitimer(signal.ITIMER_PROF, options.seconds)
        try:
            pipe.send(list(compare(problem(seed), seed if options.quick else None)))
        except Exception:
            pipe.send([("problem", "exception", traceback.format_exc(-4))])


def outcomes(seeds, options):
    while seeds:
        ours, theirs = multiprocessing.Pipe(duplex=False)
        worker = multiprocessing.get_context("fork").Process(
            target=_work, args=(seeds, options, theirs), daemon=True
        )
        worker.start()
        theirs.close()
        while seeds and not ours.closed:
            seed, *seeds = seeds
            try:
                yield seed, ours.recv()
            except EOFError:
                ours.close()
                worker.join()
                yield (
                    seed,
                    [("problem", "out of time" if worker.exitcode == -signal.SIGPROF else "crash", "")],
                )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("count", type=int)
    parser.add_argument("--seconds", type=float, default=20, help="of CPU time for each problem")
    parser.add_argument("--quick", action="store_true", help="run one costly stage of each problem, not all")
    options = parser.parse_args()
    for seed in range(4):  # so that no worker spends its time on imports
        list(compare(problem(seed)))
    gc.freeze()
    faults, compared = Counter(), 0
    seeds = range(options.first, options.first + options.count)
    for done, (seed, results) in enumerate(outcomes(seeds, options), 1):
        compared += sum(kind != "problem" for kind, _, _ in results)
        for kind, fault, detail in results:
            if fault:
                faults[fault] += 1
                print(f"seed {seed}, {kind}: {fault}\n  {problem(seed).text}\n  {detail[-700:]}", flush=True)
        if done % 50 == 0 or done == options.count:
            print(f"{done} problems, {compared} facts and verdicts, faults: {dict(faults)}", flush=True)
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
