"""Differential equations that are polynomial in a function and its derivatives.

The formula and its derivatives lie in a field of rational functions in x and in the exponentials,
logarithms and powers that occur. An equation is a linear dependency over K(x) among their products
(Teguia Tabuguia, Power series representations of hypergeometric type and non-holonomic functions in
computer algebra, 2020, section 8.4). Quadratic equations are tried first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from itertools import combinations_with_replacement
from math import prod
from random import Random

import sympy as sp
from flint import nmod, nmod_mat, nmod_poly

from closedform.solver.algebra.border import element, rational_function
from closedform.solver.algebra.extensions import Algebraic
from closedform.solver.algebra.fields import QQ, Element, Field, Reduction, field_of
from closedform.solver.algebra.linear import nullspace
from closedform.solver.algebra.parameters import Quotient
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.rational import common_denominator
from closedform.solver.algebra.towers import as_function_of, differentiate, lowered, parameter
from closedform.solver.errors import Unsupported
from closedform.solver.expansions import tables
from closedform.solver.expansions.elementary import WAVES

DifferentialPolynomial = dict[tuple[int, ...], Poly]
"""The coefficient of each product of derivatives; (0, 2) stands for y y'', and () for 1."""

_SHAPES = ((1, 2), (2, 2), (3, 2), (1, 3), (2, 3), (1, 4), (2, 4), (3, 3), (4, 2))  # order and degree
_MOST_GENERATORS = 4
_MOST_UNSCREENED = 3  # derivatives; with more, exact linear algebra takes seconds
_MOST_SAMPLES = 6  # for each product
_MOST_EXPONENT = 12
_AREAS = (sp.atanh, sp.asinh, sp.acosh)


def nonlinear_equation(expr: sp.Expr, x: sp.Symbol) -> DifferentialPolynomial:
    if any(p.exp.is_Rational and max(abs(p.exp.p), p.exp.q) > _MOST_EXPONENT for p in expr.atoms(sp.Pow)):
        raise Unsupported("no differential equation is looked for with powers that high")
    if expr.has(sp.Sum, sp.Product) or (found := _first_dependency(expr, x)) is None:
        raise Unsupported("no differential equation of low order and degree was found")
    return found


@lru_cache(maxsize=8)
def _first_dependency(expr: sp.Expr, x: sp.Symbol) -> DifferentialPolynomial | None:
    derivatives = [element(in_exponentials(expr, x))]

    @cache
    def product(orders: tuple[int, ...]) -> Element:
        return product(orders[:-1]) * derivatives[orders[-1]] if orders else QQ.one

    for order, degree in _SHAPES:
        while len(derivatives) <= order:
            derivatives.append(_derivative(derivatives[-1], x))
        if len(generators := _generators(derivatives[order], x)) > _MOST_GENERATORS:
            break
        products = (combinations_with_replacement(range(order + 1), d) for d in range(degree + 1))
        monomials = sorted((m for each in products for m in each), key=lambda m: m[::-1])
        if order < len(generators) - 1 or _is_ruled_out(derivatives[: order + 1], monomials, x):
            continue
        rows = list(_coordinates([product(m) for m in monomials], x))
        for vector in nullspace(rows, len(monomials))[:1]:
            coeffs = primitive(common_denominator([as_function_of(c, x) for c in vector])[0])
            return {m: c for m, c in zip(monomials, coeffs, strict=True) if c}
    return None


def _is_ruled_out(derivatives: Sequence[Element], monomials: Sequence[tuple[int, ...]], x: sp.Symbol) -> bool:
    """Whether the products are independent even with numbers for the generators, and modulo a prime."""
    field = QQ.holding(*derivatives)
    values, image = [field(d) for d in derivatives], field.reduction()
    rows = []
    for seed in range(_MOST_SAMPLES * len(monomials)):
        with suppress(ZeroDivisionError):  # a pole, or no root
            residues = list(map(_Sample(field, image, x, seed), values))
            rows.append([prod(residues[i] for i in m) for m in monomials])
        if len(rows) == len(monomials) + 2:
            return bool(nmod_mat(rows, image.prime).rank() == len(monomials))
    return len(derivatives) > _MOST_UNSCREENED


class _Sample:
    """Like a reduction, but with random values of its own for the generators and for their roots."""

    def __init__(self, field: Field, image: Reduction, x: sp.Symbol, seed: int) -> None:
        self._prime, random = image.prime, Random(seed)
        self._point = {
            p: random.getrandbits(30) if p != x and p.has(x) else int(image(field(parameter(p))))
            for p in field.parameters
        }
        self._roots: dict[Field, nmod] = {}
        for step in field.tower:
            minimal = nmod_poly([self(c) for c in step.minimal_polynomial.coeffs()], self._prime)
            root = image(field(step.generator))
            if minimal(root):
                if not (roots := minimal.roots()):
                    raise ZeroDivisionError
                root = random.choice(roots)[0]
            self._roots[step] = root

    def __call__(self, value: Element) -> nmod:
        if isinstance(value, Algebraic):
            return nmod_poly([self(c) for c in value.coordinates], self._prime)(self._roots[value.field])
        if not isinstance(value, Quotient):
            return nmod(value, self._prime)
        point = [0, *(self._point[p] for p in value.field.parameters)]
        return nmod(value.num(*point), self._prime) / nmod(value.den(*point), self._prime)


def in_exponentials(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    def is_spelled(e: sp.Expr) -> bool:
        return bool(e.func in (*tables.SYNONYMS, *WAVES) and e.has(x))

    def spelled(e: sp.Expr) -> sp.Expr:
        if e.func in WAVES:
            return e.rewrite(sp.exp, deep=False)
        return tables.SYNONYMS[e.func](*e.args).replace(is_spelled, spelled)

    def without_inverses(e: sp.Expr) -> sp.Expr:
        return e.replace(lambda f: f.func in _AREAS, lambda f: tables.LOGARITHMIC[f.func](*f.args))

    # The exponential of an inverse hyperbolic function is algebraic.
    expr = expr.replace(sp.exp, lambda e: sp.exp(sp.expand_mul(without_inverses(e), deep=False)))
    return expr.replace(is_spelled, spelled)


def _generators(value: Element, x: sp.Symbol) -> list[sp.Expr]:
    return [p for p in field_of(value).parameters if p != x and p.has(x)]


def _derivative(value: Element, x: sp.Symbol) -> Element:
    parts = (differentiate(value, p) * element(_slope(p, x)) for p in _generators(value, x))
    return lowered(sum(parts, differentiate(value, x)))


def _slope(generator: sp.Expr, x: sp.Symbol) -> sp.Expr:
    slope = in_exponentials(generator.diff(x), x)
    if slope.has(sp.Derivative, sp.Subs, sp.polygamma):
        raise Unsupported(f"no differential equation of {generator.func.__name__} is known")
    return slope


def _coordinates(values: Sequence[Element], x: sp.Symbol) -> Iterator[list[Element]]:
    """Rows over K(x) that a vector annuls only if it annuls the values."""
    if not any(values):
        return
    field = QQ.holding(*values)
    values = [field(value) for value in values]
    if field.tower:
        columns = [list(value.coordinates) for value in values]
    elif generators := _generators(values[0], x):
        columns = [
            p.coeffs() for p in common_denominator([as_function_of(v, generators[0]) for v in values])[0]
        ]
    else:
        yield values
        return
    for i in range(max(map(len, columns))):
        yield from _coordinates([column[i] if i < len(column) else QQ.zero for column in columns], x)


def read_polynomial(expr: sp.Expr, y: sp.Expr) -> DifferentialPolynomial:
    """An expression that is polynomial in y and its derivatives, and rational in the variable."""
    (x,) = y.args
    orders = {y: 0, **{d: int(d.derivative_count) for d in expr.atoms(sp.Derivative) if d.expr == y}}
    letters = {unknown: sp.Dummy() for unknown in sorted(orders, key=orders.__getitem__)}
    flat = sp.together(expr.xreplace(letters)).as_numer_denom()[0]
    if flat.has(y.func) or not flat.is_polynomial(x, *letters.values()):
        raise Unsupported("the equation is not polynomial in the function and its derivatives")
    return {
        tuple(orders[u] for u, e in zip(letters, powers, strict=True) for _ in range(e)): rational_function(
            c, x
        ).num
        for powers, c in sp.Poly(flat, *letters.values()).terms()
    }
