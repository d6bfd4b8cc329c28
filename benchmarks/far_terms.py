"""Far terms, beside the bare FLINT computations that one would write for each sequence by hand."""

from collections.abc import Callable
from time import process_time

from flint import fmpz, fmpz_mat

from closedform.solver.algebra.fields import QQ
from closedform.solver.holonomic.far_terms import far_term
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator


def apery_tree(low: int, high: int) -> tuple[fmpz_mat, fmpz]:
    if high - low == 1:
        leading = (low + 2) ** 3
        middle = (2 * low + 3) * (17 * low**2 + 51 * low + 39)
        return fmpz_mat([[0, leading], [-((low + 1) ** 3), middle]]), fmpz(leading)
    (early, p), (late, q) = apery_tree(low, (low + high) // 2), apery_tree((low + high) // 2, high)
    return late * early, p * q


def bare_apery(index: int) -> fmpz:
    matrix, denominator = apery_tree(0, index)
    return (matrix[0, 0] + 5 * matrix[0, 1]) // denominator


def bare_fibonacci(index: int) -> fmpz:
    return (fmpz_mat([[0, 1], [1, 1]]) ** index)[0, 1]


def timed(work: Callable[..., object], *arguments: object) -> tuple[float, object]:
    times = []
    for _ in range(3):
        before = process_time()
        value = work(*arguments)
        times.append(process_time() - before)
    return min(times), value


def main() -> None:
    n = QQ.x
    apery = ShiftOperator([(n + 1) ** 3, -(2 * n + 3) * (17 * n**2 + 51 * n + 39), (n + 2) ** 3])
    problems = [
        ("Apéry", apery, [1, 5], 100_000, bare_apery),
        ("Fibonacci", ShiftOperator([-1, -1, 1]), [0, 1], 10_000_000, bare_fibonacci),
    ]
    print("Far terms (CPU time, best of 3)")
    for name, operator, values, index, bare in problems:
        sequence = HolonomicSequence.from_values(operator, 0, values)
        (ours, found), (baseline, expected) = timed(far_term, sequence, index), timed(bare, index)
        if found != expected:
            raise SystemExit(f"{name}: the two computations differ")
        print(
            f"  {name} term {index}: {ours:.3f} s, bare FLINT {baseline:.3f} s, ratio {ours / baseline:.2f}"
        )


if __name__ == "__main__":
    main()
