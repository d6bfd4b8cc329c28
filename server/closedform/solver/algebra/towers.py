"""Building fields from others: roots, composita, and a parameter more or less."""

from __future__ import annotations

import random
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from itertools import islice, product
from typing import Any

import sympy as sp

from closedform.solver.algebra.extensions import Algebraic, Extension, extend
from closedform.solver.algebra.fields import QQ, Element, Field, field_of, poly_of, to_sympy
from closedform.solver.algebra.parameters import (
    ParameterField,
    ParameterPoly,
    Quotient,
    factorization,
    parameter_field,
)
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported

_DIGITS = 50


def adjoin(polynomial: Poly, value: sp.Expr) -> Element:
    """The root `value` of any polynomial, in its field or in the least extension that holds it."""
    field = polynomial.field
    if (known := field.root(value)) is not None:
        return known
    factors = [f for f, _ in polynomial.factor()]
    factor = factors[0] if len(factors) == 1 else _vanishing(factors, value)
    if factor.degree > 1:
        return extend(factor, value).generator
    if field is not QQ:
        field.aliases[value] = -factor[0]
    return -factor[0]


def depends_on_signs(polynomial: Poly, value: sp.Expr) -> bool:
    """Whether the root belongs to different factors for different real values of the parameters."""
    letters = sorted((s for s in value.free_symbols if not s.is_positive and not s.is_Dummy), key=str)
    if not letters or len(factors := [f for f, _ in polynomial.factor()]) == 1:
        return False
    usual = _vanishing(factors, value)
    for scales in islice(product((1, -1, 1000, -1000), repeat=len(letters)), 1, 64):
        with suppress(Unsupported):
            if _vanishing(factors, value, dict(zip(letters, scales, strict=True))) is not usual:
                return True
    return False


