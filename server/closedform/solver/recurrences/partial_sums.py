"""The indefinite sums inside a d'Alembertian solution, each as a formula and as exact values."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import dot
from closedform.solver.recurrences.families import NestedSums, SingleSolution
from closedform.solver.recurrences.formulas import collected, cost, shortened, tidied
from closedform.solver.terms.hypergeometric import HypergeometricTerm
from closedform.solver.terms.products import term_formula

_END = sp.Dummy("n")


class PartialSums:
    """The sum of weight(k) z(k) over start ≤ k < n. Its formula costs far more than its values."""

    def __init__(self, weight: HypergeometricTerm, z: SingleSolution, start: int) -> None:
        self._weight, self._z, self._start = weight, z, start
        self._values = [QQ.zero]

    def formula(self, n: sp.Symbol, *, bare: bool) -> sp.Expr:
        """A bare one has no constants of summation, at any depth."""
        k = sp.Dummy("k")
        inner = self._z.bare(k) if bare else self._z.formula(k)
        total = _summed(collected(term_formula(self._weight, k) * inner, k, self._start), k, self._start)
        return (total.as_independent(_END, as_Add=True)[1] if bare else total).xreplace({_END: n})

    def __call__(self, n: int) -> Element:
        while len(self._values) <= n - self._start:
            k = self._start + len(self._values) - 1
            self._values.append(self._values[-1] + self._weight(k) * self._z.value(k))
        return self._values[n - self._start]


def varied_constants(
    terms: Sequence[HypergeometricTerm], sums: Sequence[PartialSums], start: int
) -> SingleSolution:
    """The solution Σ terms[i](n) sums[i](n), such as n! Σ_{k<n} 1/k!."""
    pairs = list(zip(terms, sums, strict=True))

    def formula(n: sp.Symbol, bare: bool = False) -> sp.Expr:
        return tidied(sp.Add(*(term_formula(h, n) * s.formula(n, bare=bare) for h, s in pairs)), n, start)

    def value(n: int) -> Element:
        return dot((h(n) for h in terms), (s(n) for s in sums))

    return NestedSums(formula, value, start, partial(formula, bare=True))


def _summed(summand: sp.Expr, k: sp.Symbol, first: int) -> sp.Expr:
    """The sum over first ≤ k < _END. It stays as it is unless working it out gains something."""
    written = _written(summand, k, first)
    if (found := shortened(sp.Sum(summand, (k, first, _END - 1)), _END, first)) is None:
        return written
    return min(written, found, key=cost)


def _written(summand: sp.Expr, k: sp.Symbol, first: int) -> sp.Expr:
    """That sum as it stands, but for a shift of the index that shortens it."""
    later = collected(summand.xreplace({k: k - 1}), k, first + 1)
    if sp.count_ops(summand) < sp.count_ops(later):
        later, last = summand, _END - 1
    else:
        first, last = first + 1, _END
    scale, later = later.as_independent(k, as_Add=False)
    return scale * sp.Sum(later, (k, first, last))
