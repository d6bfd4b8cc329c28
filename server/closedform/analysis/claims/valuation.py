"""The evaluator as claims need it: parameters vary like other letters, and what has no value is None."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from closedform.analysis.claims.letters import ClaimScope
from closedform.core.limits import LimitExceeded
from closedform.core.tree import Node
from closedform.evaluator import numbers
from closedform.evaluator.errors import EvaluationError
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.numbers import Comparison, Value

T = TypeVar("T")
Values = Mapping[str, Value]

_HEURISTIC_BITS = 26
_CALL, _EXPANSION = 25, 500  # in terms of a sum, which take about as long


class KnownTerms(NamedTuple):
    terms: dict[tuple[Value, int], Value]  # by exponent and power of the logarithm
    end: Value  # the first exponent left open


class Valuation:
    """With `free_values`, initial values that are not given are taken to be arbitrary.

    Searches are bounded by `work`, a count of the steps taken so far, so that no verdict depends on the
    speed of a machine. `limit` names the last limit that kept something from having a value.
    """

    def __init__(self, scope: ClaimScope, free_values: bool = False) -> None:
        self.scope, self.free_values = scope, free_values
        self._evaluators: dict[tuple[str, ...], Evaluator] = {}
        self.work = 0
        self.limit = ""

    def _attempt(self, values: Values, work: Callable[[Evaluator], T]) -> T | None:
        parameters = {name: values[name] for name in sorted(self.scope.parameters) if name in values}
        key = tuple(f"{name}={value}" for name, value in parameters.items())
        if key not in self._evaluators:
            self._evaluators[key] = Evaluator(self.scope.definitions, parameters, self.free_values)
        evaluator = self._evaluators[key]
        try:
            return work(evaluator)
        except LimitExceeded as error:
            self.limit = str(error)
            return None
        except EvaluationError:
            return None
        finally:
            self.work += _CALL + evaluator.compiler.terms_spent

    def value(self, node: Node, values: Values) -> Value | None:
        return self._attempt(values, lambda evaluator: evaluator.value(node, values))

    def holds(self, condition: Node, values: Values) -> bool | None:
        return self._attempt(values, lambda evaluator: evaluator.holds(condition, values))

    def series(
        self, node: Node, variable: str, point: Node | None, order: Value, values: Values
    ) -> KnownTerms | None:
        def work(evaluator: Evaluator) -> KnownTerms:
            series = evaluator.series(node, variable, point, order, values)
            return KnownTerms(series.terms(), series.order)

        self.work += _EXPANSION
        return self._attempt(values, work)

    def compare(self, left: Node, right: Node, values: Values) -> tuple[Value, Value, bool] | None:
        """Both values and whether they agree, if that can be told."""

        def work(evaluator: Evaluator) -> tuple[Value, Value, bool] | None:
            evaluator.heuristic = False
            a, b = evaluator.value(left, values), evaluator.value(right, values)
            outcome = numbers.compare(a, b, _HEURISTIC_BITS if evaluator.heuristic else numbers.AGREEING_BITS)
            if outcome is Comparison.UNKNOWN:
                outcome = evaluator.compare(left, right, values)
            return None if outcome is Comparison.UNKNOWN else (a, b, outcome is Comparison.EQUAL)

        return self._attempt(values, work)
