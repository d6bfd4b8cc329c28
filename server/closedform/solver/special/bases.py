"""A special function whose parameters are linear in the index: the solution of a base equation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, prod

import sympy as sp
from flint import fmpq

from closedform.solver.algebra.fields import QQ, Element, Field, as_integer, to_sympy
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.towers import lowered
from closedform.solver.special.functions import (
    GAUSS,
    KUMMER,
    TRICOMI,
    ContiguousFunction,
    Cylinder,
    HypergeometricFunction,
    StepMatrix,
)
from closedform.solver.special.numbers import modulo_one, sampled

HALF = fmpq(1, 2)


@dataclass(frozen=True)
class Base:
    """`function` at the argument z. Its parameters are polynomials of degree 0 or 1 in the index."""

    function: ContiguousFunction
    parameters: tuple[Poly, ...]
    z: Element

    @staticmethod
    def near_zero(function: ContiguousFunction, parameters: Sequence[Poly], z: Element) -> Base:
        """With each parameter moved by an integer to where a textbook would have it."""
        offsets = [
            modulo_one(p[0], HALF if isinstance(function, Cylinder) or QQ(p[1]) < 0 else QQ.one)
            for p in parameters
        ]
        lines = (QQ.x * QQ(p[1]) + offset for p, offset in zip(parameters, offsets, strict=True))
        return Base(function, tuple(lines), lowered(z))

    @cached_property
    def field(self) -> Field:
        return QQ.holding(self.z, *(p[0] for p in self.parameters))

    def at(self, n: int) -> list[Element]:
        return [p(n) for p in self.parameters]

    def moved(self, steps: Sequence[Element]) -> Base:
        return replace(self, parameters=tuple(p + s for p, s in zip(self.parameters, steps, strict=True)))

    def steps(self, other: Base) -> list[int] | None:
        """The integers that lead from these parameters to the other's, if there are any."""
        for order in self.function.orders(other.parameters):
            gaps = [target - source for source, target in zip(self.parameters, order, strict=True)]
            if all(gap.degree < 1 and as_integer(gap[0]) is not None for gap in gaps):
                return [as_integer(gap[0]) or 0 for gap in gaps]
        return None

    def steps_to(self, n: int) -> list[int] | None:
        """The steps in the parameters that add n to the index; None if they are not whole."""
        return self.steps(self.moved([p[1] * n for p in self.parameters]))

    def path(self, steps: Sequence[int]) -> StepMatrix | None:
        """From the state to that of a neighbour; None if a step on the way is singular at every index."""
        total = self.function.path(self.parameters, steps, self.z, QQ.poly([1]))
        return StepMatrix(*primitive(total)) if total.den and total.cross else None

    @cached_property
    def system(self) -> StepMatrix | None:
        """From the state at n to that at n + 1."""
        return None if (steps := self.steps_to(1)) is None else self.path(steps)

    @cached_property
    def _ends(self) -> list[Poly]:
        """The upper parameters that end the series for large n. With half steps, two take turns."""
        upper = (
            self.parameters[: self.function.upper]
            if isinstance(self.function, HypergeometricFunction)
            else ()
        )
        return [p for p in upper if QQ(p[1]) < 0 and as_integer(p[0] * QQ(p[1]).q) is not None]

    def _once_ended(self, gap: Callable[[Poly], Poly]) -> float:
        """The first index from which the series ends at a parameter whose `gap` is positive."""
        take_turns = any(QQ(p[1]).q > 1 for p in self._ends)
        return (max if take_turns else min)((_first_positive(gap(p)) for p in self._ends), default=inf)

    @cached_property
    def terminates_from(self) -> float:
        """The first index from which the series is finite."""
        return self._once_ended(lambda a: 1 - a)

    @property
    def spread(self) -> Element:
        """The distance between two parameters that move by half steps. In a textbook it is 1/2."""
        halves = [p[0] for p in self.parameters if QQ(p[1]).q == 2]
        return abs(QQ(halves[0] - halves[1])) if halves else 0

    @property
    def is_truncated(self) -> bool:
        """Whether the lower parameter falls through the integers, so that the series must end before it."""
        c = self.parameters[-1]
        return self.function in (GAUSS, KUMMER) and QQ(c[1]) < 0 and as_integer(c[0]) is not None

    @cached_property
    def defined_from(self) -> float:
        """The first index from which the formula has a value, away from branch cuts."""
        function = self.function
        if isinstance(function, Cylinder):
            return -inf if function.least is None else _first_above(self.parameters[0], function.least)
        assert isinstance(function, HypergeometricFunction)
        z = to_sympy(self.z)
        on_cut = function is GAUSS and z.is_number and not sampled(z).imag and sampled(z).real >= 1
        first = self.terminates_from if on_cut or function is TRICOMI else -inf
        if self.is_truncated:
            return max(self.terminates_from, self._once_ended(lambda a: a - self.parameters[-1]))
        return max([first, *(_first_above(c, 0) for c in self.parameters[function.upper :])])

    def value(self, n: int) -> Element:
        """The sum of a finite series."""
        assert isinstance(self.function, HypergeometricFunction)
        parameters = self.at(n)
        upper, lower = parameters[: self.function.upper], parameters[self.function.upper :]
        total, term, k = QQ.zero, QQ.one, 0
        while term:
            total += term
            term *= prod(a + k for a in upper) * self.z / prod((c + k for c in lower), start=k + 1)
            k += 1
        return lowered(total)

    def sampled(self, n: int) -> complex:
        return sampled(self.written(sp.Integer(n)))

    def written(self, n: sp.Expr) -> sp.Expr:
        return self.function.written([p.to_sympy(n) for p in self.parameters], to_sympy(self.z))


def _first_above(line: Poly, bound: int) -> float:
    """The first index from which the line avoids the integers up to the bound."""
    return -inf if as_integer(line[0]) is None else _first_positive(line - bound)


def _first_positive(line: Poly) -> float:
    slope, offset = QQ(line[1]), QQ(line[0])
    if slope > 0:
        return int((-offset / slope).floor()) + 1
    return -inf if slope == 0 and offset > 0 else inf
