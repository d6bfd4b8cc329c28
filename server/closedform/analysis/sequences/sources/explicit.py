"""A formula for the n-th term, which may use other sequences. Given values take the place of its first."""

from __future__ import annotations

from functools import cached_property

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.layout import Layout, layout_of
from closedform.core.affine import shift, whole
from closedform.core.task import Definition
from closedform.core.tree import Iterated, Listing, Node, Ref, holds, integer, substitute
from closedform.core.walks import (
    refers_to,
)
from closedform.evaluator.parameters import counting_parameters
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import Element
from closedform.solver.domain.branches import is_continuous
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import sequence_of, value_at
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.recurrences.equation import first_defined
from closedform.solver.recurrences.problem import InitialValueProblem


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if (layout := layout_of(definition)) is None or isinstance(layout.rule.rhs, Listing):
        return None
    name, index = definition.name, definition.variables[0]
    equations = (layout.rule, *(given.equation for given in layout.values))
    if refers_to(name, *(e.rhs for e in equations)):
        return None
    arguments = [e.lhs.args[0] for e in equations if isinstance(e.lhs, Ref) and e.lhs.name == name]
    if len(arguments) < len(equations) or (offset := shift(arguments[0], index)) is None:
        return None
    indices = [k for argument in arguments[1:] if (k := whole(argument)) is not None]
    if len(indices) < len(layout.values):
        return None
    values = dict(zip(indices, (equation.rhs for equation in equations[1:]), strict=True))
    return ExplicitModel(definition, scope, layout, offset, values)


class ExplicitModel(Model):
    def __init__(
        self, definition: Definition, scope: Scope, layout: Layout, offset: int, values: dict[int, Node]
    ) -> None:
        super().__init__(definition, scope)
        self._layout, self._offset, self._values = layout, offset, values
        self.is_closed_form = not holds(layout.rule.rhs, Ref, Iterated)

    @cached_property
    def formula(self) -> sp.Expr:
        """The term at `index`, from `formula_start` on."""
        return self.scope.expr(self._layout.rule.rhs).xreplace({self.index: self.index - self._offset})

    @cached_property
    def generic_in(self) -> tuple[str, ...]:
        whole = [sp.Symbol(name) for name in sorted(counting_parameters((self.definition,)))]
        if not whole:
            return ()
        least = dict.fromkeys(whole, sp.S.Zero) | {self.index: sp.Integer(self.formula_start)}
        return tuple(m.name for m in whole if not is_continuous(self.formula, m, least))

    @cached_property
    def formula_start(self) -> int:
        if self._layout.start is not None:
            first = self._layout.start + self._offset
        else:
            least = min(self._values, default=self._offset if self._offset > 0 else 0)
            first = first_defined(self.formula, self.index, least, self.scope.resolve)
        while first in self._values:
            first += 1
        return first

    @cached_property
    def start(self) -> int:
        first = self.formula_start
        while first - 1 in self._values:
            first -= 1
        return first

    def term(self, index: int) -> Element:
        if index in self._values:
            return element(self.scope.expr(self._values[index]))
        if index < self.formula_start:
            raise Unsupported(f"the sequence has no term at index {index}")
        # Put in as a tree, so that the sizes of powers are checked before they are computed.
        instance = substitute(self._layout.rule.rhs, {self.index.name: integer(index - self._offset)})
        expr = self.scope.expr(instance)
        return super().term(index) if expr.has(AppliedUndef) else value_at(expr, self.index, index)

    @cached_property
    def problem(self) -> InitialValueProblem:
        if isinstance(self._attempt, Unsupported):
            raise self._attempt.with_traceback(None)
        return self._attempt

    @cached_property
    def _attempt(self) -> InitialValueProblem | Unsupported:
        """A failure is kept too: every stage asks."""
        try:
            return InitialValueProblem.of(self._holonomic())
        except Unsupported as reason:
            return reason

    def _holonomic(self) -> HolonomicSequence:
        if any(index >= self.formula_start for index in self._values):
            raise Unsupported("a value is given inside the range of the formula")
        tail = sequence_of(self.formula, self.index, self.formula_start, self.scope.resolve)
        return tail.starting_at(self.start, self.term)
