"""A Puiseux series as a power series in a root of the local variable, with one list of coefficients."""

from __future__ import annotations

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.germs.germ import Germ
from closedform.solver.series.general_terms import LOCAL, local_formula

_FIRST_TERMS = 12


class Uniformized(NamedTuple):
    """The n-th coefficient of the germ is that of t^(offset + step·n) in the function."""

    germ: Germ
    offset: Fraction
    step: Fraction


def uniformized(function: Germ) -> Uniformized | None:
    """Of a formula whose first terms have fractional powers, and no logarithms."""
    if not isinstance(function, FormulaGerm) or (series := function.series(_FIRST_TERMS)).may_have_logs:
        return None
    if series.is_laurent:
        return None
    offset = min(power for power, _ in series.terms)
    degree = lcm(*((power - offset).denominator for power, _ in series.terms))
    expr = (local_formula(function) / LOCAL**offset).subs(LOCAL, LOCAL**degree)
    return Uniformized(FormulaGerm(expr, LOCAL), offset, Fraction(1, degree))
