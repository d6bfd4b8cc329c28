"""The entries of a table, and whether its rules determine them.

Rules are well founded if some positive weights of the indices make every shift a descent
(Petkovšek 1991, chapter 3; Bousquet-Mélou and Petkovšek 2000).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.partial.rules import TableEntry, TableRule, value_at

_LONGEST_CHAIN = 400


class Undetermined(Unsupported):
    """Why `rule` does not give `entry`: it "cancels", is "singular", or starts a "cycle" or is "endless"."""

    def __init__(self, entry: TableEntry, rule: TableRule, cause: str) -> None:
        super().__init__(f"the rules do not determine {entry.name}({entry.n}, {entry.k})")
        self.entry, self.rule, self.cause = entry, rule, cause


def descends(shifts: Iterable[TableEntry]) -> bool:
    """Whether w n + k < 0 for all shifts and some w > 0: a linear program in one unknown."""
    moves = [(s.n, s.k) for s in shifts if s.n or s.k]
    low = max([Fraction(0), *(Fraction(k, -n) for n, k in moves if n < 0)])
    return all(low < Fraction(-k, n) if n > 0 else n < 0 or k < 0 for n, k in moves)


class Table:
    def __init__(self, rules: Sequence[TableRule]) -> None:
        self.rules = rules
        self.names = sorted({rule.name for rule in rules})
        self._known: dict[TableEntry, Element | None] = {}

    def rule_at(self, entry: TableEntry) -> TableRule | None:
        return next((r for r in self.rules if r.name == entry.name and r.covers(entry.n, entry.k)), None)

    @cached_property
    def is_well_founded(self) -> bool:
        return descends(shift for rule in self.rules for shift in rule.terms)

    def value(self, entry: TableEntry) -> Element | None:
        """None for an entry that lies outside the table, or needs one that does."""
        chain = {} if entry in self._known else {entry: None}
        while chain:
            goal = next(reversed(chain))
            rule = self.rule_at(goal)
            if rule is not None and rule.lead == 0:
                raise Undetermined(goal, rule, "cancels")
            needs = [TableEntry(s.name, goal.n + s.n, goal.k + s.k) for s in rule.terms] if rule else []
            if rule is None or any(self._known.get(need, 0) is None for need in needs):
                self._known[goal] = None
            elif (need := next((e for e in needs if e not in self._known), None)) is not None:
                if need in chain:
                    raise Undetermined(need, rule, "cycle")
                if len(chain) > _LONGEST_CHAIN:
                    raise Undetermined(entry, rule, "endless")
                chain[need] = None
                continue
            else:
                self._known[goal] = self._computed(goal, rule, needs)
            chain.popitem()
        return self._known[entry]

    def _computed(self, goal: TableEntry, rule: TableRule, needs: list[TableEntry]) -> Element:
        _, n, k = goal
        if rule.has_pole(n, k) or not (lead := value_at(rule.lead, n, k)):
            raise Undetermined(goal, rule, "singular")
        parts = (value_at(c, n, k) * self._known[e] for c, e in zip(rule.terms.values(), needs, strict=True))
        return sum(parts, value_at(rule.forcing, n, k)) / lead
