"""Trees to linear forms in the terms of one sequence, without the detour through SymPy.

Only the usual way of writing is read: a sum of terms, each times a rational function. SymPy takes
longer to build such a sum than the solver to solve it. For anything else, use `to_sympy`.
"""

from __future__ import annotations

from collections.abc import Container
from functools import reduce
from operator import add, mul

import sympy as sp
from flint import fmpq

from closedform.core import tree
from closedform.core.tree import Node
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import parameter

_HIGHEST_POWER = 8

Weight = Element | Poly | RationalFunction


class _Unusual(Exception):
    pass


def linear_form(
    node: Node, name: str, index: str | None, defined: Container[str]
) -> tuple[list[tuple[Node, Weight]], list[Node]] | None:
    """The subscript and the weight of each term of the sequence `name`, and the summands without one.

    Weights are functions of the `index`. Other letters are parameters, unless they are `defined`.
    """
    reader = _Reader(name, index, defined)
    try:
        reader.collect(node, 1)
    except _Unusual:
        return None
    return reader.terms, reader.rest


class _Reader:
    def __init__(self, name: str, index: str | None, defined: Container[str]) -> None:
        self._name, self._index, self._defined = name, index, defined
        self.terms: list[tuple[Node, Weight]] = []
        self.rest: list[Node] = []

    def collect(self, node: Node, sign: int) -> None:
        if isinstance(node, tree.Add):
            for term in node.terms:
                self.collect(term, sign)
        elif isinstance(node, tree.Neg):
            self.collect(node.operand, -sign)
        elif self._holds_unknown(node):
            self._weigh(node, fmpq(sign))
        else:
            self.rest.append(node if sign > 0 else tree.Neg(node))

    def _holds_unknown(self, node: Node) -> bool:
        return any(type(part) is tree.Ref and part.name == self._name for part in tree.walk(node))

    def _weigh(self, node: Node, weight: Weight) -> None:
        match node:
            case tree.Ref(self._name, (subscript,), order=None):
                self.terms.append((subscript, weight))
            case tree.Mul(factors):
                place = next((i for i, factor in enumerate(factors) if self._holds_unknown(factor)), 0)
                others = map(self._value, factors[:place] + factors[place + 1 :])
                self._weigh(factors[place], reduce(mul, others, weight))
            case tree.Add(terms):
                for term in terms:
                    self._weigh(term, weight)
            case tree.Neg(operand):
                self._weigh(operand, -weight)
            case tree.Group(body):
                self._weigh(body, weight)
            case tree.Div(numerator, denominator):
                self._weigh(numerator, weight * self._inverse(denominator))
            case _:
                raise _Unusual

    def _value(self, node: Node) -> Weight:
        match node:
            case tree.Num(value):
                return fmpq(value)
            case tree.Sym(name) if name not in self._defined:
                return QQ.x if name == self._index else parameter(sp.Symbol(name))
            case tree.Group(body):
                return self._value(body)
            case tree.Add(terms):
                return reduce(add, map(self._value, terms))
            case tree.Neg(operand):
                return -self._value(operand)
            case tree.Mul(factors):
                return reduce(mul, map(self._value, factors))
            case tree.Div(numerator, denominator):
                return self._value(numerator) * self._inverse(denominator)
            # Towers of powers are left to `to_sympy`, which guards the limits.
            case tree.Pow(base, tree.Num(exponent)) if exponent <= _HIGHEST_POWER and not _has_power(base):
                return self._value(base) ** exponent
        raise _Unusual

    def _inverse(self, node: Node) -> Weight:
        if not (value := self._value(node)):
            raise _Unusual
        return (RationalFunction(value) if isinstance(value, Poly) else value) ** -1


def _has_power(node: Node) -> bool:
    return any(type(part) is tree.Pow for part in tree.walk(node))
