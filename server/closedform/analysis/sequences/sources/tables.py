"""A table with two indices: linear rules for its edges and its interior."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product

import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.analysis.facts import Finding, Message
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.core.task import Definition, Kind
from closedform.core.tree import Call, Node, Ref, integer
from closedform.evaluator.parameters import rule_variables
from closedform.solver.algebra import fields
from closedform.solver.errors import Unsupported
from closedform.solver.partial.quadrant import Quadrant
from closedform.solver.partial.rules import TableEntry, TableEquation, TableRule, read_rules, value_at
from closedform.solver.partial.table import Table, Undetermined, descends

_SIDE = 6
_FAR = 10_000
_FAULTS = {
    "cancels": " stands on both sides of the rule and cancels, so nothing determines it.",
    "cycle": " depends on itself through other entries, so the rule does not compute it.",
    "endless": " depends on an endless chain of other entries, so the rule does not compute it.",
    "singular": " is not determined: to find it, the rule would divide by zero.",
}


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if definition.kind is not Kind.SEQUENCE or len(definition.variables) != 2 or not definition.name:
        return None
    return TableModel(definition, scope)


class TableModel(Model):
    @cached_property
    def table(self) -> Table:
        """Raises `Unsupported` unless the rules are linear, with shifts and ranges that are."""
        definition = self.definition
        names = [name for name, other in self.scope.definitions.items() if other.rules == definition.rules]
        statements = []
        for position, equation in enumerate((*definition.rules, *definition.values)):
            letters = rule_variables(definition, equation) if position < len(definition.rules) else set()
            lhs, rhs = (self.scope.expr(side, keep=names) for side in (equation.lhs, equation.rhs))
            ranges = [
                to_sympy(c) for c in equation.conditions if not (isinstance(c, Call) and c.name == "integer")
            ]
            statements.append(TableEquation(lhs, rhs, ranges, set(map(sp.Symbol, letters))))
        return Table(read_rules(statements, names))

    @cached_property
    def quadrant(self) -> Quadrant:
        return Quadrant(self.table)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        places = sorted(product(range(_SIDE), repeat=2), key=sum)
        try:
            for entry in (TableEntry(self.name, *place) for place in places):
                for finding in self._contradictions(entry):
                    return (finding,)
                self.table.value(entry)
        except Undetermined as fault:
            if self._is_mistake(fault):
                code = "singular-recurrence" if fault.cause == "singular" else "ill-founded"
                message = (self._entry(fault.entry), _FAULTS[fault.cause])
                return (Finding(code, "warning", message, (fault.rule.source,)),)
        except Unsupported:
            pass
        return ()

    def _is_mistake(self, fault: Undetermined) -> bool:
        """Not so for an identity without edges, a finite system, or a rule to be solved for another entry."""
        rule = fault.rule
        if all(other.terms for other in self.table.rules):
            return False
        if fault.cause in ("cancels", "singular"):
            return bool(rule.terms) and (fault.cause == "cancels" or self._is_ranged(rule))
        shifts = [TableEntry(rule.name, 0, 0), *rule.terms]
        has_other_lead = any(all(top.n >= s.n and top.k >= s.k for s in shifts) for top in rule.terms)
        # Neighbours on both sides make a boundary value problem, whose far edge may be given in words.
        is_implicit = any(
            0 in s[1:] and TableEntry(s.name, -s.n, -s.k) in rule.terms for s in rule.terms if any(s[1:])
        )
        return not is_implicit and rule.covers(_FAR, _FAR) and not descends(rule.terms) and not has_other_lead

    def _is_ranged(self, rule: TableRule) -> bool:
        rules = self.definition.rules
        return rule.source >= len(rules) or bool(rules[rule.source].conditions)

    def _contradictions(self, entry: TableEntry) -> Iterator[Finding]:
        """Between two edges whose stated ranges meet. A region of zeros yields to an edge."""
        _, n, k = entry
        edges = [
            rule
            for rule in self.table.rules
            if rule.name == entry.name and not rule.terms and rule.lead == 1 and rule.covers(n, k)
            if self._is_ranged(rule)
            and not any(rule.covers(n + i, k + j) and rule.covers(n + j, k + i) for i, j in _STEPS)
        ]
        values = [value_at(rule.forcing, n, k) for rule in edges]
        for rule, value in zip(edges, values, strict=True):
            if value != values[0] and fields.QQ.holding(value, values[0]) is fields.QQ:
                first, second = self.number(values[0]), self.number(value)
                message: Message = (self._entry(entry), " is given both as ", first, " and as ", second, ".")
                yield Finding("inconsistent-initial-values", "warning", message, (rule.source,))

    def _entry(self, entry: TableEntry) -> Node:
        return Ref(entry.name, (integer(entry.n), integer(entry.k)), self.definition.subscripts)


_STEPS = ((1, 0), (-1, 0), (2, 1))
