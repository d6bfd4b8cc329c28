"""Hypergeometric solutions of operators built from known terms, beside Maxima's solve_rec."""

from time import process_time

import sympy as sp
from benchmarks import maxima

from closedform.solver.api.operators import lclm
from closedform.solver.api.recurrences import hypergeometric_solutions

a, (n, c) = sp.Function("a"), sp.symbols("n c")
LIMIT = 5

RATIOS = {
    "2^n and n!": [2, n + 1],
    "Catalan, 1/n! and n": [(4 * n + 2) / (n + 2), 1 / (n + 1), (n + 1) / n],
    "with a parameter": [(n + c) / (n + 1), 2 * (n + 1) / (2 * n + c), n + 2 * c],
    "conjugate shifts": [n + sp.sqrt(3), n - sp.sqrt(3), (n**2 + 1) / (n + 4)],
    "three of degree 5": [
        (2 * n + 1) ** 2 * (5 * n + 2) ** 3 / ((3 * n + 2) ** 3 * (n + 2) ** 2),
        (7 * n + 3) ** 3 * (n + 1) / ((4 * n + 1) ** 2 * (6 * n + 5) ** 3),
        (3 * n + 1) ** 4 * (8 * n + 3) / ((5 * n + 4) * (2 * n + 3) ** 3),
    ],
    "five of degree 3": [
        (j * n + 1) * (n + j) * ((j + 1) * n + 2) / (((j + 2) * n + 1) * (2 * n + 2 * j + 1) ** 2)
        for j in range(2, 7)
    ],
    "eight of degree 2": [(j * n + 1) * (3 * n + j) / ((j + 1) * n + 2) for j in range(1, 9)],
}


def baseline(equation: sp.Expr) -> str:
    if not maxima.is_installed():
        return "not installed"
    indexed = equation.replace(a, lambda index: sp.IndexedBase("a")[index])
    answer = maxima.run(f"solve_rec({indexed}, a[n])", load=["solve_rec"], limit=LIMIT)
    if answer is None:
        return f"no answer in {LIMIT} s"
    found = len({part.split("]")[0] for part in answer.text.split("%k[")[1:]})
    return f"{answer.seconds:.3f} s, {found} found"


def main() -> None:
    print(f"{'terms':22}{'order':>6}{'degree':>7}  {'closedform':20}Maxima")
    for name, ratios in RATIOS.items():
        equation = lclm([a(n + 1) - ratio * a(n) for ratio in ratios], a(n))
        degree = sp.degree(equation.coeff(a(n)), n)
        began = process_time()
        found = len(hypergeometric_solutions(equation, a(n)).basis)
        ours = f"{process_time() - began:.3f} s, {found} found"
        print(f"{name:22}{len(ratios):6}{int(degree):7}  {ours:20}{baseline(equation)}", flush=True)


if __name__ == "__main__":
    main()
