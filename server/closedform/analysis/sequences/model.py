"""A model is what is known of a sequence, in the solver's terms, such as a recurrence with its values."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import sympy as sp
from flint import fmpq

from closedform.analysis.bridge.from_sympy import from_sympy
from closedform.analysis.bridge.reasons import provisos
from closedform.analysis.facts import Fact, FactKind, Finding, Message, Status
from closedform.core.task import Definition
from closedform.core.tree import Node, Ref, free_names, fresh_name, integer, rational
from closedform.solver.algebra.fields import Element, to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.problem import InitialValueProblem

if TYPE_CHECKING:
    from closedform.analysis.sequences.scope import Scope


@dataclass(eq=False)
class Model:
    """The base knows nothing. A source's subclass overrides what it knows, and computes it on demand.

    Making a model must be cheap: it happens for every definition whenever a document is proofread.
    """

    definition: Definition
    scope: Scope

    status = Status.PROVED
    """How firmly the model, and so whatever is derived from it, is known."""

    is_closed_form = False
    """Whether the definition is already as explicit as a closed form would be."""

    @property
    def evidence(self) -> Message:
        """What speaks for a model that is guessed."""
        return ()

    @cached_property
    def generic_in(self) -> tuple[str, ...]:
        """The whole-number parameters in which the terms may jump, as C(m - k, m) does in m."""
        return ()

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """The faults for which the definition defines nothing."""
        return ()

    @cached_property
    def problem(self) -> InitialValueProblem | None:
        """A linear recurrence with its values. `InitialValueProblem.of` makes one of a holonomic sequence."""
        return None

    @cached_property
    def open_recurrence(self) -> LinearRecurrence | None:
        """A linear recurrence whose values do not single out one solution."""
        return None

    @property
    def sequence(self) -> HolonomicSequence | None:
        return self.problem.sequence if self.problem else None

    @cached_property
    def start(self) -> int | None:
        return self.problem.start if self.problem else None

    def term(self, index: int) -> Element:
        if self.problem is None:
            raise Unsupported(f"the terms of {self.definition.name} are not known exactly")
        return self.problem.term(index)

    # The author's notation.

    @cached_property
    def index(self) -> sp.Symbol:
        return sp.Symbol(self.definition.variables[0])

    @cached_property
    def name(self) -> str:
        return self.definition.name or self.free_letter("abcu")

    @cached_property
    def series_variable(self) -> sp.Symbol:
        return sp.Symbol(self.free_letter(("x", "z", "t", "w")))

    def free_letter(self, wanted: str | tuple[str, ...]) -> str:
        definitions = self.scope.definitions
        taken = {*definitions, *(name for each in definitions.values() for name in free_names(each))}
        return next((name for name in wanted if name not in taken), None) or fresh_name(taken, wanted[0][0])

    def tree(self, expr: sp.Expr, variable: sp.Symbol | None = None, *, ascending: bool = False) -> Node:
        """A formula in the index, or in another variable, with sequences written as the author does."""
        subscripts = {each.name: each.subscripts for each in self.scope.definitions.values() if each.name}
        subscripts.setdefault(self.name, 1)
        letter = (variable or self.index).name
        return from_sympy(expr, subscripts=subscripts, variable=letter, ascending=ascending)

    def provisos(self, expr: sp.Expr) -> Message:
        """The values of the parameters at which the formula divides by zero."""
        return provisos(expr, (self.index, self.series_variable), self.tree)

    def number(self, value: Element) -> Node:
        return rational(int(value.p), int(value.q)) if isinstance(value, fmpq) else self.tree(to_sympy(value))

    def fact(self, kind: FactKind, expr: Node | None = None, **fields: Any) -> Fact:
        """A fact in the definition's own indices, known as firmly as the model is."""
        return Fact(kind, self.status, self.definition.variables, expr, **fields)

    def reference(self, index: int) -> Node:
        return Ref(self.name, (integer(index),), self.definition.subscripts)
