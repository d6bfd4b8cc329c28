"""Tells under which conventions a link holds, so that the judge can choose one for the whole document."""

from __future__ import annotations

from collections.abc import Iterator

from closedform.analysis.claims.links import Link
from closedform.analysis.claims.readings import Reading, ambiguities
from closedform.analysis.claims.survey import Survey
from closedform.core.evidence import ConventionFit
from closedform.core.tree import Listing

_POINTS = 6


def convention_fits(link: Link, survey: Survey) -> Iterator[ConventionFit]:
    """For a link that the survey confirms: Cassini's identity fits "F₀ = 0, F₁ = 1" and no other start."""
    lists = any(isinstance(side, Listing) for side in link.sides)
    for ambiguity in ambiguities(link):
        if lists or not ambiguity.usual:
            continue
        rivals = {choice.words: (choice,) for choice in ambiguity.choices}
        used = next((words for words in survey.reading.words if words in rivals), ambiguity.usual)
        others = tuple(choice for choice in survey.reading.choices if choice.words != used)
        # The usual convention has been tried, and has failed, if another is used.
        fitting = [w for w in rivals if w != used and _agrees(Reading(others + rivals[w]).link(link), survey)]
        if used != ambiguity.usual or len(fitting) < len(rivals):
            yield ConventionFit(ambiguity.usual, (used, *fitting))


def _agrees(link: Link, survey: Survey) -> bool:
    seen = (each for point in survey.points[:_POINTS] for each in survey.comparer.observe(link, point))
    return all(each.agrees for each in seen)
