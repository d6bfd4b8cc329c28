"""Identities among C-finite sequences, in any number of whole-number letters.

In each letter, both sides satisfy a recurrence with constant coefficients that does not depend on the
other letters. It runs backwards too, so sides that agree on a box as large as the orders agree at all
integers (Zeilberger, The C-finite ansatz, 2013; Kauers and Paule, The Concrete Tetrahedron, section 4.3).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product
from math import prod

import sympy as sp
from flint import fmpq, fmpq_mat, fmpq_poly

from closedform.solver.algebra.border import element
from closedform.solver.domain.regions import rational_form
from closedform.solver.errors import Unsupported

_HIGHEST_ORDER = 12
_LARGEST_BOX = 400
_FARTHEST_INDEX = 500
_CONSTANT = fmpq_poly([-1, 1])


class TwoSided:
    """A solution at all integers, from its monic characteristic polynomial and its values from `start`."""

    def __init__(self, polynomial: fmpq_poly, start: int, values: Sequence[sp.Expr]) -> None:
        if not polynomial[0] or not polynomial.degree():
            raise Unsupported("the recurrence does not run backwards")
        self.polynomial, self._start, self._values = polynomial, start, values

    def __call__(self, index: sp.Expr) -> sp.Expr:
        steps = int(index) - self._start
        if abs(steps) > _FARTHEST_INDEX:
            raise Unsupported("an index is too large")
        row = _power(_companion(self.polynomial), steps).tolist()[0]
        return sp.Add(*(sp.Rational(int(c.p), int(c.q)) * v for c, v in zip(row, self._values, strict=True)))


NAMED = {
    sp.fibonacci: TwoSided(fmpq_poly([-1, -1, 1]), 0, (sp.S.Zero, sp.S.One)),
    sp.lucas: TwoSided(fmpq_poly([-1, -1, 1]), 0, (sp.S(2), sp.S.One)),
}

Sequences = Callable[[sp.Expr], TwoSided]
"""The sequence of which a call is a term. Raises `Unsupported` for any other call."""


@dataclass(frozen=True)
class CommonBox:
    """The characteristic polynomial for each letter, and the values of both sides on the box from 0."""

    polynomials: tuple[fmpq_poly, ...]
    values: dict[tuple[int, ...], sp.Expr]


def common_box(
    left: sp.Expr, right: sp.Expr, letters: Sequence[sp.Symbol], sequences: Sequences
) -> CommonBox:
    polynomials = tuple(
        _lcm(*(_Closure(n, letters, sequences).polynomial(side) for side in (left, right))) for n in letters
    )
    if prod(p.degree() for p in polynomials) > _LARGEST_BOX:
        raise Unsupported("there are too many first cases")
    values = {}
    for point in product(*(range(p.degree()) for p in polynomials)):
        place = dict(zip(letters, map(sp.Integer, point), strict=True))
        values[point], other = (_value(side, place, sequences) for side in (left, right))
        if element(values[point] - other):
            raise Unsupported("the sides differ")
    return CommonBox(polynomials, values)


def _value(expr: sp.Expr, place: dict[sp.Symbol, sp.Expr], sequences: Sequences) -> sp.Expr:
    terms = (call for call in expr.atoms(sp.Function) if call.has(*place))
    return expr.xreplace({t: sequences(t)(t.args[0].xreplace(place)) for t in terms} | place)


@dataclass(frozen=True)
class _Closure:
    n: sp.Symbol
    letters: Sequence[sp.Symbol]
    sequences: Sequences

    def polynomial(self, expr: sp.Expr) -> fmpq_poly:
        if not expr.has(self.n):
            return _CONSTANT
        if expr == self.n:
            return _CONSTANT**2
        if expr.is_Add or expr.is_Mul:
            return reduce(_lcm if expr.is_Add else _of_product, map(self.polynomial, expr.args))
        if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= _HIGHEST_ORDER:
            return reduce(_of_product, [self.polynomial(expr.base)] * int(expr.exp))
        if expr.is_Pow and expr.base.is_Rational and expr.base:
            return fmpq_poly([-(fmpq(expr.base.p, expr.base.q) ** self._slope(expr.exp)), 1])
        if isinstance(expr, sp.Function) and len(expr.args) == 1:
            step = _companion(self.sequences(expr).polynomial)
            return _power(step, self._slope(expr.args[0])).minpoly()
        raise Unsupported("a side is not known to be C-finite")

    def _slope(self, index: sp.Expr) -> int:
        form = rational_form(index)
        if form is None or not index.free_symbols <= set(self.letters):
            raise Unsupported("an index is not linear")
        if not form.is_integral or any(
            abs(c) > _FARTHEST_INDEX for c in (form.constant, *form.multiples.values())
        ):
            raise Unsupported("an index is not a small whole number")
        return int(form.slope(self.n))


def _companion(polynomial: fmpq_poly) -> fmpq_mat:
    order = polynomial.degree()
    shifts = [[int(j == i + 1) for j in range(order)] for i in range(order - 1)]
    return fmpq_mat([*shifts, [-polynomial[j] for j in range(order)]])


def _power(matrix: fmpq_mat, exponent: int) -> fmpq_mat:
    return (matrix if exponent >= 0 else matrix.inv()) ** abs(exponent)


def _small(polynomial: fmpq_poly) -> fmpq_poly:
    if polynomial.degree() > _HIGHEST_ORDER:
        raise Unsupported("the common recurrence is too long")
    return polynomial


def _lcm(a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
    return _small(a * b // a.gcd(b))


def _of_product(a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
    """The minimal polynomial of the Kronecker product of the companion matrices."""
    rows = product(_companion(a).tolist(), _companion(b).tolist())
    return _small(fmpq_mat([[x * y for x in first for y in second] for first, second in rows]).minpoly())
