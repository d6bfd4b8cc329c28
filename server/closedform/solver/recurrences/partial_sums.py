"""The indefinite sums inside a d'Alembertian solution, each as a formula and as exact values."""

from __future__ import annotations

from functools import cached_property

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import Element
from closedform.solver.holonomic.products import term_formula
from closedform.solver.holonomic.terms import HypergeometricTerm
from closedform.solver.recurrences.families import Formula
from closedform.solver.recurrences.formulas import collected

_END = sp.Dummy("n")


class PartialSums:
    """An S with S(n + 1) - S(n) = weight(n) z(n) from `start` on. Its formula has no constant term."""

    def __init__(self, weight: HypergeometricTerm, z: Formula, start: int) -> None:
        self._weight, self._z, self._start = weight, z, start

    @cached_property
    def _constant_and_rest(self) -> tuple[sp.Expr, sp.Expr]:
        k = sp.Dummy("k")
        summand = collected(term_formula(self._weight, k) * self._z.formula(k), k, self._start)
        constant, rest = _summed(summand, k, self._start).as_independent(_END, as_Add=True)
        return constant, rest

    @cached_property
    def _values(self) -> list[Element]:
        return [-element(self._constant_and_rest[0])]

    def formula(self, n: sp.Symbol) -> sp.Expr:
        return self._constant_and_rest[1].xreplace({_END: n})

    def __call__(self, n: int) -> Element:
        while len(self._values) <= n - self._start:
            k = self._start + len(self._values) - 1
            self._values.append(self._values[-1] + self._weight(k) * self._z.value(k))
        return self._values[n - self._start]


def _summed(summand: sp.Expr, k: sp.Symbol, first: int) -> sp.Expr:
    """The sum over first ≤ k < _END."""
    return _written(summand, k, first)


def _written(summand: sp.Expr, k: sp.Symbol, first: int) -> sp.Expr:
    """That sum as it stands, but for a shift of the index that shortens it."""
    later = collected(summand.xreplace({k: k - 1}), k, first + 1)
    if sp.count_ops(summand) < sp.count_ops(later):
        later, last = summand, _END - 1
    else:
        first, last = first + 1, _END
    scale, later = later.as_independent(k, as_Add=False)
    return scale * sp.Sum(later, (k, first, last))
