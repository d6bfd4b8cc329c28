"""The points of a plot: a function against its expansion, or a sequence against its estimate."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from flint import fmpq

from closedform.analysis.facts import Fact, FactKind, Plot, Result
from closedform.core import tree
from closedform.core.limits import LimitExceeded
from closedform.core.task import Definition, Task
from closedform.evaluator.errors import EvaluationError
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.numbers import Value, real

_TERMS = 24
_SAMPLES = 40  # on each side of the point of expansion
_RADII = [fmpq(2) ** (k // 2) * fmpq(2 + k % 2, 2) for k in range(-8, 8)]

Curve = Callable[[Value], float]


def plots(task: Task, results: Iterable[Result]) -> Iterator[Plot]:
    """None where letters have no values, or where nothing would tell the two curves apart."""
    definition = task.subject
    if not isinstance(definition, Definition) or len(definition.variables) != 1:
        return
    evaluator = Evaluator(task.definitions)
    subject = _curve(evaluator, tree.Ref(definition.name, (tree.Sym("x"),)), "x")
    for fact in results:
        if not isinstance(fact, Fact) or fact.expr is None:
            continue
        model = _curve(evaluator, fact.expr, (fact.variables or definition.variables)[0])
        if fact.kind is FactKind.TAYLOR:
            center = _number(evaluator, fact.point or tree.Num(0))
            plot = _function_plot(subject, model, center) if center is not None else None
        else:
            plot = _sequence_plot(subject, model, _first_index(evaluator, definition))
        if plot is not None and _helps(plot):
            yield plot
            return


def _curve(evaluator: Evaluator, node: tree.Node, variable: str) -> Curve:
    def at(place: Value) -> float:
        try:
            return float(real(evaluator.value(node, {variable: place})))
        except (EvaluationError, LimitExceeded):
            return math.nan

    return at


def _number(evaluator: Evaluator, node: tree.Node) -> Value | None:
    value = _curve(evaluator, node, "")(0)
    return fmpq(*value.as_integer_ratio()) if math.isfinite(value) else None


def _first_index(evaluator: Evaluator, definition: Definition) -> int:
    try:
        return evaluator.first_index(definition.name)
    except EvaluationError:
        return 0


def _function_plot(function: Curve, expansion: Curve, center: Value) -> Plot:
    reaches = [r for side in (-1, 1) if (r := _reach(function, expansion, center, side))] or [fmpq(3)]
    radius = min(max(reaches), 2 * min(reaches)) * fmpq(4, 3)
    places = [center + radius * fmpq(k, _SAMPLES) for k in range(-_SAMPLES, _SAMPLES + 1)]
    return _sampled(function, expansion, places, discrete=False)


def _reach(function: Curve, expansion: Curve, center: Value, direction: int) -> Value | None:
    """The distance at which the expansion visibly leaves the function, on one side."""
    seen = [function(center)]
    for radius in _RADII:
        place = center + direction * radius
        value = function(place)
        if not math.isfinite(value):
            return radius if len(seen) > 1 else None
        seen = [*filter(math.isfinite, seen), value]
        if abs(value - expansion(place)) > max((max(seen) - min(seen)) / 6, abs(value) / 100):
            return radius
    return None


def _sequence_plot(sequence: Curve, estimate: Curve, first: int) -> Plot:
    plot = _sampled(sequence, estimate, [fmpq(first + k) for k in range(_TERMS + 1)], discrete=True)
    sizes = [abs(value) for value in plot.values if value and math.isfinite(value)]
    return replace(plot, logarithmic=bool(sizes) and max(sizes) > 2000 * min(sizes))


def _sampled(subject: Curve, model: Curve, places: Sequence[Value], discrete: bool) -> Plot:
    return Plot(tuple(map(float, places)), tuple(map(subject, places)), tuple(map(model, places)), discrete)


def _helps(plot: Plot) -> bool:
    pairs = [pair for pair in zip(plot.values, plot.model, strict=True) if all(map(math.isfinite, pair))]
    varies = len({value for value, _ in pairs}) > 1
    return len(pairs) >= 8 and varies and not all(math.isclose(*pair) for pair in pairs)
