"""Hypergeometric terms as holonomic sequences of order one, and back: n! solves a(n + 1) = (n + 1) a(n)."""

from __future__ import annotations

from closedform.solver.holonomic.sequence import HolonomicSequence, past_roots
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.terms.hypergeometric import HypergeometricTerm
from closedform.solver.terms.hypergeometric import eventual_term as eventual_term


def term_sequence(term: HypergeometricTerm) -> HolonomicSequence:
    """The sequence of a term that is not zero."""
    holds_from = past_roots(term.coefficient.num, term.start)
    return HolonomicSequence(ShiftOperator.first_order(term.ratio), term.start, term, holds_from)
