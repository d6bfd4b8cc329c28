"""The check that a term divided by its estimate tends to 1, by Richardson extrapolation."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from flint import arb, arb_mat, fmpq

from closedform.analysis.evaluator.numbers import Value, ball, size, vanishes
from closedform.analysis.facts import Fact
from closedform.analysis.verification.subject import Subject
from closedform.reader import tree

_STRIDES = (4, 12, 36, 240)
"""Samples lie in one residue class, so that oscillations of short period drop out."""
_MOST_WORK = 2_000_000
_MULTIPLES = range(2, 11)
_TOLERANCE = 1e-4
_STABLE = 3e-3
_SLOW_TOLERANCE = 0.04

Model = tuple[tuple[Value, int], ...]
"""The terms log(n)^j / n^p that the ratio may have, as pairs (p, j). The first is the constant."""


def _powers(root: int, count: int) -> Model:
    return tuple((fmpq(k, root), 0) for k in range(count))


_MODELS: list[Model] = [
    *(_powers(root, count) for count in (7, 4) for root in (1, 2, 3)),
    ((0, 0), (0, -1), (0, -2), (0, -3), (1, 0), (1, -1), (1, -2)),
    ((0, 0), (1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (2, 2)),
    *(_powers(root, 7) for root in (4, 5, 6)),
    *(_powers(root, count) for count in (3, 2, 1) for root in (1, 2, 3)),
]

Terms = Callable[[int], Value]


def check_asymptotic(fact: Fact, subject: Subject) -> bool:
    assert fact.expr is not None
    code, variable = subject.evaluator.compiler.code(fact.expr), fact.variables[0]
    calls = {
        n.name for n in tree.walk(fact.expr) if isinstance(n, tree.Call) and variable in tree.free_names(n)
    }

    def estimate(n: int) -> Value:
        return code({variable: fmpq(n)})

    first = max(subject.first_index(), 0)
    if subject.is_listed:
        indices = subject.indices(first + 1, 0)
        return _closes_in(subject.term, estimate, indices.stop - 1, 0.25)
    offset = max(first, subject.last_stated_index())
    # Each level of sums, like a product of series, makes the cost grow by one more power of n.
    levels = max(int(subject.is_function), *map(_nesting, subject.evaluator.definitions.values()))
    for stride in (s for s in _STRIDES if s == _STRIDES[0] or (10 * s) ** (levels + 1) < _MOST_WORK):
        last = offset + stride * _MULTIPLES[-1] + 2
        subject.term(last)
        classes = [tuple(offset + stride * m + residue for m in _MULTIPLES) for residue in range(3)]
        if all(_tends_to_one(subject.term, estimate, c) for c in classes):
            return True
    return bool(calls & {"cos", "sin"}) and _closes_in(subject.term, estimate, last, _SLOW_TOLERANCE)


def _nesting(node: tree.Node) -> int:
    return isinstance(node, tree.Iterated) + max(map(_nesting, tree.children(node)), default=0)


def _tends_to_one(term: Terms, estimate: Terms, indices: tuple[int, ...]) -> bool:
    estimates = [ball(estimate(n)) for n in indices]
    if any(value.contains(0) for value in estimates):
        # Where the estimate vanishes, the terms must be small beside their neighbours.
        n = indices[-1]
        nearby = max(size(estimate(n + k)) for k in (-1, 1, 2))
        return vanishes(term(n)) or bool(size(term(n)) < nearby * _SLOW_TOLERANCE)
    ratios = [ball(term(n)) / value for n, value in zip(indices, estimates, strict=True)]
    fits = []
    for model in _MODELS:
        # Two fits, one on later samples. Their distance shows whether the model is right.
        late = slice(-len(model), None)
        early = slice(-len(model) - 2, -2)
        limit, rougher = (
            sum(w * r for w, r in zip(_weights(model, indices[part]), ratios[part], strict=True))
            for part in (late, early)
        )
        fits.append((float(size(limit - rougher)), float(size(limit - 1))))
        if max(fits[-1]) < _TOLERANCE / 10:
            return True
    doubt, distance = min(fits)
    return doubt < _STABLE and distance < 10 * doubt + _TOLERANCE


@lru_cache(maxsize=1024)
def _weights(model: Model, indices: tuple[int, ...]) -> list[Value]:
    """The combination of samples that keeps the model's constant and cancels its other terms."""
    rows = [[arb(n) ** -arb(power) * arb(n).log() ** logs for n in indices] for power, logs in model]
    first = arb_mat([[int(k == 0)] for k in range(len(model))])
    return list(arb_mat(rows).solve(first).entries())


def _closes_in(term: Terms, estimate: Terms, last: int, tolerance: float) -> bool:
    """Whether the error is small beside the estimate's amplitude, and has been falling."""

    def error(end: int) -> Value:
        window = range(max(end - 5, 1), end + 1)
        return max(size(term(n) - estimate(n)) for n in window) / max(size(estimate(n)) for n in window)

    late = error(last)
    return bool(late < 1e-9 or (late < tolerance and late < 0.8 * error(max(last // 3, 2))))
