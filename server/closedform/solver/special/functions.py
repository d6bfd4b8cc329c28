"""Special functions whose neighbours, at parameters that differ by integers, span two dimensions.

Each has a state of two components, the function itself first, and a matrix for a unit step in each
parameter. The formulas are in the DLMF: 10.6.1, 10.29.1, 10.5.2, 10.28.2, 12.5.1, and 16.3 with 16.8.3.
The arithmetic serves numbers, residues and polynomials in the index alike.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any, NamedTuple

import sympy as sp

from closedform.solver.holonomic.records import RECORDS, over_field


class StepMatrix(NamedTuple):
    """[[a, b], [c, d]] / den."""

    a: Any
    b: Any
    c: Any
    d: Any
    den: Any

    def __matmul__(self, right: StepMatrix) -> StepMatrix:
        (a, b, c, d, den), (e, f, g, h, other) = self, right
        return StepMatrix(a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h, den * other)

    @staticmethod
    def identity(one: Any) -> StepMatrix:
        return StepMatrix(one, one * 0, one * 0, one, one)

    @property
    def cross(self) -> Any:
        """The determinant of the numerator."""
        return self.a * self.d - self.b * self.c

    def pulled_back(self, row: Sequence[Any]) -> tuple[Any, Any]:
        """The row times this matrix."""
        return (row[0] * self.a + row[1] * self.c) / self.den, (row[0] * self.b + row[1] * self.d) / self.den

    def inverse(self) -> StepMatrix:
        a, b, c, d, den = self
        return StepMatrix(d * den, -b * den, -c * den, a * den, self.cross)


def moved(parameters: Sequence[Any], place: int, step: int) -> tuple[Any, ...]:
    return tuple(p + step if i == place else p for i, p in enumerate(parameters))


class ContiguousFunction(ABC):
    @abstractmethod
    def natural_step(self, parameters: Sequence[Any], place: int, z: Any) -> StepMatrix:
        """The step of one parameter in the sense that `sense` gives."""

    @abstractmethod
    def written(self, parameters: Sequence[sp.Expr], z: sp.Expr) -> sp.Expr: ...

    def sense(self, place: int) -> int:
        return 1

    def orders(self, parameters: Sequence[Any]) -> list[tuple[Any, ...]]:
        """The arrangements of the parameters that give the same function."""
        return [tuple(parameters)]

    def step(self, parameters: Sequence[Any], place: int, sense: int, z: Any) -> StepMatrix:
        if sense == self.sense(place):
            return self.natural_step(parameters, place, z)
        return self.natural_step(moved(parameters, place, sense), place, z).inverse()

    def path(self, parameters: Sequence[Any], steps: Sequence[int], z: Any, one: Any) -> StepMatrix:
        """From the state at the parameters to that at the parameters plus the steps."""
        total = StepMatrix.identity(one)
        for place, count in enumerate(steps):
            sense = 1 if count > 0 else -1
            for _ in range(abs(count)):
                total = self.step(parameters, place, sense, z) @ total
                parameters = moved(parameters, place, sense)
        return total


@dataclass(frozen=True)
class Cylinder(ContiguousFunction):
    """A function f of one order v, with the state (f(v), f(v + 1)).

    `recurrence` gives p and q with f(v + 2) = p f(v) + q f(v + 1). With its partner g in the table,
    f(v) g(v + 1) ± f(v + 1) g(v) is `wronskian`. Its formula holds where v is above `least`.
    """

    formula: Callable[[sp.Expr, sp.Expr], sp.Expr]
    recurrence: Callable[[Any, Any], tuple[Any, Any]]
    wronskian: Callable[[sp.Expr, sp.Expr], sp.Expr] | None = None
    least: int | None = None

    def natural_step(self, parameters: Sequence[Any], place: int, z: Any) -> StepMatrix:
        return StepMatrix(0, 1, *self.recurrence(parameters[0], z), 1)

    def written(self, parameters: Sequence[sp.Expr], z: sp.Expr) -> sp.Expr:
        return self.formula(parameters[0], z)


@dataclass(frozen=True)
class HypergeometricFunction(ContiguousFunction):
    """The hypergeometric function with so many upper and lower parameters. The state is (F, z F′).

    `equation` gives p and q with θ²F = p F + q θF, where θ = z d/dz.
    """

    upper: int
    lower: int
    equation: Callable[..., tuple[Any, Any]]

    def sense(self, place: int) -> int:
        return 1 if place < self.upper else -1

    def natural_step(self, parameters: Sequence[Any], place: int, z: Any) -> StepMatrix:
        p, q = self.equation(*parameters, z)
        s = parameters[place] - (place >= self.upper)  # the neighbour is (1 + θ/s) F
        return StepMatrix(s, 1, p, s + q, s)

    def orders(self, parameters: Sequence[Any]) -> list[tuple[Any, ...]]:
        return [(*upper, *parameters[self.upper :]) for upper in permutations(parameters[: self.upper])]

    def written(self, parameters: Sequence[sp.Expr], z: sp.Expr) -> sp.Expr:
        return sp.hyper(parameters[: self.upper], parameters[self.upper :], z)


def _moment(v: sp.Expr, x: sp.Expr) -> sp.Expr:
    """2 ∫₀^∞ t^v exp(2xt - t²) dt: a multiple of the parabolic cylinder function D(-v - 1, -x √2)."""
    if v in (0, 1):
        lowest = sp.sqrt(sp.pi) * sp.exp(sp.expand(x * x)) * (1 + sp.erf(x))
        return 1 + x * lowest if v else lowest
    even, odd, half, square = sp.expand((v + 1) / 2), sp.expand(v / 2 + 1), sp.S.Half, sp.expand(x * x)
    first = sp.gamma(even) * sp.hyper([even], [half], square)
    return first + 2 * x * sp.gamma(odd) * sp.hyper([odd], [3 * half], square)


def _bessel(head: sp.FunctionClass, wronskian: Callable[..., sp.Expr] | None = None) -> Cylinder:
    def recurrence(v: Any, z: Any) -> tuple[Any, Any]:
        low, middle, high = over_field(RECORDS[head], RECORDS[head].recurrence, v, z)
        return -low / high, middle * (-1 / high)

    return Cylinder(lambda v, z: head(v, z, evaluate=False), recurrence, wronskian)


BESSEL_I, BESSEL_K = _bessel(sp.besseli, lambda v, z: 1 / z), _bessel(sp.besselk)
BESSEL_J, BESSEL_Y = _bessel(sp.besselj, lambda v, z: -2 / (sp.pi * z)), _bessel(sp.bessely)
PARABOLIC = Cylinder(
    _moment,
    lambda v, x: ((v + 1) / 2, x),
    lambda v, x: 2 ** (1 - v) * sp.sqrt(sp.pi) * sp.gamma(v + 1) * sp.exp(sp.expand(x * x)),
    least=-1,
)
KUMMER = HypergeometricFunction(1, 1, lambda a, c, z: (a * z, z + 1 - c))
GAUSS = HypergeometricFunction(
    2, 1, lambda a, b, c, z: (a * b * (z / (1 - z)), ((a + b) * z + 1 - c) * (1 / (1 - z)))
)
TRICOMI = HypergeometricFunction(2, 0, lambda a, b, z: (-a * b, 1 / z - a - b))
