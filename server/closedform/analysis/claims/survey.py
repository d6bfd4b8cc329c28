"""Tests a link at many points, under each reading until one holds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from closedform.analysis.claims.comparison import ByCoefficients, ByValues, Comparer, Observation
from closedform.analysis.claims.expansions import Frame, frames, is_truncated
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.points import Point, points
from closedform.analysis.claims.readings import Reading, readings
from closedform.analysis.claims.valuation import Valuation
from closedform.core.domain import Domain
from closedform.core.tree import Num
from closedform.evaluator.numbers import is_exact

_POINTS = (3, 30, 90, 150)  # by the number of integer letters
_POINTS_OF_SERIES = 8
_ENOUGH_POINTS = 6
_MOST_WORK, _MOST_WORK_FOR_A_FEW = 40_000, 600_000
_MOST_BITS = 50_000  # of a value: those of a nonlinear recurrence double in length at each step
_MOST_BLANKS = 24  # points without a value, before the first with one


@dataclass(frozen=True)
class Survey:
    """What was seen of `link`, which is the author's link under `reading`."""

    link: Link
    reading: Reading
    domain: Domain
    frame: Frame | None
    comparer: Comparer
    observations: tuple[Observation, ...]

    @cached_property
    def failures(self) -> list[Observation]:
        return [seen for seen in self.observations if not seen.agrees]

    @property
    def points(self) -> list[Point]:
        return list({id(seen.point): seen.point for seen in self.observations}.values())

    def first(self, name: str) -> int:
        """The least value of a whole-number letter at which the sides were compared."""
        return min(point.integer(name) for point in self.points)

    @property
    def is_closed(self) -> bool:
        """Whether the link is about two numbers."""
        return not self.domain.varying and self.frame is None


def surveys(link: Link, valuation: Valuation) -> Iterator[Survey]:
    """A survey for each reading that can be evaluated."""
    tried: set[Link] = set()
    for reading in readings(link):
        if (read := reading.link(link)) not in tried:
            tried.add(read)
            if found := survey(read, reading, valuation):
                yield found


def survey(link: Link, reading: Reading, valuation: Valuation) -> Survey | None:
    domain = valuation.scope.domain(link)
    expansions: list[Survey] = []
    for frame in frames(link, domain, valuation) if link.equates else ():
        others = domain.expanded(frame.variable, frame.point or Num(0))
        comparer: Comparer = ByCoefficients(valuation, frame)
        places = points(link, others, valuation, 2)
        if seen := _observe(link, comparer, places, _POINTS_OF_SERIES):
            expansions.append(Survey(link, reading, others, frame, comparer, seen))
            if not expansions[-1].failures:
                return expansions[-1]
    if expansions:
        return expansions[0]
    if any(map(is_truncated, link.sides)):
        return None
    comparer = ByValues(valuation)
    most = _POINTS[min(len(domain.integers), len(_POINTS) - 1)]
    regions = 3 if domain.integers else 4  # one to spare, since 3 and 1/3 are poles of many formulas
    seen = _observe(link, comparer, points(link, domain, valuation, regions), most)
    return Survey(link, reading, domain, None, comparer, seen) if seen else None


def _observe(link: Link, comparer: Comparer, places: Iterator[Point], most: int) -> tuple[Observation, ...]:
    seen: list[Observation] = []
    found = blank = 0
    before = comparer.valuation.work
    for point in places:
        here = comparer.observe(link, point)
        seen += here
        found, blank = found + bool(here), blank + (not here)
        work = comparer.valuation.work - before
        late = work > (_MOST_WORK if max(found, blank) >= _ENOUGH_POINTS else _MOST_WORK_FOR_A_FEW)
        late |= any(is_exact(o.left) and o.left.height_bits() > _MOST_BITS for o in here)
        if late or found >= most or blank >= min(most, _MOST_BLANKS) + 4 * found:
            break
    return tuple(seen)
