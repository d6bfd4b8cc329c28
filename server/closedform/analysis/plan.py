"""The stages in which a task is worked off, cheapest first. Each has its own deadline."""

from __future__ import annotations

from closedform.analysis.kinds import PLANS, FactKind
from closedform.analysis.kinds import Stage as Stage
from closedform.core.task import Claim, Kind, Task

PROOFREADING = (Stage.REFUTE, Stage.VALIDATE, Stage.PROVE)
"""The stages that can end in a diagnostic or a verdict."""


def plotted_stage(task: Task) -> Stage | None:
    """The stage whose fact a plot compares the subject with."""
    if isinstance(task.subject, Claim):
        return None
    return {Kind.FUNCTION: Stage.TAYLOR, Kind.SEQUENCE: Stage.ASYMPTOTIC}.get(task.subject.kind)


def stages(task: Task, only: str | None = None) -> tuple[Stage, ...]:
    """The task's stages, or those that can give `only` one kind of fact (`claim` is one)."""
    if isinstance(task.subject, Claim):
        planned: tuple[Stage, ...] = (Stage.REFUTE, Stage.PROVE)
    else:
        planned = tuple(map(Stage, PLANS[task.subject.kind].split()))
        planned += (Stage.RELATION,) if task.relatives else ()
    if only is None:
        return planned
    if only == "claim":
        return tuple(stage for stage in planned if stage in PROOFREADING)
    wanted = next((kind.spec.stage for kind in FactKind if kind == only), only)
    return tuple(stage for stage in planned if stage == wanted)
