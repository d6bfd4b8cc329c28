"""Finds the slip that leaves a sum without a value: a term that breaks its pattern, or a wrong index."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from closedform.analysis.claims import wording
from closedform.analysis.claims.edits import SLIPS, Site, Unknown, sites, tidied
from closedform.analysis.claims.expansions import is_endless
from closedform.analysis.claims.judgement import Judgement, refuted
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.readings import Reading
from closedform.analysis.claims.survey import holds_afresh
from closedform.analysis.claims.valuation import Valuation
from closedform.analysis.ellipses import is_dots, without_ellipses
from closedform.analysis.ellipses.sampling import Sampler
from closedform.core.evidence import Fix, Trait
from closedform.core.tree import (
    Add,
    Node,
    Path,
    Sum,
    Sym,
    children,
    free_names,
    integer,
    map_children,
    replace_at,
    substitute,
    walk_paths,
)

_LEAST_TERMS, _MOST_TERMS = 4, 12
_LEAST_SUPPORT = 5
_MOST_EDITS, _MOST_NODES = 60, 50


def judge_stray_term(link: Link, valuation: Valuation) -> Judgement | None:
    """Blame a term if, with dots in its place, the others have a pattern that makes the link true."""
    for which, side in enumerate(link.sides):
        if isinstance(side, Add) and _is_patternless(side):
            for position, whole, meant in _without_one_term(side):
                if _holds(link.with_side(which, whole), valuation):
                    return _blame(side, position, meant, (link.places[which],))
        if isinstance(side, Add) and (found := _edited_into_pattern(link, which, valuation)):
            return found
    return None


def judge_stray_index(link: Link, valuation: Valuation) -> Judgement | None:
    """Blame an endless sum over i of a term in n, if the link is true of the sum over n."""
    mended = link.with_side(0, _reindexed(link.left)).with_side(1, _reindexed(link.right))
    if mended == link or valuation.scope.letters_of(mended.left) != valuation.scope.letters_of(mended.right):
        return None
    for which, side in enumerate(link.sides):
        for path, node in walk_paths(side):
            if isinstance(node, Sum) and (name := _meant_index(node)) and _holds(mended, valuation):
                words = (
                    "the sum runs over ",
                    Sym(node.variable),
                    ", but its terms are written in ",
                    Sym(name),
                )
                place = (link.places[which], *path)
                fix = Fix(place, replace(node, variable=name))
                return refuted(words, place, fix, traits={Trait.SLIP}, support=_LEAST_SUPPORT)
    return None


def _meant_index(node: Sum) -> str | None:
    names = free_names(node.body)
    return min(names) if is_endless(node) and len(names) == 1 and node.variable not in names else None


def _reindexed(node: Node) -> Node:
    node = map_children(node, _reindexed)
    name = _meant_index(node) if isinstance(node, Sum) else None
    return replace(node, variable=name) if isinstance(node, Sum) and name else node


def _edited_into_pattern(link: Link, which: int, valuation: Valuation) -> Judgement | None:
    """Try small edits of the few terms that are all there is to show a pattern."""
    side = link.sides[which]
    terms = children(side)
    if not (_LEAST_TERMS <= len(terms) <= _MOST_TERMS and any(map(is_dots, terms[:-1])) and _is_unread(side)):
        return None
    if sum(1 for _ in walk_paths(side)) > _MOST_NODES:
        return None
    sampler = Sampler(terms)
    places = [site for site in sites(side, frozenset(free_names(side))) if site.path]
    edits = ((site, new) for edit in SLIPS for site in reversed(places) for new in edit(site))
    for site, new in islice(edits, _MOST_EDITS):
        if isinstance(new, Unknown):
            continue
        edited, position = replace_at(side, site.path, new), site.path[0]
        if sampler.same(children(edited)[position], terms[position]) or _is_unread(edited):
            continue
        if _holds(link.with_side(which, edited), valuation):
            return _stray(site, new, (link.places[which],))
    return None


def _is_unread(side: Node) -> bool:
    read = without_ellipses(side)
    return isinstance(read, Add) and any(map(is_dots, read.terms))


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
    found = holds_afresh(Reading().link(link), Reading(), valuation)
    return bool(found and (found.is_closed or len(found.observations) >= _LEAST_SUPPORT))


def _blame(side: Add, position: int, meant: Node, prefix: Path) -> Judgement | None:
    """A term that no small edit mends may belong to a pattern too intricate to be seen."""
    term, sampler = side.terms[position], Sampler(side.terms)
    if sampler.same(meant, term):
        return None
    places = [site for site in sites(side, frozenset(free_names(side))) if site.path[:1] == (position,)]
    edits = ((site, new) for edit in SLIPS for site in places for new in edit(site))
    for site, new in edits:
        if not isinstance(new, Unknown) and sampler.same(replace_at(term, site.path[1:], new), meant):
            return _stray(site, new, prefix)
    return None


def _stray(site: Site, new: Node, prefix: Path) -> Judgement:
    path, old, new = tidied(site, new)
    words = ("this term does not follow the pattern of the others",)
    fix = Fix((*prefix, *path), new)
    return refuted(
        words, fix.path, fix, wording.advice(old, new), traits={Trait.SLIP}, support=_LEAST_SUPPORT
    )
