"""One row for each kind of fact: its label, the formula that states it, and how it is offered."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from closedform.analysis.facts import Fact, FactKind, Result
from closedform.core.task import Definition
from closedform.core.tree import Relation
from closedform.render import formulas


class Offer(NamedTuple):
    """What an action calls a fact, as in "Insert closed form". The lowest rank is offered first."""

    rank: int
    noun: str


class KindRow(NamedTuple):
    label: str
    formula: Callable[[Fact, Definition], Relation | None] | None
    insertion: Offer | None = None
    answer: Offer | None = None  # It says what the subject equals, so it may head a hover or follow `a_n =`.
    is_bare: bool = False  # A hover shows its right side alone.


ROWS = {
    FactKind.TERMS: KindRow("Terms", formulas.listing, Offer(7, "terms"), is_bare=True),
    FactKind.TAYLOR: KindRow(
        "Expansion", formulas.expansion, Offer(5, "Taylor expansion"), Offer(5, "expansion"), is_bare=True
    ),
    FactKind.BRANCH: KindRow("Branch", formulas.expansion, None, Offer(6, "expansion"), is_bare=True),
    FactKind.SERIES: KindRow("Series", formulas.value, Offer(6, "series"), Offer(4, "series"), is_bare=True),
    FactKind.FUNCTION: KindRow("Formula", formulas.value, Offer(2, "closed form"), Offer(2, "closed form")),
    FactKind.CLOSED_FORM: KindRow(
        "Formula", formulas.value, Offer(1, "closed form"), Offer(1, "closed form")
    ),
    FactKind.ON_POWERS: KindRow(
        "Formula", formulas.on_powers, Offer(3, "solution on powers"), Offer(7, "solution on powers")
    ),
    FactKind.BASIS: KindRow(
        "Solutions", formulas.general_solution, Offer(4, "general solution"), Offer(3, "general solution")
    ),
    FactKind.RELATION: KindRow("Related", formulas.value),
    FactKind.RECURRENCE: KindRow("Recurrence", formulas.equation, Offer(8, "recurrence")),
    FactKind.OGF: KindRow("OGF", formulas.generating, Offer(11, "generating function"), is_bare=True),
    FactKind.EGF: KindRow(
        "EGF", formulas.generating, Offer(12, "exponential generating function"), is_bare=True
    ),
    FactKind.ODE: KindRow("ODE", formulas.equation, Offer(9, "ODE")),
    FactKind.ALGEBRAIC_EQUATION: KindRow("Equation", formulas.equation, Offer(10, "algebraic equation")),
    FactKind.ASYMPTOTIC: KindRow("Growth", formulas.estimate, Offer(13, "asymptotics")),
    FactKind.ORDER_OF_GROWTH: KindRow(
        "Growth", formulas.value, Offer(14, "order of growth"), Offer(8, "order of growth")
    ),
    FactKind.TABLE: KindRow("Table", None),
    FactKind.NO_CLOSED_FORM: KindRow("No closed form in hypergeometric terms", None),
}
"""The rows stand in the order of a hover."""


def _nouns(offers: Iterable[tuple[Offer | None, FactKind]]) -> dict[FactKind, str]:
    return {kind: offer.noun for offer, kind in sorted((offer, kind) for offer, kind in offers if offer)}


INSERTIONS = _nouns((row.insertion, kind) for kind, row in ROWS.items())
ANSWERS = _nouns((row.answer, kind) for kind, row in ROWS.items())


def facts_of(results: Sequence[Result], kinds: Iterable[FactKind]) -> list[Fact]:
    """The facts of these kinds, in the order of the kinds."""
    return [r for kind in kinds for r in results if isinstance(r, Fact) and r.kind is kind]


def stated(fact: Fact, definition: Definition) -> Relation | None:
    """The fact as a relation with two sides, such as a_n = 2^n, if it is one."""
    formula = ROWS[fact.kind].formula
    return formula(fact, definition) if formula else None
