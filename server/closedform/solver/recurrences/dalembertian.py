"""d'Alembertian solutions: nested indefinite sums over hypergeometric terms.

The hypergeometric solutions make a right factor M of L = Q · M. Each solution z of Q, found in the same
way, gives one of L by variation of the constants in M y = z (Abramov and Petkovšek, D'Alembertian
solutions of linear differential and difference equations, 1994).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import dot, first_dependency, solve
from closedform.solver.algebra.poly import Poly, past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import adjoin, radical_roots
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences.equation import Forcing, LinearRecurrence
from closedform.solver.recurrences.families import (
    NestedSums,
    Part,
    SingleSolution,
    SolutionFamily,
    images_of,
    independent,
    parts_of,
)
from closedform.solver.recurrences.formulas import collected, cost, shortened, tidied
from closedform.solver.recurrences.hypergeometric import Hypergeometric, families_of
from closedform.solver.terms.hypergeometric import HypergeometricTerm
from closedform.solver.terms.products import term_formula

_HIGHEST_COMPLEX_ORDER = 3  # beyond it, sums over complex terms are too long to be of use
_LARGEST_QUOTIENT = 1500  # order² · degree
_END = sp.Dummy("n")


@dataclass(frozen=True)
class _Reduction:
    """scale · L = quotient · factor, where `terms` are a basis of the factor's solutions."""

    terms: Sequence[HypergeometricTerm]
    factor: ShiftOperator
    scale: Poly
    quotient: ShiftOperator

    @cached_property
    def _weights(self) -> list[HypergeometricTerm]:
        """The w for which Σ terms[i](n) Σ_{k<n} w[i](k) z(k) is mapped to z by the factor."""
        columns = []
        for term in self.terms:  # its values from k + 1 on, divided by its product at k
            column = [term.coefficient.shift() * term.kernel]
            while len(column) < len(self.terms):
                column.append(column[-1].shift() * term.kernel)
            columns.append(column)
        last = [RationalFunction.of(int(j == len(columns))) for j in range(1, len(columns) + 1)]
        relation = first_dependency([*columns, last])
        assert relation is not None, "there are more vectors than coordinates"
        *shares, scale = relation
        return [
            HypergeometricTerm(RationalFunction.of(1), 1 / term.kernel, term.start)
            * RationalFunction(-share, scale * self.factor.leading)
            for term, share in zip(self.terms, shares, strict=True)
        ]

    def lifted(self, z: SingleSolution) -> SingleSolution:
        """A y with factor(y) = z."""
        start = past_roots(self.scale, max(z.start, *(weight.start for weight in self._weights)))
        return varied_constants(self.terms, [PartialSums(w, z, start) for w in self._weights], start)


def _reductions(operator: ShiftOperator, least: int) -> Iterator[_Reduction]:
    """Divides by the hypergeometric solutions, again and again while there are any."""
    while operator.order:
        families = _with_named_square_root(operator, least)
        if not (terms := [term for family in families if not family.steps for term in family.terms]):
            return
        factor = ShiftOperator.lclm(*(ShiftOperator.first_order(term.ratio) for term in terms))
        scale, operator, _ = operator.right_divide(factor)
        yield _Reduction(terms, factor, scale, operator)


def _with_named_square_root(operator: ShiftOperator, least: int) -> list[Hypergeometric]:
    """The hypergeometric solutions, over Q(√d) if that parts two conjugates into factors of their own."""
    if operator.order > 1 and operator.order**2 * operator.degree > _LARGEST_QUOTIENT:
        return []
    families = families_of(operator, least)
    for family in families if operator.field is QQ else ():
        if [step.degree for step in family.steps] == [2]:
            minimal = family.steps[0].minimal_polynomial
            if operator.order > _HIGHEST_COMPLEX_ORDER and minimal[1] ** 2 < 4 * minimal[0]:
                continue
            root = adjoin(minimal, (radical_roots(minimal) or [])[0])
            return families_of(operator.over(root.field), least)
    return families


def _through(reductions: Sequence[_Reduction], z: SingleSolution) -> SingleSolution:
    for reduction in reversed(reductions):
        z = reduction.lifted(z)
    return z


def solutions(recurrence: LinearRecurrence, found: Sequence[SolutionFamily]) -> Sequence[SolutionFamily]:
    passed: list[_Reduction] = []
    new: list[SingleSolution] = []
    for reduction in _reductions(recurrence.operator, recurrence.start):
        passed.append(reduction)
        for family in _with_named_square_root(reduction.quotient, recurrence.start):
            if not (family.steps and family.ground.parameters):  # such sums would fill a page
                parts = (Part(family, unit) for unit in family.unit_weights())
                new += [_through(passed, SingleSolution(p.expr, p.value, family.start)) for p in parts]
    return [new[i] for i in independent(recurrence, found, new)] if new else ()


def particular(recurrence: LinearRecurrence) -> Sequence[Part] | None:
    """A particular solution for any right side, if the operator splits into factors of first order."""
    if (forcing := recurrence.forcing) is None:
        return None
    reductions = list(_reductions(recurrence.operator, recurrence.start))
    if not reductions or reductions[-1].quotient.order:
        return None
    multiplier = RationalFunction.of(1) / reductions[-1].quotient.leading
    for reduction in reductions:
        multiplier *= reduction.scale
    return [Part(_through(reductions, _multiple(forcing, multiplier)), (QQ.one,))]


def _multiple(forcing: Forcing, multiplier: RationalFunction) -> SingleSolution:
    return SingleSolution(
        lambda n: multiplier.factored(n) * forcing.expr.xreplace({forcing.n: n}),
        lambda n: multiplier(n) * forcing(n),
        past_roots(multiplier.den, forcing.start),
    )


def particular_by_annihilator(recurrence: LinearRecurrence) -> Sequence[Part] | None:
    """A particular solution among those of A · L, where A kills the right side. L need have no factor."""
    if recurrence.forcing is None or (right := recurrence.forcing.sequence) is None or not right.order:
        return None
    operator = recurrence.operator
    raised = LinearRecurrence(right.operator * operator, max(recurrence.start, right.regular_from))
    found: list[SolutionFamily] = list(families_of(raised.operator, raised.start))
    found += solutions(raised, found)
    base = max([raised.start, *(family.start or 0 for family in found)])
    window = range(base, base + right.order)
    rows = images_of(found, operator, window)
    weights = solve(rows, [right[n] for n in window], sum(family.dimension for family in found))
    return None if weights is None else parts_of(found, weights)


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
