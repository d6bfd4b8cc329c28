"""Identities in an integer, by closure properties (Zeilberger, A holonomic systems approach, 1990).

Both sides satisfy one recurrence. They are equal if they agree up to the index past which it gives
every next term.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import Resolver, outermost, sequence_of
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.telescoping.boundary import SumRecurrence
from closedform.solver.telescoping.definite import certified_recurrence


class SidesDiffer(Unsupported):
    """At this index the sides are different expressions. Constants may still be related in unknown ways."""

    def __init__(self, index: int) -> None:
        super().__init__(f"the sides differ at index {index}")
        self.index = index


@dataclass(frozen=True)
class CommonRecurrence:
    """`operator` kills both sides, and is regular, from `holds_from` on. They begin with `values`."""

    operator: ShiftOperator
    holds_from: int
    values: tuple[Element, ...]


def common_recurrence(left: HolonomicSequence, right: HolonomicSequence) -> CommonRecurrence:
    difference = left - right
    for index, value in enumerate(difference.initial_values, difference.start):
        if value:
            raise SidesDiffer(index)
    values = left.terms(len(difference.initial_values), difference.start)
    return CommonRecurrence(difference.operator, difference.regular_from, tuple(values))


def certificates(expr: sp.Expr, n: sp.Symbol, start: int, resolve: Resolver) -> dict[sp.Sum, SumRecurrence]:
    """For the outermost sums whose summand holds n, where creative telescoping takes them as written."""
    found = {}
    for total in outer_sums(expr):
        if outermost(total)[0].has_free(n):
            with suppress(Unsupported):
                found[total] = certified_recurrence(total, n, start, resolve)
    return found


def outer_sums(expr: sp.Expr) -> Iterator[sp.Sum]:
    if isinstance(expr, sp.Sum):
        yield expr
    elif not isinstance(expr, sp.Product):
        for arg in expr.args:
            yield from outer_sums(arg)


def prove_sequences(
    left: sp.Expr, right: sp.Expr, n: sp.Symbol, start: int, resolve: Resolver
) -> tuple[CommonRecurrence, dict[sp.Sum, SumRecurrence]]:
    """The proof that the sides agree for all n ≥ start and generic parameters, with its certificates."""
    certified = certificates(sp.Tuple(left, right), n, start, resolve)

    def with_certificates(expr: sp.Expr, index: sp.Symbol, first: int) -> HolonomicSequence | None:
        # Not shortened, so that the common recurrence follows from the certificates as they are shown.
        if expr in certified and (index, first) == (n, start):
            return certified[expr].sequence(start)
        return resolve(expr, index, first)

    sides = [sequence_of(side, n, start, with_certificates) for side in (left, right)]
    return common_recurrence(*sides), certified
