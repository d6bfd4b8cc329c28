"""The rules and values of one or more sequences that are defined together, as the solver takes them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from contextlib import suppress
from functools import cached_property

import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.analysis.facts import Finding
from closedform.analysis.sequences.indices import IndexSet, index_set
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.given_values import inconsistent_value
from closedform.analysis.sequences.sources.layout import GivenValue, difference, instances
from closedform.core.task import Definition, Kind
from closedform.core.tree import Call, Node, Ref, Sum, walk
from closedform.solver.errors import Unsupported
from closedform.solver.generating.elimination import Contradiction, TermCondition
from closedform.solver.generating.systems import Rule, term_condition


def _members(definition: Definition, scope: Scope) -> list[str]:
    """The sequences with one index that share this one's rules."""
    if definition.kind is not Kind.SEQUENCE or len(definition.variables) != 1:
        return []
    return [name for name, each in scope.definitions.items() if set(each.rules) == set(definition.rules)]


def _sums_over(definition: Definition, names: list[str]) -> bool:
    sums = (node for rule in definition.rules for node in walk(rule) if isinstance(node, Sum))
    return any(isinstance(node, Ref) and node.name in names for total in sums for node in walk(total))


class CoupledModel(Model, ABC):
    """Making one raises `Unsupported` if a range or a value is not understood."""

    has_sums: bool
    """Whether the subclass is for rules that sum over the members' terms."""

    @classmethod
    def recognise(cls, definition: Definition, scope: Scope) -> Model | None:
        if (names := _members(definition, scope)) and _sums_over(definition, names) == cls.has_sums:
            with suppress(Unsupported):
                return cls(definition, scope, names)
        return None

    def __init__(self, definition: Definition, scope: Scope, names: list[str]) -> None:
        super().__init__(definition, scope)
        self._names, self.unknowns = names, [sp.Function(name) for name in names]
        self.rules, values = self._sorted_equations()
        self.given: dict[TermCondition, GivenValue] = {
            term_condition(self._expr(difference(given.equation)), self.unknowns): given for given in values
        }

    @abstractmethod
    def check(self) -> None:
        """Raises `Contradiction` for a given value that cannot hold."""

    def _expr(self, node: Node) -> sp.Expr:
        return self.scope.expr(node, keep=self._names)

    def _sorted_equations(self) -> tuple[list[Rule], list[GivenValue]]:
        definition, rules, index = self.definition, [], self.index.name
        values = [
            GivenValue(value, (place,))
            for place, value in enumerate(definition.values, len(definition.rules))
        ]
        for place, rule in enumerate(definition.rules):
            periodic = [c for c in rule.conditions if _is_periodic(c)]
            indices = index_set([c for c in rule.conditions if c not in periodic], index)
            if indices is None:
                raise Unsupported("the range of a rule is not understood")
            if indices.tail is None and indices != IndexSet() and not periodic:
                values += instances(rule, place, index, indices)
            elif indices.tail is not None or indices == IndexSet():
                condition = to_sympy(Call("And", tuple(periodic))) if periodic else sp.true
                sides = self._expr(rule.lhs), self._expr(rule.rhs)
                rules.append(Rule(*sides, self.index, indices.tail, condition))
            else:
                raise Unsupported("the range of a rule is not understood")
        return rules, values

    @cached_property
    def fault(self) -> Contradiction | None:
        try:
            self.check()
        except Contradiction as fault:
            return fault
        except Unsupported:  # The producer that needs the terms will say why.
            pass
        return None

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Each member of a system has all its values, so the one at fault speaks."""
        if self.fault is None or (condition := self.fault.condition).term[0] != self.name:
            return ()
        given = self.given.get(condition) or next(
            g for c, g in self.given.items() if c.term == condition.term
        )
        value = condition.value if dict(condition.weights) == {condition.term: 1} else None
        return (inconsistent_value(self, given, condition.term[1], value, self.fault.forced),)


def _is_periodic(condition: Node) -> bool:
    return any(
        (isinstance(node, Call) and node.name == "Mod") or "|" in getattr(node, "operators", ())
        for node in walk(condition)
    )
