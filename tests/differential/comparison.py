"""Solves one problem without the final check, and lists where its facts disagree with other evidence."""

from unittest.mock import patch

from flint import acb, arb, fmpq

from closedform.analysis import engine
from closedform.analysis.facts import Fact, FactKind, Status, Verdict
from closedform.analysis.plan import Stage, stages
from closedform.analysis.verification import functions, sequences
from closedform.analysis.verification.verifier import Verifier
from closedform.core import tree
from closedform.core.limits import LimitExceeded
from closedform.evaluator.errors import EvaluationError
from closedform.evaluator.evaluator import Evaluator
from closedform.evaluator.numbers import ball, precision, size
from closedform.evaluator.parameters import generic_values, parameters_of
from closedform.reader.read import read
from closedform.reader.source import Language
from closedform.render.sympy_text import sympy_text
from differential import in_sympy

_MORE_TERMS = 40
_EXTENSIBLE = (FactKind.CLOSED_FORM, FactKind.RECURRENCE, FactKind.OGF, FactKind.EGF, FactKind.SERIES)
_FORMULAS = (FactKind.CLOSED_FORM, FactKind.BASIS, FactKind.OGF, FactKind.EGF, FactKind.FUNCTION)
_COSTLY = (Stage.OGF, Stage.EGF, Stage.ODE, Stage.ALGEBRAIC_EQUATION, Stage.ASYMPTOTIC)
_STEP = fmpq(1, 10**30)


class _SecondVerifier(Verifier):
    """It begins at other values of the parameters."""

    def _admissible(self, definition, fact):
        return (attempt for attempt in super()._admissible(definition, fact) if attempt)


def compare(problem, extra=None):
    """For each fact or verdict: its kind, what is wrong with it or None, and its formula.

    With a number as `extra`, only one of the costly stages is run, which that number picks.
    """
    for statement in read(problem.text, Language.LATEX).statements:
        task, planned = statement.task, stages(statement.task)
        if extra is not None and (costly := [stage for stage in planned if stage in _COSTLY]):
            planned = [s for s in planned if s not in costly or s is costly[extra % len(costly)]]
        verifiers = Verifier(task), _SecondVerifier(task)
        for result in (r for stage in planned for r in engine.run(task, stage, verify=False)):
            if isinstance(result, Verdict):
                is_wrong = problem.is_false and result.status is Status.PROVED
                yield "claim", "proved though false" if is_wrong else None, ""
            elif isinstance(result, Fact) and result.kind is FactKind.NO_CLOSED_FORM:
                yield result.kind.value, "denies a closed form" if problem.has_closed_form else None, ""
            elif isinstance(result, Fact) and result.kind is not FactKind.RELATION:
                fault = _fault(result, task, *verifiers)
                yield result.kind.value, fault, "; ".join(map(sympy_text, _formulas(result))) if fault else ""


def _formulas(fact):
    return [*fact.exprs, *([fact.expr] if fact.expr else [])]


def _fault(fact, task, verifier, second):
    try:
        if not verifier.confirms(fact):
            return "not confirmed"
        if parameters_of(task.definitions) and not second.confirms(fact):
            return "not confirmed at other parameters"
        if fact.kind in _EXTENSIBLE and len(fact.variables) == 1:
            with (
                patch.object(sequences, "TERMS_CHECKED", _MORE_TERMS),
                patch.object(functions, "POWERS_CHECKED", _MORE_TERMS),
            ):
                if not verifier.confirms(fact):
                    return "not confirmed further on"
    except LimitExceeded:
        return None
    parameters = generic_values(parameters_of(task.definitions))
    evaluator = Evaluator(task.definitions, parameters)
    with precision(2048):
        try:
            if fact.kind is FactKind.TAYLOR and not _is_near_function(fact, task, evaluator):
                return "far from the function"
            if not all(_same_in_sympy(*each, evaluator, parameters) for each in _samples(fact, evaluator)):
                return "another value in SymPy"
        except (EvaluationError, LimitExceeded):
            pass  # free initial values, or a function that has a series but no values
    return None


def _beside(fact, evaluator, step):
    """The place just right of the point of expansion."""
    if fact.point and tree.Const("oo") in tree.walk(fact.point):
        return 1 / step if fact.point == tree.Const("oo") else -1 / step
    return step + (evaluator.value(fact.point) if fact.point else 0)


def _is_near_function(fact, task, evaluator):
    """By values, since the solver and the verifier might choose the same wrong branch of a series."""
    rule, (x,) = task.subject.rules[0], fact.variables
    if not isinstance(rule.lhs, tree.Ref) or any(
        isinstance(n, tree.Ref | tree.Sum) for n in tree.walk(rule.rhs)
    ):
        return True
    here = {x: _beside(fact, evaluator, _STEP)}
    value = ball(evaluator.value(rule.rhs, here))
    error = abs(value - evaluator.value(fact.expr, here))
    return not error > arb(_STEP) ** (evaluator.value(fact.order) - fmpq(1, 2))


def _samples(fact, evaluator):
    if fact.kind in _FORMULAS or fact.kind is FactKind.TAYLOR:
        first = fact.start or 0
        is_discrete = fact.kind is FactKind.CLOSED_FORM or (
            fact.kind is FactKind.BASIS and fact.point is None
        )
        places = map(fmpq, (first, first + 3)) if is_discrete else [_beside(fact, evaluator, fmpq(1, 97))]
        for place in places:
            for formula in _formulas(fact):
                if tree.Const("oo") not in tree.walk(formula):
                    yield formula, dict.fromkeys(fact.variables, place)


def _same_in_sympy(formula, bindings, evaluator, parameters):
    ours = ball(evaluator.value(formula, bindings))
    if any(isinstance(node, tree.Ref) for node in tree.walk(formula)):
        return True
    theirs = in_sympy.number(sympy_text(formula), parameters | bindings)
    return theirs is not None and not size(ours - acb(*map(str, theirs))) > (1 + size(ours)) * 1e-15
