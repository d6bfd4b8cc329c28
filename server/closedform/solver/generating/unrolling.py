"""The first terms of a sequence whose rule sums over earlier ones, each found from one instance of the rule."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.limits import TERMS
from closedform.solver.algebra.border import element, power
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.towers import as_function_of, lowered, parameter
from closedform.solver.errors import Unsupported
from closedform.solver.generating.elimination import TermCondition, contradiction
from closedform.solver.holonomic.from_expression import Resolver

_IDLE_INSTANCES = 4
_LAST_INDEX = 400


class Unrolling:
    """The rule is `expr = 0` for n ≥ stated. Without a range it begins where it first gives a term."""

    def __init__(
        self,
        expr: sp.Expr,
        unknown: sp.FunctionClass,
        n: sp.Symbol,
        stated: int | None,
        given: Mapping[int, Element],
        resolve: Resolver | None = None,
    ) -> None:
        self.expr, self.unknown, self.n, self.resolve = expr, unknown, n, resolve
        self._stated, self._given = stated, given
        self._known = dict(given)
        self._used: set[int] = set()
        self._next = min([0, *given]) if stated is None else stated
        self._first_rule: tuple[int, int] | None = None

    @property
    def start(self) -> int:
        return min(self._given) if self._given else self._first_found[1]

    @property
    def holds_from(self) -> int:
        return self._first_found[0]

    @property
    def _first_found(self) -> tuple[int, int]:
        """The first instance that gives a term, and the index of that."""
        last = max([self._next, *self._given]) + _IDLE_INSTANCES
        while self._first_rule is None:
            if self._next > last:
                raise Unsupported("the rule does not give one term after another")
            self._step()
        return self._first_rule

    def check(self) -> None:
        """Raises `Contradiction` if the rule, in its stated range, gives another value than one given."""
        if self._stated is not None and len(self._given) > 1:
            self.term(max(self._given) + 1)

    def term(self, index: int) -> Element:
        if not self.start <= index <= _LAST_INDEX:
            raise Unsupported(f"the term at index {index} is out of reach")
        while index not in self._known:
            if self._next > index + _IDLE_INSTANCES:
                raise Unsupported(f"the rule does not determine the term at index {index}")
            self._step()
        return self._known[index]

    def _step(self) -> None:
        n, self._next = self._next, self._next + 1
        is_binding = self._stated is not None or self._first_rule is not None
        try:
            index, value = self._solved(n)
        except Unsupported:
            if self._first_rule is None:
                return
            raise
        if index is not None:
            self._known[index] = value
            self._first_rule = self._first_rule or (n, index)
        elif value and is_binding and self._used and (last := max(self._used)) > min(self._known):
            self._blame(n, last)

    def _blame(self, n: int, index: int) -> None:
        stated = self._known.pop(index)
        found, forced = self._solved(n)
        self._known[index] = stated
        if found is None or index not in self._given:
            raise Unsupported("the equations cannot all hold")
        raise contradiction(TermCondition({(self.unknown.name, index): 1}, stated), forced - stated)

    def _solved(self, n: int) -> tuple[int | None, Element]:
        """The one new term of an instance and its value; if there is none, what the instance leaves over."""
        self._used = set()
        total, new = self._value(self.expr.xreplace({self.n: sp.Integer(n)})), []
        for index in self._used - self._known.keys():
            if (function := as_function_of(total, self.unknown(index))).is_constant:
                total = function.num[0]
            else:
                new.append(index)
        if not new:
            return None, total
        line = as_function_of(total, self.unknown(new[0])).num
        if len(new) > 1 or line.degree != 1 or new[0] < min(self._known, default=new[0]):
            raise Unsupported("the rule does not give one term after another")
        return new[0], lowered(-line[0] / line[1])

    def value(self, expr: sp.Expr) -> Element:
        """Of a formula without a free index."""
        self._used = set()
        found = self._value(expr)
        if not (missing := self._used - self._known.keys()):
            return found
        self.term(max(missing))
        self.term(min(missing))
        return self._value(expr)

    def _value(self, expr: sp.Expr) -> Element:
        """Terms that are not known yet stay as parameters."""
        if expr.func == self.unknown and expr.args[0].is_Integer:
            self._used.add(index := int(expr.args[0]))
            return self._known[index] if index in self._known else parameter(expr)
        if not expr.has(AppliedUndef, sp.Sum):
            return element(expr)
        if expr.is_Add:
            return sum(map(self._value, expr.args), QQ.zero)
        if expr.is_Mul:
            return prod(map(self._value, expr.args), start=QQ.one)
        if expr.is_Pow and expr.exp.is_Integer:
            return power(self._value(expr.base), int(expr.exp))
        if isinstance(expr, sp.Sum):
            return self._sum(expr)
        known = self.resolve(expr, self.n, 0) if self.resolve and not expr.has(self.unknown) else None
        if known is None:
            raise Unsupported(f"the value of {expr} is not known exactly")
        return known[0]

    def _sum(self, expr: sp.Sum) -> Element:
        *inner, (k, low, high) = expr.limits
        if not (low.is_Integer and high.is_Integer):
            raise Unsupported("a sum has no fixed number of terms")
        TERMS.check(high - low)
        body = sp.Sum(expr.function, *inner) if inner else expr.function
        return sum((self._value(body.xreplace({k: sp.Integer(i)})) for i in range(low, high + 1)), QQ.zero)
