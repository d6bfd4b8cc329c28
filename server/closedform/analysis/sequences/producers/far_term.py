"""The one term that `Options.far_term` asks for, in the place of the first terms."""

from __future__ import annotations

from collections.abc import Iterator

from flint import fmpq

from closedform.analysis.bridge.reasons import reason_for
from closedform.analysis.facts import Fact, FactKind, Obstacle, Result, Status
from closedform.analysis.plan import Stage
from closedform.analysis.sequences.model import Model
from closedform.core.tree import Node, rational
from closedform.evaluator.errors import EvaluationError
from closedform.evaluator.evaluator import Evaluator
from closedform.solver.algebra.fields import Element, to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.far_terms import far_term
from closedform.solver.holonomic.sequence import HolonomicSequence

_PROBE = 45  # far enough past the singular indices to go the way of a far term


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
    yield Fact(FactKind.TERMS, status, model.definition.variables, exprs=(_tree(model, value),), start=index)


def _evaluated(model: Model, index: int) -> Element:
    evaluator = Evaluator(model.scope.definitions.values())
    value = evaluator.term(model.definition.name, index)
    if not isinstance(value, fmpq) or evaluator.heuristic:
        raise Unsupported("the term is not known exactly")
    return value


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


def _tree(model: Model, value: Element) -> Node:
    return rational(int(value.p), int(value.q)) if isinstance(value, fmpq) else model.tree(to_sympy(value))