def _vanishing(factors: list[Poly], value: sp.Expr, scales: Mapping[sp.Symbol, int] | None = None) -> Poly:
    """The factor that has this root. Parameters are taken small and positive, to fix the branches."""
    if any(isinstance(root, sp.Dummy) for root in (value, *(s.value for s in factors[0].field.tower))):
        if isinstance(value, sp.Dummy):
            return factors[0]  # it stands for any root
        raise Unsupported("a particular root cannot be placed among unnamed ones")
    exprs = [f.to_sympy(value) for f in factors]
    symbols = set().union(*(e.free_symbols for e in exprs))
    point = {s: sp.Rational(random.Random(str(s)).randint(1000, 2000), 10007) for s in symbols}
    point |= {s: point[s] * scale for s, scale in (scales or {}).items()}
    # SymPy's certified refinement of a complex root takes seconds.
    point |= {r: r.eval_approx(2 * _DIGITS) for e in exprs for r in e.atoms(sp.CRootOf)}
    sizes = [abs(e.xreplace(point).evalf(_DIGITS, maxn=2 * _DIGITS)) for e in exprs]
    small = [
        f for f, size in zip(factors, sizes, strict=True) if size.is_Number and size < 10 ** (-_DIGITS // 2)
    ]
    if len(small) != 1:
        raise Unsupported("the algebraic number ", value, " could not be identified")
    return small[0]


def any_root(irreducible: Poly) -> Element:
    """A root of an irreducible polynomial that stands for each of them alike."""
    return -irreducible[0] / irreducible[1] if irreducible.degree == 1 else extend(irreducible).generator


@cache
def compositum(a: Field, b: Field) -> Field:
    if a.contains(b):
        return a
    if b.contains(a):
        return b
    field = parameter_field((*a.parameters, *b.parameters))
    for step in (*a.tower, *b.tower):
        field = field_of(adjoin(step.minimal_polynomial.over(field), step.value))
    return field


def parameter(symbol: sp.Expr | str) -> Element:
    """The symbol, or the letter, as an element of Q(symbol). Arithmetic carries it into any larger field."""
    symbol = sp.Symbol(symbol) if isinstance(symbol, str) else symbol
    field = parameter_field([symbol])
    assert isinstance(field, ParameterField)
    return field.generator(symbol)


def lowered(element: Element) -> Element:
    """The same element, below each extension at the top of its tower that it does not need."""
    while isinstance(element, Algebraic) and element.residue.degree < 1:
        element = element.residue[0]
    if isinstance(element, Quotient) and element.num.is_constant() and element.den.is_constant():
        return element.field.rational_part(element)
    return element


def as_function_of(element: Element, symbol: sp.Expr) -> RationalFunction:
    """An element of K(symbol) as a rational function over K, if no algebraic generator involves it."""
    if isinstance(element, Algebraic):
        parts = [as_function_of(c, symbol) for c in element.coordinates]
        if len(parts) < 2:
            return parts[0] if parts else RationalFunction.of(0)
        root = _root_without(element.field, symbol)
        return sum((part * root**i for i, part in enumerate(parts)), RationalFunction.of(0))
    if not isinstance(element, Quotient) or symbol not in element.field.parameters:
        return RationalFunction.of(element)
    field = element.field
    if len(field.parameters) == 1:
        top, bottom = (_over_integers(p) for p in (element.num, element.den))
        return RationalFunction(top, bottom)
    images = list(field.ring.gens())
    images[field.position(symbol)] = images[0]
    smaller = parameter_field(p for p in field.parameters if p != symbol)
    num, den = (ParameterPoly(field, p.compose(*images), field.unit) for p in (element.num, element.den))
    return RationalFunction(smaller.lift(num), smaller.lift(den))


def _over_integers(polynomial: Any) -> Poly:
    """FLINT's polynomial in the only parameter of its ring."""
    coefficients = [0] * (polynomial.total_degree() + 1)
    for (_, power), c in zip(polynomial.monoms(), polynomial.coeffs(), strict=True):
        coefficients[power] = c
    return QQ.poly(coefficients)


def _root_without(field: Extension, symbol: sp.Expr) -> Element:
    coefficients = [as_function_of(c, symbol) for c in field.minimal_polynomial.coeffs()]
    if not all(c.is_constant for c in coefficients):
        raise Unsupported("not a rational function of ", symbol)
    return extend(poly_of([c.num[0] for c in coefficients]), field.value).generator


def differentiate(element: Element, symbol: sp.Expr) -> Element:
    """The derivative with respect to a parameter; algebraic generators are differentiated implicitly."""
    field = field_of(element)
    if symbol not in field.parameters:
        return field.zero
    if isinstance(element, Algebraic):
        inner = element.residue.derivative()(element.field.generator) * _root_derivative(field, symbol)
        return (
            field.poly(differentiate(c, symbol) for c in element.coordinates)(element.field.generator) + inner
        )
    i, num, den = element.field.position(symbol), element.num, element.den
    return element.field.quotient(num.derivative(i) * den - num * den.derivative(i), den * den)


@cache
def _root_derivative(field: Extension, symbol: sp.Expr) -> Element:
    minimal, root = field.minimal_polynomial, field.generator
    partial = field.poly(differentiate(c, symbol) for c in minimal.coeffs())
    return -partial(root) / minimal.derivative()(root)


def radical_roots(irreducible: Poly) -> list[sp.Expr] | None:
    """All roots, if short radicals give them: for a polynomial of degree 1 or 2 in a power of x."""
    coefficients = irreducible.monic().coeffs()
    step = sp.igcd(0, *(i for i, c in enumerate(coefficients) if c))
    match coefficients[::step]:
        case [c, _]:
            powers = [to_sympy(-c)]
        case [c, b, _]:
            root = _square_root(b * b / 4 - c)
            powers = [to_sympy(-b / 2) + root, to_sympy(-b / 2) - root]
        case _:
            return None
    if step == 1:
        return powers
    turns = [sp.exp(2 * sp.pi * sp.I * j / step) for j in range(step)]
    roots = (
        [_square_root(-coefficients[0])] if irreducible.degree == 2 else [sp.root(p, step) for p in powers]
    )
    return [root * (turn if 12 % step else sp.expand_complex(turn)) for root in roots for turn in turns]


def _square_root(element: Element) -> sp.Expr:
    """One of the two square roots, with square factors and denominators taken out."""
    element = lowered(element)
    if not isinstance(element, Quotient):
        return sp.sqrt(to_sympy(element))
    field = element.field
    unit, factors = factorization(element.num * element.den)
    square = sp.sqrt(abs(int(unit))).as_coeff_Mul()[0]
    inside, outside = field.unit * (int(unit) // int(square) ** 2), field.unit * int(square)
    for factor, multiplicity in factors:
        inside *= factor ** (multiplicity % 2)
        outside *= factor ** (multiplicity // 2)
    return to_sympy(field.quotient(outside, element.den)) * sp.sqrt(field.expanded(inside))


def root_values(irreducible: Poly) -> list[sp.Expr] | None:
    """All roots as radicals, or else as `CRootOf` if the coefficients are rational."""
    if (radicals := radical_roots(irreducible)) is not None:
        return radicals
    coefficients = [to_sympy(c) for c in reversed(irreducible.monic().coeffs())]
    if not all(c.is_Rational for c in coefficients):
        return None
    polynomial = sp.PurePoly(coefficients, sp.Symbol("z")).clear_denoms(convert=True)[1]
    return [sp.CRootOf(polynomial, i) for i in range(irreducible.degree)]


def written_roots(poly: Poly, roots_of: Callable[[Poly], list[sp.Expr] | None]) -> list[sp.Expr] | None:
    """All roots with their multiplicities, if `roots_of` writes each factor's: (x - 2)² has [2, 2]."""
    found = []
    for factor, multiplicity in poly.factor():
        if (roots := roots_of(factor)) is None:
            return None
        found += roots * multiplicity
    return found
