"""The kinds of fact, each with its spec, and the stages of work in which they are found.

A new kind is a member of `FactKind`, a producer with a check, and a row in `render/kinds.py`. Specs name
checks and producers by text, since the server process reads this module and loads neither SymPy nor FLINT.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from pkgutil import resolve_name
from typing import Any, Self

from closedform.core.task import Kind


class Stage(StrEnum):
    """A step of the work on one task. Each has its own deadline."""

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


PLANS = {
    Kind.SEQUENCE: "validate terms closed_form recurrence ogf egf ode algebraic_equation asymptotic",
    Kind.FUNCTION: "validate taylor terms ode recurrence series closed_form algebraic_equation asymptotic",
    Kind.CONSTANT: "closed_form",
}
"""The stages of each kind of definition, cheapest first."""


@dataclass(frozen=True, slots=True)
class FactSpec:
    """Where a kind of fact is found, how it is confirmed, and what the fields of its `Fact` mean."""

    name: str
    """Its name in JSON and after `--only`."""
    stage: Stage
    keys: str
    """The keys of its JSON in order, such as "var expr start". A key without a value is left out."""
    check: str | None
    """The function of a `Fact` and a `Subject` that confirms it, as "module:name" below `analysis`."""
    producer: str | None = None
    """The function that finds it from a `Model`, unless `sequences/catalogue.py` orders several."""
    has_range: bool = False
    """Whether `start` is the first index at which it holds, rather than the first power of a series."""
    is_about_terms: bool = False
    """Whether, said of a function, it speaks of the Taylor coefficients."""
    is_equation: bool = False
    """Whether it says `expr = 0`, with the unknown written `Ref(unknown, ...)`."""


def function_named(name: str) -> Callable[..., Any]:
    """The check or producer that a spec names, such as "verification.sequences:check_terms". For workers."""
    found: Callable[..., Any] = resolve_name(f"closedform.analysis.{name}")
    return found


_SEQUENCES, _FUNCTIONS = "verification.sequences:", "verification.functions:"
_SOLUTIONS, _TABLES = "verification.solutions:", "verification.tables_and_powers:"


class FactKind(StrEnum):
    """A kind is its name, and carries its spec: `FactKind.OGF.spec.stage` is `Stage.OGF`."""

    spec: FactSpec

    def __new__(cls, spec: FactSpec) -> Self:
        kind = str.__new__(cls, spec.name)
        kind._value_, kind.spec = spec.name, spec
        return kind

    # `exprs` are the terms from the index `start` on.
    TERMS = FactSpec(
        "terms",
        Stage.TERMS,
        "var values point start",
        _SEQUENCES + "check_terms",
        has_range=True,
        is_about_terms=True,
    )
    # `expr` is the general term, or the value of a constant.
    CLOSED_FORM = FactSpec(
        "closed_form",
        Stage.CLOSED_FORM,
        "var expr point start",
        _SEQUENCES + "check_closed_form",
        has_range=True,
        is_about_terms=True,
    )
    # `exprs` solve the homogeneous equation, and `expr`, if there is one, solves the whole equation.
    BASIS = FactSpec(
        "basis",
        Stage.CLOSED_FORM,
        "var exprs particular point start",
        _SOLUTIONS + "check_basis",
        has_range=True,
    )
    # No sum of hypergeometric terms is a solution. There is no formula that a check could evaluate.
    NO_CLOSED_FORM = FactSpec("no_closed_form", Stage.CLOSED_FORM, "var", None)
    # `power` is the exponent that goes with a function's n-th coefficient, unless that is n.
    RECURRENCE = FactSpec(
        "recurrence",
        Stage.RECURRENCE,
        "var expr point power start",
        _SEQUENCES + "check_recurrence",
        has_range=True,
        is_about_terms=True,
        is_equation=True,
    )
    # The unknown is the function, or a sequence's generating function. `exprs` are roots to check it on.
    ODE = FactSpec("ode", Stage.ODE, "var expr point start", _SOLUTIONS + "check_ode", is_equation=True)
    ALGEBRAIC_EQUATION = FactSpec(
        "algebraic_equation",
        Stage.ALGEBRAIC_EQUATION,
        "var expr point start",
        _FUNCTIONS + "check_equation",
        is_equation=True,
    )
    # `expr` is the generating function, summed from the index `start` on.
    OGF = FactSpec("ogf", Stage.OGF, "var expr start", _FUNCTIONS + "check_generating_function")
    EGF = FactSpec("egf", Stage.EGF, "var expr start", _FUNCTIONS + "check_generating_function")
    # `expr` is the expansion at `point`, and `order` is the exponent of its error term.
    TAYLOR = FactSpec("taylor", Stage.TAYLOR, "var expr point order", _FUNCTIONS + "check_expansion")
    # `expr` is the whole series at `point`, with a general term.
    SERIES = FactSpec("series", Stage.SERIES, "var expr point", _FUNCTIONS + "check_expansion")
    # `expr` is a formula for a function that an equation or a series defines.
    FUNCTION = FactSpec("function", Stage.CLOSED_FORM, "var expr point", _FUNCTIONS + "check_function")
    # The fields are those of `TAYLOR`, for one of several roots of a polynomial equation.
    BRANCH = FactSpec("branch", Stage.TAYLOR, "var expr point order", _SOLUTIONS + "check_branch")
    # The ratio of the term to `expr` tends to 1.
    ASYMPTOTIC = FactSpec(
        "asymptotic",
        Stage.ASYMPTOTIC,
        "var expr point",
        "verification.asymptotics:check_asymptotic",
        is_about_terms=True,
    )
    # `exprs` are the first rows, as lists in which an empty list is no entry.
    TABLE = FactSpec(
        "table", Stage.TERMS, "var rows", _TABLES + "check_table", "sequences.producers.tables:entries"
    )
    # `expr` is the term at the index `power`, such as 2^k.
    ON_POWERS = FactSpec(
        "on_powers",
        Stage.CLOSED_FORM,
        "var expr power start",
        _TABLES + "check_on_powers",
        "sequences.producers.nonlinear:on_powers",
        has_range=True,
    )
    # `expr` is an `Order`, such as Θ(n log n).
    ORDER_OF_GROWTH = FactSpec(
        "order_of_growth",
        Stage.ASYMPTOTIC,
        "var bound expr",
        _TABLES + "check_order_of_growth",
        "sequences.producers.nonlinear:order_of_growth",
    )
    # `expr` is the general term, written in the terms of another sequence of the document.
    RELATION = FactSpec(
        "relation", Stage.RELATION, "var expr start", _SEQUENCES + "check_closed_form", has_range=True
    )
