"""Checks of the facts about tables and about divide and conquer."""

from __future__ import annotations

from flint import acb, fmpq

from closedform.analysis.facts import Fact
from closedform.analysis.verification.sequences import Terms, WithUnknown
from closedform.analysis.verification.subject import Subject, agree
from closedform.core import tree
from closedform.core.tree import Node
from closedform.core.walks import (
    refers_to,
    without_orders,
)
from closedform.evaluator.compiler import Compiler, listed
from closedform.evaluator.numbers import ZERO, Value, ball, precision, whole

_POWERS_CHECKED = 12
_SCALES = (5040**60, 5040**120)
_DRIFT = 1.3
_ROUNDED_EXPONENT = 1e-4


def check_table(fact: Fact, subject: Subject) -> bool:
    cells = ((n, k, cell) for n, row in enumerate(fact.exprs) for k, cell in enumerate(listed(row)))
    shown = ((n, k, cell) for n, k, cell in cells if not isinstance(cell, tree.Listing))
    return all(agree(subject.evaluator.value(cell), subject.term(n, k)) for n, k, cell in shown)


def check_on_powers(fact: Fact, subject: Subject) -> bool:
    assert fact.expr is not None
    assert fact.power is not None
    formula, place = map(subject.evaluator.compiler.code, (fact.expr, fact.power))
    start = fact.start or 0
    bindings = ({fact.variables[0]: fmpq(k)} for k in range(start, start + _POWERS_CHECKED))
    return all(agree(formula(env), subject.term(whole(place(env)))) for env in bindings)


def check_order_of_growth(fact: Fact, subject: Subject) -> bool:
    """The bound is put into the rule, far out.

    What the rule's recursive part leaves of it must be in proportion to the rest; or else it
    leaves nothing, and the rest is too small to add up.
    """
    assert isinstance(fact.expr, tree.Order)
    with precision(256):
        (gap, toll), (later_gap, later_toll) = (_balance(fact.expr.operand, subject, n) for n in _SCALES)
    if abs(gap) < _ROUNDED_EXPONENT and abs(later_gap) < _ROUNDED_EXPONENT and later_toll <= toll / 2.1:
        return True
    return (
        min(gap, toll, later_gap, later_toll) > 0
        and 1 / _DRIFT < gap / toll * later_toll / later_gap < _DRIFT
    )


def _balance(bound: Node, subject: Subject, index: int) -> tuple[float, float]:
    """The left side less the recursive part, and the rest, both relative to the left side."""
    definition, evaluator = subject.definition, subject.evaluator
    (n,), code = definition.variables, evaluator.compiler.code(bound)
    rule = next(r for r in definition.rules if refers_to(definition.name, r.rhs))

    def side(node: Node, terms: Terms) -> acb:
        compiler = Compiler(WithUnknown(evaluator, definition.name, terms))
        return ball(compiler.code(without_orders(node))({n: fmpq(index)}))

    def size(m: int) -> Value:
        return code({n: fmpq(m)})

    left, toll = side(rule.lhs, size), side(rule.rhs, lambda m: ZERO)
    return float((1 - (side(rule.rhs, size) - toll) / left).real), float((toll / left).real)
