"""A series as a combination of named functions with rational coefficients, guessed and then proved."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import prod

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction, common_factor
from closedform.solver.generating.candidates import AtomProduct, Candidates
from closedform.solver.generating.series import GeneratingSeries
from closedform.solver.generating.writing import factors_of, power, product, shortest, written

_MOST_UNKNOWNS = 260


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
        product(RationalFunction(top, bottom), {p.base: p.exponent for p in m.powers}, x) * _named(m, x)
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
