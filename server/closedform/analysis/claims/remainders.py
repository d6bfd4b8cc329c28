"""Judges limits and asymptotic expansions as an integer grows, by the trend of the remainder.

No finite computation refutes a limit, so a warning takes a plain trend and a formula with nothing in it that
could turn the trend later. An expansion must also be a near miss.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from flint import fmpq

from closedform.analysis.claims import wording
from closedform.analysis.claims.edits import SLIPS, Site, Unknown, sites, tidied
from closedform.analysis.claims.expansions import is_open
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.near_misses import moebius_slope
from closedform.analysis.claims.readings import readings
from closedform.analysis.claims.trends import INDICES, MOST_WORK, USUAL_CONSTANTS, Watch, shrinks
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.ellipses import is_dots
from closedform.analysis.facts import Message, Status
from closedform.core.domain import approaches_in
from closedform.core.evidence import Fix
from closedform.core.task import Claim, Definition, Stance
from closedform.core.tree import (
    Add,
    Call,
    Const,
    Decimal,
    Div,
    Limit,
    Mul,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Relation,
    Sym,
    children,
    free_names,
    map_children,
    replace_at,
    walk,
)

_INFINITY = Const("oo")
_INEXACT_ONE = Div(Const("pi"), Const("pi"))
_MODEST = 20
_MOST_READINGS = 4
_LARGE = 12  # nodes in an expansion that is no near miss by accident


def judge_remainder(link: Link, claim: Claim, valuation: Valuation) -> Judgement | None:
    """None unless the link is a limit or an expansion in one integer, whose remainder shows a trend."""
    if (found := _as_expansion(link, valuation)) is None:
        return None
    letter, expansion, is_limit = found
    valuation = Valuation(ClaimScope(tuple(map(_in_balls, valuation.scope.definitions))))
    failed: list[Watch] = []
    for reading in islice(readings(expansion), _MOST_READINGS):
        watch = Watch(expansion, reading, letter, valuation)
        trends = watch.trends(expansion.right) if _descends(link.right, watch) else []
        if watch.holds(trends):
            extent = ("numerically, up to ", _at(letter, INDICES[-1]))
            return Judgement(Status.CHECKED, wording.joined(extent, wording.reading_used(reading)))
        if watch.fails(trends, is_limit):
            failed.append(watch)
        elif trends or not failed:
            return None
    return None if _may_turn_later(link.left, valuation.scope) else _blame(link, claim, failed, is_limit)


def _blame(link: Link, claim: Claim, failed: list[Watch], is_limit: bool) -> Judgement:
    difference, path = _difference(failed[0], is_limit), (link.places[1],)
    nodes = list(walk(link.right))
    doubted = claim.disowned if len(nodes) > _LARGE else claim.stance is Stance.DOUBTFUL
    asserted = claim.stance is Stance.ASSERTED
    # An arrow in a remark may be about other starting values.
    in_passing = link.operator == "to" and not asserted
    if doubted or in_passing or any(isinstance(node, Decimal) for node in nodes):
        return undecided(*difference)
    for watch in failed:
        if repair := next(_repairs(watch, link.right if is_limit else watch.link.right), None):
            inner, old, new = tidied(*repair)
            return refuted(difference, (*path, *inner), Fix((*path, *inner), new), wording.advice(old, new))
    return refuted(difference, path) if is_limit and asserted else undecided(*difference)


def _may_turn_later(side: Node, scope: ClaimScope) -> bool:
    """A large or a fine number, or ln ln n, may keep a sequence to a false trend beyond the last index."""
    nodes = [node for tree in (side, *scope.used_by(side)) for node in walk(tree)]
    if any(_is_logarithm(node) and sum(map(_is_logarithm, walk(node))) > 1 for node in nodes):
        return True
    towers = (node.exponent for node in nodes if isinstance(node, Pow) and not free_names(node))
    return any(
        (isinstance(node, Num) and node.value > _MODEST) or (isinstance(node, Decimal) and len(node.text) > 3)
        for node in nodes
    ) or any(exponent != Num(2) for exponent in towers)


def _is_logarithm(node: Node) -> bool:
    return isinstance(node, Call) and node.name in ("ln", "log")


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
    growing = [(each.quantity, each.point) for each in approaches_in(link.conditions)]
    left, is_limit = link.left, link.operator == "to"
    if isinstance(limit := link.left, Limit) and link.operator == "=":
        left, growing, is_limit = limit.body, [(Sym(limit.variable), limit.point)], True
    is_term = isinstance(left, Ref) and left.name in valuation.scope.sequences
    if is_limit and (not (growing or is_term) or any(node == _INFINITY for node in walk(link.right))):
        return None
    right = _with_error_term(link.right, is_limit)
    if sum(isinstance(node, Order) for node in walk(right)) != 1 or not _ends_a_sum(right):
        return None
    expansion = Link(left, "=", right, (), link.places)
    domain = valuation.scope.domain(expansion)
    if len(domain.integers) != 1 or set(domain.reals) - USUAL_CONSTANTS.keys():
        return None
    (letter,) = domain.integers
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


def _descends(written: Node, watch: Watch) -> bool:
    """Whether dots follow terms of ever lower order, unlike those of `n + n/2 + n/4 + …`."""
    for node in filter(is_open, walk(written)):
        ratio = Div(children(node)[-2], children(node)[-3])
        if not shrinks([watch.value(watch.reading.side(ratio), index) or 0 for index in INDICES[-3:]]):
            return False
    return True


def _at(letter: str, index: int) -> Node:
    return Relation((Sym(letter), Num(index)), ("=",))


def _difference(watch: Watch, is_limit: bool) -> Message:
    first, last = (_at(watch.letter, index) for index in (INDICES[0], INDICES[-1]))
    left = watch.reading.side(watch.link.left)
    if is_limit and (value := watch.valuation.value(left, {watch.letter: fmpq(INDICES[-1])})) is not None:
        return ("for ", last, " the terms have settled near ", wording.number(value, 4, as_decimal=True))
    a, b = (abs(watch.remainder(watch.link.right, index) or 0) for index in (INDICES[0], INDICES[-1]))
    unit = "the last term" if watch.vanishes else "the error term"
    a_times, b_times = (f"{float(f'{size:.3g}'):g} times" for size in (a, b))
    return (f"the sides differ by {a_times} {unit} for ", first, f", and by {b_times} for ", last)


def _repairs(watch: Watch, side: Node) -> Iterator[tuple[Site, Node]]:
    """The edits of the right side after which it holds."""
    worst = abs(watch.remainder(side, INDICES[-1]) or 0)
    budget = watch.valuation.work + 4 * MOST_WORK
    places = sites(side, frozenset(free_names(side)))
    for site, new in ((at, new) for edit in SLIPS for at in places for new in edit(at)):
        if watch.valuation.work > budget:
            return
        node = _solved(watch, new, side, site) if isinstance(new, Unknown) else new
        if node is not None and node != site.node:
            edited = replace_at(side, site.path, node)
            last = watch.remainder(edited, INDICES[-1])
            if last is not None and 8 * abs(last) < worst and watch.holds(watch.trends(edited)):
                yield site, node


def _solved(watch: Watch, unknown: Unknown, side: Node, site: Site) -> Node | None:
    """Take the remainder for a Möbius function of the number, and round its zero."""
    forms = filter(None, (unknown.form(Fraction(unknown.start + step)) for step in range(3)))
    found = (watch.remainder(replace_at(side, site.path, form), INDICES[-1]) for form in forms)
    gaps = [gap for gap in found if gap is not None]
    if len(set(gaps)) < 3:
        return None
    slope = moebius_slope(gaps)
    return unknown.form(Fraction(round(unknown.start - gaps[0] / slope))) if slope else None
