"""Judges limits and asymptotic expansions as an integer grows, by watching the remainder.

The difference of the sides, in units of the error term, is taken at n, 2n, 4n, … The claim holds if that
stays bounded, or for `o` and for a limit dies away. A mistaken coefficient makes it settle at a constant or
grow like a power of n. A slower drift, as from a logarithm, decides nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice, pairwise

from flint import fmpq

from closedform.analysis.claims import wording
from closedform.analysis.claims.edits import SLIPS, Site, Unknown, sites, tidied
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.letters import Scope
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.readings import Reading, readings
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.ellipses import is_dots
from closedform.analysis.evaluator import numbers
from closedform.analysis.facts import Fix, Message, Status
from closedform.reader.model import Claim, Definition, Stance
from closedform.reader.tree import (
    Add,
    Const,
    Decimal,
    Div,
    Limit,
    Mul,
    Neg,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Relation,
    Sym,
    free_names,
    map_children,
    replace_at,
    substitute,
    walk,
)

_INFINITY = Const("oo")
_INEXACT_ONE = Div(Const("pi"), Const("pi"))
_INDICES = (16, 32, 64, 128, 256)
_MODEST = 20
_MOST_WORK = 150_000
_MOST_READINGS = 4
_NEGLIGIBLE = 1e-25
_USUAL_CONSTANTS = {"gamma": Const("EulerGamma")}


def judge_remainder(link: Link, claim: Claim, valuation: Valuation) -> Judgement | None:
    """None unless the link is a limit or an expansion in one integer, whose remainder shows a trend."""
    if (found := _as_expansion(link, valuation)) is None:
        return None
    letter, expansion, is_limit = found
    valuation = Valuation(Scope(tuple(map(_in_balls, valuation.scope.definitions))))
    watched = (_Watch(expansion, r, letter, valuation) for r in islice(readings(expansion), _MOST_READINGS))
    failed: list[_Watch] = []
    for watch in watched:
        trend = watch.remainders(expansion.right)
        if trend and watch.is_small(trend):
            extent = ("numerically, up to ", Relation((Sym(letter), Num(_INDICES[-1])), ("=",)))
            words = ("read with " + " and ".join(watch.reading.words),) if watch.reading.words else ()
            return Judgement(Status.CHECKED, wording.joined(extent, words))
        if not (trend and (_settles(trend) if is_limit else watch.is_large(trend))):
            return None
        failed.append(watch)
    difference = failed[0].difference(is_limit)
    doubted = claim.disowned if len(list(walk(link.right))) > 12 else claim.stance is Stance.DOUBTFUL
    if _may_turn_later(link.left, valuation.scope):
        return None
    if doubted or any(isinstance(node, Decimal) for node in walk(link.right)):
        return undecided(*difference)
    path = (link.places[1],)
    for watch in failed:
        for site, new in watch.repairs(link.right, is_limit):
            inner, old, new = tidied(site, new)
            return refuted(difference, (*path, *inner), Fix((*path, *inner), new), wording.advice(old, new))
    return (
        refuted(difference, path) if is_limit and claim.stance is Stance.ASSERTED else undecided(*difference)
    )


def _may_turn_later(side: Node, scope: Scope) -> bool:
    """With a large or a fine number in it, a sequence may keep to a false trend beyond the last index."""
    nodes = [node for tree in (side, *scope.used_by(side)) for node in walk(tree)]
    towers = (node.exponent for node in nodes if isinstance(node, Pow) and not free_names(node))
    return any(
        (isinstance(node, Num) and node.value > _MODEST) or (isinstance(node, Decimal) and len(node.text) > 3)
        for node in nodes
    ) or any(exponent != Num(2) for exponent in towers)


def _in_balls(definition: Definition) -> Definition:
    """Started from inexact values if it is nonlinear, since the exact terms may double in length."""

    def is_involved(node: Node) -> bool:
        return any(isinstance(part, Ref) and part.name == definition.name for part in walk(node))

    def is_nonlinear(node: Node) -> bool:
        match node:
            case Pow(inner, _) | Div(_, inner):
                return is_involved(inner)
        return isinstance(node, Mul) and sum(map(is_involved, node.factors)) > 1

    if not any(is_nonlinear(node) for rule in definition.rules for node in walk(rule)):
        return definition
    return replace(
        definition, values=tuple(replace(v, rhs=Mul((v.rhs, _INEXACT_ONE))) for v in definition.values)
    )


def _as_expansion(link: Link, valuation: Valuation) -> tuple[str, Link, bool] | None:
    """The growing letter, the link with an error term, and whether it states a limit."""
    growing = [c.sides for c in link.conditions if isinstance(c, Relation) and c.operators == ("to",)]
    left, is_limit = link.left, link.operator == "to"
    if isinstance(limit := link.left, Limit) and link.operator == "=":
        left, growing, is_limit = limit.body, [(Sym(limit.variable), limit.point)], True
    is_term = isinstance(left, Ref) and left.name in valuation.scope.sequences
    if is_limit and (not (growing or is_term) or any(node == _INFINITY for node in walk(link.right))):
        return None
    if not is_limit and link.operator not in ("=", "~", "approx"):
        return None
    right = _with_error_term(link.right, is_limit)
    if sum(isinstance(node, Order) for node in walk(right)) != 1 or not _ends_a_sum(right):
        return None
    expansion = Link(left, "=", right, (), link.places)
    letters = valuation.scope.classify(expansion)
    if len(letters.integers) != 1 or set(letters.reals) - _USUAL_CONSTANTS.keys():
        return None
    (letter,) = letters.integers
    if any(sides != (Sym(letter), _INFINITY) for sides in growing):
        return None
    if letter not in free_names(left) or is_limit == (letter in free_names(link.right)):
        return None
    return letter, expansion, is_limit


def _with_error_term(side: Node, is_limit: bool) -> Node:
    """Dots after three terms stand for what is smaller than the last."""
    if is_limit:
        return Add((side, Order("o", Num(1))))
    if isinstance(side, Add) and len(side.terms) > 3 and is_dots(side.terms[-1]):
        return Add((*side.terms[:-1], Order("o", side.terms[-2])))
    return map_children(side, lambda child: _with_error_term(child, False))


def _ends_a_sum(side: Node) -> bool:
    errors = (node.terms[-1] for node in walk(side) if isinstance(node, Add))
    return any(isinstance(error, Order) and error.symbol in ("O", "o", "Theta") for error in errors)


def _with_error(node: Node, multiple: int) -> Node:
    if isinstance(node, Order):
        return node.operand if multiple else Num(0)
    return map_children(node, lambda child: _with_error(child, multiple))


@dataclass(frozen=True)
class _Watch:
    link: Link
    reading: Reading
    letter: str
    valuation: Valuation

    def _value(self, node: Node, index: int) -> float | None:
        usual = {k: v for k, v in _USUAL_CONSTANTS.items() if k in self.valuation.scope.letters_of(node)}
        value = self.valuation.value(substitute(node, usual), {self.letter: fmpq(index)})
        if value is None:
            return None
        with numbers.precision(numbers.PRECISIONS[0]):
            ball = numbers.ball(value)
            sharp = ball.is_finite() and ball.rad() < _NEGLIGIBLE + abs(ball.mid()) / 10**9
            return float(ball.real) if sharp and ball.imag.contains(0) and abs(ball) < 1e100 else None

    def _remainder(self, right: Node, index: int) -> float | None:
        """In units of the error term as it was written, which no edit may widen."""
        left, right, written = (self.reading.side(side) for side in (self.link.left, right, self.link.right))
        unit = Add((_with_error(written, 1), Neg(_with_error(written, 0))))
        return self._value(Div(Add((left, Neg(_with_error(right, 0)))), unit), index)

    def remainders(self, right: Node) -> list[float]:
        found: list[float] = []
        before = self.valuation.work
        for index in _INDICES:
            value = self._remainder(right, index)
            if value is None or self.valuation.work - before > _MOST_WORK:
                return []
            found.append(value)
        return found

    @property
    def _vanishes(self) -> bool:
        return any(isinstance(node, Order) and node.symbol == "o" for node in walk(self.link.right))

    def is_small(self, trend: list[float]) -> bool:
        if abs(trend[-1]) < _NEGLIGIBLE:
            return True
        if self._vanishes:
            a, b, c = trend[-3:]
            shrinks = abs(c) < 0.75 * abs(b) < 0.75**2 * abs(a)
            # By Aitken's extrapolation, what it shrinks to is 0 and no small constant.
            return shrinks and 10 * abs(a * c - b * b) < abs(c * (a - 2 * b + c)) + abs(a * c) * (c / b < 0.3)
        return abs(trend[-1]) <= abs(trend[-2]) or _converges(trend)

    def is_large(self, trend: list[float]) -> bool:
        growth = [b / a if a else 0 for a, b in pairwise(trend[-4:])]
        steady = min(growth) > 1.35 and max(growth) < 1.5 * min(growth)
        return steady or (self._vanishes and _settles(trend))

    def difference(self, is_limit: bool) -> Message:
        index = _INDICES[-1]
        where = Relation((Sym(self.letter), Num(index)), ("=",))
        if is_limit:
            value = self.valuation.value(self.reading.side(self.link.left), {self.letter: fmpq(index)})
            if value is not None:
                return ("for ", where, " the terms have settled near ", wording.number(value, 4, True))
        first, last = (self._remainder(self.link.right, i) or 0 for i in (_INDICES[0], index))
        unit = "the last term" if self._vanishes else "the error term"
        return (
            f"the sides differ by {abs(first):.3g} times {unit} for ",
            replace(where, sides=(Sym(self.letter), Num(_INDICES[0]))),
            f", and by {abs(last):.3g} times for ",
            where,
        )

    def repairs(self, written: Node, is_limit: bool) -> Iterator[tuple[Site, Node]]:
        """The edits of the right side after which the remainder is small."""
        worst = abs(self._remainder(self.link.right, _INDICES[-1]) or 0)
        budget = self.valuation.work + 4 * _MOST_WORK
        # The terms before the dots follow no pattern, so each may be the mistaken one.
        plain = self.link.right if not is_limit else written
        places = sites(plain, frozenset(free_names(written)))
        for site, new in ((at, new) for edit in SLIPS for at in places for new in edit(at)):
            if self.valuation.work > budget:
                return
            node = self._solve(new, plain, site) if isinstance(new, Unknown) else new
            if node is None or node == site.node:
                continue
            edited = replace_at(plain, site.path, node)
            last = self._remainder(edited, _INDICES[-1])
            if last is not None and 8 * abs(last) < worst:
                trend = self.remainders(edited)
                if trend and self.is_small(trend):
                    yield site, node

    def _solve(self, unknown: Unknown, side: Node, site: Site) -> Node | None:
        """Take the remainder for a Möbius function of the number, and round its zero."""
        forms = [unknown.form(Fraction(unknown.start + step)) for step in range(3)]
        found = [form and self._remainder(replace_at(side, site.path, form), _INDICES[-1]) for form in forms]
        gaps = [gap for gap in found if isinstance(gap, float)]
        if len(set(gaps)) < 3:
            return None
        bend = (2 * gaps[1] - gaps[0] - gaps[2]) / (2 * (gaps[2] - gaps[1]))
        slope = gaps[1] * (1 + bend) - gaps[0]
        return unknown.form(Fraction(round(unknown.start - gaps[0] / slope))) if slope else None


def _converges(trend: list[float]) -> bool:
    """Whether the steps shrink geometrically."""
    steps = [abs(b - a) for a, b in pairwise(trend[-4:])]
    return all(b <= 0.75 * a + 1e-12 * abs(trend[-1]) for a, b in pairwise(steps))


def _settles(trend: list[float]) -> bool:
    """Whether it is close to a limit other than 0."""
    return _converges(trend) and 12 * abs(trend[-1] - trend[-2]) < abs(trend[-1])
