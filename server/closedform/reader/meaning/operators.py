"""Writes out polynomials in the operators of differentiation and shift: `(D^2 + 1)y`, `(E - 2)a_n`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from closedform.core.tree import (
    Add,
    Group,
    Juxtaposed,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Ref,
    Relation,
    Structure,
    Sym,
    Unreadable,
    factors_of,
    free_names,
    holds,
    terms_of,
)
from closedform.reader.meaning.context import SectionContext
from closedform.reader.meaning.differences import moved_term, sequence_term
from closedform.reader.meaning.layout import Item
from closedform.reader.meaning.named_structures import read_structures
from closedform.reader.meaning.shapes import is_equation

_Polynomial = dict[int, int]  # whole coefficients by degree
_OPERATORS = frozenset("DE")
_HIGHEST = 12


def read_operators(items: Sequence[Item], context: SectionContext) -> None:
    """Changes the equations whose whole left side is such a polynomial, of degree two or more, on an unknown.

    A letter that is given a value or a range anywhere is a number.
    """
    concerned = [item for item in items if not _OPERATORS.isdisjoint(free_names(item.node))]
    for item in concerned:
        first = item.node.sides[0] if isinstance(item.node, Relation) else None
        if isinstance(first, Sym) and not holds(item.node, Unreadable, Structure):  # as in `D = d/dx`
            context.settle(("number", first.name))
    for item in concerned:
        node = item.node
        if isinstance(node, Relation) and is_equation(node) and len(node.sides) == 2:
            for letter in sorted(_OPERATORS & free_names(node.sides[0]) - free_names(node.sides[1])):
                if (left := _applied(node.sides[0], letter)) and not context.convention(("number", letter)):
                    item.node = replace(node, sides=(left, node.sides[1]))
                    item.guessed = True
    read_structures(items)


def _applied(side: Node, letter: str) -> Node | None:
    operands: set[Node] = set()
    products: list[Node] = []
    for term in terms_of(side):
        *factors, operand = factors_of(term.operand if isinstance(term, Neg) else term)
        operands.add(operand)
        products.append(Neg(Mul(tuple(factors))) if isinstance(term, Neg) else Mul(tuple(factors)))
    polynomial = _polynomial(Add(tuple(products)), letter) if len(operands) == 1 else None
    if not polynomial or max(polynomial) < 2 or len(polynomial) < 2:
        return None
    terms: list[Node] = []
    for degree, weight in sorted(polynomial.items(), reverse=True):
        if (image := _image(next(iter(operands)), letter, degree)) is None:
            return None
        image = image if abs(weight) == 1 else Mul((Num(abs(weight)), image))
        terms.append(image if weight > 0 else Neg(image))
    return Add(tuple(terms), span=side.span)


def _image(operand: Node, letter: str, degree: int) -> Node | None:
    if letter == "E":
        term = sequence_term(operand)
        return moved_term(term, degree) if term and free_names(term) else None
    order = Num(degree) if degree else None
    match operand:
        case Sym("y" | "x" as name):
            return Ref(name, (), 0, order) if degree else Sym(name)
        case Juxtaposed(Sym("y" | "x" as name), (Sym(variable),)):
            return Ref(name, (Sym(variable),), 0, order)
    return None


def _polynomial(node: Node, letter: str) -> _Polynomial | None:
    match node:
        case Num(value):
            return {0: value}
        case Sym(name) if name == letter:
            return {1: 1}
        case Group(body):
            return _polynomial(body, letter)
        case Neg(operand):
            inner = _polynomial(operand, letter)
            return inner and {degree: -weight for degree, weight in inner.items()}
        case Pow(Juxtaposed(head, (argument,)), exponent):  # `D(D - 1)^2`
            return _polynomial(Mul((head, Pow(argument, exponent))), letter)
        case Pow(base, Num(times)) if times <= _HIGHEST:
            return _polynomial(Mul((base,) * times), letter)
        case Juxtaposed(head, (argument,)):
            return _polynomial(Mul((head, argument)), letter)
        case Add(parts) | Mul(parts):
            known = {part: _polynomial(part, letter) for part in set(parts)}
            found = [polynomial for part in parts if (polynomial := known[part])]
            if len(found) == len(parts):
                return _sum(found) if isinstance(node, Add) else _product(found)
    return None


def _sum(parts: Sequence[_Polynomial]) -> _Polynomial:
    total: _Polynomial = defaultdict(int)
    for part in parts:
        for degree, weight in part.items():
            total[degree] += weight
    return {degree: weight for degree, weight in total.items() if weight}


def _product(parts: Sequence[_Polynomial]) -> _Polynomial | None:
    total = {0: 1}
    for part in parts:
        total = _sum([{i + j: a * b for j, b in part.items()} for i, a in total.items()])
        if max(total, default=0) > _HIGHEST or any(w.bit_length() > 64 for w in total.values()):
            return None
    return total
