"""The outcome for one link."""

from __future__ import annotations

from dataclasses import dataclass

from closedform.analysis.claims.survey import Survey
from closedform.analysis.facts import Finding, Message, Status
from closedform.core.evidence import Fix
from closedform.core.tree import Node, Path


@dataclass(frozen=True)
class Judgement:
    """A checked link keeps its `survey`, cut down to the range in which it holds, for the provers."""

    status: Status
    remark: Message = ()
    finding: Finding | None = None
    survey: Survey | None = None
    proviso: Message = ()  # a range that the author left out


def undecided(*remark: str | Node) -> Judgement:
    return Judgement(Status.UNDECIDED, remark)


def refuted(counterexample: Message, path: Path, fix: Fix | None = None, advice: Message = ()) -> Judgement:
    message = ("This does not hold: ", *counterexample, ".", *advice)
    finding = Finding("false-claim", "warning", message, path, (fix,) if fix else ())
    return Judgement(Status.FALSE, counterexample, finding)
