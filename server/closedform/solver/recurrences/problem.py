"""A linear recurrence together with the values that single out one of its solutions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from closedform.core.limits import TERMS
from closedform.solver.algebra.fields import Element
from closedform.solver.algebra.linear import dot
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.recurrences.c_finite import CFinite, as_c_finite
from closedform.solver.recurrences.equation import LinearRecurrence


class InitialValueProblem:
    """The sequence that begins at `start` with `values`, and goes on by the recurrence.

    The values reach past every singular index.
    """

    def __init__(self, recurrence: LinearRecurrence, start: int, values: Sequence[Element]) -> None:
        self.recurrence = recurrence
        self.start = start
        self._values = list(values)

    @staticmethod
    def of(sequence: HolonomicSequence) -> InitialValueProblem:
        recurrence = LinearRecurrence(sequence.operator, sequence.holds_from)
        problem = InitialValueProblem(recurrence, sequence.start, sequence.initial_values)
        problem.sequence = sequence
        return problem

    def term(self, index: int) -> Element:
        if index < self.start:
            raise Unsupported(f"the sequence has no term at index {index}")
        TERMS.check(index - self.start)
        *lower, leading = self.recurrence.operator.coeffs
        while len(self._values) <= index - self.start:
            first = len(self._values) - len(lower)
            n = self.start + first
            known = dot((c(n) for c in lower), self._values[first:])
            self._values.append((self.recurrence.right_side(n) - known) / leading(n))
        return self._values[index - self.start]

    def on_class(self, residue: int) -> InitialValueProblem:
        """The terms at stride·n + residue."""
        m, recurrence = self.recurrence.stride, self.recurrence.on_class(residue)
        start = -((residue - self.start) // m)
        indices = range(start, max(start, recurrence.regular_from) + recurrence.order)
        return InitialValueProblem(recurrence, start, [self.term(m * k + residue) for k in indices])

    @cached_property
    def sequence(self) -> HolonomicSequence | None:
        """The same sequence with a homogeneous recurrence, if the right side is holonomic."""
        operator, holds_from = self.recurrence.operator, self.recurrence.start
        if forcing := self.recurrence.forcing:
            if forcing.sequence is None:
                return None
            operator = forcing.sequence.operator * operator
            holds_from = max(holds_from, forcing.sequence.holds_from)
        return HolonomicSequence(operator, self.start, self.term, holds_from)

    @cached_property
    def c_finite(self) -> CFinite | None:
        return None if self.sequence is None else as_c_finite(self.sequence)
