"""The rules and values of one or more sequences that are defined together, as the solver takes them."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Generic, TypeVar

import sympy as sp

from closedform.analysis.bridge.to_sympy import to_sympy
from closedform.analysis.facts import Finding
from closedform.analysis.sequences.indices import IndexSet, index_set
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.layout import GivenValue, difference, inconsistent_value, instances
from closedform.core.task import Definition, Kind
from closedform.core.tree import Call, Node, Sum, refs, walk
from closedform.core.walks import (
    nodes_of,
)
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.errors import Unsupported
from closedform.solver.generating.convolutions import ConvolutionProblem
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.recurrences.conditions import Inconsistent
from closedform.solver.recurrences.equation import Condition
from closedform.solver.recurrences.problem import InitialValueProblem
from closedform.solver.recurrences.systems import LinearSystem, Rule, term_condition

Solver = TypeVar("Solver", LinearSystem, Unrolling)


def _members(definition: Definition, scope: Scope) -> list[str]:
    """The sequences with one index that share this one's rules."""
    if definition.kind is not Kind.SEQUENCE or len(definition.variables) != 1:
        return []
    return [name for name, each in scope.definitions.items() if set(each.rules) == set(definition.rules)]


def _sums_over(definition: Definition, names: list[str]) -> bool:
    return any(ref.name in names for ref in refs(*nodes_of(Sum, *definition.rules)))


class CoupledModel(Model, Generic[Solver]):
    """Making one raises `Unsupported` if a range or a value is not understood."""

    solver: type[Solver]
    """`Unrolling` takes the rules that sum over the members' terms, and `LinearSystem` the others."""

    @classmethod
    def recognise(cls, definition: Definition, scope: Scope) -> Model | None:
        if (names := _members(definition, scope)) and _sums_over(definition, names) == (
            cls.solver is Unrolling
        ):
            with suppress(Unsupported):
                return cls(definition, scope, names)
        return None

    def __init__(self, definition: Definition, scope: Scope, names: list[str]) -> None:
        super().__init__(definition, scope)
        self._names, self.unknowns = names, [sp.Function(name) for name in names]
        self.rules, values = self._sorted_equations()
        self.given: dict[Condition, GivenValue] = {
            term_condition(self._expr(difference(given.equation)), self.unknowns): given for given in values
        }
        self._system: Solver = self.solver(self.rules, self.unknowns, list(self.given), scope.resolve)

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
            if indices is not None and (indices.tail is not None or indices == IndexSet()):
                condition = to_sympy(Call("And", tuple(periodic))) if periodic else sp.true
                sides = self._expr(rule.lhs), self._expr(rule.rhs)
                rules.append(Rule(*sides, self.index, indices.tail, condition))
            elif indices is not None and not periodic:
                values += instances(rule, place, index, indices)
            else:
                raise Unsupported("the range of a rule is not understood")
        return rules, values

    @cached_property
    def fault(self) -> Inconsistent | None:
        try:
            self._system.check()
        except Inconsistent as fault:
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


class SystemModel(CoupledModel[LinearSystem]):
    """Several sequences defined together, or one whose rule changes with the residue of the index."""

    solver = LinearSystem

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        return None if self.fault else InitialValueProblem.of(self._system.sequence(self.name))

    def with_free_values(self) -> LinearSystem | None:
        """The system with a letter such as `x_0` for each first value that is missing, if any is."""
        conditions, system = list(self.given), self._system
        while (term := system.first_free_term()) is not None:
            conditions.append(Condition({term: QQ.one}, element(sp.Symbol(f"{term[0]}_{term[1]}"))))
            system = LinearSystem(self.rules, self.unknowns, conditions, self.scope.resolve)
        return None if system is self._system else system


class ConvolutionModel(CoupledModel[Unrolling]):
    """A rule that sums over earlier terms: a full history, a Cauchy product or a binomial convolution."""

    solver = Unrolling

    @cached_property
    def solution(self) -> ConvolutionProblem | None:
        return None if self.fault else ConvolutionProblem(self._system, self.name)

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        sequence = self.solution.sequence if self.solution else None
        return None if sequence is None else InitialValueProblem.of(sequence)

    @cached_property
    def start(self) -> int | None:
        return None if self.fault else self._system.start(self.name)

    def term(self, index: int) -> Element:
        return self.problem.term(index) if self.problem else self._system.term(self.name, index)
