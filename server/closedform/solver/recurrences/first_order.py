"""Recurrences of first order: a product, and for a right side a sum, by variation of the constant.

See Petkovšek 1991, section 2.7, and Kauers and Paule, The Concrete Tetrahedron, section 1.3.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import value_at
from closedform.solver.holonomic.products import term_formula
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.holonomic.terms import HypergeometricTerm, term_ratio
from closedform.solver.recurrences.c_finite import CFinite, as_c_finite
from closedform.solver.recurrences.equation import Forcing, LinearRecurrence
from closedform.solver.recurrences.families import ClosedForm, Family, Formula, Part

_INDEX = sp.Dummy("n")


class Hypergeometric(Family):
    """The multiples of one hypergeometric term."""

    dimension = 1
    start: int

    def __init__(self, term: HypergeometricTerm) -> None:
        self.term, self.start = term, term.start

    @cached_property
    def _formula(self) -> sp.Expr:
        return term_formula(self.term, _INDEX)

    def values(self, n: int) -> list[Element] | None:
        if n >= self.start:
            return [self.term(n)]
        counts = [f.args[-1] for f in self._formula.atoms(sp.factorial, sp.binomial, sp.rf)]
        counts += [f.args[0] for f in self._formula.atoms(sp.binomial)]
        counts += [_INDEX] * self._formula.has(sp.Product)
        if any(count.xreplace({_INDEX: sp.Integer(n)}).is_negative for count in counts):
            return None
        try:
            return [value_at(self._formula, _INDEX, n)]
        except Unsupported:
            return None

    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        return [term_formula(self.term, n).as_independent(n, as_Add=False)[1]]

    def combination(self, weights: Sequence[Element], n: sp.Symbol) -> sp.Expr:
        return term_formula(self.term * weights[0], n)


def ratio_of(recurrence: LinearRecurrence) -> RationalFunction:
    low, high = recurrence.operator.coeffs
    return RationalFunction(-low, high)


def solutions(recurrence: LinearRecurrence, found: Sequence[Family]) -> Sequence[Family]:
    if recurrence.order != 1 or found:
        return ()
    return [Hypergeometric(HypergeometricTerm.with_ratio(ratio_of(recurrence), recurrence.start))]


def terminating(sequence: HolonomicSequence) -> ClosedForm | None:
    """A hypergeometric sequence that ends in zeros, with a binomial for each zero of its ratio."""
    first = sequence.regular_from
    if sequence.order != 1 or not sequence[first]:
        return None
    ratio = ratio_of(LinearRecurrence(sequence.operator, first))
    tops = []
    while zeros := [root for root in ratio.num.integer_roots() if root >= first]:
        tops.append(zeros[0] - first)
        ratio /= RationalFunction(zeros[0] - QQ.x, QQ.x + 1 - first)
    if not tops:
        return None
    rest = HypergeometricTerm.with_ratio(ratio, first) * sequence[first]

    def formula(n: sp.Symbol) -> sp.Expr:
        return sp.Mul(term_formula(rest, n), *(sp.binomial(top, n - first) for top in tops))

    return ClosedForm((Part(Formula(formula, sequence.__getitem__, first), (QQ.one,)),), first)


def particular(
    recurrence: LinearRecurrence, families: Sequence[Family], wanted: Callable[[int], Element] | None
) -> Sequence[Part] | None:
    """h(n) (c + Σ f(k) / (p(k) h(k + 1))), for the leading coefficient p, right side f and solution h."""
    if recurrence.order != 1 or recurrence.forcing is None:
        return None
    product = HypergeometricTerm.with_ratio(ratio_of(recurrence), recurrence.regular_from)
    variation = _Variation(
        recurrence, recurrence.forcing, product, wanted(product.start) if wanted else QQ.zero
    )
    return [Part(Formula(variation.formula, variation.value, variation.start), (QQ.one,))]


class _Variation:
    def __init__(
        self, recurrence: LinearRecurrence, forcing: Forcing, product: HypergeometricTerm, constant: Element
    ) -> None:
        self.leading, self.forcing = recurrence.operator.leading, forcing
        self.product, self.constant = product, constant
        self.summed = self._summed()
        self.start = self.summed.holds_from if self.summed else product.start

    def _summed(self) -> CFinite | None:
        """The bracket, if it is a sum of polynomials times powers."""
        if (right := self.forcing.sequence) is None:
            return None
        first = self.product.start
        weights = (self.product * (self.product.kernel * self.leading)).sequence() ** -1
        sums = (right.starting_at(first) * weights).partial_sums().shifted(-1)
        return as_c_finite(sums + HolonomicSequence.rational(self.constant, first))

    def value(self, n: int) -> Element:
        steps = range(self.product.start, n)
        total = sum((self.forcing(k) / (self.leading(k) * self.product(k + 1)) for k in steps), self.constant)
        return self.product(n) * total

    def formula(self, n: sp.Symbol) -> sp.Expr:
        scale, product = term_formula(self.product, n).as_independent(n, as_Add=False)
        if self.summed:
            terms = sp.Add.make_args(self.summed.closed_form.expr(n))
            return sp.Add(*(sp.powsimp(scale * product * term, combine="exp") for term in terms))
        k, first = sp.Dummy("k"), self.product.start
        constant = to_sympy(self.constant) * scale
        summand = self.forcing.expr.xreplace({self.forcing.n: k - 1}) / self.leading.shift(-1).factored(k)
        summand = _collected(summand / product.xreplace({n: k}), k, first + 1)
        if constant != 0 and _first_summand(summand, k, first) == constant:
            return product * sp.Sum(summand, (k, first, n))
        earlier = _collected(summand.xreplace({k: k + 1}), k, first)
        if sp.count_ops(earlier) < sp.count_ops(summand):
            return product * (constant + sp.Sum(earlier, (k, first, n - 1)))
        return product * (constant + sp.Sum(summand, (k, first + 1, n)))


def _collected(summand: sp.Expr, k: sp.Symbol, first: int) -> sp.Expr:
    """The same from `first` on, with its hypergeometric factors written as one term where that is shorter."""
    with suppress(Unsupported):
        return rational_function(summand, k).factored(k)
    plain = sp.Mul(*(factor for factor in sp.Mul.make_args(summand) if _has_ratio(factor, k)))
    with suppress(Unsupported):
        term = HypergeometricTerm.with_ratio(term_ratio(plain, k), first)
        if term.start == first and (value := value_at(plain, k, first)):
            return min(term_formula(term * value, k) * (summand / plain), summand, key=sp.count_ops)
    return summand


def _has_ratio(factor: sp.Expr, k: sp.Symbol) -> bool:
    try:
        return bool(term_ratio(factor, k))
    except Unsupported:
        return False


def _first_summand(summand: sp.Expr, k: sp.Symbol, index: int) -> sp.Expr | None:
    try:
        return to_sympy(value_at(summand, k, index))
    except Unsupported:
        return None
