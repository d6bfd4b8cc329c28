"""Hypergeometric solutions as families: their values, their formulas, and right sides of this kind.

Conjugate terms enter by their traces. A right side is split into classes of similar terms, and each has
a particular solution only among its own rational multiples (Weixlbaumer 2001, section 6.4). A sequence
that ends in zeros, such as C(5, n), is written with binomials (Petkovšek 1991, section 2.7).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from itertools import permutations
from math import prod

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, Field, to_sympy
from closedform.solver.algebra.linear import nullspace
from closedform.solver.algebra.poly import Poly, common_content, past_roots
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.algebra.towers import radical_roots, root_values
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.rational import rational_solution
from closedform.solver.operators.van_hoeij import TermClass, hypergeometric_solutions
from closedform.solver.recurrences import conjugates
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.families import (
    ClosedForm,
    Part,
    SingleSolution,
    SolutionFamily,
    fit,
    without_constant,
)
from closedform.solver.terms.hypergeometric import HypergeometricTerm
from closedform.solver.terms.products import term_formula

_LONGEST_EXTENSION = 50  # by how many leading zeros a term such as 1/(n - 3)! is continued to the left
_FEWEST_TERMS, _MOST_TERMS = 5, 1000
_HIGHEST_DEGREE = 4


class Hypergeometric(SolutionFamily):
    """A class of similar terms with its conjugates, from the first index past `least` that suits them all.

    The basis is the trace of b · term, for each term and each b in a basis of the class's field.
    """

    start: int

    def __init__(self, terms: TermClass, least: int) -> None:
        self.ground, self.steps, self.dimension = terms.ground, terms.steps, terms.dimension
        self.kernel, factor = _without_late_poles(terms.kernel, least)
        coefficients = [c * factor for c in terms.coefficients]
        regular = past_roots(self.kernel.num * self.kernel.den, least)
        self.start = max(past_roots(c.den, regular) for c in coefficients)
        # If the kernel is regular from `least`, the class's products begin there.
        self.terms = [
            HypergeometricTerm(c, self.kernel, regular).starting_at(self.start) for c in coefficients
        ]
        self._units = [self.kernel.field.one]
        for step in self.steps:
            self._units = [unit * step.generator**j for j in range(step.degree) for unit in self._units]
        self._products = [QQ.one]

    def values(self, n: int) -> list[Element] | None:
        if n < self.start:
            return None
        while len(self._products) <= n - self.start:
            self._products.append(self._products[-1] * self.kernel(self.start + len(self._products) - 1))
        members = [term.coefficient(n) * self._products[n - self.start] for term in self.terms]
        return [self._trace(member * unit) for member in members for unit in self._units]

    def _trace(self, element: Element) -> Element:
        return reduce(lambda value, step: step.trace(value), reversed(self.steps), element)

    def member(self, weights: Sequence[Element]) -> HypergeometricTerm:
        """The term whose trace has these weights. With conjugates, they must lie in the ground field."""
        basis = (term.coefficient * unit for term in self.terms for unit in self._units)
        total = sum((c * w for c, w in zip(basis, weights, strict=True) if w), RationalFunction.of(0))
        return HypergeometricTerm(total, self.kernel, self.start)

    def combination(self, weights: Sequence[Element], n: sp.Symbol) -> sp.Expr:
        if not self.steps:
            return term_formula(self.member(weights), n)
        if self.ground.holding(*weights) is not self.ground:
            shares = zip(weights, self.unit_weights(), strict=True)
            return sp.Add(*(to_sympy(w) * self.combination(unit, n) for w, unit in shares if w))
        term = self.member(weights)
        if self._only_bases_differ:
            common, coordinates = self._separated(term)
            return term_formula(common, n) * conjugates.power_sum(
                self.steps[0].minimal_polynomial, coordinates, n
            )
        formula = term_formula(term, n)
        for step in reversed(self.steps):
            written = _conjugates(formula, step, radical_roots)
            formula = sp.Add(*written) if written else _root_sum(formula, step)
        return formula

    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        plain = _with_few_poles([term.coefficient for term in self.terms])
        terms = (HypergeometricTerm(c, self.kernel, self.start) for c in plain)
        return [formula for term in terms for formula in self._with_conjugates(term, n)]

    def _with_conjugates(self, term: HypergeometricTerm, n: sp.Symbol) -> list[sp.Expr]:
        if self._only_bases_differ:
            unit = self.steps[0].generator ** self.start / term.coefficient.num.leading
            common, coordinates = self._separated(term * unit)
            if modes := conjugates.modes(self.steps[0].minimal_polynomial, coordinates, n):
                modes += [replace(mode, even=-mode.odd, odd=mode.even) for mode in modes if mode.polar]
                shared = term_formula(common, n)
                return [without_constant(shared * sp.factor_terms(mode.at_power(n)), n) for mode in modes]
        formulas = [without_constant(term_formula(term, n), n)]
        for step in reversed(self.steps):
            formulas = [
                each
                for f in formulas
                for each in _conjugates(f, step, root_values)
                or [_root_sum(f * step.value**j, step) for j in range(step.degree)]
            ]
        return formulas

    @cached_property
    def _only_bases_differ(self) -> bool:
        """Whether the conjugates are one term over the ground field times P(α, n) αⁿ."""
        if len(self.steps) != 1 or self.kernel.num.leading != self.steps[0].generator:
            return False
        polys: list[Element] = [self.kernel.num.monic(), self.kernel.den]
        polys += [term.coefficient.den.over(self.steps[0]) for term in self.terms]
        return all(p.in_base is not None for p in polys)

    def _separated(self, term: HypergeometricTerm) -> tuple[HypergeometricTerm, list[Poly]]:
        """The term over the ground field and the coordinates of P, where only the bases differ."""
        field, kernel = self.steps[0], self.kernel
        # The denominator that all members share lies over the ground field; a member's own may not.
        shared = common_denominator([each.coefficient for each in self.terms])[1].monic()
        top = term.coefficient.num * (shared / term.coefficient.den) / field.generator**self.start
        polys: list[Element] = [p.over(field) for p in (top, shared, kernel.num.monic(), kernel.den)]
        parts, (den, above, below) = polys[0].parts, (p.in_base for p in polys[1:])
        common = reduce(Poly.gcd, parts)
        common *= common_content([part / common for part in parts])
        plain = HypergeometricTerm(RationalFunction(common, den), RationalFunction(above, below), self.start)
        return plain, [part / common for part in parts]


def _with_few_poles(basis: list[RationalFunction]) -> list[RationalFunction]:
    """A basis of the same space, where one member has cancelled the poles of another if that is shorter."""

    def size(f: RationalFunction) -> int:
        return f.num.degree + f.den.degree

    for i, j in [*permutations(range(len(basis)), 2)] * 2:
        f, g = basis[i], basis[j]
        quotient = f / g
        for pole, _ in g.den.factor() if f.den.gcd(g.den).degree else ():
            top, bottom = quotient.num % pole, quotient.den % pole
            share = RationalFunction(top, bottom) if top and bottom else None
            if share and share.is_constant and size(shorter := f - g * share) < size(f):
                basis[i] = shorter
                break
    return basis


def _without_late_poles(kernel: RationalFunction, least: int) -> tuple[RationalFunction, Poly]:
    """A kernel with its integer poles moved before `least`, and the polynomial that makes up for that."""
    x = QQ.x
    factor = x**0
    while poles := [pole for pole in kernel.den.integer_roots() if 0 <= pole - least < _LONGEST_EXTENSION]:
        kernel *= RationalFunction(x - poles[0], x - least + 1)
        factor = prod((x - j for j in range(least, poles[0] + 1)), start=factor)
    return kernel, factor


def _conjugates(
    formula: sp.Expr, step: Element, roots: Callable[[Poly], list[sp.Expr] | None]
) -> list[sp.Expr]:
    return [formula.xreplace({step.value: root}) for root in roots(step.minimal_polynomial) or ()]


def _root_sum(formula: sp.Expr, step: Element) -> sp.Expr:
    return conjugates.root_sum(step.minimal_polynomial, step.value, formula)


def families_of(operator: ShiftOperator, least: int) -> list[Hypergeometric]:
    return [Hypergeometric(terms, least) for terms in hypergeometric_solutions(operator).classes]


def solutions(recurrence: LinearRecurrence, found: Sequence[SolutionFamily]) -> Sequence[SolutionFamily]:
    return () if found else families_of(recurrence.operator, recurrence.start)


def particular(recurrence: LinearRecurrence) -> Sequence[Part] | None:
    if recurrence.forcing is None or (right := recurrence.forcing.sequence) is None:
        return None
    ground: Field = recurrence.operator.field.join(right.field)
    classes = families_of(right.operator.over(ground), recurrence.start)
    split = fit(
        classes, right.__getitem__, order=right.order, regular_from=right.regular_from, first=right.start
    )
    if split is None or not split.parts:
        return None
    parts = []
    for part in split.parts:
        assert isinstance(part.family, Hypergeometric)
        term = part.family.member(part.weights).starting_at(max(split.start, part.family.start))
        if (multiple := _multiple(recurrence.operator, term)) is None:
            return None
        family = Hypergeometric(TermClass(term.kernel, (multiple,), ground), term.start)
        parts.append(Part(family, family.unit_weights()[0]))
    return parts


def _multiple(operator: ShiftOperator, term: HypergeometricTerm) -> RationalFunction | None:
    """The y for which the operator maps y · Π kernel to the term."""
    ratios = [RationalFunction.of(1)]
    for i in range(operator.order):
        ratios.append(ratios[-1] * term.kernel.shift(i))
    coeffs, scale = common_denominator([r * c for r, c in zip(ratios, operator.coeffs, strict=True)])
    found = rational_solution(ShiftOperator(coeffs), term.coefficient * scale)
    return None if found is None else found.over(found.field.join(term.kernel.field))


def with_finite_support(sequence: HolonomicSequence, end: int) -> ClosedForm | None:
    """Of a sequence that is zero from `end` on, if its terms have a simple ratio. All of them are fitted."""
    if not _FEWEST_TERMS <= end - sequence.start <= _MOST_TERMS:
        return None
    support = [n for n in range(sequence.start, end) if sequence[n]]
    for degree in range(1, min(_HIGHEST_DEGREE, (len(support) - 3) // 2) + 1):
        indices = range(support[0], end)
        columns = [[sequence[n + i] * n**j for n in indices] for i in (0, 1) for j in range(degree + 1)]
        rows = [list(row) for row in zip(*columns, strict=True)]
        for weights in nullspace(rows, len(columns))[:1]:
            field = QQ.holding(*weights)
            operator = ShiftOperator([field.poly(weights[: degree + 1]), field.poly(weights[degree + 1 :])])
            return terminating(HolonomicSequence(operator, support[0], sequence.__getitem__, support[0]))
    return None


def terminating(sequence: HolonomicSequence) -> ClosedForm | None:
    """A hypergeometric sequence that ends in zeros, with a binomial for each zero of its ratio."""
    first = sequence.regular_from
    if sequence.order != 1 or not sequence[first]:
        return None
    ratio = sequence.operator.ratio
    tops = []
    while zeros := [root for root in ratio.num.integer_roots() if root >= first]:
        tops.append(zeros[0] - first)
        ratio /= RationalFunction(zeros[0] - QQ.x, QQ.x + 1 - first)
    if not tops:
        return None
    rest = HypergeometricTerm.with_ratio(ratio, first) * sequence[first]

    def formula(n: sp.Symbol) -> sp.Expr:
        return sp.Mul(term_formula(rest, n), *(sp.binomial(top, n - first) for top in tops))

    return ClosedForm((Part(SingleSolution(formula, sequence.__getitem__, first), (QQ.one,)),), first)
