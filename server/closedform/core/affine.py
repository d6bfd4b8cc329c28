"""Affine forms: the arithmetic of indices, bounds and the arguments of factorials."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import Any, Generic, TypeVar

from closedform.core.tree import Add, Div, Group, Mul, Neg, Node, Num, Sym, rational, ungrouped

Atom = TypeVar("Atom", bound=Hashable)
Scalar = Any
"""An exact number. Forms of trees hold `Fraction`s; the solver's hold integers and field elements."""


@dataclass(frozen=True, slots=True)
class Affine(Generic[Atom]):
    """`constant` plus multiples of atoms: 2n - k + 1 is `Affine(1, {"n": 2, "k": -1})`.

    An atom is anything hashable: a tree such as `n` or `2^n`, a symbol, or the position of an index.
    No multiple is zero, and the dictionary is never changed. Atoms keep the order of their arrival.
    """

    constant: Scalar = Fraction(0)
    multiples: Mapping[Atom, Scalar] = field(default_factory=dict)

    @staticmethod
    def of(node: Node) -> Affine[Node]:
        """The form of a tree as it is printed: `2n + 1/2` has the atoms `n` and `1/2`."""
        return _read(node, False)

    @staticmethod
    def expanded(node: Node) -> Affine[Node]:
        """The form of a tree with its numbers multiplied out: `(n + 1) 3 / 2` is 3/2 n + 3/2."""
        return _read(node, True)

    @staticmethod
    def with_slopes(*slopes: Scalar, constant: Scalar = 0) -> Affine[int]:
        """The form whose atoms are positions: `with_slopes(2, -1).at((n, k))` is 2n - k."""
        return Affine(constant, {position: slope for position, slope in enumerate(slopes) if slope})

    def __hash__(self) -> int:
        return hash((self.constant, frozenset(self.multiples.items())))

    def __add__(self, other: Affine[Atom] | Scalar) -> Affine[Atom]:
        if not isinstance(other, Affine):
            return Affine(self.constant + other, self.multiples)
        multiples = dict(self.multiples)
        for atom, multiple in other.multiples.items():
            multiples[atom] = multiples[atom] + multiple if atom in multiples else multiple
        return Affine(self.constant + other.constant, {atom: m for atom, m in multiples.items() if m})

    def __neg__(self) -> Affine[Atom]:
        return self * -1

    def __sub__(self, other: Affine[Atom] | Scalar) -> Affine[Atom]:
        return self + -other

    def __mul__(self, factor: Scalar) -> Affine[Atom]:
        multiples = {atom: m * factor for atom, m in self.multiples.items() if factor}
        return Affine(self.constant * factor, multiples)

    def __bool__(self) -> bool:
        return bool(self.constant or self.multiples)

    @property
    def is_integral(self) -> bool:
        """Whether a form over the rationals has whole coefficients only."""
        return all(c.denominator == 1 for c in (self.constant, *self.multiples.values()))

    def slope(self, atom: Atom) -> Scalar:
        return self.multiples.get(atom, 0)

    def at(self, point: Mapping[Any, Scalar] | Sequence[Scalar]) -> Scalar:
        """The value where each atom is `point[atom]`."""
        return self.change(point) + self.constant

    def change(self, step: Mapping[Any, Scalar] | Sequence[Scalar]) -> Scalar:
        """What the form gains when each atom grows by `step[atom]`."""
        total = 0
        atom: Any
        for atom, multiple in self.multiples.items():
            total = total + multiple * step[atom]
        return total

    def ratio_to(self, other: Affine[Atom]) -> Fraction | None:
        """The number r with self = r · other, for a rational form `other` that is not zero."""
        atom = next(iter(other.multiples), None)
        if atom is None:
            ratio = Fraction(self.constant, other.constant)
        else:
            ratio = Fraction(self.slope(atom), other.slope(atom))
        return None if self - other * ratio else ratio

    def tree(self: Affine[Node]) -> Node:
        terms = [_multiple(multiple, atom) for atom, multiple in self.multiples.items()]
        if self.constant or not terms:
            terms.append(rational(self.constant.numerator, self.constant.denominator))
        terms.sort(key=lambda term: isinstance(term, Neg))
        return terms[0] if len(terms) == 1 else Group(Add(tuple(terms)))


def whole(node: Node) -> int | None:
    """The integer that a tree spells, such as `-3` or `6/2`, if any."""
    if isinstance(node, Num):
        return node.value
    form = Affine.expanded(node)
    return int(form.constant) if not form.multiples and form.is_integral else None


def shift(node: Node, index: str | None = None) -> int | None:
    """The integer c of a tree `index + c`. Without an index, any one letter will do."""
    match node:  # The usual spellings need no fractions.
        case Sym(name):
            offset = 0
        case Add((Sym(name), Num(value))):
            offset = value
        case Add((Sym(name), Neg(Num(value)))):
            offset = -value
        case _:
            form = Affine.expanded(node)
            match list(form.multiples.items()):
                case [(Sym(name), 1)] if form.is_integral:
                    offset = int(form.constant)
                case _:
                    return None
    return offset if index in (None, name) else None


def _read(node: Node, expand: bool) -> Affine[Node]:
    match node := ungrouped(node):
        case Num(value):
            return Affine(Fraction(value))
        case Neg(operand):
            return -_read(operand, expand)
        case Add(terms):
            return sum((_read(term, expand) for term in terms), Affine())
        case Mul((Num(value), factor)):
            return _read(factor, expand) * value
        case Mul(factors) if expand:
            *numbers, last = sorted((_read(f, expand) for f in factors), key=lambda f: bool(f.multiples))
            if not any(number.multiples for number in numbers):
                return last * prod(number.constant for number in numbers)
        case Div(numerator, denominator) if expand:
            if (divisor := _read(denominator, expand)) and not divisor.multiples:
                return _read(numerator, expand) * Fraction(1, divisor.constant)
    return Affine(Fraction(0), {node: Fraction(1)})


def _multiple(multiple: Fraction, atom: Node) -> Node:
    if multiple < 0:
        return Neg(_multiple(-multiple, atom))
    return atom if multiple == 1 else Mul((rational(multiple.numerator, multiple.denominator), atom))
