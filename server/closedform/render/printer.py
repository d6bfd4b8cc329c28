"""What all printers share: how tightly each construct binds, and so where brackets go."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from closedform.core import tree
from closedform.core.tree import Node
from closedform.render.digits import digits


class Level(IntEnum):
    RELATION = 0
    SUM = 1
    SIGNED = 2
    QUOTIENT = 3  # with a slash
    PRODUCT = 4
    POWER = 5  # also a factorial or a stacked fraction: a factor, but not a base
    ATOM = 6


class Printed(NamedTuple):
    """`is_open` says that the text would swallow a factor after it, as a summation sign does."""

    text: str
    level: Level = Level.ATOM
    is_open: bool = False


class Printer(ABC):
    """The author's own brackets are dropped, and those that the value needs are put in."""

    plus = " + "
    minus = " - "

    def text(self, node: Node) -> str:
        return self.print(node).text

    def joined(self, nodes: Iterable[Node], separator: str = ", ") -> str:
        return separator.join(map(self.text, nodes))

    def operand(self, node: Node, level: Level, followed: bool = False) -> Printed:
        """The node where nothing looser than `level` may stand."""
        printed = self.print(node)
        if printed.level < level or (followed and printed.is_open):
            return Printed(self.brackets(printed.text))
        return printed

    def print(self, node: Node) -> Printed:
        match node:
            case tree.Num(value):
                return Printed(digits(value))
            case tree.Sym(name):
                return Printed(self.symbol(name))
            case tree.Mul(factors):
                return self.product(factors)
            case tree.Pow(base, exponent):
                return self.power(tree.ungrouped(base), tree.ungrouped(exponent))
            case tree.Add(terms):
                return self.sum(terms)
            case tree.Neg(operand):
                text, _, is_open = self.operand(operand, Level.QUOTIENT)
                return Printed(self.minus.strip() + text, Level.SIGNED, is_open)
            case tree.Div(numerator, denominator):
                return self.fraction(numerator, denominator)
            case tree.Group(body):
                return self.print(body)
            case tree.Decimal():
                return Printed(self.decimal(node))
            case tree.Const(name):
                return Printed(self.constant(name))
            case tree.Ref():
                return self.reference(node)
            case tree.Call(name, args):
                return self.call(name, tuple(map(tree.ungrouped, args)))
            case tree.Binder():
                return self.binder(node)
            case tree.Derivative():
                return self.derivative(node)
            case tree.Cases(branches):
                return self.cases(branches)
            case tree.Relation():
                return self.relation(node)
            case tree.Juxtaposed(head, args):
                return Printed(self.text(head) + self.brackets(self.joined(args)), Level.PRODUCT)
        return self.other(node)

    def sum(self, terms: tuple[Node, ...]) -> Printed:
        pieces = []
        for position, term in enumerate(terms):
            is_subtracted = isinstance(term, tree.Neg)
            printed = self.operand(term.operand if isinstance(term, tree.Neg) else term, Level.QUOTIENT)
            sign = self.minus if is_subtracted else self.plus
            if printed.is_open and _captures(term, terms[position + 1 :]):
                printed = Printed(self.brackets(printed.text))
            pieces += [sign if position else sign.strip() * is_subtracted, printed.text]
        return Printed("".join(pieces), Level.SUM)

    def product(self, factors: tuple[Node, ...]) -> Printed:
        pieces: list[str] = []
        printed = Printed("1")
        for position, factor in enumerate(factors):
            # In 2 * 4 * ... * (2n) the brackets tell what the last factor is.
            is_grouped = isinstance(factor, tree.Group) and isinstance(factor.body, tree.Mul)
            following = factors[position + 1] if position + 1 < len(factors) else None
            printed = self.factor(factor, Level.POWER if is_grouped else Level.PRODUCT, following)
            if position:
                pieces.append(self.times(factors[position - 1], pieces[-1], factor, printed.text))
            pieces.append(printed.text)
        return Printed("".join(pieces), Level.PRODUCT, printed.is_open)

    def factor(self, node: Node, level: Level, following: Node | None) -> Printed:
        return self.operand(node, level, followed=following is not None)

    def slashed(self, numerator: Node, denominator: Node) -> tuple[str, str]:
        above = self.operand(numerator, Level.PRODUCT, followed=True)
        return above.text, self.operand(denominator, Level.POWER, followed=True).text

    def brackets(self, text: str) -> str:
        return f"({text})"

    @abstractmethod
    def times(self, left: Node, left_text: str, right: Node, right_text: str) -> str: ...
    @abstractmethod
    def decimal(self, node: tree.Decimal) -> str: ...
    @abstractmethod
    def symbol(self, name: str) -> str: ...
    @abstractmethod
    def constant(self, name: str) -> str: ...
    @abstractmethod
    def fraction(self, numerator: Node, denominator: Node) -> Printed: ...
    @abstractmethod
    def power(self, base: Node, exponent: Node) -> Printed: ...
    @abstractmethod
    def reference(self, node: tree.Ref) -> Printed: ...
    @abstractmethod
    def call(self, name: str, args: tuple[Node, ...]) -> Printed: ...
    @abstractmethod
    def binder(self, node: tree.Binder) -> Printed: ...
    @abstractmethod
    def derivative(self, node: tree.Derivative) -> Printed: ...
    @abstractmethod
    def cases(self, branches: tuple[tree.Case, ...]) -> Printed: ...
    @abstractmethod
    def relation(self, node: tree.Relation) -> Printed: ...
    @abstractmethod
    def other(self, node: Node) -> Printed:
        """Error terms, ellipses, lists, matrices, words and what was not understood."""


def _captures(term: Node, later: tuple[Node, ...]) -> bool:
    """Whether a later term could be taken for more of this term's summand."""
    bound = {node.variable for node in tree.walk(term) if isinstance(node, tree.Binder)}
    return bool(bound) and any(bound & tree.free_names(other) for other in later)
