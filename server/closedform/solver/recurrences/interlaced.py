"""m-fold solutions: those that are a sum of hypergeometric terms on each residue class modulo m.

One that lives on a single class solves each part of the operator whose shifts are congruent (Teguia
Tabuguia 2020, chapter 7). The others, Liouvillian solutions such as those of an operator that is only
gauge equivalent to S^m + b, are put together from the solutions of the m-th section (Hendriks and
Singer, Solving difference equations in finite terms, 1999).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import islice

import sympy as sp
from flint import fmpq

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import dot, nullspace
from closedform.solver.algebra.poly import Poly, past_roots
from closedform.solver.operators.exponents import newton_polygon
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.van_hoeij import hypergeometric_solutions
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.families import (
    ClosedForm,
    Part,
    SingleSolution,
    SolutionFamily,
    images_of,
    independent,
    value_of,
    values_of,
)
from closedform.solver.recurrences.hypergeometric import Hypergeometric

_LARGEST_SECTION = 500  # order² · degree, from which a section takes more than a moment

Weights = Sequence[Element]


class Interlaced(SolutionFamily):
    """Sequences whose terms at m·k + j lie in the families `classes[j]`, as functions of k.

    Each of `members` holds weights for all those families in a row.
    """

    start: int

    def __init__(
        self, classes: Sequence[Sequence[SolutionFamily]], members: Sequence[Weights] | None = None
    ) -> None:
        self.classes, self.modulus = classes, len(classes)
        self.dimension = len(members) if members else sum(f.dimension for each in classes for f in each)
        self.members = members or self.unit_weights()
        self.start = max(
            self.modulus * ((family.start or 0) - 1) + j + 1
            for j, each in enumerate(classes)
            for family in each
        )

    def values(self, n: int) -> list[Element] | None:
        if n < self.start:
            return None
        k, residue = divmod(n, self.modulus)
        own = values_of(self.classes[residue], k)
        first = sum(family.dimension for each in self.classes[:residue] for family in each)
        return [dot(member[first : first + len(own)], own) for member in self.members]

    def combination(self, weights: Weights, n: sp.Symbol) -> sp.Expr:
        return _by_residue(self._branches(weights, n), n)

    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        formulas = []
        for weights in self.unit_weights():
            branches = self._branches(weights, n)
            first = next(branch for branch in branches if branch != 0)
            constant = first.as_independent(n, as_Add=False)[0]
            formulas.append(_by_residue([branch / constant for branch in branches], n))
        return formulas

    def _branches(self, weights: Weights, n: sp.Symbol) -> list[sp.Expr]:
        supply = (dot(weights, column) for column in zip(*self.members, strict=True))
        k, branches = sp.Dummy("k"), []
        for j, families in enumerate(self.classes):
            shares = [(family, list(islice(supply, family.dimension))) for family in families]
            terms = (family.combination(share, k) for family, share in shares if any(share))
            branches.append(
                sp.Add(*(_integral(term.xreplace({k: (n - j) / self.modulus})) for term in terms))
            )
        return branches


def _integral(term: sp.Expr) -> sp.Expr:
    """With the fractions taken out of its polynomial factors."""
    contents, factors = [], []
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent.is_Integer and base.is_polynomial():
            content, rest = sp.expand(base).primitive()
            contents.append(content**exponent)
            factor = rest**exponent
        factors.append(factor)
    return sp.Mul(*contents, *factors)


def _by_residue(branches: Sequence[sp.Expr], n: sp.Symbol) -> sp.Expr:
    remainder = sp.Mod(n, len(branches), evaluate=False)
    cases = [
        (branch, sp.Eq(remainder, j, evaluate=False)) for j, branch in enumerate(branches) if branch != 0
    ]
    otherwise = cases.pop()[0] if len(cases) == len(branches) else sp.S.Zero
    return sp.Piecewise(*cases, (otherwise, True), evaluate=False)


def interlacing(forms: Sequence[ClosedForm]) -> Part:
    """The sequence that is forms[j] at k, at the index len(forms)·k + j."""
    classes = [[SingleSolution(form.expr, partial(value_of, form.parts), form.start)] for form in forms]
    return Part(Interlaced(classes, [[QQ.one] * len(forms)]), (QQ.one,))


def solutions(recurrence: LinearRecurrence, found: Sequence[SolutionFamily]) -> Sequence[SolutionFamily]:
    operator, new = recurrence.operator.primitive(), list[SolutionFamily]()
    moduli = _moduli(operator)
    for method in (_on_single_classes, _from_section):
        for modulus in moduli:
            missing = recurrence.order - sum(family.dimension for family in (*found, *new))
            family = method(operator, modulus, recurrence.start) if missing >= modulus else None
            if family and (places := independent(recurrence, (*found, *new), [family])):
                new.append(Interlaced(family.classes, [family.members[i] for i in places]))
    return new


def _moduli(operator: ShiftOperator) -> list[int]:
    """The m that the Newton polygon allows: c^m - C must divide an edge whose slope is a multiple of 1/m."""

    def allows(polynomial: Poly, m: int) -> bool:
        parts = (polynomial.field.poly(polynomial.coeffs()[j::m]) for j in range(m))
        return reduce(Poly.gcd, parts).degree > 0

    edges = newton_polygon(operator)
    return [
        m
        for m in range(2, operator.order + 1)
        if any(m % edge.slope.denominator == 0 and allows(edge.polynomial, m) for edge in edges)
    ]


def _on_all_classes(section: ShiftOperator, modulus: int, least: int) -> Interlaced | None:
    """The hypergeometric solutions of an operator for y(m·k), moved to each residue class."""
    if not (found := hypergeometric_solutions(section).classes):
        return None
    return Interlaced(
        [
            [Hypergeometric(terms.shift(fmpq(j, modulus)), -((j - least) // modulus)) for terms in found]
            for j in range(modulus)
        ]
    )


def _on_single_classes(operator: ShiftOperator, modulus: int, least: int) -> Interlaced | None:
    parts = [
        ShiftOperator(c.compose(QQ.poly([-j, modulus])) for c in operator.coeffs[j::modulus])
        for j in range(modulus)
    ]
    common, *others = sorted(filter(None, parts), key=lambda part: part.order)
    for part in others:
        if common.order > common.valuation:
            common = part.gcrd(common)
    return _on_all_classes(common, modulus, least) if common.order > common.valuation else None


def _from_section(operator: ShiftOperator, modulus: int, least: int) -> Interlaced | None:
    is_sparse = LinearRecurrence(operator, least).stride % modulus == 0
    if (
        is_sparse
        or operator.order**2 * operator.degree * 4 ** len(operator.field.parameters) > _LARGEST_SECTION
    ):
        return None
    section = operator.section(modulus)
    if (ansatz := _on_all_classes(section, modulus, least)) is None:
        return None
    # The section is Q · operator, so the image of the ansatz solves Q and is known by that many values.
    multiple = section.spread(modulus)
    base = past_roots(multiple.leading, past_roots(operator.leading, ansatz.start))
    window = range(base, base + multiple.order - operator.order)
    members = nullspace(images_of([ansatz], operator, window), ansatz.dimension)
    return Interlaced(ansatz.classes, members) if members else None
