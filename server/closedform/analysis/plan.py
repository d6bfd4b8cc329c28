"""The stages in which a task is worked off, cheapest first. Each has its own deadline."""

from __future__ import annotations

from enum import StrEnum

from closedform.core.task import Claim, Kind, Task


class Stage(StrEnum):
    REFUTE = "refute"
    PROVE = "prove"
    VALIDATE = "validate"  # whether a definition defines anything
    TERMS = "terms"
    TAYLOR = "taylor"
    CLOSED_FORM = "closed_form"
    RECURRENCE = "recurrence"
    ODE = "ode"
    SERIES = "series"
    OGF = "ogf"
    EGF = "egf"
    ALGEBRAIC_EQUATION = "algebraic_equation"
    ASYMPTOTIC = "asymptotic"
    RELATION = "relation"
    PLOT = "plot"  # in no plan: it runs only for a front that draws


PROOFREADING = (Stage.REFUTE, Stage.VALIDATE, Stage.PROVE)
"""The stages that can end in a diagnostic or a verdict."""

_STAGES = {
    Kind.SEQUENCE: "validate terms closed_form recurrence ogf egf ode algebraic_equation asymptotic",
    Kind.FUNCTION: "validate taylor terms ode recurrence series closed_form algebraic_equation asymptotic",
    Kind.CONSTANT: "closed_form",
}
_STAGE_OF_KIND = {
    "branch": Stage.TAYLOR,
    "table": Stage.TERMS,
    "on_powers": Stage.CLOSED_FORM,
    "order_of_growth": Stage.ASYMPTOTIC,
}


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
        planned = tuple(map(Stage, _STAGES[task.subject.kind].split()))
        planned += (Stage.RELATION,) if task.relatives else ()
    if only is None:
        return planned
    if only == "claim":
        return tuple(stage for stage in planned if stage in PROOFREADING)
    wanted = Stage.CLOSED_FORM if only in ("basis", "no_closed_form", "function") else only
    wanted = _STAGE_OF_KIND.get(only, wanted)
    return tuple(stage for stage in planned if stage == wanted)
