"""Families of solutions of a recurrence, and the closed form that is fitted to one sequence from them.

Past the last singular index, `order` consecutive values determine a solution. So a combination of
solutions that has those values of the sequence is the sequence from there on: the fit is a proof.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.linear import dot, nullspace, solve
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.formulas import printed_value, tidied, with_sines_cancelled

Writer = Callable[[sp.Symbol], sp.Expr]

_INDEX = sp.Dummy("n")


class SolutionFamily(ABC):
    """Solutions of a recurrence that are written together, such as the powers of conjugate roots.

    A family is a vector space over the recurrence's own field. Conjugate solutions enter through their
    traces, so fitting initial values needs no splitting field.
    """

    dimension: int
    start: int | None
    """From this index on `values` are defined and solve the recurrence. None is from any index."""

    @abstractmethod
    def values(self, n: int) -> list[Element] | None:
        """The values of a basis at n. It may be None before `start`."""

    @abstractmethod
    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        """Formulas that span the family over the complex numbers."""

    def combination(self, weights: Sequence[Element], n: sp.Symbol) -> sp.Expr:
        """The formula of Σ weights[i] values[i]. Override it unless `basis` matches `values` one by one."""
        return sp.Add(*(to_sympy(w) * b for w, b in zip(weights, self.basis(n), strict=True) if w))

    def unit_weights(self) -> list[tuple[Element, ...]]:
        return [tuple(QQ(int(i == j)) for j in range(self.dimension)) for i in range(self.dimension)]


def values_of(families: Sequence[SolutionFamily], n: int) -> list[Element]:
    """The values at n of all their bases in a row."""
    return [value for family in families for value in family.values(n) or ()]


def images_of(
    families: Sequence[SolutionFamily], operator: ShiftOperator, window: range
) -> list[list[Element]]:
    """For each n in the window, what the operator makes of `values_of` there."""
    values = [values_of(families, n) for n in range(window.start, window.stop + operator.order)]
    weights = ([c(n) for c in operator.coeffs] for n in window)
    return [
        [dot(w, each) for each in zip(*values[i : i + len(w)], strict=True)] for i, w in enumerate(weights)
    ]


def common_start(families: Iterable[SolutionFamily], least: int) -> int:
    """The first index from `least` on at which all the families have values."""
    return max([least, *(family.start for family in families if family.start is not None)])


def without_constant(formula: sp.Expr, n: sp.Symbol) -> sp.Expr:
    return formula.as_independent(n, as_Add=False)[1]


class SingleSolution(SolutionFamily):
    """The multiples of one solution, given by its formula and its values from `start` on."""

    dimension = 1
    start: int

    def __init__(
        self, formula: Writer, value: Callable[[int], Element], start: int, bare: Writer | None = None
    ) -> None:
        """`bare` is a shorter formula that differs from it by simpler solutions of the same equation."""
        self.formula, self.value, self.start = cache(formula), cache(value), start
        self.bare = cache(bare) if bare else self.formula

    def values(self, n: int) -> list[Element] | None:
        return [self.value(n)] if n >= self.start else None

    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        return [without_constant(self.bare(n), n)]

    def combination(self, weights: Sequence[Element], n: sp.Symbol) -> sp.Expr:
        return to_sympy(weights[0]) * self.formula(n)


class NestedSums(SingleSolution):
    """A solution that was found by summation. Its terms may combine with those of other families."""


@dataclass(frozen=True)
class Part:
    """One member of a family."""

    family: SolutionFamily
    weights: tuple[Element, ...]

    def expr(self, n: sp.Symbol) -> sp.Expr:
        return self.family.combination(self.weights, n)

    @cached_property
    def _formula(self) -> sp.Expr:
        return self.expr(_INDEX)

    def value(self, n: int) -> Element:
        """Before the family's start, what the formula gives: None if it has no value there."""
        values = self.family.values(n)
        return printed_value(self._formula, _INDEX, n) if values is None else dot(self.weights, values)


def parts_of(families: Sequence[SolutionFamily], weights: Sequence[Element]) -> list[Part]:
    """The members that are not zero, given weights for all the families in a row."""
    supply = iter(weights)
    members = [Part(family, tuple(islice(supply, family.dimension))) for family in families]
    return [member for member in members if any(member.weights)]


@dataclass(frozen=True)
class ClosedForm:
    """A sequence equals the sum of `parts` at every index from `start`."""

    parts: tuple[Part, ...]
    start: int

    def expr(self, n: sp.Symbol) -> sp.Expr:
        total = sp.Add(*(part.expr(n) for part in self.parts))
        if any(isinstance(part.family, NestedSums) for part in self.parts):
            return tidied(total, n, self.start)
        return with_sines_cancelled(total, n)

    @property
    def has_open_sums(self) -> bool:
        return bool(self.expr(_INDEX).has(sp.Sum))


@dataclass(frozen=True)
class SolutionSpace:
    """Independent solutions of the homogeneous equation, and one of the inhomogeneous, from `start`."""

    families: tuple[SolutionFamily, ...]
    particular: tuple[Part, ...] | None
    start: int

    @property
    def dimension(self) -> int:
        return sum(family.dimension for family in self.families)

    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        return [expr for family in self.families for expr in family.basis(n)]

    def particular_expr(self, n: sp.Symbol) -> sp.Expr | None:
        if self.particular is None:
            return None
        match self.particular:
            case [Part(family=NestedSums() as family, weights=[weight])]:
                return to_sympy(weight) * family.bare(n)
        return ClosedForm(self.particular, self.start).expr(n)


def fit(
    families: Sequence[SolutionFamily],
    term: Callable[[int], Element],
    *,
    order: int,
    regular_from: int,
    first: int,
    particular: Sequence[Part] = (),
) -> ClosedForm | None:
    """The sequence `term` as the particular solution plus members of the families, if it is that.

    The sequence begins at `first`. From `regular_from` it satisfies a recurrence of this `order` whose
    leading coefficient has no further roots.
    """
    base = common_start((*families, *(part.family for part in particular)), regular_from)
    window = range(base, base + order)
    rows = [values_of(families, n) for n in window]
    targets = [term(n) - value_of(particular, n) for n in window]
    weights = solve(rows, targets, sum(family.dimension for family in families))
    if weights is None:
        return None
    parts = (*parts_of(families, weights), *particular)
    while base > first and (value := value_of(parts, base - 1)) is not None and value == term(base - 1):
        base -= 1
    return ClosedForm(parts, base)


def value_of(parts: Sequence[Part], n: int) -> Element:
    """The sum of the parts at n; None where one of their formulas has no value."""
    total = QQ.zero
    for part in parts:
        if (value := part.value(n)) is None:
            return None
        total += value
    return total


def independent(
    recurrence: LinearRecurrence, found: Sequence[SolutionFamily], new: Sequence[SolutionFamily]
) -> list[int]:
    """The places, among all members of `new`, of those that depend on neither `found` nor earlier ones."""
    families = (*found, *new)
    base = common_start(families, recurrence.regular_from)
    window = range(base, base + recurrence.order)
    rows = [values_of(families, n) for n in window]
    known, width = sum(family.dimension for family in found), sum(family.dimension for family in families)
    spare = {max(i for i, c in enumerate(relation) if c) for relation in nullspace(rows, width)}
    return [i - known for i in range(known, width) if i not in spare]
