"""The first terms of sequences whose rules sum over earlier ones, each found from one instance of a rule."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import prod

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.core.limits import TERMS
from closedform.solver.algebra.border import element, power
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.towers import as_function_of, lowered, parameter
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import Resolver, outermost
from closedform.solver.recurrences.conditions import contradiction
from closedform.solver.recurrences.equation import Condition, Term
from closedform.solver.recurrences.systems import Rule

_IDLE_STEPS = 4
_LAST_INDEX = 400
_NO_PROGRESS = "the rule does not give one term after another"


class _Waiting(Unsupported):
    """An instance holds several terms that are not known yet."""


class Unrolling:
    """A rule without a range begins where it first gives a term."""

    def __init__(
        self,
        rules: Sequence[Rule],
        unknowns: Collection[sp.FunctionClass],
        conditions: Sequence[Condition],
        resolve: Resolver | None = None,
    ) -> None:
        if len(rules) != len(unknowns) or any(rule.condition != sp.true for rule in rules):
            raise Unsupported("a rule with sums over earlier terms must be the only one for its sequence")
        if any(len(condition.weights) > 1 for condition in conditions):
            raise Unsupported("a condition ties several terms")
        given = {each.term: each.value / each.weights[each.term] for each in conditions}
        self.rules, self.unknowns, self.resolve = rules, unknowns, resolve
        self._given, self._known = given, dict(given)
        self._used: set[Term] = set()
        self._least = min((index for _, index in given), default=None)
        self._next = min(min(0, self._least or 0) if rule.start is None else rule.start for rule in rules)
        self._waiting: list[tuple[Rule, int]] = []
        self._begins: dict[Rule, int] = {}

    def start(self, name: str) -> int:
        if not any(each == name for each, _ in self._given):
            for rule in self.rules:
                self.holds_from(rule)
        return min((index for each, index in self._known if each == name), default=0)

    def holds_from(self, rule: Rule) -> int:
        """The first instance that gives a term."""
        last = max([self._next, rule.start or 0, *(index for _, index in self._given)]) + _IDLE_STEPS
        while rule not in self._begins:
            if self._next > last:
                raise Unsupported(_NO_PROGRESS)
            self._step()
        return self._begins[rule]

    def check(self) -> None:
        """Raises `Inconsistent` if a rule, in its stated range, gives another value than one given."""
        if len(self._given) > len(self.unknowns) and any(rule.start is not None for rule in self.rules):
            name, index = max(self._given, key=lambda term: term[1])
            self.term(name, index + 1)

    def term(self, name: str, index: int) -> Element:
        if not self.start(name) <= index <= _LAST_INDEX:
            raise Unsupported(f"the term at index {index} is out of reach")
        while (name, index) not in self._known:
            if self._next > index + _IDLE_STEPS:
                raise Unsupported(f"the rule does not determine the term at index {index}")
            self._step()
        return self._known[name, index]

    def _step(self) -> None:
        n, self._next = self._next, self._next + 1
        self._waiting += [(rule, n) for rule in self.rules if self._applies(rule, n)]
        while len(left := [each for each in self._waiting if not self._settles(*each)]) < len(self._waiting):
            self._waiting = left
        if any(rule in self._begins and self._begins[rule] < k < n - _IDLE_STEPS for rule, k in left):
            raise Unsupported(_NO_PROGRESS)
        self._waiting = [(rule, k) for rule, k in left if k >= n - _IDLE_STEPS]

    def _applies(self, rule: Rule, n: int) -> bool:
        if rule.start is not None or rule in self._begins:
            return rule.start is None or n >= rule.start
        return self._term(rule.left.xreplace({rule.n: sp.Integer(n)})) not in self._given

    def _term(self, expr: sp.Expr) -> Term | None:
        is_term = expr.func in self.unknowns and expr.args[0].is_Integer
        return (expr.name, int(expr.args[0])) if is_term else None

    def _settles(self, rule: Rule, n: int) -> bool:
        has_begun = self._begins.get(rule, n) < n
        try:
            term, value = self._solved(rule, n)
        except _Waiting:
            return False
        except Unsupported:
            if has_begun:
                raise
            return True
        if term is not None:
            self._known[term] = value
            self._begins.setdefault(rule, n)
        elif value and (has_begun or rule.start is not None) and self._used:
            self._blame(rule, n)
        return True

    def _blame(self, rule: Rule, n: int) -> None:
        term = self._term(rule.left.xreplace({rule.n: sp.Integer(n)})) or max(self._used, key=lambda t: t[1])
        if term[1] == self.start(term[0]) and rule not in self._begins:
            return  # the range is loosely written
        stated = self._known.pop(term)
        try:
            found, forced = self._solved(rule, n)
        finally:
            self._known[term] = stated
        if found is None or term not in self._given:
            raise Unsupported("the equations cannot all hold")
        raise contradiction(Condition({term: 1}, stated), forced - stated)

    def _solved(self, rule: Rule, n: int) -> tuple[Term | None, Element]:
        """The one new term of an instance and its value; if there is none, what the instance leaves over."""
        self._used = set()
        total, new = self._value((rule.left - rule.right).xreplace({rule.n: sp.Integer(n)})), []
        for term in self._used - self._known.keys():
            if (function := as_function_of(total, _symbol(term))).is_constant:
                total = function.num[0]
            else:
                new.append(term)
        if not new:
            return None, total
        if self._least is not None and any(index < self._least for _, index in new):
            raise Unsupported("the rule reaches below the first term")
        line = as_function_of(total, _symbol(new[0])).num
        if len(new) > 1 or line.degree != 1:
            raise _Waiting(_NO_PROGRESS)
        return new[0], lowered(-line[0] / line[1])

    def value(self, expr: sp.Expr) -> Element:
        """Of a formula without a free index."""
        self._used = set()
        found = self._value(expr)
        if not (missing := self._used - self._known.keys()):
            return found
        for term in missing:
            self.term(*term)
        return self._value(expr)

    def _value(self, expr: sp.Expr) -> Element:
        """Terms that are not known yet stay as parameters."""
        if term := self._term(expr):
            self._used.add(term)
            return self._known[term] if term in self._known else parameter(_symbol(term))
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
        resolve = None if expr.has(*self.unknowns) else self.resolve
        if resolve is None or (known := resolve(expr, self.rules[0].n, 0)) is None:
            raise Unsupported("the value of ", expr, " is not known exactly")
        return known[0]

    def _sum(self, expr: sp.Sum) -> Element:
        body, (k, low, high) = outermost(expr)
        if not (low.is_Integer and high.is_Integer):
            raise Unsupported("a sum has no fixed number of terms")
        TERMS.check(high - low)
        return sum((self._value(body.xreplace({k: sp.Integer(i)})) for i in range(low, high + 1)), QQ.zero)


def _symbol(term: Term) -> sp.Expr:
    return sp.Function(term[0])(term[1])
