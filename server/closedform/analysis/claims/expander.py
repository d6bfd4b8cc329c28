"""The series of one side of a link, as far as its author commits to it."""

from __future__ import annotations

from itertools import pairwise

from flint import fmpq

from closedform.analysis.claims.expansions import Frame, is_open, is_truncated
from closedform.analysis.claims.readings import Reading
from closedform.analysis.claims.valuation import KnownTerms, Valuation, Values
from closedform.core.domain import names_in
from closedform.core.tree import (
    Add,
    Group,
    Mul,
    Node,
    Order,
    Pow,
    Ref,
    Sym,
    free_names,
    map_children,
    substitute,
    walk,
)
from closedform.evaluator.numbers import ZERO, Comparison, Value, compare

_JUST_ABOVE = fmpq(1, 6)


def _letter_count(node: Node) -> int:
    """Outside exponents."""
    exponents = (part.exponent for part in walk(node) if isinstance(part, Pow))
    return len(free_names(node) - names_in(exponents))


class NotAnExpansion(Exception):
    """The printed terms do not grow smaller in this frame."""


class SideExpander:
    def __init__(self, frame: Frame, valuation: Valuation, values: Values) -> None:
        self._frame, self._valuation, self._values = frame, valuation, values
        self._sequences = valuation.scope.sequences

    def terms(self, side: Node, order: Value) -> KnownTerms | None:
        try:
            closed = self._with_error_terms(side)
        except NotAnExpansion:
            return None
        return self._series(closed, order)

    def _series(self, node: Node, order: Value) -> KnownTerms | None:
        frame = self._frame
        return self._valuation.series(
            frame.from_the_right(node), frame.variable, frame.point, order, self._values
        )

    def leading_power(self, term: Node) -> tuple[Value, int] | None:
        """The exponent and the power of the logarithm in the largest term of the series."""
        return min(self._powers(term), key=lambda power: (power[0], -power[1]), default=None)

    def size(self, term: Node) -> Value | None:
        """The least exponent in the term's series."""
        return min(self._exponents(term), default=None)

    def _exponents(self, term: Node) -> list[Value]:
        return [exponent for exponent, _ in self._powers(term)]

    def _powers(self, term: Node) -> list[tuple[Value, int]]:
        series = self._series(term, self._frame.order)
        terms = {} if series is None else series.terms
        return [power for power, value in terms.items() if compare(value, ZERO) is Comparison.DIFFERENT]

    def _with_error_terms(self, node: Node) -> Node:
        node = map_children(self._spelled_out(node), self._with_error_terms)
        if isinstance(node, Order) and node.symbol != "O":
            if node.symbol == "Omega":
                raise NotAnExpansion
            # A term of the order of a plain power counts in o(x²). Logarithms are left to `series_domain`.
            is_plain = node.symbol == "o" and (self.leading_power(node.operand) or (0, 0))[1] == 0
            return Order(
                "O", Mul((node.operand, self._frame.power(_JUST_ABOVE))) if is_plain else node.operand
            )
        if not isinstance(node, Add):
            return node
        if is_open(node):
            return Add((*node.terms[:-1], Order("O", self._frame.power(self._reach(node.terms[:-1])))))
        if isinstance(error := node.terms[-1], Order):
            bound, last = self.size(error.operand), self.size(node.terms[-2]) if node.terms[1:] else None
            if bound is None or _letter_count(error.operand) > 1 or (last is not None and last >= bound):
                raise NotAnExpansion
        return node

    def _spelled_out(self, node: Node) -> Node:
        """For a function that is given by its first terms, those terms."""
        if isinstance(node, Ref) and node.order is None:
            for definition in self._valuation.scope.definitions:
                rule = definition.rules[0]
                head = Ref(node.name, tuple(map(Sym, definition.variables)))
                plain = not any(
                    isinstance(part, Ref) and part.name not in self._sequences for part in walk(rule.rhs)
                )
                if rule.lhs == head and len(node.args) == len(head.args) and plain and is_truncated(rule.rhs):
                    arguments = dict(zip(definition.variables, node.args, strict=True))
                    return Group(substitute(Reading().side(rule.rhs), arguments))
        return node

    def _reach(self, printed: tuple[Node, ...]) -> Value:
        """The first exponent that the dots after these terms may stand for."""
        sizes = [size for size in map(self.size, printed) if size is not None]
        if len(set(sizes)) < 2 or sizes[-1] < max(sizes):
            raise NotAnExpansion
        # Two terms show that the powers rise only if they are plain powers.
        if all(a < b for a, b in pairwise(sizes)) and (
            len(sizes) > 2 or len(self._exponents(printed[-1])) == 1
        ):
            return sizes[-1] + fmpq(1, max(size.q for size in sizes))
        # In a series in several letters, the dots also hold terms of low order in this one.
        if any(free_names(term) & self._values.keys() for term in printed):
            raise NotAnExpansion
        return sizes[-1]
