"""The first terms of a sequence, and the value of a constant."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from closedform.analysis.facts import Fact, FactKind, Obstacle, Result, Status
from closedform.analysis.plan import Stage
from closedform.analysis.sequences.model import Model
from closedform.core.limits import TERMS, LimitExceeded
from closedform.core.task import Kind
from closedform.core.tree import Node, rational, ungrouped
from closedform.evaluator.errors import EvaluationError
from closedform.evaluator.evaluator import Evaluator
from closedform.solver.algebra.fields import to_sympy

_LONGEST_TERM = 10_000  # bits; a sequence that outgrows it, as by repeated squaring, shows fewer terms


def evaluated_terms(model: Model) -> Iterator[Result]:
    """Straight from any definition, as long as the terms are rational numbers."""
    if len(model.definition.variables) != 1 or model.findings:
        return
    evaluator, name = Evaluator(model.scope.definitions.values()), model.definition.name
    try:
        start = evaluator.first_index(name)
    except EvaluationError:
        return
    terms: list[Node] = []
    cut = ""
    try:
        for index in _indices(model, start):
            value = evaluator.term(name, index)
            if not isinstance(value, fmpq) or evaluator.heuristic:
                return
            if terms and value.height_bits() > _LONGEST_TERM:
                break
            terms.append(rational(int(value.p), int(value.q)))
    except EvaluationError:
        return
    except LimitExceeded as error:
        if len(terms) < 3:
            raise
        cut = str(error)
    yield Fact(FactKind.TERMS, Status.PROVED, model.definition.variables, exprs=tuple(terms), start=start)
    if cut:
        yield Obstacle(Stage.TERMS, "limit", (cut,))


def modelled_terms(model: Model) -> Iterator[Result]:
    """With parameters and radicals, or past the end of a list."""
    if model.start is not None:
        term = model.problem.term if model.status is Status.GUESSED and model.problem else model.term
        terms = tuple(model.tree(to_sympy(term(index))) for index in _indices(model, model.start))
        yield Fact(FactKind.TERMS, model.status, model.definition.variables, exprs=terms, start=model.start)


def _indices(model: Model, start: int) -> range:
    TERMS.check(model.scope.options.terms)
    return range(start, start + model.scope.options.terms)


def rational_constant(model: Model) -> Iterator[Result]:
    if model.definition.kind is not Kind.CONSTANT:
        return
    evaluator, written = Evaluator(model.scope.definitions.values()), model.definition.rules[0].rhs
    try:
        value = evaluator.value(written)
    except EvaluationError:
        return
    if isinstance(value, fmpq) and not evaluator.heuristic:
        found = rational(int(value.p), int(value.q))
        if found != ungrouped(written):
            yield Fact(FactKind.CLOSED_FORM, Status.PROVED, expr=found)
