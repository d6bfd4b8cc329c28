"""Affine forms over the parts of a formula: the arithmetic of indices and bounds."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction

from closedform.core.tree import Add, Group, Mul, Neg, Node, Num, rational, ungrouped


@dataclass(frozen=True)
class Affine:
    """`constant` plus multiples of atoms. An atom is any part that is not affine itself: `n`, `2^n`."""

    constant: Fraction = Fraction(0)
    multiples: dict[Node, Fraction] = field(default_factory=dict)

    @staticmethod
    def of(node: Node) -> Affine:
        match node := ungrouped(node):
            case Num(value):
                return Affine(Fraction(value))
            case Neg(operand):
                return Affine.of(operand) * -1
            case Add(terms):
                return sum(map(Affine.of, terms), Affine())
            case Mul((Num(value), factor)):
                return Affine.of(factor) * value
        return Affine(Fraction(0), {node: Fraction(1)})

    def __add__(self, other: Affine | int) -> Affine:
        if isinstance(other, int):
            return Affine(self.constant + other, self.multiples)
        multiples = dict(self.multiples)
        for atom, multiple in other.multiples.items():
            multiples[atom] = multiples.get(atom, Fraction(0)) + multiple
        return Affine(self.constant + other.constant, {atom: m for atom, m in multiples.items() if m})

    def __sub__(self, other: Affine | int) -> Affine:
        return self + other * -1

    def __mul__(self, factor: Fraction | int) -> Affine:
        multiples = {atom: m * factor for atom, m in self.multiples.items() if factor}
        return Affine(self.constant * factor, multiples)

    def __bool__(self) -> bool:
        return bool(self.constant or self.multiples)

    @property
    def is_integral(self) -> bool:
        return all(c.denominator == 1 for c in (self.constant, *self.multiples.values()))

    def ratio_to(self, other: Affine) -> Fraction | None:
        """The number r with self = r · other, for a form `other` that is not zero."""
        atom = next(iter(other.multiples), None)
        if atom is None:
            ratio = self.constant / other.constant
        else:
            ratio = self.multiples.get(atom, Fraction(0)) / other.multiples[atom]
        return None if self - other * ratio else ratio

    def tree(self) -> Node:
        terms = [_multiple(multiple, atom) for atom, multiple in self.multiples.items()]
        if self.constant or not terms:
            terms.append(rational(self.constant.numerator, self.constant.denominator))
        terms.sort(key=lambda term: isinstance(term, Neg))
        return terms[0] if len(terms) == 1 else Group(Add(tuple(terms)))


def _multiple(multiple: Fraction, atom: Node) -> Node:
    if multiple < 0:
        return Neg(_multiple(-multiple, atom))
    return atom if multiple == 1 else Mul((rational(multiple.numerator, multiple.denominator), atom))
