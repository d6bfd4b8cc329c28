"""The check that a term divided by its estimate tends to 1, by Richardson extrapolation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import ceil, lcm

from flint import fmpq

from closedform.analysis.facts import Fact
from closedform.analysis.verification.subject import Subject
from closedform.core import tree
from closedform.core.limits import LimitExceeded
from closedform.core.task import Definition
from closedform.core.walks import (
    nodes_of,
)
from closedform.evaluator.errors import EvaluationError, Undefined
from closedform.evaluator.numbers import Value, ball, size, vanishes
from closedform.evaluator.richardson import Model, extrapolated, power_model

_STRIDES = (4, 12, 24, 36, 240)
"""Samples lie in one residue class, so that oscillations of short period drop out."""
_MOST_WORK = 2_000_000
_MULTIPLES = range(2, 11)
_TOLERANCE = 1e-4
_STABLE = 3e-3
_SLOW_TOLERANCE = 0.04
_LARGEST_SWING = 0.4
_WINDOW = 60
_LATE_START = 8
_FAR = (10**14, 10**15, 10**16)
_LONG_STRIDE = 168
_LONGEST_STRIDE = 1200

_MODELS: list[Model] = [
    *(power_model(root, count) for count in (7, 4) for root in (1, 2, 3)),
    ((0, 0), *((k, -1) for k in range(6))),
    ((0, 0), *((k, -logs) for k in range(3) for logs in (1, 2))),
    ((0, 0), (0, -1), *((k, -logs) for k in (1, 2) for logs in (0, 1))),
    ((0, 0), (0, -1), (0, -2), (0, -3), (1, 0), (1, -1), (1, -2)),
    ((0, 0), (1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (2, 2)),
    *(power_model(root, 7) for root in (4, 5, 6)),
    *(power_model(root, count) for count in (3, 2, 1) for root in (1, 2, 3)),
]

Terms = Callable[[int], Value]


def check_asymptotic(fact: Fact, subject: Subject) -> bool:
    assert fact.expr is not None
    code, variable = subject.evaluator.compiler.code(fact.expr), fact.variables[0]

    def estimate(n: Value) -> Value:
        return code({variable: fmpq(n) if isinstance(n, int) else n})

    first_power = subject.first_index()
    first = max(first_power, 0)
    if subject.is_listed:
        return _comes_nearer(subject.term, estimate, subject.indices(first + 1, 0).stop - 1)
    offset = max(first, subject.last_stated_index())
    # Each level of sums, like a product of series, makes the cost grow by one more power of n.
    levels = max(int(subject.is_function), *map(_nesting, subject.evaluator.definitions.values()))
    strides = [s for s in _STRIDES if s == _STRIDES[0] or (10 * s) ** (levels + 1) < _MOST_WORK]
    is_irregular = _is_irregular(fact.expr)
    outcome = _is_confirmed(subject.term, estimate, offset, strides, is_irregular)
    if not outcome and offset > _LATE_START and (moved := _moved(estimate, offset)):
        return bool(_is_confirmed(lambda n: subject.term(n + offset), moved, 0, strides, is_irregular))
    if not outcome and first_power < -_LATE_START and (moved := _moved(estimate, first_power)):
        return bool(_is_confirmed(lambda n: subject.term(n + first_power), moved, 0, strides, is_irregular))
    if outcome is None and subject.is_function and (stride := _stride_of_powers(subject.definition)):
        last = offset + stride * _MULTIPLES[-1]
        if all(_limits(subject.term, estimate, offset, stride)) or _closes_in(subject.term, estimate, last):
            return True
    if outcome is None and levels == 1:
        # A second singularity just beyond the first disturbs a thousand terms. Few estimates cost so much.
        is_near = _error(subject.term, estimate, offset + strides[-1] * _MULTIPLES[-1]) < _LARGEST_SWING
        return bool(is_near) and all(_limits(subject.term, estimate, offset, _LONG_STRIDE))
    return bool(outcome)


def _stride_of_powers(definition: Definition) -> int | None:
    """A multiple of the period of a rational function such as 1/((1 - x⁵)(1 - x⁷)). Its terms are cheap."""
    sides = [rule.rhs for rule in definition.rules]
    exponents = [power.exponent for power in nodes_of(tree.Pow, *sides)]
    powers = [e.value for e in exponents if isinstance(e, tree.Num) and e.value]
    if len(powers) < len(exponents) or any(tree.holds(s, tree.Call, tree.Ref, tree.Iterated) for s in sides):
        return None
    period = lcm(*powers)
    return min(period * ceil(_STRIDES[-1] / period), _LONGEST_STRIDE) if period > 1 else None


def _is_confirmed(
    term: Terms, estimate: Terms, offset: int, strides: Sequence[int], is_irregular: bool
) -> bool | None:
    """None if these samples cannot tell."""
    outcomes: list[bool | None] = []
    for stride in strides:
        last = offset + stride * _MULTIPLES[-1] + 2
        outcomes = _limits(term, estimate, offset, stride)
        if all(outcomes):
            return True
    if False in outcomes:
        return False
    is_near = _closes_in(term, estimate, last) or (is_irregular and _is_near_on_average(term, estimate, last))
    return is_near or None


def _limits(term: Terms, estimate: Terms, offset: int, stride: int) -> list[bool | None]:
    """Whether the ratio tends to 1, in each of three residue classes."""
    term(offset + stride * _MULTIPLES[-1] + 2)  # all at once is cheaper than bit by bit
    classes = [[offset + stride * m + residue for m in _MULTIPLES] for residue in range(3)]
    return [_tends_to_one(term, estimate, indices) for indices in classes]


def _moved(estimate: Callable[[Value], Value], offset: int) -> Terms | None:
    """c·nᵖ·estimate(n), with c and p such that it is asymptotic to estimate(n + offset).

    Terms that begin at a late index, as those of x¹⁰⁰⁰eˣ do, come near their estimate only far beyond its
    square. The estimate, unlike the terms, can be computed out there.
    """
    try:
        ratios = [estimate(ball(fmpq(n + offset))) / estimate(ball(fmpq(n))) for n in _FAR]
    except (EvaluationError, LimitExceeded):
        return None
    power, again = ((b / a).log() / ball(fmpq(10)).log() for a, b in pairwise(ratios))
    if not size(power - again) < _TOLERANCE / 100:
        return None
    return lambda n: ratios[1] * ball(fmpq(n, _FAR[1])) ** again * estimate(n)


def _is_irregular(estimate: tree.Node) -> bool:
    """With a factor such as exp(n^(1/5)), lesser solutions that oscillate die away very slowly."""
    exponents = [node.exponent for node in tree.walk(estimate) if isinstance(node, tree.Pow)]
    exponents += [node for node in tree.walk(estimate) if isinstance(node, tree.Call) and node.name == "exp"]
    powers = nodes_of(tree.Pow, *exponents)
    return any(isinstance(power.base, tree.Sym) and isinstance(power.exponent, tree.Div) for power in powers)


def _nesting(node: tree.Node) -> int:
    return isinstance(node, tree.Iterated) + max(map(_nesting, tree.children(node)), default=0)


def _tends_to_one(term: Terms, estimate: Terms, indices: list[int]) -> bool | None:
    """None if the ratio is too irregular to tell."""
    try:
        terms, estimates = [ball(term(n)) for n in indices], [ball(estimate(n)) for n in indices]
    except Undefined:
        return None
    if any(value.contains(0) for value in estimates):
        # Where the estimate vanishes, the terms must be small beside their neighbours.
        nearby = max(size(estimate(indices[-1] + k)) for k in (-1, 1, 2))
        return vanishes(terms[-1]) or bool(size(terms[-1]) < nearby * _SLOW_TOLERANCE)
    ratios = [a / b for a, b in zip(terms, estimates, strict=True)]
    outcome = _tends_to_zero([ratio - 1 for ratio in ratios], indices)
    # A high power of n makes the ratio's own expansion useless, but not that of its logarithm.
    if not outcome and all(ratio.real > 0 for ratio in ratios):
        return _tends_to_zero([ratio.log() for ratio in ratios], indices) or outcome
    return outcome


def _tends_to_zero(samples: list[Value], indices: list[int]) -> bool | None:
    fits = []
    for model in _MODELS:
        # Two fits, one on later samples. Their distance shows whether the model is right.
        parts = slice(-len(model), None), slice(-len(model) - 2, -2)
        limit, rougher = (extrapolated(model, indices[part], samples[part]) for part in parts)
        fits.append((float(size(limit - rougher)), float(size(limit))))
        if max(fits[-1]) < _TOLERANCE / 10:
            return True
    doubt, distance = min(fits)
    if doubt < _STABLE and distance < 10 * doubt + _TOLERANCE:
        return True
    # A few samples of an irregular ratio may lie on a line by chance.
    return False if fits[0][0] < _TOLERANCE / 10 else None


def _error(term: Terms, estimate: Terms, end: int) -> Value:
    """Beside the estimate's amplitude, just before the index `end`."""
    window = range(max(end - (3 if end < 30 else 5 if end < 100 else 12), 2), max(end, 3) + 1)
    return max(size(term(n) - estimate(n)) for n in window) / max(size(estimate(n)) for n in window)


def _closes_in(term: Terms, estimate: Terms, last: int) -> bool:
    """Whether the error is small, and has been falling."""
    late = _error(term, estimate, last)
    return bool(late < 1e-9 or (late < _SLOW_TOLERANCE and late < 0.65 * _error(term, estimate, last // 3)))


def _is_near_on_average(term: Terms, estimate: Terms, last: int) -> bool:
    errors = [ball(term(n)) / ball(estimate(n)) - 1 for n in range(max(last - _WINDOW, 1), last)]
    mean = size(sum(errors) / len(errors))
    return bool(mean < 2 * _SLOW_TOLERANCE) and all(size(error) < _LARGEST_SWING for error in errors)


def _comes_nearer(term: Terms, estimate: Terms, last: int) -> bool:
    """The most that a short list of terms can show."""
    late = _error(term, estimate, last)
    return bool(late < _SLOW_TOLERANCE or (late < 2 and late < _error(term, estimate, last * 2 // 3)))
