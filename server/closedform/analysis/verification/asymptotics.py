"""The check that a term divided by its estimate tends to 1, by Richardson extrapolation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import log

from flint import acb, fmpq

from closedform.analysis.evaluator.numbers import Value, ball, size, vanishes
from closedform.analysis.facts import Fact
from closedform.analysis.verification.subject import Subject
from closedform.reader import tree

_PERIOD = 12
"""Samples lie in one residue class, so that oscillations of short period drop out."""
_STRIDES = (_PERIOD, 5 * _PERIOD)
_MULTIPLES = range(4, 11)
_TOLERANCE = 2e-3
_SLOW_TOLERANCE = 0.04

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
    for stride in _STRIDES:
        last = offset + stride * _MULTIPLES[-1] + 2
        subject.term(last)
        classes = [[offset + stride * m + residue for m in _MULTIPLES] for residue in range(3)]
        if all(_tends_to_one(subject.term, estimate, c, bool(calls & {"log", "ln"})) for c in classes):
            return True
    return bool(calls & {"cos", "sin"}) and _closes_in(subject.term, estimate, last, _SLOW_TOLERANCE)


def _tends_to_one(term: Terms, estimate: Terms, indices: Sequence[int], has_logarithm: bool) -> bool:
    estimates = [ball(estimate(n)) for n in indices]
    if any(value.contains(0) for value in estimates):
        # Where the estimate vanishes, the terms must be small beside their neighbours.
        n = indices[-1]
        nearby = max(size(estimate(n + k)) for k in (-1, 1, 2))
        return vanishes(term(n)) or bool(size(term(n)) < nearby * _SLOW_TOLERANCE)
    ratios = [ball(term(n)) / value for n, value in zip(indices, estimates, strict=True)]
    if _near_one(ratios[-1], _TOLERANCE / 100) and _near_one(ratios[-2], _TOLERANCE / 10):
        return True
    for root in (1, 2, 3, 4, 6):
        steps = [acb(n) ** fmpq(-1, root) for n in indices]
        if _near_one(_extrapolated(steps, ratios), _TOLERANCE * (1 if root < 4 else 10)):
            return True
    if _near_one(_extrapolated([acb(n) ** -1 for n in indices[::3]], ratios[::3]), _TOLERANCE):
        return True  # Fewer points are less upset by terms that oscillate or hold logarithms.
    steps = [acb(1 / log(n)) for n in indices[::3]]
    return has_logarithm and any(
        _near_one(_extrapolated(steps[skip:], ratios[::3][skip:]), _SLOW_TOLERANCE * 2) for skip in (0, 1)
    )


def _near_one(value: Value, tolerance: float) -> bool:
    return bool(size(value - 1) < tolerance)


def _extrapolated(steps: Sequence[Value], values: Sequence[Value]) -> Value:
    """The value at step zero of the interpolating polynomial, by Neville's scheme."""
    table = list(values)
    for gap in range(1, len(table)):
        for k in range(len(table) - gap):
            table[k] = (steps[k + gap] * table[k] - steps[k] * table[k + 1]) / (steps[k + gap] - steps[k])
    return table[0]


def _closes_in(term: Terms, estimate: Terms, last: int, tolerance: float) -> bool:
    """Whether the error is small beside the estimate's amplitude, and has been falling."""

    def error(end: int) -> Value:
        window = range(max(end - 5, 1), end + 1)
        return max(size(term(n) - estimate(n)) for n in window) / max(size(estimate(n)) for n in window)

    late = error(last)
    return bool(late < 1e-9 or (late < tolerance and late < 0.8 * error(max(last // 3, 2))))
