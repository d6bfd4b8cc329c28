"""Checks a continued fraction that ends in dots. Only its printed levels can refute it, never a guess."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from closedform.analysis.claims import wording
from closedform.analysis.claims.judgement import Judgement, refuted, undecided
from closedform.analysis.claims.refutation import Refuter
from closedform.analysis.claims.survey import surveys
from closedform.analysis.ellipses.fractions import Level, folded, printed_levels
from closedform.analysis.facts import Message, Status
from closedform.core.evidence import Trait
from closedform.core.tree import (
    Add,
    Decimal,
    Dots,
    Listing,
    Node,
    Num,
    Structure,
    holds,
    map_children,
    ungrouped,
    walk,
)
from closedform.evaluator import numbers

_UNSURE = "the printed levels do not show how the fraction goes on"


def judge_continued_fraction(refuter: Refuter) -> Judgement | None:
    link = refuter.link
    found = [levels for side in link.sides if holds(side, Dots) and (levels := _first_levels(side))]
    if not found:
        return None
    survey = next(surveys(link, refuter.valuation), None)
    if survey is None or survey.frame:
        is_regular = all(a == Num(1) and isinstance(ungrouped(b), Num) for a, b in found[0])
        if is_regular and len(found) == 1:
            return _by_enclosure(refuter)
    if survey is None:
        return undecided(_UNSURE)
    if survey.failures:
        seen = survey.failures[0]
        last, before = (
            [refuter.valuation.value(_cut(side, ending), seen.point.values) for side in link.sides]
            for ending in (lambda levels: folded(levels, Num(0)), lambda levels: folded(levels[:-1], Num(0)))
        )
        if survey.frame or None in (*last, *before):
            return undecided(_UNSURE)
        gap, earlier = (left - right for left, right in (last, before))  # type: ignore[operator]
        if not numbers.size(gap) > numbers.size(gap - earlier):
            return undecided(_UNSURE)
    return replace(refuter.by_values(), survey=None)


def _levels(node: Node) -> tuple[Node, list[Level]]:
    """What stands before the levels of a fraction with dots, and the levels."""
    match node:
        case Structure("quotients", (Listing((first, *rest, Dots())), _)) if rest:
            return first, [(Num(1), quotient) for quotient in rest]
    return Num(0), printed_levels(node)


def _first_levels(side: Node) -> list[Level]:
    return next(filter(None, (_levels(node)[1] for node in walk(side))), [])


def _cut(node: Node, ending: Callable[[list[Level]], Node]) -> Node:
    first, levels = _levels(node)
    return Add((first, ending(levels))) if levels else map_children(node, lambda child: _cut(child, ending))


def _by_enclosure(refuter: Refuter) -> Judgement:
    """The tail of a regular continued fraction lies between 0 and 1."""
    link, valuation = refuter.link, refuter.valuation
    which = int(not _first_levels(link.left))
    fraction, other = link.sides[which], valuation.value(link.sides[1 - which], {})
    low = valuation.value(_cut(fraction, lambda levels: folded(levels, Num(0))), {})
    high = valuation.value(_cut(fraction, lambda levels: folded(levels, Num(1))), {})
    if other is None or low is None or high is None or holds(link.sides[1 - which], Decimal):
        return undecided("the sides could not be evaluated")
    with numbers.precision(numbers.PRECISIONS[0]):
        product = numbers.ball((other - low) * (other - high)).real
    if product < 0:
        return Judgement(Status.CHECKED, ("the printed terms agree",))
    if not product > 0:
        return undecided(_UNSURE)
    ends = (wording.number(end, 14, as_decimal=True) for end in (low, high))
    clause: Message = ("the continued fraction lies between ", next(ends), " and ", next(ends))
    clause += (", and the other side is ", wording.number(other, 14))
    return refuted(clause, (link.places[which],), traits={Trait.FIRST_TERMS, Trait.INEXACT})
