"""The expansion of a formula at a point, to a stated order.

The working length starts at the order and is raised by what cancellation has cost.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

import sympy as sp

from closedform.core.limits import TERMS
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import readable
from closedform.solver.expansions.elementary import Elementary
from closedform.solver.expansions.expander import FormulaExpander
from closedform.solver.expansions.expansion import Expansion, PrecisionLost

_MOST_CANCELLED = 300


def local_base(x: sp.Expr, point: sp.Expr) -> tuple[sp.Expr, int]:
    """The local variable is base^sign."""
    return (sp.sign(point) * x, -1) if point.is_infinite else (x - point, 1)


def from_local(t: sp.Expr, point: sp.Expr) -> sp.Expr:
    """The variable, in terms of the local one."""
    return sp.sign(point) / t if point.is_infinite else point + t


@dataclass(frozen=True)
class LocalSeries:
    """Σ c t^p log(t)^k + O(t^order), where t is x - point, or 1/|x| at infinity."""

    point: sp.Expr
    terms: Mapping[tuple[Fraction, int], Element]  # c by (p, k); none is zero
    order: Fraction
    may_have_logs: bool  # also past the order

    @classmethod
    def of(cls, expansion: Expansion, point: sp.Expr, order: Fraction | int) -> LocalSeries:
        """Terms t^order log(t)^k are kept, since the error term does not cover them."""
        parts = expansion.require_powers().parts
        terms = {
            (power, scale.logs): c
            for scale, series in parts.items()
            for power, c in series.split(order)[0]
            if power < order or scale.logs
        }
        return cls(point, terms, Fraction(order), any(scale.logs for scale in parts))

    @property
    def is_laurent(self) -> bool:
        return all(power.denominator == 1 and not logs for power, logs in self.terms)

    @property
    def first_index(self) -> int:
        """Where the list of coefficients starts: at 0, or at the order of the pole."""
        return min([0, *(int(power) for power, _ in self.terms)])

    def coefficient(self, power: Fraction | int) -> Element:
        return self.terms.get((Fraction(power), 0), QQ.zero)

    def to_sympy(self, x: sp.Symbol) -> sp.Expr:
        """Without the error term."""
        base, sign = local_base(x, self.point)
        summands = []
        for (power, logs), c in sorted(self.terms.items(), key=lambda item: item[0]):
            factors = [
                readable(c * sign**logs),
                base ** sp.Rational(sign * power.numerator, power.denominator),
                sp.log(base) ** logs if logs else sp.S.One,
            ]
            # SymPy would multiply out c·(x - point).
            # Where there is nothing to work out, that also spares it a gcd of large numbers.
            kept = (
                power != 0 and not logs and factors[0].is_Rational and (factors[0] != 1 or factors[1].is_Add)
            )
            summands.append(sp.Mul(*factors[:2], evaluate=False) if kept else sp.Mul(*factors))
        return sp.Add(*summands)


def expansion_at(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, order: Fraction | int) -> Expansion:
    """Every part of it is known to t^order at least, and past it if there are logarithms."""
    TERMS.check(ceil(order))
    first = length = max(ceil(order), 1) + 1
    while True:
        try:
            found = _with_length(expr, x, point, length)
        except PrecisionLost:
            if length > first + _MOST_CANCELLED:
                raise Unsupported("a part of the formula vanishes as far as it was expanded") from None
            length *= 2
            continue
        if found.precision > order or (found.precision == order and found.is_plain):
            return found
        length += ceil(order - found.precision) + 1
        TERMS.check(length)


def _with_length(expr: sp.Expr, x: sp.Symbol, point: sp.Expr, length: int) -> Expansion:
    arithmetic = Elementary(length)
    if point.is_infinite:
        value = arithmetic.constant(sp.sign(point)).shifted(-1)
    else:
        value = arithmetic.number(1).shifted(1)
        if point:
            value += Elementary(length + 1).constant(point)
    return FormulaExpander(arithmetic, x, value).expand(expr)
