"""Hypergeometric terms as holonomic sequences of order one, and back: n! solves a(n + 1) = (n + 1) a(n)."""

from __future__ import annotations

from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.terms.hypergeometric import HypergeometricTerm


def term_sequence(term: HypergeometricTerm) -> HolonomicSequence:
    """The sequence of a term that is not zero."""
    holds_from = past_roots(term.coefficient.num, term.start)
    return HolonomicSequence(ShiftOperator.first_order(term.ratio), term.start, term, holds_from)


def eventual_term(sequence: HolonomicSequence) -> HypergeometricTerm | None:
    """The nonzero term that a sequence of order 1 equals from some index on."""
    if sequence.order != 1:
        return None
    low, high = sequence.operator.coeffs
    term = HypergeometricTerm.with_ratio(RationalFunction(-low, high), sequence.regular_from)
    return term * sequence[term.start] if sequence[term.start] else None
