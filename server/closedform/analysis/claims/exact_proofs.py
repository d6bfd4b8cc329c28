"""Proofs that take nothing but exact arithmetic."""

from __future__ import annotations

from functools import reduce
from typing import Any

from flint import fmpq_mpoly_ctx

from closedform.analysis.claims.comparison import ByCoefficients
from closedform.analysis.claims.expansions import is_endless, is_truncated
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.survey import Survey
from closedform.analysis.facts import Proof, ProofStep
from closedform.core.domain import names_in
from closedform.core.tree import (
    Add,
    Decimal,
    Div,
    Group,
    Listing,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Sym,
    ungrouped,
    walk,
)

Quotient = tuple[Any, Any]

_MOST_MONOMIALS = 20_000
_HIGHEST_POWER = 200


def _is_exact(survey: Survey, scope: ClaimScope) -> bool:
    """Whether every value seen is rational, and rests neither on rounding nor on where a sum was cut off."""
    trees = (*survey.link.sides, *(d for side in survey.link.sides for d in scope.used_by(side)))
    doubtful = any(isinstance(node, Decimal) or is_endless(node) for tree in trees for node in walk(tree))
    return not doubtful and all(seen.is_exact for seen in survey.observations)


def by_computation(survey: Survey, scope: ClaimScope) -> Proof | None:
    """A statement about finitely many rational numbers."""
    domain, link = survey.domain, survey.link
    if not _is_exact(survey, scope):
        return None
    if isinstance(link.right, Listing) and not domain.reals:
        return (ProofStep(("Each listed term is computed from the definition in exact arithmetic.",)),)
    if survey.is_closed:
        return (ProofStep(("Both sides are computed in exact arithmetic.",)),)
    return None


def by_coefficients(survey: Survey, scope: ClaimScope) -> Proof | None:
    """An expansion with finitely many rational coefficients and an error term."""
    frame = survey.frame
    if frame is None or survey.domain.varying or not _is_exact(survey, scope):
        return None
    comparer, link = survey.comparer, survey.link
    if sum(map(is_truncated, link.sides)) != 1:
        return None
    if not (isinstance(comparer, ByCoefficients) and comparer.is_exhaustive(link, survey.points[0])):
        return None
    return (ProofStep(("Both sides are expanded in exact arithmetic, and agree in every printed order.",)),)


class _NotRational(Exception):
    pass


def by_common_denominator(survey: Survey, scope: ClaimScope) -> Proof | None:
    """An identity of rational functions."""
    link = survey.link
    names = sorted(names_in(link.sides))
    if not names:
        return None
    ring = fmpq_mpoly_ctx.get(("x", len(names)))
    generators = dict(zip(names, ring.gens(), strict=True))
    try:
        (a, b), (c, d) = (_quotient(side, generators, ring.constant(1)) for side in link.sides)
    except _NotRational:
        return None
    if a * d != b * c:
        return None
    how = "Multiplied out" if b.is_constant() and d.is_constant() else "Over a common denominator"
    return (ProofStep((f"{how}, the two sides are the same.",)),)


def _quotient(node: Node, generators: dict[str, Any], one: Any) -> Quotient:
    def visit(part: Node) -> Quotient:
        match part:
            case Num(value):
                return one * value, one
            case Sym(name):
                return generators[name], one
            case Group(body):
                return visit(body)
            case Neg(operand):
                return _times(visit(operand), (-one, one))
            case Add(terms):
                return reduce(_plus, map(visit, terms))
            case Mul(factors):
                return reduce(_times, map(visit, factors))
            case Div(numerator, denominator):
                return _times(visit(numerator), visit(denominator)[::-1])
            case Pow(base, exponent):
                match ungrouped(exponent):
                    case Num(power) if power <= _HIGHEST_POWER:
                        return reduce(_times, [visit(base)] * power, (one, one))
                    case Neg(Num() as power):
                        return visit(Div(Num(1), Pow(base, power)))
        raise _NotRational

    return visit(node)


def _reduced(numerator: Any, denominator: Any) -> Quotient:
    if denominator.is_zero() or len(numerator) + len(denominator) > _MOST_MONOMIALS:
        raise _NotRational
    common = numerator.gcd(denominator)
    return numerator / common, denominator / common


def _plus(a: Quotient, b: Quotient) -> Quotient:
    return _reduced(a[0] * b[1] + b[0] * a[1], a[1] * b[1])


def _times(a: Quotient, b: Quotient) -> Quotient:
    return _reduced(a[0] * b[0], a[1] * b[1])
