"""Decides whether a fact agrees with its definition. It evaluates both, and solves nothing."""

from __future__ import annotations

import logging
import random
from collections.abc import Iterator
from contextlib import suppress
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
from closedform.core.limits import LimitExceeded
from closedform.core.task import Definition, Kind, Task
from closedform.core.tree import Node
from closedform.core.walks import (
    nodes_of,
)
from closedform.evaluator.errors import EvaluationError, SingularIndex, Undefined
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.numbers import Value
from closedform.evaluator.parameters import counting_parameters, generic_values, parameters_of

log = logging.getLogger(__name__)

_GENERIC_KINDS = (FactKind.ASYMPTOTIC, FactKind.ORDER_OF_GROWTH, FactKind.BASIS)  # Their remarks say so.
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
        return self._holds_generically(definition, fact, check) and not self._fails_specially(
            definition, fact, check
        )

    def _fails_specially(self, definition: Definition, fact: Fact, check: str) -> bool:
        """A formula in Γ(m) may be wrong at m = 0, 1, 2, and one in √(a²) at a negative a."""
        if fact.kind in _GENERIC_KINDS or sequences.stated_ranges(fact):
            return False
        for attempt in range(-len(self._special_values), 0):
            subject = self._subject(definition, attempt, fact.point or self._task.options.point)
            provisos = (p for p in fact.remark if isinstance(p, tree.Relation) and p.operators == ("!=",))
            try:
                is_excepted = not all(map(subject.evaluator.holds, provisos))
                if not (
                    is_excepted
                    or subject.passes(function_named(check), self._with_initial_values(fact, subject))
                ):
                    return True
            except Undefined:  # The formula may lack a value only where the definition does.
                if _has_terms(subject):
                    return True
            except (EvaluationError, LimitExceeded):
                continue
        return False

    @cached_property
    def _special_values(self) -> list[dict[str, Value]]:
        definitions = self._task.definitions
        counting = sorted(counting_parameters(definitions) & self._parameters)
        generic = generic_values(self._parameters, 0, _whole_parameters(definitions))
        small = [{name: fmpq(i + j % 2) for j, name in enumerate(counting)} for i in (0, 1, 2) if counting]
        signed = sorted(_signed_parameters(definitions) & self._parameters - _whole_parameters(definitions))
        return [generic | special for special in (*small, *({name: -generic[name]} for name in signed))]

    def _holds_generically(self, definition: Definition, fact: Fact, check: str) -> bool:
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
            with suppress(EvaluationError):  # A condition that has no value admits nothing.
                if is_free or sequences.indices_in_range(fact, self._subject(definition, attempt, None)):
                    yield attempt

    def _subject(self, definition: Definition, attempt: int, point: Node | None) -> Subject:
        if attempt not in self._evaluators:
            definitions = self._task.definitions
            values = (
                self._special_values[attempt]
                if attempt < 0
                else generic_values(self._parameters, attempt, _whole_parameters(definitions))
            )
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


def _signed_parameters(definitions: tuple[Definition, ...]) -> set[str]:
    """The letters under an absolute value, or in a power under a root."""
    calls = nodes_of(tree.Call, *definitions)
    radicands: list[Node] = [call for call in calls if call.name in ("sqrt", "root")]
    radicands += [
        power.base for power in nodes_of(tree.Pow, *definitions) if tree.holds(power.exponent, tree.Div)
    ]
    return tree.letters(
        (*nodes_of(tree.Pow, *radicands), *(call for call in calls if call.name in ("Abs", "sign")))
    )


def _has_terms(subject: Subject) -> bool:
    try:
        start = subject.first_index()
        return bool(
            subject.evaluator.run(lambda: list(subject.terms(start, start + sequences.TERMS_CHECKED)))
        )
    except (EvaluationError, LimitExceeded):
        return False
