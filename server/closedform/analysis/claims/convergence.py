"""Judges that a series converges, that it diverges, or that it has a radius of convergence.

The terms of Σ C(2n, n)/4ⁿ behave like 1/√(πn), so that "Σ < ∞" is false by comparison with Bertrand's
series Σ 1/(n ln n). A radius R is claimed as lim |cₙ|^(-1/n) = R, and is right if at x = R the terms
neither rise nor fall exponentially.
"""

from __future__ import annotations

from flint import fmpq

from closedform.analysis.claims.estimates import Remainder, remainder_of
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.facts import Message, Status
from closedform.core.evidence import Trait
from closedform.core.formula import formula
from closedform.core.tree import (
    Add,
    Call,
    Coefficient,
    Const,
    Decimal,
    Div,
    Group,
    Limit,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Sum,
    Sym,
    holds,
    substitute,
    ungrouped,
)
from closedform.core.walks import equality, nodes_of

_INFINITY = Const("oo")
_FIRST_TERMS, _FARTHEST_TERM = 12, 1000
_UNKNOWN = "the size of the terms is not known"


def judge_convergence(link: Link, valuation: Valuation) -> Judgement | None:
    """None unless the link is `Σ < ∞`, `Σ = ∞`, `|Σ| = ∞` or a radius."""
    match ungrouped(link.left), link.operator, link.right:
        case Limit(Pow(Call("Abs", (Coefficient(Sum() as series, x, _),)), Neg(Div(Num(1), Sym())))), "=", _:
            return _judge_radius(series, x, link, valuation)
        case Sum(upper=Const("oo")) as series, "<" | "=", Const("oo"):
            return _judge_sum(series, link, valuation, is_signed=link.operator == "=")
        case Call("Abs", (Sum(upper=Const("oo")) as series,)), "<" | "=", Const("oo"):
            return _judge_sum(series, link, valuation, is_signed=False)
    return None


def _judge_sum(series: Sum, link: Link, valuation: Valuation, is_signed: bool) -> Judgement | None:
    if valuation.scope.letters_of(series) or series.conditions:
        return None
    term, n = series.body, series.variable
    found = _beside(term, "1/(n*ln(n))", n, valuation)
    if found is None or found.estimate is None or not _has_first_terms(series, valuation):
        return undecided(_UNKNOWN)
    converges: bool | None = found.size < 0
    if not converges and found.oscillates:
        converges = _converges_in_pairs(term, n, valuation)
    reason: Message = ("the terms behave like ", found.estimate)
    is_to_infinity = not (found.oscillates or found.is_negative)
    if converges is None or (is_signed and not converges and not is_to_infinity):
        return undecided(*reason)
    if converges == (link.operator == "<"):
        return Judgement(Status.CHECKED, reason)
    outcome = ", so the series converges" if converges else ", so the series diverges"
    return refuted((*reason, outcome), (link.places[0],), traits={Trait.GROWTH})


def _beside(term: Node, scale: str, n: str, valuation: Valuation) -> Remainder | None:
    """The size of the term beside a formula in n."""
    return remainder_of(term, Num(0), substitute(formula(scale), {"n": Sym(n)}), n, valuation)


def _has_first_terms(series: Sum, valuation: Valuation) -> bool:
    """Whether the first terms have values, and those at the numbers in the summand, where a pole may lie."""
    first = series.lower and valuation.value(series.lower, {})
    if not isinstance(first, fmpq):
        return False
    numbers = (fmpq(n.value) for n in nodes_of(Num, series.body) if first < n.value <= _FARTHEST_TERM)
    indices = (*(first + i for i in range(_FIRST_TERMS)), *numbers)
    return all(valuation.value(series.body, {series.variable: index}) is not None for index in indices)


def _converges_in_pairs(term: Node, n: str, valuation: Valuation) -> bool | None:
    """If the terms tend to 0, the series does what that of the sums of two neighbours does."""
    if (own := _beside(term, "1", n, valuation)) is None or own.size >= 0:
        return None if own is None else False
    even = Mul((Num(2), Sym(n)))
    pair = Add(tuple(substitute(term, {n: Group(index)}) for index in (even, Add((even, Num(1))))))
    found = _beside(pair, "1/(n*ln(n))", n, valuation)
    return None if found is None or (found.oscillates and found.size >= 0) else found.size < 0


def _judge_radius(series: Sum, x: str, link: Link, valuation: Valuation) -> Judgement:
    radius, n = link.right, series.variable
    if valuation.scope.letters_of(series) != {x} or valuation.scope.letters_of(radius):
        return undecided(_UNKNOWN)
    place = Num(1) if radius in (_INFINITY, Num(0)) else radius
    term = substitute(series.body, {x: Group(place)})
    scales = ("n**(-n/100)", "n**(n/100)") if place is not radius else ("exp(-n**(9/10))", "exp(n**(9/10))")
    small, large = (_beside(term, scale, n, valuation) for scale in scales)
    if small is None or large is None or small.estimate is None:
        return undecided(_UNKNOWN)
    reason: Message = ("at ", equality(Sym(x), place), " the terms behave like ", small.estimate)
    side = -1 if small.size < 0 else 1 if large.size > 0 else 0
    if side == (-1 if radius == _INFINITY else 1 if radius == Num(0) else 0):
        return Judgement(Status.CHECKED, reason)
    traits = {Trait.GROWTH, *([Trait.DECIMALS] if holds(radius, Decimal) else [])}
    return refuted(reason, (link.places[1],), traits=traits)
