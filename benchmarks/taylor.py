"""Taylor expansions to order 1000, formula in and formula out, beside SymPy's `series` and Maxima's `taylor`.

Each contestant starts in a fresh process. A peer that is stopped counts with its time limit.
"""

import multiprocessing
from collections.abc import Callable
from time import process_time

import sympy
from benchmarks import maxima

from closedform.solver.api.series import taylor

ORDER = 1000
LIMIT = 10.0  # seconds

x = sympy.Symbol("x")
PROBLEMS = [
    (sympy.exp(x) * sympy.atan(x), "exp(x)*atan(x)"),
    (sympy.sin(x) ** 2, "sin(x)^2"),
]


def ours(expr: sympy.Expr) -> float:
    before = process_time()
    taylor(expr, x, order=ORDER)
    return process_time() - before


def sympys(expr: sympy.Expr) -> float:
    before = process_time()
    sympy.series(expr, x, 0, ORDER)
    return process_time() - before


def in_fresh_process(work: Callable[[sympy.Expr], float], expr: sympy.Expr) -> float | None:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(int)  # wait for the imports
        try:
            return pool.apply_async(work, (expr,)).get(LIMIT)
        except multiprocessing.TimeoutError:
            return None


def shown(seconds: float | None) -> str:
    return f"stopped after {LIMIT:g} s" if seconds is None else f"{seconds:.3f} s"


def main() -> None:
    print(f"Taylor expansion to order {ORDER} (CPU time)")
    for expr, text in PROBLEMS:
        own = in_fresh_process(ours, expr)
        peers = {"SymPy": in_fresh_process(sympys, expr)}
        if maxima.is_installed():
            answer = maxima.run(f"(taylor({text}, x, 0, {ORDER - 1}), 0)", limit=LIMIT)
            peers["Maxima"] = answer.seconds if answer else None
        best = min(seconds or LIMIT for seconds in peers.values())
        others = ", ".join(f"{name} {shown(seconds)}" for name, seconds in peers.items())
        print(f"  {text}: closedform {shown(own)}; {others}; {best / (own or LIMIT):.0f} times as fast")


if __name__ == "__main__":
    main()
