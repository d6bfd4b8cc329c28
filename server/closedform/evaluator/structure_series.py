"""The series of an operator applied to a function, and of a continued fraction in its variable."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from flint import fmpq

from closedform.core import limits, tree
from closedform.core.tree import Node
from closedform.core.walks import is_operator, nodes_of
from closedform.evaluator.errors import NotEvaluable
from closedform.evaluator.iteration import infinite_side
from closedform.evaluator.numbers import ONE, ZERO, Value, whole
from closedform.evaluator.series import Series
from closedform.evaluator.structures import levels

if TYPE_CHECKING:
    from closedform.evaluator.expansion import Expander


def operator_variable(operator: Node) -> str:
    letters = tree.letters(part for part in nodes_of(tree.Structure, operator) if part.name == "D")
    if len(letters) != 1:
        raise NotEvaluable("the operator differentiates by several variables")
    return letters.pop()


def structure_series(expander: Expander, node: tree.Structure) -> Value:
    match node.name, node.args:
        case "applied", (operator, operand) if type(expander.env.get(operator_variable(operator))) is Series:
            return _applied(expander, operator, expander.series(operand))
        case "K", (tree.Tabulation(lower=Node() as lower) as table,) if infinite_side(table.upper):
            return _continued_fraction(expander, table, _count(expander, lower))
    raise NotEvaluable(f"{node.name} has no series")


def _count(expander: Expander, node: Node) -> int:
    if type(value := expander.value(node)) is Series:
        raise NotEvaluable("a whole number is needed")
    return whole(value)


def _applied(expander: Expander, operator: Node, function: Series) -> Value:
    expander.evaluator.compiler.spend(20 + expander.depth)
    if not is_operator(operator):
        return function * expander.value(operator)
    match operator:
        case tree.Structure("D", (letter,)):
            return function.derivative() * expander.series(letter).derivative() ** -ONE
        case tree.Group(body):
            return _applied(expander, body, function)
        case tree.Neg(operand):
            return -_applied(expander, operand, function)
        case tree.Add((first, *rest)):
            return sum(
                (_applied(expander, term, function) for term in rest), _applied(expander, first, function)
            )
        case tree.Div(numerator, denominator) if not is_operator(denominator):
            image = _applied(expander, numerator, function)
            return image * expander.series(denominator) ** -ONE
        case tree.Mul(factors):
            for factor in reversed(factors):
                function = _applied(expander, factor, function)
            return function
        case tree.Pow(base, exponent) if (
            not is_operator(exponent) and (times := _count(expander, exponent)) >= 0
        ):
            limits.ORDER.check(times)
            for _ in range(times):
                function = _applied(expander, base, function)
            return function
    raise NotEvaluable("the operator is no polynomial in d/dx")


def _continued_fraction(expander: Expander, table: tree.Tabulation, first: int) -> Value:
    """Each level must raise the order, as in the fractions of Stieltjes and of Jacobi."""

    def value(part: Node, k: int) -> Value:
        expander.evaluator.compiler.spend(20)
        return replace(expander, env={**expander.env, table.variable: fmpq(k)}).series(part)

    level, reached = levels(table, value, first), ZERO
    found: list[tuple[Value, Value]] = []
    while reached <= expander.depth + 2:
        above, below = level(len(found))
        found.append((above, below))
        reached += above.valuation
        if (
            (len(found) > 3 and above.valuation <= 0)
            or below.valuation != 0
            or len(found) > limits.ORDER.most
        ):
            raise NotEvaluable("the continued fraction is no formal series")
    tail = found[-1][0] / found[-1][1]
    for above, below in reversed(found[:-1]):
        tail = above / (below + tail)
    return tail.truncated(fmpq(expander.depth))
