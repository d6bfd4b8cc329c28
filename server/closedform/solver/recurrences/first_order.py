"""Sequences of first order that end in zeros (Petkovšek 1991, section 2.7)."""

from __future__ import annotations

import sympy as sp

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.linear import nullspace
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences.families import ClosedForm, Part, SingleSolution
from closedform.solver.terms.hypergeometric import HypergeometricTerm
from closedform.solver.terms.products import term_formula

_FEWEST_TERMS, _MOST_TERMS = 5, 1000
_HIGHEST_DEGREE = 4


def with_finite_support(sequence: HolonomicSequence, end: int) -> ClosedForm | None:
    """Of a sequence that is zero from `end` on, if its terms have a simple ratio. All of them are fitted."""
    if not _FEWEST_TERMS <= end - sequence.start <= _MOST_TERMS:
        return None
    support = [n for n in range(sequence.start, end) if sequence[n]]
    for degree in range(1, min(_HIGHEST_DEGREE, (len(support) - 3) // 2) + 1):
        indices = range(support[0], end)
        columns = [[sequence[n + i] * n**j for n in indices] for i in (0, 1) for j in range(degree + 1)]
        rows = [list(row) for row in zip(*columns, strict=True)]
        for weights in nullspace(rows, len(columns))[:1]:
            field = QQ.holding(*weights)
            operator = ShiftOperator([field.poly(weights[: degree + 1]), field.poly(weights[degree + 1 :])])
            return terminating(HolonomicSequence(operator, support[0], sequence.__getitem__, support[0]))
    return None


def terminating(sequence: HolonomicSequence) -> ClosedForm | None:
    """A hypergeometric sequence that ends in zeros, with a binomial for each zero of its ratio."""
    first = sequence.regular_from
    if sequence.order != 1 or not sequence[first]:
        return None
    ratio = sequence.operator.ratio
    tops = []
    while zeros := [root for root in ratio.num.integer_roots() if root >= first]:
        tops.append(zeros[0] - first)
        ratio /= RationalFunction(zeros[0] - QQ.x, QQ.x + 1 - first)
    if not tops:
        return None
    rest = HypergeometricTerm.with_ratio(ratio, first) * sequence[first]

    def formula(n: sp.Symbol) -> sp.Expr:
        return sp.Mul(term_formula(rest, n), *(sp.binomial(top, n - first) for top in tops))

    return ClosedForm((Part(SingleSolution(formula, sequence.__getitem__, first), (QQ.one,)),), first)
