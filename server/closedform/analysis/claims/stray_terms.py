"""Finds the one mistyped term that keeps an ellipsis from having a pattern."""

from __future__ import annotations

from collections.abc import Iterator

from closedform.analysis.claims import wording
from closedform.analysis.claims.edits import SLIPS, Unknown, sites, tidied
from closedform.analysis.claims.judgement import Judgement, refuted
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.readings import Reading
from closedform.analysis.claims.survey import survey
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.ellipses import is_dots, without_ellipses
from closedform.analysis.ellipses.sampling import Sampler
from closedform.analysis.facts import Fix
from closedform.reader.tree import Add, Node, Path, Sum, free_names, integer, replace_at, substitute

_LEAST_TERMS, _MOST_TERMS = 4, 12
_LEAST_SUPPORT = 5


def judge_stray_term(link: Link, valuation: Valuation) -> Judgement | None:
    """Blame a term if, with dots in its place, the others have a pattern that makes the link true."""
    for which, side in enumerate(link.sides):
        if isinstance(side, Add) and _is_patternless(side):
            for position, whole, meant in _without_one_term(side):
                if _holds(link.with_side(which, whole), valuation):
                    return _blame(side, position, meant, (link.places[which],))
    return None


def _is_patternless(side: Add) -> bool:
    """Whether the side is a finite sum with enough terms to show a pattern, and has none."""
    if not _LEAST_TERMS < len(side.terms) <= _MOST_TERMS or is_dots(side.terms[-1]):
        return False
    return sum(map(is_dots, side.terms)) == 1 and without_ellipses(side) == side


def _without_one_term(side: Add) -> Iterator[tuple[int, Sum, Node]]:
    """With the dots widened over a term: its position, the sum, and what the sum has in its place."""
    terms = side.terms
    dots = next(i for i, term in enumerate(terms) if is_dots(term))
    for position in (*range(dots - 1, 0, -1), *range(dots + 1, len(terms) - 1)):
        first, last = sorted((position, dots))
        whole: Node = without_ellipses(Add((*terms[:first], terms[dots], *terms[last + 1 :])))
        if isinstance(whole, Sum) and whole.lower is not None and whole.upper is not None:
            forward = Add((whole.lower, integer(position)))
            backward = Add((whole.upper, integer(position + 1 - len(terms))))
            yield (
                position,
                whole,
                substitute(whole.body, {whole.variable: forward if position < dots else backward}),
            )


def _holds(link: Link, valuation: Valuation) -> bool:
    found = survey(Reading().link(link), Reading(), valuation)
    return bool(found and not found.failures and (found.is_closed or len(found.points) >= _LEAST_SUPPORT))


def _blame(side: Add, position: int, meant: Node, prefix: Path) -> Judgement | None:
    """A term that no small edit mends may belong to a pattern too intricate to be seen."""
    term, sampler = side.terms[position], Sampler(side.terms)
    if sampler.same(meant, term):
        return None
    places = [site for site in sites(side, frozenset(free_names(side))) if site.path[:1] == (position,)]
    edits = ((site, new) for edit in SLIPS for site in places for new in edit(site))
    for site, new in edits:
        if not isinstance(new, Unknown) and sampler.same(replace_at(term, site.path[1:], new), meant):
            path, old, new = tidied(site, new)
            words = ("this term does not follow the pattern of the others",)
            return refuted(words, (*prefix, *path), Fix((*prefix, *path), new), wording.advice(old, new))
    return None
