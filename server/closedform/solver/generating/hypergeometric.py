"""A series whose recurrence has two terms, as a polynomial plus generalised hypergeometric functions."""

from __future__ import annotations

import sympy as sp

from closedform.solver.algebra.fields import QQ, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import radical_roots
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence, past_roots

_LONGEST_HEAD = 12
_MOST_PARAMETERS = 12


def hypergeometric(sequence: HolonomicSequence, x: sp.Symbol) -> sp.Expr | None:
    """None also if the series diverges."""
    if any(sequence.operator.coeffs[1:-1]):
        sequence = minimized(sequence, 40)
    low, *between, high = sequence.operator.coeffs
    step, first = sequence.order, past_roots(low, sequence.regular_from)
    if any(between) or low.degree > high.degree or high.degree > _MOST_PARAMETERS or first > _LONGEST_HEAD:
        return None
    total = [to_sympy(sequence[n]) * x**n for n in range(sequence.start, first)]
    for n in range(first, first + step):
        if sequence[n]:
            ratio = RationalFunction(-low, high).compose(QQ.poly([n, step])) * (QQ.x + 1)
            upper, lower = _parameters(ratio.num), _parameters(ratio.den)
            if upper is None or lower is None:
                return None
            argument = to_sympy(ratio.num.leading) * x**step
            total.append(to_sympy(sequence[n]) * x**n * sp.hyper(upper, lower, argument))
    return sp.Add(*total)


def _parameters(poly: Poly) -> list[sp.Expr] | None:
    found = []
    for factor, multiplicity in poly.factor():
        if (roots := radical_roots(factor)) is None:
            return None
        found += [-root for root in roots] * multiplicity
    return found
