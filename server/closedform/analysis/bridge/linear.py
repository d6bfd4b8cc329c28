"""Trees to rational functions, and to linear forms in the terms of one sequence, without SymPy.

Only the usual way of writing is read: a sum of terms, each times a rational function. SymPy takes
longer to build such a sum than the solver to solve it. For anything else, use `to_sympy`.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from functools import reduce
from operator import mul

from flint import fmpq

from closedform.core import tree
from closedform.core.tree import Node
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import parameter

_HIGHEST_POWER = 8

Weight = Element | Poly | RationalFunction


class NotRational(Exception):
    """A tree is no quotient of polynomials, divides by zero, or is too large."""


def rational_value(
    node: Node,
    letter: Callable[[str], Weight],
    highest_power: int = _HIGHEST_POWER,
    checked: Callable[[Weight], Weight] = lambda value: value,
) -> Weight:
    """The tree's value for these values of its letters: `(n^2 - 1)/(n - 1)` is x + 1 if n is `QQ.x`.

    Nested exponents may multiply to `highest_power`. Each sum and product passes through `checked`.
    """

    def value(part: Node, room: int) -> Weight:
        match part:
            case tree.Num(number):
                return fmpq(number)
            case tree.Sym(name):
                return letter(name)
            case tree.Group(body):
                return value(body, room)
            case tree.Neg(operand):
                return -value(operand, room)
            case tree.Add(terms):
                return reduce(lambda a, b: checked(a + b), (value(term, room) for term in terms))
            case tree.Mul(factors):
                return reduce(times, (value(factor, room) for factor in factors))
            case tree.Div(numerator, denominator):
                return times(value(numerator, room), _inverse(value(denominator, room)))
            case tree.Pow(base, exponent):
                match tree.ungrouped(exponent):
                    case tree.Num(power) if power <= room:
                        return reduce(times, [value(base, room // max(power, 1))] * power, QQ.one)
                    case tree.Neg(tree.Num() as size):
                        return _inverse(value(tree.Pow(base, size), room))
        raise NotRational

    def times(a: Weight, b: Weight) -> Weight:
        return checked(a * b)

    return value(node, highest_power)


def _inverse(value: Weight) -> Weight:
    if not value:
        raise NotRational
    return (RationalFunction(value) if isinstance(value, Poly) else value) ** -1


def linear_form(
    node: Node, name: str, index: str | None, defined: Container[str]
) -> tuple[list[tuple[Node, Weight]], list[Node]] | None:
    """The subscript and the weight of each term of the sequence `name`, and the summands without one.

    Weights are functions of the `index`. Other letters are parameters, unless they are `defined`.
    """

    def letter(symbol: str) -> Weight:
        if symbol in defined:
            raise NotRational
        return QQ.x if symbol == index else parameter(symbol)

    def holds_unknown(part: Node) -> bool:
        return any(type(each) is tree.Ref and each.name == name for each in tree.walk(part))

    def weighed(part: Node, weight: Weight) -> list[tuple[Node, Weight]]:
        match part:
            case tree.Ref(sequence, (subscript,), order=None) if sequence == name:
                return [(subscript, weight)]
            case tree.Mul(factors):
                place = next((i for i, factor in enumerate(factors) if holds_unknown(factor)), 0)
                others = (rational_value(f, letter) for i, f in enumerate(factors) if i != place)
                return weighed(factors[place], reduce(mul, others, weight))
            case tree.Add(summands):
                return [pair for summand in summands for pair in weighed(summand, weight)]
            case tree.Neg(operand):
                return weighed(operand, -weight)
            case tree.Group(body):
                return weighed(body, weight)
            case tree.Div(numerator, denominator):
                return weighed(numerator, weight * _inverse(rational_value(denominator, letter)))
        raise NotRational

    terms, rest = [], []
    try:
        for summand in _summands(node):
            if holds_unknown(summand):
                terms += weighed(summand, QQ.one)
            else:
                rest.append(summand)
    except NotRational:
        return None
    return terms, rest


def _summands(node: Node, negated: bool = False) -> list[Node]:
    if isinstance(node, tree.Add):
        return [summand for term in node.terms for summand in _summands(term, negated)]
    if isinstance(node, tree.Neg):
        return _summands(node.operand, not negated)
    return [tree.Neg(node) if negated else node]
