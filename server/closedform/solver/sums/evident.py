"""Sums outside the holonomic world that telescope as they stand, such as Σ (√(k + 1) - √k) and Σ log k."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from closedform.solver.algebra.border import element, rational_function
from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.recurrences.equation import past_poles

_FARTHEST_SHIFT = 4
_MOST_MOVES = 16


def by_inspection(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """The sum for high ≥ low - 1, if each term cancels against a shift of another. A product may be left."""
    if low.is_Integer and past_poles(body, k, int(low)) > low:
        raise Unsupported("a term of the sum has no value")
    if (found := as_logarithm(body, k, low, high)) is not None:
        return found
    if (found := _in_one_power(body, k)) is not None:
        return found.xreplace({k: high + 1}) - found.xreplace({k: low})
    has_roots = any(power.exp.is_Rational and power.exp.q == 2 for power in body.atoms(sp.Pow))
    terms = list(sp.Add.make_args(sp.expand_mul(sp.radsimp(body) if has_roots and not body.is_Add else body)))
    parts: list[sp.Expr] = []
    while terms:
        term = terms.pop()
        partner, shift = next(_partners(term, terms, k), (None, 0))
        if partner is None:
            raise Unsupported("the sum does not telescope")
        terms.remove(partner)
        earlier = term if shift > 0 else partner
        for j in range(abs(shift)):
            parts += [earlier.xreplace({k: low + j}), -earlier.xreplace({k: high + j + 1})]
    return sp.Add(*parts)


def as_logarithm(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr | None:
    """A sum of logarithms of a positive rational function, as the logarithm of a product."""
    weight, varying = body.as_independent(k, as_Add=False)
    if isinstance(varying, sp.log) and _is_positive(varying.args[0], k, low):
        return weight * sp.log(sp.Product(varying.args[0], (k, low, high)))
    return None


def _in_one_power(body: sp.Expr, k: sp.Symbol) -> sp.Expr | None:
    """The antidifference of a rational function of q^k with simple poles (Abramov 1995, the q-case)."""
    powers = {p: sp.expand(p.exp) for p in body.atoms(sp.Pow) if p.exp.has(k) and not p.base.has(k)}
    if len(bases := {p.base for p in powers}) != 1 or not all(e.coeff(k).is_Integer for e in powers.values()):
        return None
    (base,), z = bases, sp.Dummy("z")
    plain = body.xreplace({p: z ** e.coeff(k) * base ** (e - e.coeff(k) * k) for p, e in powers.items()})
    if plain.has(k) or not plain.is_rational_function(z):
        return None
    q = element(base)
    rest, total = rational_function(plain, z), RationalFunction.of(0)
    for _ in range(_MOST_MOVES):
        if not rest:
            return total.factored(z).xreplace({z: base**k})
        fractions = rest.partial_fractions()[1]
        # A pole is moved one step towards another one of its orbit, which it may cancel.
        movable = (
            RationalFunction(top, pole**power)
            for top, pole, power in fractions
            for shift in range(1, _FARTHEST_SHIFT + 1)
            if pole[0]
            and any(other.compose(QQ.x * q**shift).monic() == pole.monic() for _, other, _ in fractions)
        )
        if (part := next(movable, None)) is None:
            return None
        earlier = part.compose(QQ.x * q**-1)
        rest, total = rest - part + earlier, total + earlier
    return None


def _partners(term: sp.Expr, others: list[sp.Expr], k: sp.Symbol) -> Iterator[tuple[sp.Expr, int]]:
    for shift in range(-_FARTHEST_SHIFT, _FARTHEST_SHIFT + 1):
        moved = term.xreplace({k: k + shift})
        yield from ((other, shift) for other in others if shift and other + moved == 0)


def _is_positive(expr: sp.Expr, k: sp.Symbol, low: sp.Expr) -> bool:
    """Whether a rational function shows by its coefficients that it is positive from `low` on."""
    function = rational_function(expr.xreplace({k: k + low}), k)
    polys = (function.num, function.den)
    return function.field is QQ and all(p[0] > 0 and min(p.coeffs()) >= 0 for p in polys)
