"""Checks of facts about an equation with several solutions: each is put into the equation itself."""

from __future__ import annotations

from math import factorial

from closedform.analysis.facts import Fact
from closedform.analysis.verification import sequences
from closedform.analysis.verification.functions import POWERS_CHECKED, check_equation
from closedform.analysis.verification.subject import Subject, agree, all_on_the_left, summands
from closedform.core import tree
from closedform.core.tree import Node
from closedform.core.walks import (
    called,
    refers_to,
)
from closedform.evaluator.expansion import Expander, local_variable
from closedform.evaluator.numbers import ZERO, Value, ceiling, is_exact, whole
from closedform.evaluator.series import Series
from closedform.evaluator.series_functions import exp

_LARGEST_ROOT = 12
_E = tree.Const("E")


class _WithAnyPowers(Expander):
    """Keeps t^a as a factor exp(a log t), unless a is a simple fraction."""

    def _power(self, base: Node, exponent: Value) -> Value:
        if base == _E and type(exponent) is Series and not is_exact(turn := exponent.coefficient(0, 1)):
            result = exp(exponent - Series.monomial(turn, ZERO, exponent.depth, logs=1))
            result.growth = result.growth | {(ZERO, 1): turn}
            return result
        is_simple = type(exponent) is Series or (is_exact(exponent) and exponent.q <= _LARGEST_ROOT)
        if is_simple or type(value := self.value(base)) is not Series or not value.low:
            return super()._power(base, exponent)
        result = Series(value.parts, 0, value.high - value.low, value.q) ** exponent
        result.growth = {(ZERO, 1): exponent * value.valuation}
        return result


def check_ode(fact: Fact, subject: Subject) -> bool:
    """An equation for all roots of a polynomial equation is tried on the roots that the fact lists."""
    if not (subject.is_function and fact.exprs):
        return check_equation(fact, subject)
    assert fact.expr is not None
    roots, equations = (
        [_series(y, subject) for y in fact.exprs],
        (all_on_the_left(*subject.definition.rules), [*summands(fact.expr)]),
    )
    return all(_solves(y, each, subject) for y in roots for each in equations)


def check_branch(fact: Fact, subject: Subject) -> bool:
    assert fact.expr is not None
    assert fact.order is not None
    order = subject.evaluator.value(fact.order)
    return _solves(
        _series(fact.expr, subject, ceiling(order)).truncated(order),
        all_on_the_left(*subject.definition.rules),
        subject,
    )


def check_basis(fact: Fact, subject: Subject) -> bool:
    if not subject.is_function:
        return sequences.check_basis(fact, subject)
    name, parts = subject.definition.name, all_on_the_left(*subject.definition.rules)
    homogeneous = [p for p in parts if refers_to(name, p)]
    if fact.expr is not None:
        particular = _series(fact.expr, subject)
        if not (_solves(particular, parts, subject) and _has_values(particular, subject, or_zeros=False)):
            return False
    members = (_series(part, subject) for member in fact.exprs for part in _conjugate_parts(member))
    return all(
        not y.is_zero and _solves(y, homogeneous, subject) and _has_values(y, subject, or_zeros=True)
        for y in members
    )


def _conjugate_parts(member: Node) -> list[Node]:
    """A multiple of cos(b ln x) or sin(b ln x) has no series, but is a combination of two that have."""
    factors = tree.factors_of(member)
    if isinstance(member, tree.Div):
        return [tree.Div(part, member.denominator) for part in _conjugate_parts(member.numerator)]
    for i, wave in enumerate(factors):
        if isinstance(wave, tree.Call) and wave.name in ("sin", "cos") and called(wave) & {"ln", "log"}:
            phase = tree.Mul((tree.Const("I"), *wave.args))
            others = (*factors[:i], *factors[i + 1 :])
            return [tree.Mul((*others, tree.Pow(_E, turn))) for turn in (phase, tree.Neg(phase))]
    return [member]


def _expander(subject: Subject, depth: int, unknown: Series | None = None) -> Expander:
    x = local_variable(subject.evaluator, subject.point, depth, {})
    unknowns = {} if unknown is None else {subject.definition.name: lambda _: unknown}
    return _WithAnyPowers(subject.evaluator, depth, {subject.definition.variables[0]: x}, unknowns)


def _series(node: Node, subject: Subject, more: int = 0) -> Series:
    return _expander(subject, POWERS_CHECKED + max(more, 0)).series(node)


def _solves(y: Series, parts: list[Node], subject: Subject) -> bool:
    """Whether the parts cancel as far as their errors let one see."""
    expander = _expander(subject, ceiling(y.depth) + 2, y)
    values = [expander.value(part) for part in parts]
    total = sum(values[1:], values[0])
    return type(total) is Series and total.is_zero


def _has_values(y: Series, subject: Subject, or_zeros: bool) -> bool:
    for given in subject.definition.values:
        assert isinstance(given.lhs, tree.Ref)
        k = 0 if given.lhs.order is None else whole(subject.evaluator.value(given.lhs.order))
        if not agree(
            y.coefficient(k) * factorial(k), ZERO if or_zeros else subject.evaluator.value(given.rhs)
        ):
            return False
    return True
