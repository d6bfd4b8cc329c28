"""How long it takes to guess a recurrence from 100 terms, beside one exact linear system of that size."""

from collections.abc import Callable
from math import comb
from time import process_time

import sympy as sp
from flint import fmpz_mat

from closedform.solver.api.guessing import guess_recurrence

COUNT = 100
PROBLEMS: dict[str, Callable[[int], int]] = {
    "Apéry numbers": lambda n: sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)),
    "sums of C(n,k)^6": lambda n: sum(comb(n, k) ** 6 for k in range(n + 1)),
    "primes (no recurrence)": lambda n: int(sp.prime(n + 1)),
}


def exact_system(terms: list[int], order: int = 3, degree: int = 20) -> object:
    """The ansatz solved over the integers, with no prime to find its shape."""
    powers = [(i, j) for i in range(order + 1) for j in range(degree + 1)]
    return fmpz_mat([[terms[n + i] * n**j for i, j in powers] for n in range(len(terms) - order)]).nullspace()


def milliseconds(work: Callable[..., object], *arguments: object) -> float:
    times = []
    for _ in range(3):
        before = process_time()
        work(*arguments)
        times.append(process_time() - before)
    return 1000 * min(times)


def main() -> None:
    unknown = sp.Function("a")(sp.Symbol("n"))
    print(f"Guessing from {COUNT} terms (CPU time, best of 3)")
    for name, term in PROBLEMS.items():
        terms = [term(n) for n in range(COUNT)]
        guess = guess_recurrence(terms, unknown)
        ours, baseline = milliseconds(guess_recurrence, terms, unknown), milliseconds(exact_system, terms)
        outcome = f"{guess.spare} spare terms" if guess else "no guess"
        print(f"  {name:24} {ours:7.1f} ms   one exact system {baseline:7.1f} ms   {outcome}")


if __name__ == "__main__":
    main()
