"""Judges a link by an equation between numbers that stands for it, and reports in the author's terms.

For `∫ f dx = F + C` that equation is `f = F′`, and for `a ≡ b (mod m)` it compares the residues.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from closedform.analysis.claims.judgement import Judgement, refuted
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.refutation import Refuter
from closedform.analysis.facts import Message
from closedform.core.tree import Path


def judge_instead(refuter: Refuter, link: Link) -> Judgement:
    return replace(refuter, link=link, following=None).by_values()


def restated(
    found: Judgement, link: Link, counterexample: Message, original: Callable[[Path], Path | None]
) -> Judgement:
    """A failure in other words. `original` takes a path within a side to the same place in the author's."""
    old = found.discrepancy
    assert old is not None
    fix, advice, support = old.repair, old.advice, old.support
    if fix and fix.path[0] in link.places:
        if (path := original(fix.path[1:])) is None:
            fix, advice, support = None, (), 0.0
        else:
            fix = replace(fix, path=(fix.path[0], *path))
    where = fix.path if fix and fix.path[0] in link.places else old.path[:1]
    return refuted(counterexample, where, fix, advice, traits=old.traits, support=support)


def unwrapped(path: Path) -> Path | None:
    """The place in a side that was made the first child of a new node."""
    return path[1:] if path[:1] == (0,) else None
