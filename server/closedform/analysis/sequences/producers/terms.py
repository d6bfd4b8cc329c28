"""The first terms of a sequence, the one far term that is asked for, and the value of a constant."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from closedform.analysis.bridge.reasons import reason_for
from closedform.analysis.facts import Fact, FactKind, Obstacle, Result, Status
from closedform.analysis.plan import Stage
from closedform.analysis.sequences.model import Model
from closedform.core.limits import TERMS, LimitExceeded
from closedform.core.task import Kind
from closedform.core.tree import Node, ungrouped
from closedform.evaluator.errors import EvaluationError
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.numbers import Value
from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.far_terms import far_term
from closedform.solver.holonomic.sequence import HolonomicSequence

_LONGEST_TERM = 10_000  # bits; a sequence that outgrows it, as by repeated squaring, shows fewer terms
_PROBE = 45  # far enough past the singular indices to go the way of a far term


def exactly(evaluator: Evaluator, value: Value, reason: str = "the term is not known exactly") -> fmpq:
    """A value of the evaluator, if it is a rational number that rests on no estimate."""
    if not isinstance(value, fmpq) or evaluator.heuristic:
        raise Unsupported(reason)
    return value


def wanted_term(model: Model) -> Iterator[Result]:
    index = model.scope.options.far_term
    if index is None or len(model.definition.variables) != 1:
        return
    try:
        sequence = model.sequence
    except Unsupported:
        sequence = None
    try:
        if sequence is None:
            status, value = Status.PROVED, _evaluated(model, index)
        else:
            status, value = model.status, _by_recurrence(model, sequence, index)
    except (Unsupported, EvaluationError) as reason:
        yield Obstacle(Stage.TERMS, "unsupported", reason_for(reason))
        return
    yield Fact(FactKind.TERMS, status, model.definition.variables, exprs=(model.number(value),), start=index)


def _evaluated(model: Model, index: int) -> Element:
    evaluator = Evaluator(model.scope.definitions.values())
    return exactly(evaluator, evaluator.term(model.definition.name, index))


def _by_recurrence(model: Model, sequence: HolonomicSequence, index: int) -> Element:
    """The evaluator cannot follow so far. It checks a nearer term that is computed in the same way."""
    probe = min(index, sequence.regular_from + _PROBE)
    try:
        expected = _evaluated(model, probe)
    except (Unsupported, EvaluationError):  # parameters, radicals, or the end of a list
        expected = sequence[probe]
    if far_term(sequence, probe) != expected:
        raise Unsupported("the answer found could not be confirmed")
    return far_term(sequence, index)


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
            value = exactly(evaluator, evaluator.term(name, index))
            if terms and value.height_bits() > _LONGEST_TERM:
                break
            terms.append(model.number(value))
    except (EvaluationError, Unsupported):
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
        terms = tuple(model.number(term(index)) for index in _indices(model, model.start))
        yield model.fact(FactKind.TERMS, exprs=terms, start=model.start)


def _indices(model: Model, start: int) -> range:
    TERMS.check(model.scope.options.terms)
    return range(start, start + model.scope.options.terms)


def rational_constant(model: Model) -> Iterator[Result]:
    if model.definition.kind is not Kind.CONSTANT:
        return
    evaluator, written = Evaluator(model.scope.definitions.values()), model.definition.rules[0].rhs
    with suppress(EvaluationError, Unsupported):
        if (found := model.number(exactly(evaluator, evaluator.value(written)))) != ungrouped(written):
            yield model.fact(FactKind.CLOSED_FORM, found)
