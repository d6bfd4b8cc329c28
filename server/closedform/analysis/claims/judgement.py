"""The outcome for one link."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from closedform.analysis.claims.survey import Survey
from closedform.analysis.facts import Message, Status
from closedform.core.evidence import Discrepancy, Fix, LinkOutcome, Trait
from closedform.core.tree import Node, Path


@dataclass(frozen=True)
class Judgement:
    """A checked link keeps its `survey`, cut down to the range in which it holds, for the provers."""

    status: Status
    remark: Message = ()
    survey: Survey | None = None
    proviso: Message = ()  # This is a range that the author left out.
    discrepancy: Discrepancy | None = None

    @property
    def outcome(self) -> LinkOutcome:
        if self.status is Status.CHECKED:
            return LinkOutcome.HOLDS
        return LinkOutcome.FAILS if self.discrepancy else LinkOutcome.UNDECIDED

    def marked(self, *traits: Trait) -> Judgement:
        """The same judgement with more traits on its discrepancy, if it has one."""
        found = self.discrepancy
        return replace(self, discrepancy=found and replace(found, traits=found.traits.union(traits)))


def undecided(*remark: str | Node) -> Judgement:
    return Judgement(Status.UNDECIDED, remark)


def refuted(
    counterexample: Message,
    path: Path,
    fix: Fix | None = None,
    advice: Message = (),
    *,
    traits: Iterable[Trait] = (),
    support: float = 0.0,
) -> Judgement:
    """The judgement of a link that fails. Whether that deserves a warning is for the judge to say."""
    discrepancy = Discrepancy(path, counterexample, fix, support, advice, frozenset(traits))
    return Judgement(Status.FALSE, counterexample, discrepancy=discrepancy)
