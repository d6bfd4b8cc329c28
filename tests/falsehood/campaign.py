"""The long run: `make test-differential`, or `python -m falsehood.campaign SEED COUNT` in tests/."""

import argparse
import random
import sys
from collections import Counter

from closedform.analysis.facts import Verdict
from differential.workers import outcomes
from falsehood.spoiling import SPOILS
from falsehood.truths import MAKERS
from helpers import analyse

TICKS = {"proved", "checked"}


def false_claims(seed, count):
    """The texts of distinct claims that mpmath has found to fail, each with what was spoiled in it."""
    r, tried, found = random.Random(seed), set(), {}
    while len(found) < count:
        true, name = r.choice(MAKERS)(r), r.choice(list(SPOILS))
        if (changed := list(SPOILS[name](true))) and (claim := r.choice(changed)) not in tried:
            tried.add(claim)
            if claim.fails():
                found[claim.text()] = name
    return found


def verdict(text):
    """The status of the claim in the display. The words before it may hold true claims."""
    shown = (results for s, results in analyse(text, "claim") if s.span.start >= text.rindex(r"\["))
    statuses = [str(r.status) for results in shown for r in results if isinstance(r, Verdict)]
    return statuses[-1] if statuses else "no claim"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seed", type=int)
    parser.add_argument("count", type=int, help="of distinct false claims")
    parser.add_argument("--seconds", type=float, default=5, help="of CPU time for each claim")
    options = parser.parse_args()
    claims, tally = false_claims(options.seed, options.count), Counter()
    verdict(next(iter(claims)))  # The workers inherit the imports that this makes.
    for text, status in outcomes(verdict, list(claims), options.seconds):
        tally[status.partition(":")[0]] += 1
        if status in TICKS or status.startswith(("exception", "crash")):
            print(f"{status} ({claims[text]}): {text!r}", flush=True)
    print(dict(tally))
    return int(any(tally[bad] for bad in (*TICKS, "exception", "crash")))


if __name__ == "__main__":
    sys.exit(main())
