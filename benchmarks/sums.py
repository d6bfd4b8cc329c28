"""The recurrences of Σ binomial(n, k)^p, beside Maxima's `Zeilberger`.

Both find the telescoper and its certificate. The last column also proves the boundary terms, computes
the first values and searches for a shorter recurrence, which Maxima does not do.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from statistics import median

import sympy as sp
from benchmarks import maxima

from closedform.solver.api.sums import sum_recurrence
from closedform.solver.telescoping.summand import Summand
from closedform.solver.telescoping.zeilberger import creative_telescoping

_REPEATS = 7


def _seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(_REPEATS):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return median(times)


def _row(power: int) -> str:
    n, k = sp.symbols("n k")
    term = sp.binomial(n, k) ** power
    telescoper = _seconds(lambda: creative_telescoping(Summand(term, n, (k, 0, n))))
    proved = _seconds(lambda: sum_recurrence(sp.Sum(term, (k, 0, n)), n))
    command = f"Zeilberger(binomial(n, k)^{power}, k, n)"
    answer = (
        maxima.run(command, load=["zeilberger"], repeats=20 if power < 5 else 3)
        if maxima.is_installed()
        else None
    )
    baseline = answer.seconds if answer else float("nan")
    ours = (f"{1000 * each:9.1f} ms ({baseline / each:5.1f}x)" for each in (telescoper, proved))
    return f"{power}  {1000 * baseline:8.1f} ms  " + "  ".join(ours)


def main() -> None:
    print(f"p  {'Maxima':>11}  {'telescoper':>21}  {'proved recurrence':>21}")
    for power in range(3, 7):
        print(_row(power))


if __name__ == "__main__":
    main()
