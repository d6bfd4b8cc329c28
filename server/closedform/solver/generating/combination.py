"""A series as a combination of named functions with rational coefficients, guessed and then proved.

The products of functions that can occur, such as log(1 - x)/√(1 - 4x), are read off the singular points
of the series' differential equation.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, combinations_with_replacement, product
from math import prod
from typing import Any

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, as_integer, as_rational, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction, common_factor
from closedform.solver.generating import atoms
from closedform.solver.generating.atoms import HALF, Atom
from closedform.solver.generating.series import Expansion, GeneratingSeries, SeriesRing
from closedform.solver.generating.writing import factors_of, power, power_product, shortest, written
from closedform.solver.operators.singular_points import exponent_classes, exponential_parts

MOST_MONOMIALS = 40
_HIGHEST_WEIGHT = 6
_MOST_INTEGRALS = 10

Factors = tuple[Atom, ...]
_MOST_UNKNOWNS = 260


@dataclass(frozen=True)
class AlgebraicPower:
    base: Poly
    exponent: Element
    terms: Expansion


@dataclass(frozen=True)
class AtomProduct:
    powers: tuple[AlgebraicPower, ...]
    factors: Factors

    def terms(self, ring: SeriesRing, length: int) -> Any:
        total = ring.poly([1])
        for part in (*(p.terms for p in self.powers), *(f.terms for f in self.factors)):
            total = (total * part(ring, length)).truncate(length)
        return total


class Candidates:
    def __init__(self, series: GeneratingSeries) -> None:
        self._operator = series.operator
        self._classes = {f: exponent_classes(series.operator, f) for f in series.singular_factors}
        self._parts = exponential_parts(series.operator)

    def families(self) -> Iterator[list[AtomProduct]]:
        """Each is independent over K(x), and closed under derivation. The simplest come first."""
        if not self._kernels:
            return
        for factors in (*self._liouvillian(), *self._special()):
            if 0 < len(factors) * len(self._kernels) <= MOST_MONOMIALS:
                yield [AtomProduct(kernel, each) for kernel in self._kernels for each in factors]

    @cached_property
    def _kernels(self) -> list[tuple[AlgebraicPower, ...]]:
        choices = [
            [(AlgebraicPower(base, e, atoms.power_terms(base, e)),) if e else () for e in classes or [0]]
            for base, classes in self._classes.items()
        ]
        if prod(map(len, choices)) > MOST_MONOMIALS:
            return []
        return [sum(choice, ()) for choice in product(*choices)]

    def _liouvillian(self) -> Iterator[list[Factors]]:
        exponentials = [each for rate, edge in self._parts for each in self._exponentials(rate, edge)]
        monomials: list[Factors] = [()]
        yield exponentials
        if not exponentials or self._operator.order < 2:
            return
        weighted = [(atom, 1) for atom in self._integrals]
        for weight in range(1, min(self._operator.order, _HIGHEST_WEIGHT + 1)):
            if weight > 1:
                scales = (-f[1] for f in self._logarithmic if f.degree == 1)
                weighted += [(atoms.polylogarithm(weight, scale), weight) for scale in scales]
            new = [
                tuple(atom for atom, _ in choice)
                for count in range(1, weight + 1)
                for choice in combinations_with_replacement(weighted, count)
                if sum(w for _, w in choice) == weight
            ]
            monomials += new
            if not new or len(monomials) * len(exponentials) * len(self._kernels) > MOST_MONOMIALS:
                # Too many to try together: the powers of each integral alone.
                for atom in self._integrals[:_MOST_INTEGRALS]:
                    yield [(*e, *[atom] * k) for e in exponentials for k in range(weight + 1)]
                return
            yield [(*e, *m) for e in exponentials for m in monomials]

    def _exponential(self, rate: Poly) -> Factors:
        return (atoms.exponential(rate),) if rate else ()

    def _exponentials(self, rate: Poly, edge: Poly) -> Iterator[Factors]:
        roots = [root for root, _ in edge.roots()]
        while roots:
            root = roots.pop()
            if root and -root in roots:
                roots.remove(-root)
                yield from ((*self._exponential(rate), wave) for wave in atoms.waves(root**2))
            else:
                yield self._exponential(rate + root)
        for middle, square in _conjugates(edge):
            yield from ((*self._exponential(rate + middle), wave) for wave in atoms.waves(square))

    @cached_property
    def _logarithmic(self) -> list[Poly]:
        """The factors at which two exponents differ by an integer."""
        return [f for f, classes in self._classes.items() if max(classes.values(), default=0) > 1]

    @cached_property
    def _integrals(self) -> list[Atom]:
        return [*self._logarithms(), *self._other_integrals()]

    def _logarithms(self) -> Iterator[Atom]:
        """The possible logarithms. A symmetric equation gets log(1 - c²x²) and artanh(cx) for 1 ± cx."""
        match self._logarithmic:
            case [f, g] if f.degree == 1 and f + g == 2 and self._is_symmetric and self._operator.order < 4:
                yield from atoms.logarithms(f * g)
            case factors:
                for factor in factors:
                    yield from atoms.logarithms(factor)

    @property
    def _is_symmetric(self) -> bool:
        """Whether the equation stays the same under x → -x."""
        coeffs = enumerate(self._operator.coeffs)
        return len({(i + j) % 2 for j, poly in coeffs for i, c in enumerate(poly.coeffs()) if c}) == 1

    def _other_integrals(self) -> Iterator[Atom]:
        branched = [f for f, classes in self._classes.items() if any(e + HALF in classes for e in classes)]
        for radicand in (*(f * g for f, g in combinations(branched, 2)), *branched):
            if radicand.degree <= 2:
                yield from atoms.radical_integrals(radicand)
        rates = [rate + root for rate, edge in self._parts for root, _ in edge.roots()]
        for gap in dict.fromkeys(a - b for a in rates for b in rates):
            if gap.degree == 1 and not gap[0]:
                yield atoms.error_function(gap[1] / 2)
            elif gap.degree == 0 and len(rates) == 2 and as_rational(gap[0]) and self._has_logarithm_at_zero:
                yield atoms.exponential_integral(gap[0])
        for rate, edge in self._parts:
            if not rate and not edge[0]:
                squares = (square for middle, square in _pairs(edge) if not middle)
                yield from (atoms.sine_integral(square) for square in squares)

    def _special(self) -> Iterator[list[Factors]]:
        """Bessel functions and complete elliptic integrals, beside which there may be a rational term."""
        if self._operator.order not in (2, 3, 4) or not self._has_logarithm_at_zero:
            return
        rational: list[Factors] = [()] * (self._operator.order > 2)
        for rate, edge in self._parts:
            for middle, square in _pairs(edge):
                pair = atoms.bessel_functions(square, self._bessel_order)
                yield [*rational, *((*self._exponential(rate + middle), each) for each in pair)]
        singular = self._logarithmic
        for factor in (*singular, *(f * g for f, g in combinations(singular, 2))):
            if factor == 1 + QQ.x**factor.degree * factor.leading:
                pair = atoms.elliptic_integrals(-factor.leading, factor.degree)
                yield [*rational, *((each,) for each in pair)]

    @property
    def _has_logarithm_at_zero(self) -> bool:
        return exponent_classes(self._operator, self._operator.field.x).get(self._operator.field.zero, 0) > 1

    @property
    def _bessel_order(self) -> int:
        """Half the gap between the exponents at 0, if the equation is a plain Bessel equation in disguise."""
        if self._operator.order != 2 or self._classes:
            return 0
        low, middle, high = self._operator.coeffs
        a, b = (c[high.valuation - k] / high[high.valuation] for c, k in ((middle, 1), (low, 2)))
        roots: Sequence[int] = (QQ.x * (QQ.x - 1) + QQ.x * a + b).integer_roots()
        return as_integer(QQ(roots[-1] - roots[0]) / 2) or 0 if roots else 0


def _conjugates(edge: Poly) -> list[tuple[Element, Element]]:
    """(m, s) for each two roots m ± √s outside the field."""
    return [(-f[1] / 2, f[1] ** 2 / 4 - f[0]) for f, _ in edge.factor() if f.degree == 2]


def _pairs(edge: Poly) -> list[tuple[Element, Element]]:
    """(m, s) for each two roots m ± √s."""
    roots = [root for root, _ in edge.roots()]
    return [*_conjugates(edge), *(((a + b) / 2, (a - b) ** 2 / 4) for a, b in combinations(roots, 2))]


def combination(series: GeneratingSeries, x: sp.Symbol) -> sp.Expr | None:
    for family in Candidates(series).families():
        width = min(series.height, _MOST_UNKNOWNS // (len(family) + 1))
        for *tops, bottom in series.relations([*(m.terms for m in family), series.terms], width):
            parts = [(-top, monomial) for top, monomial in zip(tops, family, strict=True) if top]
            if parts and series.equals(expr := _formula(parts, bottom, x), x):
                return expr
    return None


def _formula(parts: Sequence[tuple[Poly, AtomProduct]], bottom: Poly, x: sp.Symbol) -> sp.Expr:
    """Term by term, or over the common denominator."""
    separate = [
        power_product(RationalFunction(top, bottom), {p.base: p.exponent for p in m.powers}, x) * _named(m, x)
        for top, m in parts
    ]
    if len(parts) == 1:
        return separate[0]
    outside, tops = common_factor([RationalFunction(top, bottom) for top, _ in parts])
    forms, family = [], [monomial for _, monomial in parts]
    for sign in (1, -1):
        inside = (_numerator_term(top * sign, m, family, x) for top, (_, m) in zip(tops, parts, strict=True))
        scalar, *factors = factors_of(outside * sign, x)
        if not scalar.could_extract_minus_sign():
            forms.append(sp.Mul(scalar, *factors, sp.Add(*inside)))
    is_quadratic = len(parts) == 2 and not any(monomial.factors for monomial in family)
    if is_quadratic and bottom.degree and tops[0].degree == parts[0][0].degree:
        return forms[0]
    return shortest([*forms, sp.Add(*separate)])


def _named(monomial: AtomProduct, x: sp.Symbol) -> sp.Expr:
    return sp.Mul(*(atom.formula(x) for atom in monomial.factors))


def _numerator_term(top: Poly, monomial: AtomProduct, family: Sequence[AtomProduct], x: sp.Symbol) -> sp.Expr:
    """Bases share a root if they have equal exponents in the whole family."""
    groups: dict[tuple[Element, ...], list[Poly]] = defaultdict(list)
    for each in monomial.powers:
        elsewhere = (next((p.exponent for p in m.powers if p.base == each.base), 0) for m in family)
        groups[each.exponent, *elsewhere].append(each.base)
    roots = [power(prod(bases, start=QQ.poly([1])), key[0], x) for key, bases in groups.items()]
    if not roots and not monomial.factors:
        return top.to_sympy(x)
    return sp.Mul(written(top, x) if top.degree else to_sympy(top[0]), *roots, _named(monomial, x))
