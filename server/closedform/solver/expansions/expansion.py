"""Expansions at t = 0+: sums of Puiseux series, each times a power of log t and an exponential.

Every operation keeps the order of the error exact, up to powers of log t.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.fields import Element
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.puiseux import Puiseux
from closedform.solver.expansions.truncated import truncated

T = sp.Dummy("t", positive=True)
"""The local variable: the step from the point, or 1/x at infinity."""


class PrecisionLost(Exception):
    """A term that decides the next step has cancelled. More terms may show it."""


class Scale(NamedTuple):
    """log(t)^logs exp(exponent). The exponent is made of negative powers of t and log t."""

    logs: int = 0
    exponent: sp.Expr = sp.S.Zero

    def times(self, other: Scale) -> Scale:
        if not other.exponent:
            return Scale(self.logs + other.logs, self.exponent)
        return Scale(self.logs + other.logs, sp.expand_mul(self.exponent + other.exponent))


PLAIN = Scale()


class Expansion:
    __slots__ = ("parts",)

    def __init__(self, parts: Iterable[tuple[Scale, Puiseux]]) -> None:
        self.parts: dict[Scale, Puiseux] = {}
        for scale, series in parts:
            self.parts[scale] = self.parts[scale] + series if scale in self.parts else series

    @classmethod
    def plain(cls, series: Puiseux) -> Expansion:
        return cls([(PLAIN, series)])

    @property
    def valuation(self) -> Fraction:
        return min(series.valuation for series in self.parts.values())

    @property
    def precision(self) -> Fraction:
        return min(series.precision for series in self.parts.values())

    @property
    def is_plain(self) -> bool:
        return self.parts.keys() == {PLAIN}

    def __bool__(self) -> bool:
        return any(self.parts.values())

    def __add__(self, other: Expansion) -> Expansion:
        return Expansion([*self.parts.items(), *other.parts.items()])

    def __mul__(self, other: Expansion) -> Expansion:
        return Expansion((r.times(s), a * b) for r, a in self.parts.items() for s, b in other.parts.items())

    def __pow__(self, exponent: int) -> Expansion:
        """For a positive exponent."""
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def scaled(self, factor: Element) -> Expansion:
        return Expansion((scale, series.scaled(factor)) for scale, series in self.parts.items())

    def shifted(self, power: Fraction | int, by: Scale = PLAIN) -> Expansion:
        """The product with t^power and a scale."""
        return Expansion((scale.times(by), series.shifted(power)) for scale, series in self.parts.items())

    def require_powers(self) -> Expansion:
        """The expansion itself, if it consists of rational powers of t and of logarithms."""
        for scale in self.parts:
            if scale.exponent.xreplace({sp.log(T): 1}).has(T):
                raise Unsupported("the function has an essential singularity there, so it has no expansion")
            if scale.exponent:
                raise Unsupported("an expansion there needs powers whose exponents are not rational")
        return self

    def leading(self) -> tuple[Scale, Puiseux]:
        """The part that all others fall short of by a positive power of t."""
        if len({scale.exponent for scale in self.parts}) > 1:
            self.require_powers()
        lowest = self.valuation
        rivals = [(scale, series) for scale, series in self.parts.items() if series.valuation == lowest]
        if not all(series for _, series in rivals):
            raise PrecisionLost
        if len(rivals) > 1:
            raise Unsupported("an expansion there needs more than whole powers of the logarithm")
        return rivals[0]

    def derivative(self) -> Expansion:
        parts = self.require_powers().parts.items()
        by_logs = [(Scale(s.logs - 1), series.shifted(-1).scaled(s.logs)) for s, series in parts if s.logs]
        return Expansion([*((scale, series.derivative()) for scale, series in parts), *by_logs])

    def integral(self) -> Expansion:
        """The antiderivative with no constant term, by parts where there are logarithms."""
        found = []
        for (logs, _), series in self.require_powers().parts.items():
            for k in range(logs, -1, -1):
                residue, series = series.coefficient(-1), series.integral()
                found.append((Scale(k), series))
                if residue:
                    length = int(series.precision) + 1
                    found.append((Scale(k + 1), Puiseux(truncated([residue / (k + 1)], length))))
                series = series.shifted(-1).scaled(-k)
        return Expansion(found)
