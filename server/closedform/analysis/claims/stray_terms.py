"""Finds the one mistyped term that keeps an ellipsis from having a pattern."""

from __future__ import annotations

import time
from collections.abc import Iterator

from closedform.analysis.claims.edits import SLIPS, Site, Unknown, sites
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.near_misses import NearMiss
from closedform.analysis.claims.readings import Reading
from closedform.analysis.claims.survey import survey
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.ellipses import is_dots, without_ellipses
from closedform.reader.tree import Add, Dots, Node, free_names, replace_at, walk

_SECONDS = 0.6
_LEAST_TERMS = 4
_LEAST_SUPPORT = 5


def stray_term(link: Link, valuation: Valuation) -> NearMiss | None:
    """An edit after which the printed terms have a pattern, and the link holds with it."""
    which = next((i for i, side in enumerate(link.sides) if _is_patternless(side)), None)
    if which is None:
        return None
    side, other = link.sides[which], link.sides[1 - which]
    if not survey(Reading().link(link.with_side(which, other)), Reading(), valuation):
        return None
    deadline = time.process_time() + _SECONDS
    for site, new in _edits(side):
        if time.process_time() > deadline:
            break
        mended = Reading().link(link.with_side(which, replace_at(side, site.path, new)))
        if not _has_dots(mended.sides[which]):
            found = survey(mended, Reading(), valuation)
            if found and not found.failures and (found.is_closed or len(found.points) >= _LEAST_SUPPORT):
                return NearMiss(which, site.path, site.node, new, mended, found.observations, is_slip=True)
    return None


def _has_dots(side: Node) -> bool:
    return any(isinstance(node, Dots) for node in walk(side))


def _is_patternless(side: Node) -> bool:
    """Whether the side is a finite sum with enough terms to show a pattern, and has none."""
    if not isinstance(side, Add) or len(side.terms) <= _LEAST_TERMS or is_dots(side.terms[-1]):
        return False
    return sum(map(is_dots, side.terms)) == 1 and without_ellipses(side) == side


def _edits(side: Node) -> Iterator[tuple[Site, Node]]:
    """Later terms come first: they are harder to get right."""
    places = sites(side, frozenset(free_names(side)))[:0:-1]
    for edit in SLIPS:
        yield from ((site, new) for site in places for new in edit(site) if not isinstance(new, Unknown))
