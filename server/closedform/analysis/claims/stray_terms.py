"""Finds the one mistyped term that keeps an ellipsis from having a pattern."""

from __future__ import annotations

import time
from collections.abc import Iterator

from closedform.analysis.claims import wording
from closedform.analysis.claims.edits import SLIPS, Site, Unknown, sites
from closedform.analysis.claims.judgement import Judgement, refuted
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.readings import Reading
from closedform.analysis.claims.survey import survey
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.ellipses import is_dots, without_ellipses
from closedform.analysis.facts import Fix
from closedform.reader.tree import Add, Node, free_names, replace_at

_SECONDS = 0.8
_LEAST_TERMS = 4
_LEAST_SUPPORT = 5


def judge_stray_term(link: Link, valuation: Valuation) -> Judgement | None:
    """Blame a term if, with dots in its place, the others have a pattern that makes the link true."""
    for which, side in enumerate(link.sides):
        if isinstance(side, Add) and _is_patternless(side):
            for position, shortened in _shortenings(side):
                if _holds(link, which, shortened, valuation):
                    return _blame(link, which, position, valuation)
    return None


def _blame(link: Link, which: int, position: int, valuation: Valuation) -> Judgement | None:
    """Without an edit that mends it, the term may belong to a pattern too intricate to be seen."""
    side = link.sides[which]
    for site, new in _edits(side, position):
        if _holds(link, which, replace_at(side, site.path, new), valuation):
            path = (link.places[which], *site.path)
            words = ("this term does not follow the pattern of the others",)
            return refuted(words, path, Fix(path, new), wording.advice(site.node, new))
    return None


def _is_patternless(side: Add) -> bool:
    """Whether the side is a finite sum with enough terms to show a pattern, and has none."""
    if len(side.terms) <= _LEAST_TERMS or is_dots(side.terms[-1]):
        return False
    return sum(map(is_dots, side.terms)) == 1 and without_ellipses(side) == side


def _holds(link: Link, which: int, mended: Node, valuation: Valuation) -> bool:
    if without_ellipses(mended) == mended:
        return False
    found = survey(Reading().link(link.with_side(which, mended)), Reading(), valuation)
    return bool(found and not found.failures and (found.is_closed or len(found.points) >= _LEAST_SUPPORT))


def _shortenings(side: Add) -> Iterator[tuple[int, Node]]:
    """The sum with its dots widened up to a term, nearest first. Its first and last terms stay."""
    terms = side.terms
    dots = next(i for i, term in enumerate(terms) if is_dots(term))
    for position in range(dots - 1, 0, -1):
        yield position, Add(terms[:position] + terms[dots:])
    for position in range(dots + 1, len(terms) - 1):
        yield position, Add(terms[: dots + 1] + terms[position + 1 :])


def _edits(side: Node, position: int) -> Iterator[tuple[Site, Node]]:
    places = [site for site in sites(side, frozenset(free_names(side))) if site.path[:1] == (position,)]
    deadline = time.process_time() + _SECONDS
    for edit in SLIPS:
        for site in places:
            if time.process_time() > deadline:
                return
            yield from ((site, new) for new in edit(site) if not isinstance(new, Unknown))
