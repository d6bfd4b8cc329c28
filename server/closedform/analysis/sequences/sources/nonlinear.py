"""A rule that is not linear in the terms before, or that takes them at a fraction of the index."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import sympy as sp

from closedform.analysis.facts import Finding
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.layout import GivenValue, Layout, inconsistent_value, layout_of
from closedform.core.task import Definition, Equation
from closedform.core.tree import Node, Order, Ref, Sym
from closedform.core.walks import (
    nodes_of,
    without_orders,
)
from closedform.solver.algebra.border import element
from closedform.solver.errors import Unsupported
from closedform.solver.nonlinear.closed_form import closed_form
from closedform.solver.nonlinear.divide import Division
from closedform.solver.nonlinear.iteration import NonlinearRecurrence, Pole

_TERMS_TRIED = 30


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if not definition.name or (layout := layout_of(definition)) is None:
        return None
    unknown = sp.Function(definition.name)(sp.Symbol(definition.variables[0]))
    with suppress(Unsupported):
        lhs, rhs = _sides(layout.rule, unknown, scope)
        values = _values(layout.values, unknown, scope)
        with suppress(Unsupported):
            return DivisionModel(
                definition, scope, layout, Division.read(lhs, rhs, unknown, values, layout.start)
            )
        iteration = NonlinearRecurrence.read(lhs, rhs, unknown, values, layout.start)
        is_linear = not any(iteration.step.diff(x).has(*iteration.before) for x in iteration.before)
        if not is_linear and not orders(definition):
            return IterationModel(definition, scope, layout, iteration)
    return None


def orders(node: Node) -> set[str]:
    return {part.symbol for part in nodes_of(Order, node)}


def _sides(equation: Equation, unknown: sp.Expr, scope: Scope) -> list[sp.Expr]:
    return [scope.expr(without_orders(side), keep=unknown.name) for side in (equation.lhs, equation.rhs)]


def _values(givens: Sequence[GivenValue], unknown: sp.Expr, scope: Scope) -> dict[int, sp.Expr]:
    values = {}
    for given in givens:
        lhs, rhs = _sides(given.equation, unknown, scope)
        if lhs.func != unknown.func or not lhs.args[0].is_Integer or rhs.has(unknown.func):
            raise Unsupported("a condition is not the value of one term")
        values[int(lhs.args[0])] = rhs
    return values


@dataclass(eq=False)
class IterationModel(Model):
    layout: Layout
    iteration: NonlinearRecurrence

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        iteration = self.iteration
        if self.layout.is_bounded or not iteration.step.is_rational_function(*iteration.before):
            return ()
        if fault := iteration.contradiction():
            index, forced = fault
            given = next(
                g for g in self.layout.values if self.scope.expr(g.equation.lhs, self.name).args[0] == index
            )
            stated = element(iteration.values[index - iteration.start])
            return (inconsistent_value(self, given, index, stated, element(forced)),)
        try:
            list(islice(iteration.terms(), _TERMS_TRIED))
            if iteration.order == 1:  # a Möbius map may reach its pole late
                closed_form(iteration)
        except Pole as pole:
            cause = "divides by zero" if iteration.is_solved else "loses its leading term"
            message = (f"The recurrence {cause}, so it does not determine ", self.reference(pole.index), ".")
            return (Finding("singular-recurrence", "warning", message, self.layout.path),)
        except Unsupported:
            pass
        return ()


@dataclass(eq=False)
class DivisionModel(Model):
    layout: Layout
    division: Division

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """With Θ, or with neither a range nor first values, the rule is meant for large n only."""
        division, stated = self.division, self.layout.start
        if orders(self.definition) or (stated is None and not division.values):
            return ()
        is_plain = isinstance(head := self.layout.rule.lhs, Ref) and head.args == (Sym(self.index.name),)
        start = stated if is_plain and stated is not None and not division.values else division.least
        if (index := division.circular(start)) is None:
            return ()
        message = (
            self.reference(index),
            " is given through itself or a later term, so the rule does not compute it.",
        )
        return (Finding("ill-founded", "warning", message, self.layout.path),)
