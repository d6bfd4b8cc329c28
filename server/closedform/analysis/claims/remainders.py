"""Judges limits, orders of growth and asymptotic expansions by the size of their remainder.

For H_n = ln n + γ + O(n⁻²) the remainder is 1/(2n), which outgrows the error term. Only exact leading terms
refute a claim, or a limit that is no fixed point of its recurrence. Where the solver knows neither, the trend
up to n = 256 may count as a test, if nothing in the formula could turn it later.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count, islice
from typing import NamedTuple

from closedform.analysis.claims import wording
from closedform.analysis.claims.edits import SLIPS, Site, Unknown, sites, tidied
from closedform.analysis.claims.estimates import Remainder, remainder_of
from closedform.analysis.claims.expansions import error_parts, is_open
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.letters import ClaimScope
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.near_misses import moebius_slope
from closedform.analysis.claims.readings import Reading, readings
from closedform.analysis.claims.trends import INDICES, MOST_WORK, USUAL_CONSTANTS, Watch, shrinks
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.ellipses import is_dots
from closedform.analysis.facts import Message, Status, joined
from closedform.core.affine import Affine
from closedform.core.domain import Approach, approaches_in
from closedform.core.evidence import Fix, Trait
from closedform.core.functions import FUNCTIONS
from closedform.core.functions.record import Genus
from closedform.core.task import Definition, Kind
from closedform.core.tree import (
    Add,
    Call,
    Cases,
    Const,
    Decimal,
    Derivative,
    Div,
    Group,
    Integral,
    Limit,
    Mul,
    Neg,
    Node,
    Num,
    Order,
    Pow,
    Ref,
    Sym,
    children,
    free_names,
    holds,
    letters,
    map_children,
    replace_at,
    substitute,
    ungrouped,
    walk,
)
from closedform.core.walks import called, equality, nodes_of

_INFINITY = Const("oo")
_INEXACT_ONE = Div(Const("pi"), Const("pi"))
_MODEST = 20
_MOST_READINGS = 4
_MOST_EXACT_TRIES = 6
_STEP = "n_step"  # A real letter approaches its point as this one grows.
_ADMITTED = {"O": (-1, 0), "o": (-1,), "Theta": (0,), "Omega": (0, 1), "omega": (1,)}


class _Expansion(NamedTuple):
    """A link with one error term on its right side, as the whole-number `letter` grows."""

    link: Link
    letter: str
    is_limit: bool
    approach: Approach | None  # This is the limit as it is stated.

    @property
    def symbol(self) -> str:
        return nodes_of(Order, self.link.right)[0].symbol

    @property
    def is_real(self) -> bool:
        return self.letter == _STEP


def judge_remainder(link: Link, valuation: Valuation) -> Judgement | None:
    """None unless the link is a limit, or has an error term, in one letter."""
    judgements = [_judged(link, each, valuation) for each in _expansions(link, valuation)]
    failed = (found for found in judgements if found and found.discrepancy)
    unknown = undecided("the limit is not known") if link.operator == "to" else None
    return next(failed, None) or (judgements[0] if judgements and all(judgements) else unknown)


def _judged(link: Link, expansion: _Expansion, valuation: Valuation) -> Judgement | None:
    in_balls = Valuation(ClaimScope(tuple(map(_in_balls, valuation.scope.definitions))))
    failed: list[tuple[Watch, Message, set[Trait]]] = []
    for reading in islice(readings(expansion.link), _MOST_READINGS):
        watch = Watch(expansion.link, reading, expansion.letter, in_balls)
        if not failed and not _descends(link.right, watch):
            return None
        last = watch.remainder(expansion.link.right, INDICES[-1]) if failed else None
        if last is not None and last == failed[0][0].remainder(expansion.link.right, INDICES[-1]):
            continue  # This reading makes no difference here.
        found = _exactly(expansion, watch, expansion.link.right, valuation)
        if found and found.is_swamped and not expansion.approach and not expansion.is_limit:
            return None  # 1/(1 + n) = 1 - n + O(n²) is meant for small n.
        if found and _admits(expansion, found):
            return Judgement(Status.CHECKED, joined(("by the leading terms",), wording.reading_used(reading)))
        if found and found.estimate and _is_refuted(expansion, found):
            failed.append((watch, _size_of(expansion, found, watch, valuation), _traits(link, found)))
        elif expansion.is_limit and not found and _is_fixed_point(watch, link.right) is False:
            failed.append((watch, (link.right, " is no fixed point of the recurrence"), _traits(link, None)))
        elif not found and _follows_trend(expansion, watch):
            extent = ("numerically, up to ", equality(Sym(expansion.letter), Num(INDICES[-1])))
            return Judgement(Status.CHECKED, joined(extent, wording.reading_used(reading)))
        elif not failed or watch.trends(expansion.link.right):
            return None
    return _blame(link, expansion, failed, valuation)


def _exactly(expansion: _Expansion, watch: Watch, right: Node, valuation: Valuation) -> Remainder | None:
    main, unit = error_parts(watch.read(right))[0], error_parts(watch.read(expansion.link.right))[1]
    return remainder_of(watch.read(expansion.link.left), main, unit, expansion.letter, valuation)


def _admits(expansion: _Expansion, found: Remainder) -> bool:
    """A periodic function of a real letter is seen at whole numbers only, which confirms nothing."""
    genera = {FUNCTIONS[name].genus for name in called(*expansion.link.sides)}
    signs = (p for p in nodes_of(Pow, *expansion.link.sides) if isinstance(ungrouped(p.base), Neg))
    is_periodic = genera & {Genus.TRIGONOMETRIC, Genus.PIECEWISE} or any(
        free_names(p.exponent) for p in signs
    )
    is_complex = Const("I") in expansion.link.nodes
    if expansion.is_real and (found.oscillates or is_periodic or is_complex):
        return False
    is_upper_bound = expansion.symbol in ("O", "o")
    if expansion.symbol == "omega" and found.is_negative:
        return False
    return found.size in _ADMITTED[expansion.symbol] and (is_upper_bound or not found.oscillates)


def _is_refuted(expansion: _Expansion, found: Remainder) -> bool:
    """A failure at whole numbers is one for a real letter too."""
    return found.size not in _ADMITTED[expansion.symbol] or (
        expansion.symbol == "omega" and found.is_negative and not found.oscillates
    )


def _follows_trend(expansion: _Expansion, watch: Watch) -> bool:
    link = expansion.link
    if expansion.is_real or expansion.symbol not in ("O", "o") or isinstance(link.right, Order):
        return False
    trees = (link.left, error_parts(link.right)[1])
    return not any(_may_turn_later(t, watch.valuation.scope) for t in trees) and watch.holds(
        watch.trends(link.right)
    )


def _is_fixed_point(watch: Watch, limit: Node) -> bool | None:
    """Whether a continuous recurrence that is free of its index keeps the value. Otherwise None."""
    term, scope = watch.link.left, watch.valuation.scope
    if not isinstance(term, Ref) or len(used := scope.used_by(term)) != 1 or len(used[0].rules) != 1:
        return None
    if used[0].kind is not Kind.SEQUENCE:  # A function's derivative does not share its limit.
        return None

    def settled(node: Node) -> Node:
        return Group(limit) if isinstance(node, Ref) else map_children(node, settled)

    (rule,) = used[0].rules
    sides = settled(rule.lhs), settled(rule.rhs)
    is_continuous = all(
        FUNCTIONS[name].genus in (Genus.EXP_LOG, Genus.TRIGONOMETRIC) for name in called(*sides)
    )
    if letters(sides) or not is_continuous or holds(rule, Cases) or not holds(rule.rhs, Ref):
        return None
    found = watch.valuation.compare(*sides, {})
    return found and found[2]


def _size_of(expansion: _Expansion, found: Remainder, watch: Watch, valuation: Valuation) -> Message:
    """What the left side, or its difference from the right, really does."""
    if expansion.is_limit and expansion.symbol == "o":
        own = remainder_of(watch.read(expansion.link.left), Num(0), Num(1), expansion.letter, valuation)
        if own and own.estimate and not own.oscillates:
            infinite = Neg(_INFINITY) if own.is_negative else _INFINITY
            return ("the limit is ", (Num(0), own.estimate, infinite)[own.size + 1])
    assert found.estimate is not None
    estimate = found.estimate
    if expansion.is_real and expansion.approach:
        quantity, point, _ = expansion.approach
        distance = (Affine.of(quantity) - Affine.of(point)).tree()
        step = Div(Num(1), Call("Abs", (distance,))) if _INFINITY not in walk(point) else quantity
        estimate = substitute(
            estimate, {_STEP: Group(Neg(step)) if isinstance(point, Neg) and step == quantity else step}
        )
    if isinstance(expansion.link.right, Order):
        return ("the left side behaves like ", Order("Theta", estimate) if found.is_order_only else estimate)
    return ("the sides differ by about ", estimate)


def _traits(link: Link, found: Remainder | None) -> set[Trait]:
    marks = {
        Trait.GROWTH: True,
        Trait.DECIMALS: holds(link.right, Decimal),
        # The claim may be about every other index.
        Trait.SOME_POINTS: bool(found and found.oscillates),
        Trait.LOOSELY_TRUE: bool(found and found.by_logarithm and not isinstance(link.right, Order)),
    }
    return {trait for trait, is_present in marks.items() if is_present}


def _blame(
    link: Link, expansion: _Expansion, failed: list[tuple[Watch, Message, set[Trait]]], valuation: Valuation
) -> Judgement:
    (_, difference, traits), path = failed[0], (link.places[1],)
    is_as_written = expansion.is_limit or _is_linear_in_its_error(link.right) or is_open(link.right)
    if is_as_written and not (
        expansion.is_real
        or isinstance(expansion.link.right, Order)
        or traits & {Trait.DECIMALS, Trait.SOME_POINTS}
    ):
        for watch, _, _ in failed:
            side = link.right if expansion.is_limit else watch.link.right
            if repair := next(_repairs(expansion, watch, side, valuation), None):
                inner, old, new = tidied(*repair)
                fix = Fix((*path, *inner), new)
                return refuted(
                    difference, fix.path, fix, wording.advice(old, new), traits={*traits, Trait.SLIP}
                )
    if expansion.approach or expansion.is_limit or isinstance(link.right, Order):
        return refuted(difference, path, traits=traits)
    return undecided("if ", Sym(expansion.letter), " grows, ", *difference)  # It may be meant to shrink.


def _may_turn_later(side: Node, scope: ClaimScope) -> bool:
    """A large or a fine number, or ln ln n, may keep a sequence to a false trend beyond the last index."""
    nodes = [node for tree in (side, *scope.used_by(side)) for node in walk(tree)]
    if any(_is_logarithm(node) and sum(map(_is_logarithm, walk(node))) > 1 for node in nodes):
        return True
    if any(isinstance(node, Pow) and any(map(_is_logarithm, walk(node.base))) for node in nodes):
        return True
    if any(isinstance(node, Call) and node.name == "factorial" and not free_names(node) for node in nodes):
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


def _expansions(link: Link, valuation: Valuation) -> Iterator[_Expansion]:
    """The link with an error term: once, or once for each side from which a real letter approaches."""
    approaches = approaches_in(link.conditions)
    left, is_limit = link.left, link.operator == "to"
    if isinstance(limit := link.left, Limit) and link.operator == "=":
        left, approaches, is_limit = (
            limit.body,
            (Approach(Sym(limit.variable), limit.point, limit.side),),
            True,
        )
    is_term = isinstance(left, Ref) and left.name in valuation.scope.sequences
    if is_limit and not (approaches or is_term):
        return
    if is_limit and ungrouped(link.right) in (_INFINITY, Neg(_INFINITY)):
        right: Node = Order("omega", Num(1))
        left = Neg(Group(left)) if isinstance(link.right, Neg) else left
    else:
        left, right = _out_of_the_exponent(left, _with_error_term(link.right, is_limit))
    if (
        len(nodes_of(Order, left, right)) != 1
        or not _is_linear_in_its_error(right)
        or _INFINITY in walk(right)
    ):
        return
    expansion = Link(left, "=", right, (), link.places)
    domain = valuation.scope.domain(replace(expansion, conditions=link.conditions))
    names = (set(domain.varying) - USUAL_CONSTANTS.keys()) | dict(domain.given).keys()
    if len(names) != 1 or len(approaches) > 1:
        return
    (letter,), approach = names, next(iter(approaches), None)
    if letter not in free_names(left) or (is_limit and letter in free_names(link.right)):
        return
    if approach and approach.quantity != Sym(letter):
        return
    if letter in domain.integers and (approach is None or approach.point == _INFINITY):
        yield _Expansion(expansion, letter, is_limit, approach)
    elif approach and not holds(left, Derivative, Integral):
        for place in _places(approach):
            sides = [substitute(side, {letter: Group(place)}) for side in expansion.sides]
            stepped = replace(expansion, left=sides[0], right=sides[1])
            if Watch(stepped, Reading(), _STEP, valuation).value(sides[0], INDICES[0]) is not None:
                yield _Expansion(stepped, _STEP, is_limit, approach)


def _places(approach: Approach) -> list[Node]:
    """Sequences that tend to the point, one on each side."""
    point, step = ungrouped(approach.point), Sym(_STEP)
    if point in (_INFINITY, Neg(_INFINITY)):
        return [step if point == _INFINITY else Neg(step)]
    steps = {1: Div(Num(1), step), -1: Neg(Div(Num(1), step))}
    return [Add((point, each)) for side, each in steps.items() if approach.side in (0, side)]


def _with_error_term(side: Node, is_limit: bool) -> Node:
    """Dots after three terms stand for what is smaller than the last."""
    if is_limit:
        return Add((side, Order("o", Num(1))))
    if isinstance(side, Add) and len(side.terms) > 3 and is_dots(side.terms[-1]):
        return Add((*side.terms[:-1], Order("o", side.terms[-2])))
    return map_children(side, lambda child: _with_error_term(child, False))


def _out_of_the_exponent(left: Node, right: Node) -> tuple[Node, Node]:
    """The logarithms of the sides, if the error term stands in an exponent, as in 4^(n + O(log n))."""
    match right:
        case Pow(base, exponent) if holds(exponent, Order):
            return Call("ln", (left,)), Mul((Group(exponent), Call("ln", (base,))))
        case Call("exp", (exponent,)):
            return Call("ln", (left,)), exponent
    return left, right


def _is_linear_in_its_error(side: Node) -> bool:
    """Whether the side is a formula plus a multiple of its error term."""
    if isinstance(side, Div):
        return _is_linear_in_its_error(side.numerator)
    if isinstance(side, Add | Mul | Neg | Group):
        return any(map(_is_linear_in_its_error, children(side)))
    return isinstance(side, Order)


def _descends(written: Node, watch: Watch) -> bool:
    """Whether dots follow terms of ever lower order, unlike those of `n + n/2 + n/4 + …`."""
    for node in filter(is_open, walk(written)):
        ratio = Div(children(node)[-2], children(node)[-3])
        if not shrinks([watch.value(watch.reading.side(ratio), index) or 0 for index in INDICES[-3:]]):
            return False
    return True


def _repairs(
    expansion: _Expansion, watch: Watch, side: Node, valuation: Valuation
) -> Iterator[tuple[Site, Node]]:
    """The edits of the right side after which it holds. Values pick them out, and exact terms decide."""

    def exactly(edited: Node) -> Remainder | None:
        return _exactly(expansion, watch, _with_error_term(edited, expansion.is_limit), valuation)

    def is_mended(edited: Node) -> bool:
        if found := exactly(edited):
            return _admits(expansion, found)
        return bool(expansion.is_limit and _is_fixed_point(watch, edited)) and watch.holds(
            watch.trends(edited)
        )

    def by_values(edited: Node) -> float | None:
        return watch.remainder(edited, INDICES[-1])

    def by_leading_term(edited: Node) -> float | None:
        estimate, unit = (
            (found.estimate if (found := exactly(edited)) else None),
            error_parts(watch.link.right)[1],
        )
        return None if estimate is None else watch.value(Div(estimate, unit), INDICES[-1])

    worst, tries = abs(by_values(side) or 0), count()
    budget = watch.valuation.work + 4 * MOST_WORK
    # Of 1/(24n²) and 1/(12n²), the denominator is what went wrong.
    places = sorted(sites(side, frozenset(free_names(side))), key=lambda site: site.node == Num(1))
    for site, new in ((at, new) for edit in SLIPS for at in places for new in edit(at)):
        if watch.valuation.work > budget:
            return
        node = _solved(by_values, new, side, site) if isinstance(new, Unknown) else new
        if node is None or (last := by_values(replace_at(side, site.path, node))) is None:
            continue
        if 2 * abs(last) >= worst:
            continue
        if next(tries) >= _MOST_EXACT_TRIES:
            return
        if is_mended(replace_at(side, site.path, node)):
            yield site, node
        elif isinstance(new, Unknown):  # The next term of the expansion has bent the number.
            node = _solved(by_leading_term, new, side, site)
            if node and node != site.node and is_mended(replace_at(side, site.path, node)):
                yield site, node


def _solved(gap: Callable[[Node], float | None], unknown: Unknown, side: Node, site: Site) -> Node | None:
    """Take the remainder for a Möbius function of the number, and round its zero."""
    gaps = []
    for form in filter(None, (unknown.form(Fraction(unknown.start + step)) for step in range(3))):
        if not (found := gap(replace_at(side, site.path, form))):
            return form  # Nothing is left of the remainder, or nothing is known of it.
        gaps.append(found)
    slope = moebius_slope(gaps) if len(set(gaps)) == 3 else None
    return unknown.form(Fraction(round(unknown.start - gaps[0] / slope))) if slope else None
