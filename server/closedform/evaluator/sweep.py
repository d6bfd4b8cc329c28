"""Terms of recurrences and systems in one index, by Gaussian elimination along the index.

Each instance of a rule is an equation among terms. Those not known yet enter it as linear forms, and it
is solved for the highest. So no arrangement of the rule is special, nor are values at scattered indices.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from closedform.core import limits
from closedform.evaluator.compiler import Compiler
from closedform.evaluator.errors import (
    EvaluationError,
    InconsistentValues,
    MissingValues,
    Nonlinear,
    SingularIndex,
    Undefined,
)
from closedform.evaluator.iteration import Env
from closedform.evaluator.linear import Key, Linear
from closedform.evaluator.numbers import ZERO, Value, bounded, divide, is_exact, vanishes, whole
from closedform.evaluator.parameters import generic_value
from closedform.evaluator.rules import CompiledRule


class Sweep:
    """With `free_values`, a term that nothing determines gets a generic value instead of an error."""

    def __init__(self, compiler: Compiler, rules: Sequence[CompiledRule], free_values: bool) -> None:
        self._compiler = compiler
        self._values = [rule for rule in rules if not rule.variables]
        self._rules = [rule for rule in rules if rule.variables]
        self._free_values = free_values
        shifts = [shift for rule in self._rules for shift in rule.shifts if shift is not None] or [0]
        self._lowest, self._highest = min(shifts), max(shifts)
        limits.ORDER.check(self._highest - self._lowest)
        self._touched: list[Key] | None = None  # while an equation is being evaluated
        self.exact = True
        self.reset()

    def reset(self) -> None:
        self._known: dict[Key, Value] = {}
        self._open: dict[Key, Value] = {}  # terms known as linear forms in free ones
        self._given: set[Key] = set()
        self._singular: set[Key] = set()
        self._begun: set[int] = set()  # the rules without a range that have come into force
        self._failure: EvaluationError | None = None
        self._next: int | None = None
        self._first = self._last_given = 0

    def first_index(self, name: str) -> int:
        self._start()
        return min((index[0] for index, owner in self._given if owner == name), default=self._first)

    def term(self, name: str, args: list[Value]) -> Value:
        key = ((whole(args[0]),), name)
        if self._touched is not None:
            self._touched.append(key)
            value = self._known.get(key)
            return value if value is not None else self._open.get(key) or Linear.unknown(key)
        if key not in self._known:
            self._determine(key)
        return self._known[key]

    def _start(self) -> None:
        if self._next is not None:
            return
        for rule in self._values:
            residual, touched = self._residual(rule, 0)
            self._given.update((touched if rule.head else sorted(touched))[:1])
            self._impose(residual, touched)
        indices = [index[0] for index, _ in self._given]
        lows = [rule.range[0] for rule in self._rules if rule.range[0] is not None]
        reached = [max(low + self._lowest, min(low, 0)) for low in lows]
        self._first = min(indices or reached or [0])
        self._last_given = max(indices, default=self._first)
        limits.STEPS.check(self._last_given - self._first)
        unranged = len(lows) < len(self._rules)
        self._next = min([*lows, self._first - self._highest] if unranged else lows)
        # A contradiction among the first values taints every term.
        while self._pending(min(self._last_given, self._first + limits.ORDER.most) - self._highest):
            self._advance()

    def _pending(self, last: int) -> bool:
        return self._failure is None and self._next is not None and self._next <= last

    def _determine(self, key: Key) -> None:
        self._start()
        (index,), name = key
        limits.STEPS.check(index - self._first)
        horizon = max(index, self._last_given) - self._lowest + 2
        while key not in self._known and self._pending(horizon):
            self._advance()
        while key not in self._known:
            if self._failure:
                raise self._failure.with_traceback(None)  # or each raise would keep all its frames alive
            free = min(self._open[key].weights) if key in self._open else key
            if key not in self._open and index < self._first:
                raise MissingValues(name, (index,))
            self._choose(free)

    def _choose(self, key: Key) -> None:
        if not self._free_values:
            raise (SingularIndex if key in self._singular else MissingValues)(key[1], key[0])
        self._record(key, generic_value(key[0][0] % 24 + 5, sum(map(ord, key[1])) % 7))

    def _advance(self) -> None:
        assert self._next is not None
        spent = self._compiler.terms_spent
        try:
            for position, rule in enumerate(self._rules):
                self._apply(position, rule, self._next)
        except EvaluationError as error:
            self._failure = error
        self._compiler.terms_spent = spent
        self._next += 1

    def _apply(self, position: int, rule: CompiledRule, n: int) -> None:
        if not rule.applies({rule.variables[0]: fmpq(n)}):
            return
        waiting = rule.range[0] is None and position not in self._begun
        if waiting and self._is_early(self._static_terms(rule, n)):
            return
        residual, touched = self._residual(rule, n)
        if waiting and (not touched or self._is_early(touched)):
            return
        self._begun.add(position)
        self._impose(residual, touched)

    def _static_terms(self, rule: CompiledRule, n: int) -> list[Key]:
        pairs = zip(rule.references, rule.shifts, strict=True)
        terms: list[Key] = [((n + shift,), reference.name) for reference, shift in pairs if shift is not None]
        return terms if rule.head or None not in rule.shifts or self._is_before(terms) else []

    def _is_before(self, terms: list[Key]) -> bool:
        return bool(terms) and min(terms)[0][0] < self._first

    def _is_early(self, terms: list[Key]) -> bool:
        """A rule with no range holds from where all its terms exist and one of them is not given."""
        top = max(terms, default=((), ""))[0]
        is_system = len({name for _, name in terms}) > 1
        needed = [key for key in terms if key[0] == top or not is_system]
        return self._is_before(terms) or (bool(terms) and self._given.issuperset(needed))

    def _residual(self, rule: CompiledRule, n: int) -> tuple[Value, list[Key]]:
        env = dict.fromkeys(rule.variables, fmpq(n))
        while True:
            touched = self._touched = []
            try:
                return rule.lhs(env) - rule.rhs(env), touched
            except Nonlinear:
                unknown = [key for key in touched if key not in self._known]
                if len(set(unknown)) < 2 and (rule.head is None or unknown[:1] == touched[:1]):
                    if not unknown or (unknown[0] in self._open or self._is_before(unknown)):
                        raise
                    return Linear.unknown(unknown[0]) - self._moebius_root(rule, env, unknown[0]), touched
                lowest = min(unknown)
                self._choose(min(self._open[lowest].weights) if lowest in self._open else lowest)
            except Undefined:
                if not rule.variables or not (terms := self._static_terms(rule, n) or touched):
                    raise
                if max(terms) in self._given:
                    return ZERO, []
                raise SingularIndex(max(terms)[1], max(terms)[0]) from None
            finally:
                self._touched = None

    def _moebius_root(self, rule: CompiledRule, env: Env, key: Key) -> Value:
        """Solve for a term in a denominator. A Möbius map keeps cross ratios, so three samples fix it."""

        def residual(guess: Value) -> Value:
            self._known[key] = guess
            try:
                return rule.lhs(env) - rule.rhs(env)
            finally:
                del self._known[key]
                self._compiler.epoch += 1

        u, v, w = map(generic_value, range(3))
        at_u, at_v, at_w = samples = [residual(guess) for guess in (u, v, w)]
        if not any(type(sample) is Linear for sample in samples):
            left, right = at_w * (at_v - at_u) * (v - w), at_u * (at_v - at_w) * (v - u)
            root = divide(left * u - right * w, left - right)
            if vanishes(residual(root)):
                return root
        raise Nonlinear("the rule cannot be solved for its highest term")

    def _impose(self, residual: Value, touched: list[Key]) -> None:
        if not touched:
            return
        top = max(touched)
        if type(residual) is Linear:
            pivot = max(residual.weights)
            if pivot[0] < top[0] and top not in self._known and top not in self._open:
                self._singular.add(top)
            self._record(pivot, residual.solved_for(pivot))
        elif top not in self._known and top not in self._open:
            self._singular.add(top)
            if not vanishes(residual):
                raise SingularIndex(top[1], top[0])
        elif not vanishes(residual):
            raise InconsistentValues(top[1], top[0])

    def _record(self, key: Key, value: Value) -> None:
        changed = [(k, form.substituted(key, value)) for k, form in self._open.items() if key in form.weights]
        for term, result in (*changed, (key, value)):
            if type(result) is Linear:
                self._open[term] = result
                self.exact &= is_exact(result.constant) and all(map(is_exact, result.weights.values()))
            else:
                self._open.pop(term, None)
                self._known[term] = bounded(result)
                self.exact &= is_exact(result)
