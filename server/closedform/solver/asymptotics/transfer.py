"""The growth of the coefficients of a function that is given by a formula.

Singularity analysis: the function is expanded at its singularities nearest to 0, along the ray that leads
there, and each leading singular term is transferred (Flajolet and Sedgewick, Analytic Combinatorics,
chapters IV and VI; VIII.7 for exp(c/t)). An entire function goes by its saddle points.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby, islice

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.asymptotics.estimate import OSCILLATES, POWER, Estimate, Term, dominant, written
from closedform.solver.asymptotics.formulas import stirling
from closedform.solver.asymptotics.saddle import saddle_terms
from closedform.solver.domain.branches import loci_in
from closedform.solver.domain.loci import LocusKind
from closedform.solver.domain.zeros import SingularPoint, singular_places
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.expansion import T
from closedform.solver.expansions.local import expansion_at

_ORDERS = (1, 6)
_MOST_CIRCLES = 3
_MOST_PLACES = 12
_STEP = sp.Rational(1, 10**15)
_DIGITS = 200


def coefficient_estimate(expr: sp.Expr, x: sp.Symbol, n: sp.Symbol, *, exponential: bool = False) -> Estimate:
    """The growth of the coefficient of xⁿ, or of xⁿ/n!."""
    places = singular_places(expr, x)
    terms, is_proved = _singular_terms(expr, x, places) if places else saddle_terms(expr, x)
    if exponential:
        terms = [term * stirling(sp.S.One, sp.S.One) for term in terms]
    return written(terms, n)._replace(is_proved=is_proved)


def _singular_terms(expr: sp.Expr, x: sp.Symbol, places: list[SingularPoint]) -> tuple[list[Term], bool]:
    """No proof if a nearer place only seemed regular, or if a ray may have crossed a cut."""
    if len(places) > 1 and any(place.distance is None for place in places):
        raise Unsupported("the growth depends on the values of the parameters")
    circles = groupby(sorted(places, key=_radius), _radius)
    for passed, (_, circle) in enumerate(islice(circles, _MOST_CIRCLES)):
        points = _distinct([place.point for place in circle])
        found = [term for point in points for term in _terms_at(expr, x, point)]
        if not found:
            if _has_cuts(expr, x) and any(_changes_branch(expr, x, point) for point in points):
                raise Unsupported("the formula leaves the branch of its series before the first singularity")
            continue
        if terms := dominant(found):
            on_axis = not expr.has(sp.I) and not any(point.has(sp.I) for point in points)
            return terms, passed == 0 and (on_axis or not _has_cuts(expr, x))
        break
    raise Unsupported("no singularity of the function was found")


def _changes_branch(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> bool:
    """As √((1 - x)²) does at 1. A divided difference across such a kink is huge."""
    places = {i: (point * (1 + i * _STEP)).evalf(_DIGITS) for i in (-3, -2, -1, 1, 2, 4)}
    parts = (
        expr.xreplace({x: place}) / sp.prod((i - j) * _STEP for j in places if j != i)
        for i, place in places.items()
    )
    size = abs(sp.Add(*(part.evalf(_DIGITS) for part in parts)))
    return bool(size.is_Number and size > 1 / _STEP)


def _radius(place: SingularPoint) -> float:
    return float(f"{place.distance or 0:.12g}")


def _distinct(points: list[sp.Expr]) -> list[sp.Expr]:
    if None in points or len(points) > _MOST_PLACES:
        raise Unsupported(OSCILLATES)
    shortest_last = sorted(points, key=sp.count_ops, reverse=True)
    return list({sp.N(point, 12, chop=True): point for point in shortest_last}.values())


def _has_cuts(expr: sp.Expr, x: sp.Symbol) -> bool:
    return any(locus.kind is LocusKind.CUT for locus in loci_in(expr, x))


def _terms_at(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> list[Term]:
    """What the singularity adds to the coefficients; nothing if the function is regular to some order."""
    t = sp.Dummy("t")
    local = expr.xreplace({x: point * (1 - t)})
    for order in _ORDERS:
        if terms := list(_transferred(local, t, order)):
            return [term * Term(sp.S.One, 1 / point) for term in terms]
    return []


def _transferred(local: sp.Expr, t: sp.Symbol, order: int) -> Iterator[Term]:
    for (logs, exponent), series in expansion_at(local, t, sp.S.Zero, order).parts.items():
        offset, pole = (sp.expand(exponent).coeff(unit) for unit in (sp.log(T), 1 / T))
        if sp.expand(exponent - offset * sp.log(T) - pole / T) != 0 or not (pole == 0 or pole.is_positive):
            raise Unsupported("this kind of essential singularity is not analysed")
        known = series.split(order)[0]
        if exponent and not known:
            known = series.split(series.valuation)[0]
        terms = (_monomial(to_sympy(c), sp.Rational(p) + offset, logs, pole) for p, c in known)
        yield from islice((term for term in terms if term is not None), 1)


def _monomial(c: sp.Expr, power: sp.Expr, logs: int, pole: sp.Expr) -> Term | None:
    """[xⁿ] c t^power log(t)^logs exp(pole/t), for t = 1 - x."""
    if pole:
        constant = c * pole ** (power / 2 + sp.Rational(1, 4)) * sp.exp(pole / 2) / (2 * sp.sqrt(sp.pi))
        exponent = {(Fraction(1, 2), 0): 2 * sp.sqrt(pole), POWER: -power / 2 - sp.Rational(3, 4)}
        return Term(constant / (-2) ** logs, exponent=exponent, logs=sp.Integer(logs))
    if not (power.is_Integer and power >= 0):
        constant = c * (-1) ** logs / sp.gamma(-power)
    elif logs:
        constant, logs = c * logs * sp.S.NegativeOne ** (power + logs) * sp.factorial(power), logs - 1
    else:
        return None
    return Term(constant, exponent={POWER: -power - 1}, logs=sp.Integer(logs))
