"""The polynomial equation of an algebraic generating function, by guess and proof, and its radicals.

Every root of the guessed polynomial is shown to solve the differential equation, and Newton's lemma gives
a root that begins like the series (Kauers and Paule, section 6.1).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, poly_of, to_sympy
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.rational import RationalFunction, common_denominator, common_factor
from closedform.solver.algebra.towers import as_function_of, parameter
from closedform.solver.generating.series import Expansion, GeneratingSeries, SeriesRing, begins_with
from closedform.solver.generating.writing import factors_of, signed_content, written
from closedform.solver.germs.algebraic import algebraic_equations
from closedform.solver.guessing.series import value_and_slope
from closedform.solver.operators.ore import DifferentialOperator
from closedform.solver.operators.singular_points import exponent_classes

_DEGREES = (1, 2, 3, 4, 6, 8)
_MOST_UNKNOWNS = 200
_X = sp.Dummy("x")


def algebraic_equation(series: GeneratingSeries) -> list[Poly] | None:
    """The coefficients of 1, f, f², ... in the minimal polynomial. None proves nothing."""
    if not _may_be_algebraic(series):
        return None
    for degree in _DEGREES:
        if degree < series.operator.order:
            continue
        powers = [_power(series, i) for i in range(degree + 1)]
        width = min(degree * series.height, _MOST_UNKNOWNS // (degree + 1))
        for coeffs in _relations(series, powers, width):
            if _has_root(coeffs, series):
                return coeffs
    return None


def _relations(series: GeneratingSeries, powers: list[Expansion], width: int) -> Iterator[list[Poly]]:
    """The irreducible polynomials guessed among the powers. Degrees 5 and 7 are sought with 6 and 8."""
    found = list(series.relations(powers, width)) or list(
        series.relations(powers[:-1], width) if len(powers) > 5 else ()
    )
    for coeffs in found:
        for factor, _ in _over_functions(coeffs).factor():
            yield _coefficients(factor)


def _may_be_algebraic(series: GeneratingSeries) -> bool:
    """The exponents of an algebraic function are rational, and it has no essential singularity."""
    operator = series.operator
    top = operator.leading.degree - operator.order
    if any(c and c.degree - j > top for j, c in enumerate(operator.coeffs)):
        return False
    classes = [exponent_classes(operator, f) for f in (series.field.x, *series.singular_factors)]
    is_regular = all(sum(each.values()) == operator.order for each in classes)
    is_rational = all(to_sympy(e).is_Rational for each in classes for e in each)
    # Without a branch point the function is rational.
    return is_regular and is_rational and (operator.order == 1 or any(e for each in classes for e in each))


def _power(series: GeneratingSeries, exponent: int) -> Expansion:
    def terms(ring: SeriesRing, length: int) -> Any:
        f = series.terms(ring, length)
        return reduce(lambda total, _: (total * f).truncate(length), range(exponent), ring.poly([1]))

    return terms


def _over_functions(coeffs: Sequence[Poly]) -> Poly:
    return poly_of([c(parameter(_X)) for c in coeffs])


def _coefficients(polynomial: Poly) -> list[Poly]:
    functions = [as_function_of(c, _X) for c in polynomial.monic().coeffs()]
    return primitive(common_denominator(functions)[0])


def _has_root(coeffs: Sequence[Poly], series: GeneratingSeries) -> bool:
    length = 2 * series.decisive + 2 * max(c.degree for c in coeffs) + 2
    f = series.terms(series.exact, length)
    value, slope = value_and_slope(coeffs, f, length)
    if value or not slope or length <= max(2 * slope.valuation, slope.valuation + series.decisive):
        return False
    return algebraic_equations(coeffs)[0].operator.divides(series.operator)


def radical_roots(coeffs: Sequence[Poly], x: sp.Symbol) -> Iterator[sp.Expr]:
    """Formulas among which is each power series root, if square roots and a pure root reach them."""
    polynomial = _over_functions(coeffs).monic()
    step = sp.igcd(0, *(i for i, c in enumerate(coeffs) if c))
    if step > 1 and (polynomial.degree, step) not in ((2, 2), (4, 2)):
        for inner in radical_roots(coeffs[::step], x):
            yield from (sp.root(inner, step), -sp.root(-inner if step % 2 else inner, step))
    elif polynomial.degree == 1:
        yield written(_function(-polynomial[0]), x)
    elif polynomial.degree == 2:
        middle = -polynomial[1] / 2
        outside, radicand = _square_part(_function(middle**2 - polynomial[0]))
        for sign in (-1, 1):
            yield _sum([(_function(middle), sp.S.One), (outside * sign, sp.sqrt(radicand.to_sympy(x)))], x)
    elif polynomial.degree == 4:
        yield from _quartic_roots(polynomial, x)


def _function(value: Element) -> RationalFunction:
    return as_function_of(value, _X)


def _square_part(function: RationalFunction) -> tuple[RationalFunction, Poly]:
    """(s, r) with function = s² r, for a squarefree polynomial r with small integral coefficients."""
    outside = RationalFunction(QQ.poly([1]), function.den)
    for factor, multiplicity in (function.num * function.den).factor():
        outside *= factor ** (multiplicity // 2)
    radicand = (function / outside**2).num
    content = radicand.field.rational_part(radicand.content())
    if content == radicand.content():
        root = sp.sqrt(abs(to_sympy(content))).as_coeff_Mul()[0]
        scale = QQ(root.p) / root.q
        outside, radicand = outside * scale, radicand / scale**2
    return outside, radicand


def _sum(parts: Sequence[tuple[RationalFunction, sp.Expr]], x: sp.Symbol) -> sp.Expr:
    """Σ coefficient · formula, with the coefficients' common factor taken out."""
    parts = [part for part in parts if part[0]]
    outside, tops = _common_factor([c for c, _ in parts])
    terms = (
        written(top, x) * e if e != 1 else top.to_sympy(x) for top, (_, e) in zip(tops, parts, strict=True)
    )
    return sp.Mul(*factors_of(outside, x), sp.Add(*terms))


