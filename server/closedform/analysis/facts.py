"""What analysis finds, as plain data. Hovers, actions, terminal output and JSON are views of it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from closedform.core.evidence import Fix
from closedform.core.tree import Node, Path

Message = tuple[str | Node, ...]
"""Words and formulas, to be joined as they stand."""


class Status(StrEnum):
    PROVED = "proved"
    CHECKED = "checked"
    GUESSED = "guessed"
    FALSE = "false"
    UNDECIDED = "undecided"


class FactKind(StrEnum):
    TERMS = "terms"
    CLOSED_FORM = "closed_form"
    BASIS = "basis"
    NO_CLOSED_FORM = "no_closed_form"
    RECURRENCE = "recurrence"
    ODE = "ode"
    ALGEBRAIC_EQUATION = "algebraic_equation"
    OGF = "ogf"
    EGF = "egf"
    TAYLOR = "taylor"
    SERIES = "series"
    FUNCTION = "function"  # a formula for a function that an equation or a series defines
    BRANCH = "branch"  # the expansion of one of several roots of a polynomial equation
    ASYMPTOTIC = "asymptotic"
    TABLE = "table"  # the first rows, as lists in which an empty list is no entry
    ON_POWERS = "on_powers"  # the term at the index `power`
    ORDER_OF_GROWTH = "order_of_growth"  # an `Order`
    RELATION = "relation"  # a formula in the terms of another sequence of the document


@dataclass(frozen=True, slots=True)
class Fact:
    """One true thing about a definition. For a function, terms are its Taylor coefficients.

    An equation is `expr = 0`, with its unknown written `Ref(unknown, ...)`.
    """

    kind: FactKind
    status: Status
    variables: tuple[str, ...] = ()
    expr: Node | None = None  # of a basis: the particular solution, if the rule is inhomogeneous
    exprs: tuple[Node, ...] = ()  # the terms, the members of a basis, or roots on which an ODE is checked
    start: int | None = None
    unknown: str | None = None
    point: Node | None = None
    order: Node | None = None  # of an expansion's error term
    remark: Message = ()  # "spans 1 of 2 dimensions", "6 spare terms", "the constant is numerical"
    power: Node | None = None  # of a function's recurrence: the exponent of the n-th coefficient, unless n


@dataclass(frozen=True, slots=True)
class ProofStep:
    """A sentence of a proof, and the formula displayed after it."""

    words: Message
    display: Node | None = None
    caveat: Message = ()  # where the proof holds, if the claim does not say


Proof = tuple[ProofStep, ...]


@dataclass(frozen=True, slots=True)
class Verdict:
    """The judgement of a claim. A later verdict on the same claim replaces an earlier one."""

    status: Status
    remark: Message = ()  # how far it was checked, or for which values the sides differ
    proof: tuple[ProofStep, ...] = ()


@dataclass(frozen=True, slots=True)
class Finding:
    """A diagnostic on the node at `path` in the task's subject."""

    code: str
    severity: Literal["warning", "hint"]
    message: Message
    path: Path
    fixes: tuple[Fix, ...] = ()


@dataclass(frozen=True, slots=True)
class Obstacle:
    """Why a stage of work gave no answer."""

    stage: str
    cause: Literal["unsupported", "limit", "timeout", "crash"]
    message: Message = ()


@dataclass(frozen=True, slots=True)
class Plot:
    """A function beside its expansion or, if `discrete`, a sequence beside its estimate. NaN is no value."""

    places: tuple[float, ...]
    values: tuple[float, ...]
    model: tuple[float, ...]
    discrete: bool
    logarithmic: bool = False


Result = Fact | Verdict | Finding | Obstacle | Plot
