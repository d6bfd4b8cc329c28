"""Solutions of recurrences with constant coefficients: polynomials times powers of characteristic roots.

See Kauers and Paule, The Concrete Tetrahedron, section 4.2.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.linear import dot
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.towers import root_values
from closedform.solver.recurrences import conjugates
from closedform.solver.recurrences.families import SolutionFamily


class Exponentials(SolutionFamily):
    """nⁱ αⁿ for the roots α of a monic irreducible polynomial and all i below `multiplicity`.

    The basis over the ground field is nⁱ Σ α^(n+j), for j below the degree.
    """

    def __init__(self, minimal: Poly, multiplicity: int, start: int | None = None) -> None:
        self.start = start
        self.minimal = minimal
        self.multiplicity = multiplicity
        self.dimension = minimal.degree * multiplicity
        self._traces: dict[int, Element] = {}

    def _trace(self, n: int) -> Element:
        if n not in self._traces:
            before = [self._traces.get(k) for k in range(n - self.minimal.degree, n)]
            if all(value is not None for value in before):
                self._traces[n] = -dot(self.minimal.coeffs()[:-1], before)
            else:
                self._traces[n] = QQ.x.power_modulo(n, self.minimal).trace_modulo(self.minimal)
        return self._traces[n]

    def values(self, n: int) -> list[Element]:
        traces = [self._trace(n + j) for j in range(self.minimal.degree)]
        return [trace * n**i for trace in traces for i in range(self.multiplicity)]

    def coordinates(self, weights: Sequence[Element]) -> list[Poly]:
        """A member's coefficient of αⁿ, in the basis 1, α, α², ..."""
        field, size = self.minimal.field.holding(*weights), self.multiplicity
        return [field.poly(weights[j : j + size]) for j in range(0, self.dimension, size)]

    def combination(self, weights: Sequence[Element], n: sp.Symbol) -> sp.Expr:
        return conjugates.power_sum(self.minimal, self.coordinates(weights), n)

    def basis(self, n: sp.Symbol) -> list[sp.Expr]:
        return [n**i * power for power in self._powers(n) for i in range(self.multiplicity)]

    def _powers(self, n: sp.Symbol) -> list[sp.Expr]:
        degree = self.minimal.degree
        modes = conjugates.modes(self.minimal, [QQ.poly([int(j == 0)]) for j in range(degree)], n)
        if modes is None:
            if (roots := root_values(self.minimal)) is not None:
                return [root**n for root in roots]
            z = sp.Dummy("z")
            return [conjugates.root_sum(self.minimal, z, z ** (n + j)) for j in range(degree)]
        powers = []
        for mode in modes:
            if mode.polar is None:
                powers.append(mode.root**n)
            else:
                powers += [mode.polar[0] ** n * wave(mode.polar[1] * n) for wave in (sp.cos, sp.sin)]
        return powers

    def egf(self, weights: Sequence[Element], x: sp.Symbol) -> sp.Expr:
        """A member's exponential generating function: Σ c(n) (αx)ⁿ/n! = e^(αx) Σ Δᵏc(0) (αx)ᵏ/k!."""
        differences = self.coordinates(weights)
        total = [c * 0 for c in differences]
        for k in range(self.multiplicity):
            power = QQ.x**k / factorial(k)
            total = [t + power * d[0] for t, d in zip(total, differences, strict=True)]
            differences = conjugates.times_root(self.minimal, [d.shift() - d for d in differences])
        return conjugates.exponential_sum(self.minimal, total, x)


def exponentials(characteristic: Poly) -> list[Exponentials]:
    """All solutions of the recurrence with this characteristic polynomial."""
    return [Exponentials(factor, times) for factor, times in characteristic.factor() if factor[0]]
