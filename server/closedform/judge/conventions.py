"""Chooses once for a document each convention that it does not state, by the equations that use it.

Cassini's identity holds with one sign if F₀ = 0 and with the other if F₀ = 1. A document gets a tick for one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from closedform.analysis.facts import Finding, Result, Status, Verdict
from closedform.core.evidence import LinkReport


def under_one_convention(results: list[Result], document: Iterable[LinkReport]) -> list[Result]:
    """A claim's results, without its tick if it needs another convention than most links of the document."""
    own = [(r, fit) for r in results if isinstance(r, LinkReport) for fit in r.conventions]
    if not own or any(isinstance(result, Finding) and result.severity == "warning" for result in results):
        return results
    fits = (fit for report in document for fit in report.conventions)
    votes = Counter((fit.usual, name) for fit in fits for name in fit.names)
    for report, fit in own:
        rivals = sorted({name for usual, name in votes if usual == fit.usual} - {fit.usual})
        chosen = max((fit.usual, *rivals), key=lambda name: votes[fit.usual, name])  # The usual wins a tie.
        if chosen not in fit.names:
            clause = f"holds with {fit.names[0]}, but other formulas here need {chosen}"
            hint = Finding("counterexample", "hint", (f"This {clause}.",), (report.places[1],))
            others = (result for result in results if not isinstance(result, Verdict | Finding))
            return [*others, Verdict(Status.UNDECIDED, (f"it {clause}",)), hint]
    return results
