"""The definition that facts are about, with numbers in the place of its parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from math import factorial

from flint import ctx, fmpq

from closedform.analysis.facts import Fact
from closedform.core import tree
from closedform.core.task import Definition, Equation, Kind
from closedform.core.tree import Node, holds
from closedform.core.walks import (
    nodes_of,
)
from closedform.evaluator.errors import Imprecise, MissingValues, NotEvaluable
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.expansion import Expander, local_variable
from closedform.evaluator.numbers import (
    AGREEING_BITS,
    HEURISTIC_BITS,
    PRECISIONS,
    Comparison,
    Value,
    compare,
)
from closedform.evaluator.series import Cancelled, Series


def agree(left: Value, right: Value) -> bool:
    """Raises `Imprecise` where the balls are too wide to tell."""
    # What more bits do not narrow is the estimate of an infinite sum, and that must do.
    outcome = compare(left, right, AGREEING_BITS if ctx.prec <= PRECISIONS[0] else HEURISTIC_BITS)
    if outcome is Comparison.UNKNOWN:
        raise Imprecise("cannot tell whether two numbers agree")
    return outcome is Comparison.EQUAL


def summands(node: Node) -> Iterable[Node]:
    return tree.terms_of(tree.ungrouped(node))


def all_on_the_left(rule: Equation) -> list[Node]:
    """The summands of an equation, those of its right side negated: a, -b and -c for a = b + c."""
    return [*summands(rule.lhs), *map(tree.Neg, summands(rule.rhs))]


class Subject:
    """A sequence, or a function seen through its coefficients at `point`."""

    def __init__(self, definition: Definition, evaluator: Evaluator, point: Node | None) -> None:
        self.definition, self.evaluator, self.point = definition, evaluator, point
        self.is_function = definition.kind is Kind.FUNCTION
        self.call = tree.Ref(definition.name, tuple(map(tree.Sym, definition.variables)))
        self._series: Series | None = None
        self._precision = 0
        self.is_listed = holds(definition, tree.Dots) or any(
            isinstance(tree.ungrouped(rule.rhs), tree.Listing) for rule in definition.rules
        )

    def passes(self, check: Callable[[Fact, Subject], bool], fact: Fact) -> bool:
        """Runs a check at rising precision, and forgets the balls that were computed with fewer bits."""

        def work() -> bool:
            if ctx.prec > self._precision:
                self._series, self._precision = None, ctx.prec
            return check(fact, self)

        return self.evaluator.run(work)

    def first_index(self, stated: int | None = None) -> int:
        """The index that a fact states as its start, or else that of the first term."""
        if stated is not None:
            return stated
        if self.is_function:
            return min(0, int(self.series(4).valuation.floor()))
        return self.evaluator.first_index(self.definition.name)

    def last_stated_index(self) -> int:
        """The highest index that a given value or a range mentions: checks must go past it."""
        if self.is_function:
            return int(self.series(4).valuation.floor())
        places = [c for rule in self.definition.rules for c in rule.conditions]
        places += [value.lhs for value in self.definition.values]
        return max((n.value for n in nodes_of(tree.Num, *places)), default=0)

    def term(self, *index: int) -> Value:
        if not self.is_function:
            return self.evaluator.term(self.definition.name, *index)
        series = self._series or self.series(4)
        while series.order <= index[0]:
            known = series.order
            depth = max(known, 0) if series.is_zero else series.depth
            series = self.series(int(fmpq(depth).ceil() + max(index[0] - known.floor(), 16)) + 2)
            if series.order <= known:
                raise NotEvaluable("the expansion goes no further")
        return series.coefficient(index[0])

    def terms(self, start: int, stop: int) -> Iterator[Value]:
        """A list of terms may end before `stop`."""
        if self.is_function:
            self.term(stop - 1)
        for index in range(start, stop):
            try:
                yield self.term(index)
            except MissingValues:
                if not self.is_listed or index == start:
                    raise
                return

    def indices(self, start: int, count: int) -> range:
        """So many indices from the start, and on past all that the definition singles out."""
        if self.is_listed:
            return range(start, start + sum(1 for _ in self.terms(start, start + 1000)))
        return range(start, max(start + count, self.last_stated_index() + count // 2))

    def series(self, depth: int) -> Series:
        """The function, with `depth` powers from its first on, unless it is zero or has an O-term."""
        if self._series is None or self._series.depth < depth:
            self._series = self._expansion(depth)
        return self._series

    def _expansion(self, depth: int) -> Series:
        result, variable = None, self.definition.variables[0]
        for extra in (2, 10, 40, 160):
            x = local_variable(self.evaluator, self.point, depth + extra, {})
            before = result
            try:
                result = Expander(self.evaluator, depth + extra, {variable: x}).series(self.call)
            except Cancelled:
                continue
            if result.depth >= depth or (before is not None and before.order == result.order):
                break
        if result is None:
            raise Cancelled("all known terms cancel")
        return result

    def generating_series(self, start: int, count: int, exponential: bool = False) -> Series:
        terms = list(self.terms(start, self.indices(start, count).stop))
        if exponential:
            terms = [term / fmpq(factorial(max(n, 0))) for n, term in enumerate(terms, start)]
        return Series.of_coefficients(terms, start)
