"""The long run: `make test-differential`, or `python -m differential.campaign FIRST COUNT` in tests/."""

import argparse
import gc
import random
import sys
from collections import Counter

from differential import edges, functions, recurrences, sums
from differential.comparison import compare
from differential.workers import outcomes

GENERATORS = (*recurrences.GENERATORS, *sums.GENERATORS, *functions.GENERATORS, *edges.GENERATORS)


def problem(seed):
    return GENERATORS[seed % len(GENERATORS)](random.Random(seed))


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

    def work(seed):
        return list(compare(problem(seed), seed if options.quick else None))

    for done, (seed, results) in enumerate(outcomes(work, seeds, options.seconds), 1):
        if isinstance(results, str):
            fault, _, detail = results.partition(":")
            results = [("problem", fault, detail)]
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
