"""Tells whether two terms are the same, by their values at two generic points."""

from __future__ import annotations

import zlib
from collections.abc import Iterable

from flint import fmpq

from closedform.core.limits import LimitExceeded
from closedform.core.tree import Add, Mul, Node, Num, Pow, Ref, free_names, map_children
from closedform.evaluator.errors import EvaluationError
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.numbers import Comparison, Value, compare


def _opaque(node: Node) -> Node:
    """The term with an arbitrary one-to-one function in the place of each sequence."""
    node = map_children(node, _opaque)
    if not isinstance(node, Ref):
        return node
    args = (*node.args, node.order or Num(0))
    weighted = (Mul((Num(101**i), arg)) for i, arg in enumerate(args))
    return Pow(Add((Num(1009 + zlib.crc32(node.name.encode()) % 9973), *weighted)), Num(3))


class Sampler:
    def __init__(self, terms: Iterable[Node]) -> None:
        letters = sorted({name for term in terms for name in free_names(term)})
        # Between the two points each letter changes its parity, and each pair its order.
        rising = {name: 7 + 3 * i for i, name in enumerate(letters)}
        falling = {name: 4 + 6 * len(letters) - 3 * i for i, name in enumerate(letters)}
        self._points = [{name: fmpq(value) for name, value in point.items()} for point in (rising, falling)]
        self._evaluator = Evaluator((), {})
        self._known: dict[Node, list[Value | None]] = {}

    def values(self, term: Node) -> list[Value | None]:
        if term not in self._known:
            plain = _opaque(term)
            self._known[term] = [self._value(plain, point) for point in self._points]
        return self._known[term]

    def _value(self, term: Node, point: dict[str, Value]) -> Value | None:
        try:
            return self._evaluator.value(term, point)
        except (EvaluationError, LimitExceeded):
            return None

    def same(self, general: Node, printed: Node) -> bool:
        pairs = [
            (a, b) for a, b in zip(self.values(general), self.values(printed), strict=True) if b is not None
        ]
        return bool(pairs) and all(a is not None and compare(a, b) is Comparison.EQUAL for a, b in pairs)
