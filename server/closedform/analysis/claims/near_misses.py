"""Searches for the one small edit that makes a false link true, such as 120 for 102 in a Taylor series.

The search is charged for each node that it evaluates, and its budget is linear in the size of the link.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import log

from closedform.analysis.claims import traits, wording
from closedform.analysis.claims.comparison import ByValues, Observation
from closedform.analysis.claims.edits import (
    OMISSIONS,
    SLIPS,
    Edit,
    Site,
    Unknown,
    misplaced_bracket,
    sites,
    tidied,
)
from closedform.analysis.claims.expansions import is_endless
from closedform.analysis.claims.judgement import Judgement, refuted
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.points import Point
from closedform.analysis.claims.survey import Survey, holds_afresh
from closedform.analysis.facts import Message
from closedform.core.evidence import Fix, Trait
from closedform.core.tree import (
    Listing,
    Node,
    Order,
    Path,
    Ref,
    Sym,
    free_names,
    replace_at,
    terms_of,
    ungrouped,
)
from closedform.evaluator import numbers
from closedform.evaluator.numbers import Comparison, Value

_BUDGET, _BUDGET_PER_NODE = 150_000, 400
_NODE_COST = 4  # Reading, compiling and evaluating a node takes as long as so many terms of a sum.
_SERIES_COST = 3  # A term of an infinite series has many digits, and costs so many others.
_LONG_SUM = 8  # In a sum of more terms, an edit is tried on its own term first.
_TARGET = "the target"
_LARGEST_DENOMINATOR = 10**6


@dataclass(frozen=True)
class NearMiss:
    """With `new` in the place of `old` on one side, the link agrees in all of `support`."""

    which: int
    path: Path
    old: Node
    new: Node
    repaired: Link
    support: tuple[Observation, ...]
    edit: Edit
    tried: int

    @property
    def is_slip(self) -> bool:
        return self.edit in SLIPS

    def judgement(self, link: Link, counterexample: Message) -> Judgement:
        """The verdict on the author's link, with this edit as its repair."""
        path = (link.places[self.which], *self.path)
        marks = {
            Trait.SLIP if self.is_slip else Trait.OMISSION: True,
            Trait.BRACKET: self.edit is misplaced_bracket,
            Trait.OTHER_LETTER: isinstance(self.old, Sym) and isinstance(self.new, Sym),
            Trait.TRIVIAL_REPAIR: traits.look_alike(self.repaired),
        }
        return refuted(
            counterexample,
            path,
            Fix(path, self.new),
            wording.advice(self.old, self.new),
            traits=(trait for trait, applies in marks.items() if applies),
            support=max(0.0, _explained(self.support) - log(self.tried)),
        )


def _explained(support: Sequence[Observation]) -> float:
    """The number of distinct values. One of many digits, such as a value of sin, counts for several."""
    bits = max(seen.left.height_bits() if seen.is_exact else 64 for seen in support)
    return float(traits.distinct(support) + min(bits, 64) / 8)