def _common_factor(functions: Sequence[RationalFunction]) -> tuple[RationalFunction, list[Poly]]:
    outside, tops = common_factor(functions)
    is_positive = signed_content(tops[0]) == tops[0].content()
    return (outside, tops) if is_positive else (-outside, [-top for top in tops])


def _quartic_roots(quartic: Poly, x: sp.Symbol) -> Iterator[sp.Expr]:
    """By Ferrari's method, where the resolvent cubic has a root in K(x)."""
    middle = -quartic[3] / 4
    r, q, p, *_ = quartic.shift(middle).coeffs()
    for m, _ in quartic.field.poly([-q * q, p * p - 4 * r, 2 * p, 1]).roots():
        # y = middle + s ± √(u + v s'), where s and s' are multiples of one square root
        outside, radicand = _square_part(_function(m or p * p - 4 * r))
        root = sp.sqrt(radicand.to_sympy(x))
        for sign in (1, -1):
            half = outside * sign / 2
            u, v = (_function(-m / 4 - p / 2), half * _function(-q / m)) if m else (_function(-p / 2), half)
            factor, nested = _nested_root(u, v, root, x)
            for other in (1, -1):
                parts = [(_function(middle), sp.S.One), (half * int(bool(m)), root), (factor * other, nested)]
                yield _sum(parts, x)


def _nested_root(
    u: RationalFunction, v: RationalFunction, root: sp.Expr, x: sp.Symbol
) -> tuple[RationalFunction, sp.Expr]:
    """√(u + v·root), as a rational function and a square root."""
    common, (b, a) = _common_factor([v, u])
    outside, radicand = _square_part(common)
    return outside, sp.sqrt((a * radicand).to_sympy(x) + written(b * radicand, x) * root)


def in_radicals(series: GeneratingSeries, coeffs: Sequence[Poly], x: sp.Symbol) -> sp.Expr | None:
    """The formula for the root that the series is. All roots solve its differential equation."""
    roots = radical_roots(coeffs, x)
    return next((e for e in roots if begins_with(e, x, series.sequence.terms(series.decisive))), None)


def operator_of_root(coeffs: Sequence[Poly], coefficient: Callable[[int], Element]) -> DifferentialOperator:
    """The least operator of a series that is known to be a root of the polynomial."""
    factors, length = [factor for factor, _ in _over_functions(coeffs).factor()], 4
    while len(factors) > 1:
        f = poly_of(list(map(coefficient, range(length))))
        factors = [each for each in factors if not value_and_slope(_coefficients(each), f, length)[0]]
        length *= 2
    return algebraic_equations(_coefficients(factors[0]))[0].operator
