"""Textbook problems through `closedform analyze`, beside SymPy and Maxima.

Our time is the report's `seconds`: reading, the trip to a worker, solving, verifying and printing. The
peers get the problem ready parsed, and only their solving is timed. Their answers are not checked, only
that they gave one. Maxima's clock is coarse, so it counts with no less than half a tick.
"""

import json
import multiprocessing
import subprocess
import sys
from collections.abc import Iterable, Sequence
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import sympy as sp
from benchmarks import maxima
from benchmarks.problems import PROBLEMS, Problem
from sympy.holonomic import expr_to_holonomic
from sympy.series.formal import FormalPowerSeries

LIMIT = 3  # seconds for a peer
HALF_TICK = 0.005
ORDER = 8

n, k, x = sp.symbols("n k x")
y = sp.Function("y")


def reports(problems: Sequence[Problem], *options: str) -> list[dict[str, Any]]:
    with TemporaryDirectory() as folder:
        paths = [Path(folder, str(i), "problem.tex") for i in range(len(problems))]
        for path, problem in zip(paths, problems, strict=True):
            path.parent.mkdir()
            path.write_text(problem.text + "\n", encoding="utf-8")
        command = [sys.executable, "-m", "closedform", "analyze", "--json", "--no-cache", *options, *paths]
        output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def our_seconds() -> dict[Problem, float]:
    """Of the problems that were solved."""
    seconds = {}
    for kind in dict.fromkeys(problem.kind for problem in PROBLEMS):
        chosen = [problem for problem in PROBLEMS if problem.kind == kind]
        for problem, report in zip(chosen, reports(chosen, "--only", kind), strict=True):
            if any(fact["kind"] == kind for fact in report["facts"]):
                seconds[problem] = report["seconds"]
    return seconds


def sympy_solves(problem: Problem, formula: sp.Expr) -> bool:
    match problem.task:
        case "solve" | "basis":
            return bool(sp.rsolve(formula, y(n), {y(i): v for i, v in enumerate(problem.values)} or None))
        case "sum":
            m = sp.Symbol("n", integer=True, nonnegative=True)
            return not sp.summation(formula.subs(n, m), (k, 0, m)).has(sp.Sum, sp.hyper)
        case "taylor":
            return sp.series(formula, x, 0, ORDER).has(sp.Order)
        case "series":
            return isinstance(sp.fps(formula, x), FormalPowerSeries)
        case "ode":
            return expr_to_holonomic(formula, x, initcond=False) is not None
    return False


def time_sympy(problem: Problem, pipe: Connection) -> None:
    """In a process of its own, after other problems have loaded what SymPy needs."""
    for task, formula in (("basis", y(n + 1) - 9 * y(n) - n), ("series", sp.exp(9 * x)), ("sum", 9 * k)):
        sympy_solves(problem._replace(task=task, values=()), formula)
    formula = sp.parse_expr(problem.formula, {"y": y})
    pipe.send("ready")
    began = perf_counter()
    try:
        is_solved = sympy_solves(problem, formula)
    except Exception:  # SymPy gives up with any kind of error
        is_solved = False
    pipe.send(perf_counter() - began if is_solved else None)


def sympy_seconds(problem: Problem) -> float | None:
    near, far = multiprocessing.Pipe()
    process = multiprocessing.Process(target=time_sympy, args=(problem, far))
    process.start()
    far.close()
    near.recv()
    seconds = near.recv() if near.poll(LIMIT) else None
    process.kill()
    process.join()
    return seconds


def maxima_seconds(problem: Problem) -> float | None:
    formula = sp.parse_expr(problem.formula, {"y": y}).replace(y, lambda i: sp.IndexedBase("y")[i])
    values = "".join(f", y[{i}] = {value}" for i, value in enumerate(problem.values))
    recurrence = (f"solve_rec({formula}, y[n]{values})", ["solve_rec"])
    commands = {
        "solve": recurrence,
        "basis": recurrence,
        "sum": (f"simplify_sum('sum({formula}, k, 0, n))", ["simplify_sum"]),
        "telescope": (f"Zeilberger({formula}, k, n)", ["zeilberger"]),
        "taylor": (f"taylor({formula}, x, 0, {ORDER - 1})", []),
        "series": (f"powerseries({formula}, x, 0)", []),
    }
    if problem.task not in commands or not maxima.is_installed():
        return None
    command, packages = commands[problem.task]
    answer = maxima.run(command, load=packages, limit=LIMIT + 5)
    unsolved = ("false", "[]", "powerseries", *["sum("] * (problem.task == "sum"))
    if answer is None or any(sign in answer.text for sign in unsolved):
        return None
    return max(answer.seconds, HALF_TICK)


def mean(values: Iterable[float], unit: str, scale: float = 1) -> str:
    listed = list(values)
    return f"{scale * geometric_mean(listed):.1f}{unit} ({len(listed)})" if listed else "none"


def main() -> None:
    ours = our_seconds()
    whole = [report["seconds"] for report in reports(PROBLEMS)]
    by_sympy = {p: seconds for p in PROBLEMS if (seconds := sympy_seconds(p))}
    by_maxima = {p: seconds for p in PROBLEMS if (seconds := maxima_seconds(p))}
    by_faster = {p: min(each[p] for each in (by_sympy, by_maxima) if p in each) for p in by_sympy | by_maxima}

    print(f"{len(PROBLEMS)} problems: geometric mean of the time (and how many were solved)")
    print(f"  {'':10}{'closedform':>16}{'SymPy':>16}{'Maxima':>16}")
    for task in dict.fromkeys(problem.task for problem in PROBLEMS):
        columns = ((s for p, s in each.items() if p.task == task) for each in (ours, by_sympy, by_maxima))
        print(f"  {task:10}" + "".join(f"{mean(column, ' ms', 1000):>16}" for column in columns))
    for name, theirs, target in (("SymPy", by_sympy, 10), ("the faster peer", by_faster, 3)):
        ratios = (seconds / ours[p] for p, seconds in theirs.items() if p in ours)
        print(f"Speed-up over {name}: {mean(ratios, 'x')}, target {target}x")
    print(f"Solved by a peer only: {len(by_faster.keys() - ours.keys())}, target 0")
    print(f"All facts: median {median(whole):.3f} s, target 0.3 s; most {max(whole):.3f} s, target 20 s")


if __name__ == "__main__":
    main()
