"""Writes a sum of similar terms times functions as one term times a combination with polynomial weights."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import Element
from closedform.solver.algebra.rational import RationalFunction, common_factor
from closedform.solver.special.names import named
from closedform.solver.special.numbers import in_least_field
from closedform.solver.special.solutions import SpecialSolution
from closedform.solver.terms.hypergeometric import HypergeometricTerm
from closedform.solver.terms.products import term_formula
from closedform.solver.terms.reading import term_ratio

Summand = tuple[HypergeometricTerm, sp.Expr]


def summands(solution: SpecialSolution, n: sp.Symbol, weight: Element = 1) -> list[Summand]:
    """With the names of polynomials, if all its functions have one."""
    names = [name for _, base in solution.parts if (name := named(base, n))]
    if len(names) < len(solution.parts):
        return [(term * weight, base.written(n)) for term, base in solution.parts]
    return [
        (_times(term * weight, name.factor, n), name.polynomial)
        for (term, _), name in zip(solution.parts, names, strict=True)
    ]


def _times(term: HypergeometricTerm, factor: sp.Expr, n: sp.Symbol) -> HypergeometricTerm:
    first = element(factor.xreplace({n: sp.Integer(term.start)}).doit())
    return HypergeometricTerm(term.coefficient * first, term.kernel * term_ratio(factor, n), term.start)


def factored(parts: Sequence[Summand], n: sp.Symbol) -> tuple[sp.Expr, list[sp.Expr]]:
    """The common term, and the weight of each function."""
    first = parts[0][0]
    bare = HypergeometricTerm(RationalFunction.of(1), first.kernel, first.start)
    multiples = [m for term, _ in parts if (m := term.rational_multiple_of(bare)) is not None]
    assert len(multiples) == len(parts), "the terms are similar"
    outside, weights = common_factor(multiples)
    c, kernel = (RationalFunction(*map(in_least_field, (f.num, f.den))) for f in (outside, first.kernel))
    common = HypergeometricTerm(c, kernel, first.start)
    return term_formula(common, n), [in_least_field(weight).factored(n) for weight in weights]


def written(parts: Sequence[Summand], n: sp.Symbol) -> sp.Expr:
    common, weights = factored(parts, n)
    return common * sp.Add(*(weight * function for weight, (_, function) in zip(weights, parts, strict=True)))