class Search:
    """An edit is first tried on the counterexample alone, where nearly all of them fail."""

    def __init__(
        self, link: Link, survey: Survey, counterexample: Observation, points: Sequence[Point]
    ) -> None:
        self._link, self._survey, self._counterexample, self._points = link, survey, counterexample, points
        self._valuation = survey.comparer.valuation
        self._size = sum(1 for _ in link.nodes)
        self._nodes = 0  # So many were evaluated.
        self._targets: dict[tuple[int, int], list[Point]] = {}

    def best(self, editable: Sequence[int]) -> NearMiss | None:
        """The likeliest edit of these sides that survives a fresh test, if the budget reaches it."""
        allowed = _BUDGET + _BUDGET_PER_NODE * self._size
        if self._survey.frame is None and any(map(is_endless, self._survey.link.nodes)):
            allowed //= _SERIES_COST
        budget = self._valuation.work + allowed
        for tried, (which, site, new, edit) in enumerate(self._candidates(editable), 1):
            if self._valuation.work + self._nodes > budget:
                break
            node = self._solve(which, site, new) if isinstance(new, Unknown) else new
            if (
                node is None
                or node == site.node
                or not all(o.agrees for o in self._locally(which, site, node))
            ):
                continue
            repaired = self._edited(which, site, node)
            if (
                (support := self._support(repaired))
                and self._reaches(support, site)
                and self._survives(repaired)
            ):
                return NearMiss(which, *tidied(site, node), repaired, support, edit, tried)
        return None

    def _reaches(self, support: Sequence[Observation], site: Site) -> bool:
        """Only an edit of the error term may end the comparison before the coefficient that was wrong."""
        power = self._counterexample.power
        if power is None or isinstance(site.node, Order):
            return True
        return any(seen.power and seen.power[0] >= power[0] for seen in support) or not any(
            seen.power and seen.power[0] < power[0] and seen.power not in {each.power for each in support}
            for seen in self._survey.observations
        )

    def _survives(self, link: Link) -> bool:
        """A list has no further items to test."""
        return isinstance(link.right, Listing) or bool(
            holds_afresh(link, self._survey.reading, self._valuation)
        )

    def _candidates(self, editable: Sequence[int]) -> Iterator[tuple[int, Site, Node | Unknown, Edit]]:
        letters = frozenset(free_names(self._survey.link.left) | free_names(self._survey.link.right))
        named = isinstance(term := self._link.left, Ref) and all(isinstance(arg, Sym) for arg in term.args)
        editable = [which for which in editable if which or not named]  # `a_n` says what the claim is about.
        places = [(which, site) for which in editable for site in sites(self._link.sides[which], letters)]
        for edit in (*SLIPS, *OMISSIONS):
            for which, site in places:
                yield from ((which, site, new, edit) for new in edit(site))

    @cached_property
    def _long_sums(self) -> list[bool]:
        """For each side, whether it is a long sum of terms that are evaluated one by one as they stand."""
        survey = self._survey
        return [
            isinstance(survey.comparer, ByValues) and len(terms_of(side)) > _LONG_SUM and side == read
            for side, read in zip(self._link.sides, survey.link.sides, strict=True)
        ]

    def _locally(self, which: int, site: Site, node: Node) -> Iterator[Observation]:
        """Compares the edited term of a long sum with the value that would close the gap, at a few points."""
        if not (site.path and self._long_sums[which]):
            return
        term, key = terms_of(self._link.sides[which])[site.path[0]], (which, site.path[0])
        if key not in self._targets:
            self._targets[key] = []
            for seen in (self._counterexample, *self._survey.failures[-2:]):
                if (value := self._valuation.value(term, seen.point.values)) is not None:
                    with numbers.precision(numbers.PRECISIONS[0]):
                        target = value + (seen.left - seen.right) * (1 if which else -1)
                    self._targets[key].append(Point({**seen.point.values, _TARGET: target}))
        local = replace(self._link, left=replace_at(term, site.path[1:], node), right=Sym(_TARGET))
        for point in self._targets[key]:
            self._nodes += sum(1 for _ in local.nodes)
            yield from self._survey.comparer.observe(local, point)

    def _edited(self, which: int, site: Site, node: Node) -> Link:
        self._nodes += _NODE_COST * self._size
        side = replace_at(self._link.sides[which], site.path, node)
        return self._survey.link.with_side(which, self._survey.reading.side(side))

    def _at_counterexample(self, link: Link) -> list[Observation]:
        power, frame = self._counterexample.power, self._survey.frame
        if frame and frame.power_sums(link) < frame.power_sums(self._survey.link):
            return []  # a sum that has lost its powers is slow to diverge
        # A repair that takes a pole away leaves nothing to compare below the constant term.
        through = max(power[0], numbers.ZERO) if power else None
        return self._survey.comparer.observe(link, self._counterexample.point, through)

    def _support(self, link: Link) -> tuple[Observation, ...]:
        if ungrouped(link.left) == ungrouped(link.right):
            return ()
        first = self._at_counterexample(link)
        if not (first and all(seen.agrees for seen in first)):
            return ()
        support: list[Observation] = []
        blank = 0
        for point in self._points:
            here = self._survey.comparer.observe(link, point)
            blank += not here
            if 5 * blank > len(self._points) or not all(seen.agrees for seen in here):
                return ()
            support += here
        return tuple(support)

    def _gap(self, which: int, site: Site, node: Node) -> Value | None:
        """The difference between the sides at the counterexample after an edit, up to its sign."""
        if site.path and self._long_sums[which]:
            seen = list(islice(self._locally(which, site, node), 1))
        else:
            seen = self._at_counterexample(self._edited(which, site, node))
        with numbers.precision(numbers.PRECISIONS[0]):
            return next((o.left - o.right for o in seen if o.power == self._counterexample.power), None)

    def _solve(self, which: int, site: Site, unknown: Unknown) -> Node | None:
        """Take the gap between the sides for a Möbius function of the number, and find its zero."""
        gaps: list[Value] = []
        for step in range(3):
            if (node := unknown.form(Fraction(unknown.start + step))) is None:
                return None
            if (gap := self._gap(which, site, node)) is None or _same(gap, 0):
                return node
            if gaps and _same(gap, gaps[-1]):
                return None
            gaps.append(gap)
        with numbers.precision(numbers.PRECISIONS[0]):
            slope = moebius_slope(gaps)
            zero = None if _same(slope, 0) else _as_fraction(unknown.start - gaps[0] / slope)
        return None if zero is None else unknown.form(zero)


def moebius_slope(gaps: Sequence[Value]) -> Value:
    """The b of the function (gaps[0] + bt)/(1 + ct) that has these values at t = 0, 1 and 2."""
    bend = (2 * gaps[1] - gaps[0] - gaps[2]) / (2 * (gaps[2] - gaps[1]))
    return gaps[1] * (1 + bend) - gaps[0]


def _same(a: Value, b: Value) -> bool:
    return numbers.compare(a, b + numbers.ZERO) is not Comparison.DIFFERENT


def _as_fraction(value: Value) -> Fraction | None:
    if numbers.is_exact(value):
        return Fraction(int(value.p), int(value.q))
    if not (value.is_finite() and abs(value) < 10**15):
        return None
    return Fraction(float(value.real)).limit_denominator(_LARGEST_DENOMINATOR)
