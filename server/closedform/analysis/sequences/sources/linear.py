"""A linear recurrence with rational coefficients, any right side, and conditions at any indices."""

from __future__ import annotations

from functools import cached_property

import sympy as sp

from closedform.analysis.facts import Finding
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.given_values import inconsistent_value
from closedform.analysis.sequences.sources.layout import Given, Layout, difference, layout_of
from closedform.reader.model import Definition
from closedform.reader.tree import Relation, Sym, integer
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences.conditions import (
    Condition,
    Inconsistent,
    Singular,
    determined,
    recurrence_in_range,
)
from closedform.solver.recurrences.equation import LinearRecurrence, LinearRule, linear_rule
from closedform.solver.recurrences.problem import InitialValueProblem


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if (layout := layout_of(definition)) is None:
        return None
    name, n = definition.name, sp.Symbol(definition.variables[0])
    unknown = sp.Function(name)
    try:
        rule = linear_rule(scope.expr(difference(layout.rule), keep=name), unknown, n, scope.resolve)
        if rule is None or rule.operator.order == 0:
            return None
        values = [scope.expr(difference(given.equation), keep=name) for given in layout.values]
        conditions = [Condition.read(value, unknown) for value in values]
    except Unsupported:
        return None
    if None in conditions:
        return None
    given = {c: place for c, place in zip(conditions, layout.values, strict=True) if c}
    return LinearModel(definition, scope, layout, rule, given)


class LinearModel(Model):
    def __init__(
        self,
        definition: Definition,
        scope: Scope,
        layout: Layout,
        rule: LinearRule,
        conditions: dict[Condition, Given],
    ) -> None:
        super().__init__(definition, scope)
        self.layout, self.rule, self.conditions = layout, rule, conditions

    @cached_property
    def _recurrence(self) -> LinearRecurrence:
        given = (index for condition in self.conditions for index in condition.weights)
        return recurrence_in_range(self.rule, self.layout.start, given)

    @cached_property
    def _outcome(self) -> InitialValueProblem | Finding | None:
        try:
            return determined(self._recurrence, list(self.conditions))
        except Inconsistent as fault:
            return self._inconsistent(fault)
        except Singular as fault:
            return self._singular(fault)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        # A bound that is a parameter may keep the index away from the fault.
        return (self._outcome,) if isinstance(self._outcome, Finding) and not self.layout.is_bounded else ()

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        return self._outcome if isinstance(self._outcome, InitialValueProblem) else None

    @cached_property
    def open_recurrence(self) -> LinearRecurrence | None:
        return self._recurrence if self._outcome is None else None

    def _inconsistent(self, fault: Inconsistent) -> Finding:
        condition = fault.condition
        stated = condition.value if dict(condition.weights) == {condition.index: 1} else None
        return inconsistent_value(self, self.conditions[condition], condition.index, stated, fault.forced)

    def _singular(self, fault: Singular) -> Finding:
        place = Relation((Sym(self.index.name), integer(fault.n - self.rule.offset)), ("=",))
        cause = "divides by zero" if not self.rule.denominator(fault.n) else "loses its leading term"
        message = ("At ", place, f" the recurrence {cause}, so it does not determine ")
        return Finding(
            "singular-recurrence", "warning", (*message, self.reference(fault.index), "."), self.layout.path
        )
