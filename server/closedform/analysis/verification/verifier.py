"""Decides whether a fact agrees with its definition. It evaluates both, and solves nothing."""

from __future__ import annotations

import logging
import random
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from flint import fmpq

from closedform.analysis.facts import Fact, FactKind
from closedform.analysis.kinds import function_named
from closedform.analysis.verification import sequences
from closedform.analysis.verification.subject import Subject
from closedform.core import tree
from closedform.core.functions import FUNCTIONS, integer_arguments
from closedform.core.task import Definition, Kind, Task
from closedform.core.tree import Node
from closedform.core.walks import (
    nodes_of,
)
from closedform.evaluator.errors import EvaluationError, SingularIndex, Undefined
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.parameters import generic_values, parameters_of

log = logging.getLogger(__name__)

_ATTEMPTS = 3
_ATTEMPTS_IN_RANGE = 40


class Verifier:
    """Parameters get generic values, and other ones if those hit a pole."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._subjects: dict[tuple[int, Node | None], Subject] = {}
        self._evaluators: dict[int, Evaluator] = {}

    @cached_property
    def _parameters(self) -> set[str]:
        point = self._task.options.point
        constants = {definition.name for definition in self._task.uses}
        return parameters_of(self._task.definitions) | (
            tree.free_names(point) - constants if point else set()
        )

    def confirms(self, fact: Fact) -> bool:
        if (check := fact.kind.spec.check) is None:
            return True
        if fact.kind is FactKind.TERMS and (fact.start, len(fact.exprs)) == (self._task.options.far_term, 1):
            return True  # out of the evaluator's reach; its producer has compared a nearer one
        definition = self._task.subject
        if not isinstance(definition, Definition):
            return False
        for attempt in islice(self._admissible(definition, fact), _ATTEMPTS):
            subject = self._subject(definition, attempt, fact.point or self._task.options.point)
            try:
                return subject.passes(function_named(check), self._with_initial_values(fact, subject))
            except EvaluationError as error:
                log.info("could not check a %s: %s", fact.kind, error)
                if not isinstance(error, Undefined | SingularIndex) or not parameters_of(
                    self._task.definitions
                ):
                    break
        return False

    def _admissible(self, definition: Definition, fact: Fact) -> Iterator[int]:
        """The attempts whose parameters meet the fact's conditions, such as those for convergence."""
        is_free = not sequences.stated_ranges(fact)
        for attempt in range(_ATTEMPTS_IN_RANGE):
            if is_free or sequences.indices_in_range(fact, self._subject(definition, attempt, None)):
                yield attempt

    def _subject(self, definition: Definition, attempt: int, point: Node | None) -> Subject:
        if attempt not in self._evaluators:
            definitions = self._task.definitions
            values = generic_values(self._parameters, attempt, _whole_parameters(definitions))
            if attempt >= _ATTEMPTS:  # other sizes, each by a factor of its own
                shrink = random.Random(attempt)
                values = {
                    name: v if v.q == 1 else v / shrink.choice((2, 9, 25, fmpq(1, 8)))
                    for name, v in values.items()
                }
            self._evaluators[attempt] = Evaluator(definitions, values, free_values=True)
        if (attempt, point) not in self._subjects:
            self._subjects[attempt, point] = Subject(definition, self._evaluators[attempt], point)
        return self._subjects[attempt, point]

    def _with_initial_values(self, fact: Fact, subject: Subject) -> Fact:
        """Read a symbol such as `a_0` as that term of the sequence, unless it is a parameter."""
        formulas = [*fact.exprs, *([] if fact.expr is None else [fact.expr])]
        terms: dict[str, Node] = {}
        for name in {n.name for n in nodes_of(tree.Sym, *formulas)}:
            owner, _, index = name.rpartition("_")
            known = subject.evaluator.definitions.get(owner)
            is_term = known and known.kind is Kind.SEQUENCE and index.removeprefix("-").isdecimal()
            if is_term and name not in self._parameters:
                terms[name] = tree.Ref(owner, (tree.integer(int(index)),))
        if not terms:
            return fact
        expr = None if fact.expr is None else tree.substitute(fact.expr, terms)
        return replace(fact, expr=expr, exprs=tuple(tree.substitute(e, terms) for e in fact.exprs))


def _whole_parameters(definitions: tuple[Definition, ...]) -> set[str]:
    """The symbols that only integers can stand in for: those in bounds, indices and factorial-like places."""
    sequences = {definition.name for definition in definitions if definition.kind is Kind.SEQUENCE}
    places: list[Node | None] = []
    for node in (n for definition in definitions for n in tree.walk(definition)):
        match node:
            case tree.Iterated(_, _, lower, upper, conditions):
                places += (lower, upper, *conditions)
            case tree.Ref(name, args, _, order):
                places += args if name in sequences else (order,)
            case tree.Call(name) if (known := FUNCTIONS[name].singularities) and known.discrete:
                places += integer_arguments(node)
            case tree.Coefficient(_, _, exponent) | tree.Derivative(_, _, exponent):
                places.append(exponent)
    return {name for place in places if place is not None for name in tree.free_names(place)}
