"""The general term of a Laurent series, where it takes special functions or an inner sum.

So 1/√(1 - 6x + x²) has the coefficients Pₙ(3) (Petkovšek 1991, section 2.5.2).
"""

from __future__ import annotations

from fractions import Fraction

import sympy as sp

from closedform.solver.expansions.expansion import PLAIN
from closedform.solver.generating.closed_form import series_of
from closedform.solver.generating.products import single_sum
from closedform.solver.germs.coefficients import coefficient_sequence
from closedform.solver.germs.germ import Germ
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.series.formal import FormalSeries, K, PowerSum, at_index
from closedform.solver.special.sequences import special_form

_FIRST_TERMS = 8
_HIGHEST_ORDER = 3
_LONGEST_TERM = 60  # operations; past that the recurrence says more


def named_series(function: Germ) -> FormalSeries | None:
    first_terms = function.series(_FIRST_TERMS)
    if first_terms.may_have_logs or not first_terms.is_laurent:
        return None
    sequence = coefficient_sequence(function)
    if sequence.order > _HIGHEST_ORDER or (found := _general_term(sequence)) is None:
        return None
    term, start = found
    head = [((PLAIN, Fraction(n)), sequence[n]) for n in range(sequence.start, start)]
    return FormalSeries(head, [PowerSum(at_index(term, K + start), Fraction(1), Fraction(start))])


def _general_term(sequence: HolonomicSequence) -> tuple[sp.Expr, int] | None:
    """A sum of binomial coefficients reads better than a pFq, and an orthogonal polynomial better still."""
    found = special_form(sequence, K)
    wants_sum = (found is None or found[0].has(sp.hyper)) and sequence.start == 0
    if wants_sum and (total := single_sum(series_of(sequence), K, sp.Dummy("j"))) is not None:
        return total, 0
    return found if found and sp.count_ops(found[0]) <= _LONGEST_TERM else None
