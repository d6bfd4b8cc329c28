"""Limits by generalised Richardson extrapolation (Sidi, "Practical Extrapolation Methods", 2003)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from flint import arb, arb_mat, fmpq

from closedform.evaluator.numbers import Value, precision

Model = tuple[tuple[Value, int], ...]
"""The terms log(n)^j / n^p that a sequence is taken to have, as pairs (p, j). The first is the limit."""


def power_model(root: int, count: int, logs: int = 0) -> Model:
    """A constant and the next `count` - 1 powers of n^(-1/root), each with powers of log n up to `logs`."""
    return ((0, 0), *((fmpq(k, root), j) for k in range(1, count) for j in range(logs + 1)))


def extrapolated(model: Model, indices: Sequence[int], samples: Sequence[Value]) -> Value:
    """The limit, from as many samples as the model has terms."""
    return sum(w * sample for w, sample in zip(_weights(model, tuple(indices)), samples, strict=True))


@lru_cache(maxsize=1024)
def _weights(model: Model, indices: tuple[int, ...]) -> list[Value]:
    """The combination of samples that keeps the model's constant and cancels its other terms."""
    with precision(32 * len(model)):
        rows = [[arb(n) ** -arb(power) * arb(n).log() ** logs for n in indices] for power, logs in model]
        first = arb_mat([[int(k == 0)] for k in range(len(model))])
        return list(arb_mat(rows).solve(first).entries())
