"""Several sequences that are defined together, or one whose rule changes with the residue of the index."""

from __future__ import annotations

from functools import cached_property

import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.analysis.facts import Finding
from closedform.analysis.sequences.indices import IndexSet, index_set
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.given_values import inconsistent_value
from closedform.analysis.sequences.sources.layout import Given, difference, instances
from closedform.reader.model import Definition, Kind
from closedform.reader.tree import Call, Node, Ref, Sum, walk
from closedform.solver.errors import Unsupported
from closedform.solver.generating.elimination import Contradiction, TermCondition
from closedform.solver.generating.systems import LinearSystem, Rule, term_condition
from closedform.solver.recurrences.problem import InitialValueProblem


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if definition.kind is not Kind.SEQUENCE or len(definition.variables) != 1:
        return None
    names = [name for name, each in scope.definitions.items() if set(each.rules) == set(definition.rules)]
    sums = (node for rule in definition.rules for node in walk(rule) if isinstance(node, Sum))
    if any(isinstance(node, Ref) and node.name in names for total in sums for node in walk(total)):
        return None
    try:
        return SystemModel(definition, scope, names)
    except Unsupported:
        return None


class SystemModel(Model):
    def __init__(self, definition: Definition, scope: Scope, names: list[str]) -> None:
        super().__init__(definition, scope)
        self._names, unknowns = names, [sp.Function(name) for name in names]
        rules, values = self._sorted_equations()
        self._given: dict[TermCondition, Given] = {
            term_condition(self._expr(difference(given.equation)), unknowns): given for given in values
        }
        self._system = LinearSystem(rules, unknowns, list(self._given), scope.resolve)

    def _expr(self, node: Node) -> sp.Expr:
        return self.scope.expr(node, keep=self._names)

    def _sorted_equations(self) -> tuple[list[Rule], list[Given]]:
        definition, rules, index = self.definition, [], self.index.name
        values = [
            Given(value, (place,)) for place, value in enumerate(definition.values, len(definition.rules))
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
    def _fault(self) -> Contradiction | None:
        try:
            self._system.check()
        except Contradiction as fault:
            return fault
        except Unsupported:  # the reading that needs the terms will say why
            return None
        return None

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Each member of the system has all its values, so the one at fault speaks."""
        if self._fault is None or self._fault.condition.term[0] != self.name:
            return ()
        return (inconsistent_value(self, self._fault, self._given[self._fault.condition]),)

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        return None if self._fault else InitialValueProblem.of(self._system.sequence(self.name))


def _is_periodic(condition: Node) -> bool:
    return any(
        (isinstance(node, Call) and node.name == "Mod") or "|" in getattr(node, "operators", ())
        for node in walk(condition)
    )
