"""The indefinite sums inside a d'Alembertian solution, each as a formula and as exact values."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.products import term_formula
from closedform.solver.holonomic.terms import HypergeometricTerm
from closedform.solver.recurrences.families import Formula
from closedform.solver.recurrences.formulas import collected, cost
from closedform.solver.sums.indefinite import Summed, simplified

_END = sp.Dummy("n")


class PartialSums:
    """An S with S(n + 1) - S(n) = weight(n) z(n), from `least` or a little later. It has no constant term."""

    def __init__(self, weight: HypergeometricTerm, z: Formula, least: int) -> None:
        self._weight, self._z, self._least = weight, z, least
        k = sp.Dummy("k")
        summed = _summed(collected(term_formula(weight, k) * z.formula(k), k, least), k, least)
        constant, self._formula = summed.expr.as_independent(_END, as_Add=True)
        self.start = summed.start
        self._values = [-element(constant)]

    def formula(self, n: sp.Symbol) -> sp.Expr:
        return self._formula.xreplace({_END: n})

    def __call__(self, n: int) -> Element:
        while len(self._values) <= n - self._least:
            k = self._least + len(self._values) - 1
            self._values.append(self._values[-1] + self._weight(k) * self._z.value(k))
        return self._values[n - self._least]


def _summed(summand: sp.Expr, k: sp.Symbol, first: int) -> Summed:
    """The sum over first ≤ k < _END. It stays as it is unless working it out gains something."""
    written = _written(summand, k, first)
    with suppress(Unsupported):
        found = simplified(sp.Sum(summand, (k, first, _END - 1)), _END, first)
        if cost(found.expr) < cost(written):
            return found
    return Summed(written, first)


def _written(summand: sp.Expr, k: sp.Symbol, first: int) -> sp.Expr:
    """That sum as it stands, but for a shift of the index that shortens it."""
    later = collected(summand.xreplace({k: k - 1}), k, first + 1)
    if sp.count_ops(summand) < sp.count_ops(later):
        later, last = summand, _END - 1
    else:
        first, last = first + 1, _END
    scale, later = later.as_independent(k, as_Add=False)
    return scale * sp.Sum(later, (k, first, last))
