"""Writes functions of x as one does near 0: with 1 - x rather than x - 1, and roots joined."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import gcd, prod

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, as_rational, is_negative, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import radical_roots


def shortest(exprs: Iterable[sp.Expr]) -> sp.Expr:
    return min(exprs, key=lambda expr: sum(1 for _ in sp.preorder_traversal(expr)))


def square_root(value: Element) -> sp.Expr:
    """Either root, with square factors taken out."""
    equation = QQ.x**2 - value
    roots = [to_sympy(root) for root, _ in equation.roots()] or radical_roots(equation) or []
    return min(roots, key=lambda root: root.could_extract_minus_sign())


def signed_root(square: Element) -> tuple[bool, sp.Expr]:
    """Whether the element is negative, and the root of its size: -4a² has (True, 2a)."""
    negative = is_negative(square)
    return negative, square_root(-square if negative else square)


def signed_content(poly: Poly) -> Element:
    """The scalar that leaves integral coefficients, the lowest one positive."""
    content = poly.content()
    return -content if is_negative(poly[poly.valuation] / content) else content


def factors_of(function: RationalFunction, x: sp.Expr) -> list[sp.Expr]:
    """A scalar and powers of polynomials. A numerator is left whole where that is shorter."""
    (top, above), (bottom, below) = _factored(function.num, x), _factored(function.den, x)
    low, content = function.num.valuation, signed_content(function.num)
    whole = [x**low, (function.num / QQ.x**low / content).to_sympy(x)]
    if shortest([sp.Tuple(*above), sp.Tuple(*whole)]) != sp.Tuple(*above):
        top, above = content, whole
    return [to_sympy(top / bottom), *above, *(1 / power for power in below)]


def _factored(poly: Poly, x: sp.Expr) -> tuple[Element, list[sp.Expr]]:
    """A polynomial in x^k is factored as such, so that 1 - x² stays whole."""
    coeffs = poly.coeffs()[poly.valuation :]
    step = gcd(*(i for i, c in enumerate(coeffs) if c)) or 1
    unit, powers = poly.field.poly(coeffs[::step]).sympy_factors(x**step, signed_content)
    return unit, [x**poly.valuation, *powers]


def written(function: RationalFunction | Poly, x: sp.Expr) -> sp.Expr:
    return sp.Mul(*factors_of(RationalFunction.of(function), x)) if function else sp.S.Zero


def power(base: Poly, exponent: Element, x: sp.Expr) -> sp.Expr:
    """For a base that is 1 at 0. Its denominators go where that brings in no irrational number."""
    e, content = to_sympy(exponent), signed_content(base)
    if as_rational(content) is not None and (scale := to_sympy(content) ** e).is_Rational:
        return scale * (base / content).to_sympy(x) ** e
    return base.to_sympy(x) ** e


def power_product(function: RationalFunction, powers: Mapping[Poly, Element], x: sp.Expr) -> sp.Expr:
    """function · Π base^exponent, where the bases take in their own powers from the function."""
    by_exponent: dict[Element, list[Poly]] = defaultdict(list)
    for base, exponent in powers.items():
        whole = function.num.split_power(base)[0] - function.den.split_power(base)[0]
        function /= RationalFunction(base) ** whole
        by_exponent[exponent + whole].append(base)
    joined = (power(prod(bases, start=QQ.poly([1])), e, x) for e, bases in by_exponent.items())
    return sp.Mul(*factors_of(function, x), *joined)


def with_exponentials(expr: sp.Expr) -> sp.Expr:
    """With e^(±u) for cosh u ± sinh u."""

    def joined(total: sp.Expr) -> sp.Expr:
        for cosh in total.atoms(sp.cosh):
            (u,) = cosh.args
            forms = (total.xreplace({cosh: sp.exp(sign * u) - sign * sp.sinh(u)}) for sign in (1, -1))
            total = min(total, *forms, key=sp.count_ops)
        return total

    return expr.replace(lambda part: part.is_Add and part.has(sp.cosh), joined) if expr.has(sp.sinh) else expr


def with_sines(expr: sp.Expr) -> sp.Expr:
    """With sin θ for √(1 - cos²θ), in a formula that is the same for both signs of that root."""
    for cosine in expr.atoms(sp.cos):
        sine = sp.sin(cosine.args[0])
        roots = {1 - cosine**2: sine, cosine**2 - 1: sp.I * sine}
        powers = (p for p in expr.atoms(sp.Pow) if p.base in roots)
        expr = expr.xreplace({p: roots[p.base] ** (2 * p.exp) for p in powers})
    return expr
