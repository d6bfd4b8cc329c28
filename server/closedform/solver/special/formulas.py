"""Writes a special solution as one term times a combination of functions with polynomial weights.

Finite hypergeometric series get the names of the classical orthogonal polynomials (DLMF 18.5).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, Element, as_integer, field_of, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction, common_factor
from closedform.solver.special.bases import HALF, Base
from closedform.solver.special.functions import GAUSS, KUMMER, TRICOMI
from closedform.solver.special.numbers import in_least_field, square_root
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


class Named(NamedTuple):
    """The series is `factor`, a hypergeometric term, times `polynomial`."""

    factor: sp.Expr
    polynomial: sp.Expr


def _is_degree(line: Poly) -> bool:
    """Whether the line can be the degree of a polynomial."""
    return as_integer(line[0]) is not None and (as_integer(line[1]) or 0) > 0


def _halves(base: Base) -> Poly | None:
    """The m for which the upper parameters are -m/2 and (1 - m)/2."""
    a, b = base.parameters[:2]
    m = -2 * a if b - a == HALF else -2 * b if a - b == HALF else QQ.poly([])
    return m if _is_degree(m) else None


def _real_root(square: Element, *, rational: bool) -> sp.Expr | None:
    root = square_root(square)
    is_new = len(field_of(root).tower) > len(field_of(square).tower)
    expr = to_sympy(root)
    radicands = [power.base for power in expr.atoms(sp.Pow) if not power.exp.is_Integer]
    is_real = not expr.has(sp.I) and all(radicand.is_positive for radicand in radicands)
    return expr if is_real and not (rational and is_new) else None


def _hermite(base: Base, n: sp.Symbol) -> Named | None:
    if base.function is not TRICOMI or not (line := _halves(base)):
        return None
    if (x := _real_root(-1 / base.z, rational=False)) is None:
        return None
    m = line.to_sympy(n)
    return Named(sp.Pow(2 * x, -m, evaluate=False), sp.hermite(m, x, evaluate=False))


def _gegenbauer(base: Base, n: sp.Symbol) -> Named | None:
    if base.function is not GAUSS or base.parameters[2].degree > 0 or not (line := _halves(base)):
        return None
    m, weight = line.to_sympy(n), to_sympy(base.parameters[2][0] - HALF)
    if (x := _real_root(1 / (1 - base.z), rational=weight != sp.S.Half)) is None:
        return None
    power = sp.Pow(x, -m, evaluate=False)
    if weight == sp.S.Half:
        return Named(power, sp.legendre(m, x, evaluate=False))
    factor = sp.factorial(m) / sp.rf(2 * weight, m, evaluate=False)
    return Named(sp.Mul(power, factor, evaluate=False), sp.gegenbauer(m, weight, x, evaluate=False))


def _jacobi(base: Base, n: sp.Symbol) -> Named | None:
    if base.function is not GAUSS:
        return None
    a, b, c = base.parameters
    if c.degree > 0 or (a + b).degree > 0 or not (_is_degree(-a) or _is_degree(-b)):
        return None
    m = (-a if _is_degree(-a) else -b).to_sympy(n)
    alpha, beta, x = (to_sympy(value) for value in (c[0] - 1, (a + b - c)[0], 1 - 2 * base.z))
    factor = sp.factorial(m) / sp.rf(alpha + 1, m, evaluate=False)
    return Named(factor, sp.jacobi(m, alpha, beta, x, evaluate=False))


def _laguerre(base: Base, n: sp.Symbol) -> Named | None:
    if base.function is not KUMMER or base.parameters[1].degree > 0 or not _is_degree(-base.parameters[0]):
        return None
    m, alpha, x = (-base.parameters[0]).to_sympy(n), to_sympy(base.parameters[1][0] - 1), to_sympy(base.z)
    if alpha == 0:
        return Named(sp.S.One, sp.laguerre(m, x, evaluate=False))
    factor = sp.factorial(m) / sp.rf(alpha + 1, m, evaluate=False)
    return Named(factor, sp.assoc_laguerre(m, alpha, x, evaluate=False))


def named(base: Base, n: sp.Symbol) -> Named | None:
    return next(filter(None, (name(base, n) for name in (_hermite, _gegenbauer, _jacobi, _laguerre))), None)
