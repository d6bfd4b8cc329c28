"""A list of terms. Its recurrence is a guess, and so is all that follows from it."""

from __future__ import annotations

from functools import cached_property

from closedform.analysis.facts import Message, Status
from closedform.analysis.sequences.model import Model
from closedform.analysis.sequences.scope import Scope
from closedform.analysis.sequences.sources.layout import layout_of
from closedform.core.affine import shift
from closedform.core.task import Definition
from closedform.core.tree import Dots, Listing, Node, Ref, free_names, ungrouped, walk
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences.guessed import SequenceGuess, guess_sequence
from closedform.solver.recurrences.problem import InitialValueProblem


def recognise(definition: Definition, scope: Scope) -> Model | None:
    if (layout := layout_of(definition)) is None or layout.values:
        return None
    left, right = layout.rule.lhs, ungrouped(layout.rule.rhs)
    if not (isinstance(right, Listing) and isinstance(left, Ref) and len(left.args) == 1):
        return None
    if (offset := shift(left.args[0], definition.variables[0])) is None:
        return None
    end = next((i for i, item in enumerate(right.items) if isinstance(item, Dots)), len(right.items))
    return ListedModel(definition, scope, right.items[:end], (layout.start or 0) + offset)


class ListedModel(Model):
    status = Status.GUESSED
    start: int

    def __init__(self, definition: Definition, scope: Scope, items: tuple[Node, ...], start: int) -> None:
        super().__init__(definition, scope)
        self.items, self.start = items, start

    def term(self, index: int) -> Element:
        """Only a listed one: what other definitions take from here must not be a guess."""
        if not 0 <= index - self.start < len(self.items):
            raise Unsupported(f"the term at index {index} is not listed")
        item = self.items[index - self.start]
        if self.index.name in free_names(item) or any(isinstance(node, Ref) for node in walk(item)):
            raise Unsupported("a listed term is not a constant")
        return element(self.scope.expr(item))

    @cached_property
    def _guess(self) -> SequenceGuess | None:
        return guess_sequence([self.term(self.start + i) for i in range(len(self.items))], self.start)

    @cached_property
    def problem(self) -> InitialValueProblem:
        if self._guess is None:
            raise Unsupported("no equation fits these terms with enough of them to spare")
        return InitialValueProblem.of(self._guess.sequence)

    @property
    def evidence(self) -> Message:
        return (f"{self._guess.spare} spare terms",) if self._guess else ()
