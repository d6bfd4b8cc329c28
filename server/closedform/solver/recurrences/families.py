"""What every class of solution provides, and the formulas that are built from them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp

from closedform.solver.algebra.fields import Element, to_sympy


class Family(ABC):
    """Solutions of a recurrence that are written together, such as the powers of conjugate roots.

    A family is a vector space over the recurrence's own field. Conjugate solutions enter through their
    traces, so fitting initial values needs no splitting field.
    """

    dimension: int
    start: int | None
    """From this index on `values` are defined and solve the recurrence. None is from any index."""

    @abstractmethod
    def values(self, n: int) -> list[Element] | None:
        """The values of a basis at n. Before `start`: what the printed formulas give, or None if nothing."""

    @abstractmethod
    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        """Formulas that span the family over the complex numbers."""

    def combination(self, weights: Sequence[Element], n: sp.Symbol) -> sp.Expr:
        """The formula of Σ weights[i] values[i]. Override it unless `basis` matches `values` one by one."""
        return sp.Add(*(to_sympy(w) * b for w, b in zip(weights, self.basis(n), strict=True) if w))


class Formula(Family):
    """The multiples of one solution, given by its formula and its values from `start` on."""

    dimension = 1
    start: int

    def __init__(
        self, formula: Callable[[sp.Symbol], sp.Expr], value: Callable[[int], Element], start: int
    ) -> None:
        self.formula, self.value, self.start = formula, value, start

    def values(self, n: int) -> list[Element] | None:
        return [self.value(n)] if n >= self.start else None

    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        return [self.formula(n)]


@dataclass(frozen=True)
class Part:
    """One member of a family."""

    family: Family
    weights: tuple[Element, ...]

    def expr(self, n: sp.Symbol) -> sp.Expr:
        return self.family.combination(self.weights, n)


@dataclass(frozen=True)
class ClosedForm:
    """A sequence equals the sum of `parts` at every index from `start`."""

    parts: tuple[Part, ...]
    start: int

    def expr(self, n: sp.Symbol) -> sp.Expr:
        return sp.Add(*(part.expr(n) for part in self.parts))


@dataclass(frozen=True)
class SolutionSpace:
    """Independent solutions of the homogeneous equation, and one of the inhomogeneous, from `start`."""

    families: tuple[Family, ...]
    particular: tuple[Part, ...] | None
    start: int

    @property
    def dimension(self) -> int:
        return sum(family.dimension for family in self.families)

    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        return [expr for family in self.families for expr in family.basis(n)]

    def particular_expr(self, n: sp.Symbol) -> sp.Expr | None:
        return None if self.particular is None else ClosedForm(self.particular, self.start).expr(n)
