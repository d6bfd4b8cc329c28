"""Sequences of first order that end in zeros (Petkovšek 1991, section 2.7)."""

from __future__ import annotations

import sympy as sp

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.ore import ShiftOperator
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.holonomic.products import term_formula
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.holonomic.terms import HypergeometricTerm
from closedform.solver.recurrences.families import ClosedForm, Formula, Part


def _ratio(operator: ShiftOperator) -> RationalFunction:
    low, high = operator.coeffs
    return RationalFunction(-low, high)


def terminating(sequence: HolonomicSequence) -> ClosedForm | None:
    """A hypergeometric sequence that ends in zeros, with a binomial for each zero of its ratio."""
    first = sequence.regular_from
    if sequence.order != 1 or not sequence[first]:
        return None
    ratio = _ratio(sequence.operator)
    tops = []
    while zeros := [root for root in ratio.num.integer_roots() if root >= first]:
        tops.append(zeros[0] - first)
        ratio /= RationalFunction(zeros[0] - QQ.x, QQ.x + 1 - first)
    if not tops:
        return None
    rest = HypergeometricTerm.with_ratio(ratio, first) * sequence[first]

    def formula(n: sp.Symbol) -> sp.Expr:
        return sp.Mul(term_formula(rest, n), *(sp.binomial(top, n - first) for top in tops))

    return ClosedForm((Part(Formula(formula, sequence.__getitem__, first), (QQ.one,)),), first)
