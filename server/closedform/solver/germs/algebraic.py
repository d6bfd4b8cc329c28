"""Algebraic functions: the branches of a polynomial equation, and their differential equation.

The derivatives of a root lie in K(x)[y]/(P), so they are dependent over K(x) (Kauers and Paule, The
Concrete Tetrahedron, theorem 6.1). A polynomial is the list of its coefficients of 1, y, y², ...
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice
from math import factorial

import sympy as sp
from flint import fmpq

from closedform.core.limits import ORDER
from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.linear import first_dependency
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import constant
from closedform.solver.expansions.expansion import Expansion
from closedform.solver.germs.branches import Branch, branches
from closedform.solver.germs.germ import Germ, LocalEquation, inhomogeneous_equations
from closedform.solver.operators.ore import DifferentialOperator

Residue = list[RationalFunction]
_ZERO = RationalFunction.of(0)


def irreducible_factors(expr: sp.Expr, y: sp.Expr, x: sp.Symbol) -> list[list[Poly]] | None:
    """The numerator's irreducible factors that hold y, if the expression is rational in x and y."""
    root = sp.Dummy("y")
    expr = expr.xreplace({y: root})
    if not expr.is_rational_function(x, root):
        return None
    numerator = sp.together(expr).as_numer_denom()[0]
    ORDER.check(max((power.exp for power in numerator.atoms(sp.Pow) if power.base.has(root)), default=1))
    factors = (sp.Poly(f, root) for f, _ in sp.factor_list(numerator)[1] if f.has(root))
    return [common_denominator([rational_function(c, x) for c in f.all_coeffs()[::-1]])[0] for f in factors]


def _derivatives(polynomial: Sequence[Poly]) -> Iterator[Residue]:
    """y, y', y'', ... in the basis 1, y, y², ..."""
    *lower, leading = polynomial
    top = [RationalFunction(-c, leading) for c in lower]

    def multiples(u: Residue) -> Iterator[Residue]:
        while True:
            yield u
            u = [a + u[-1] * c for a, c in zip([_ZERO, *u], top, strict=False)]

    by_y = [RationalFunction(c * i) for i, c in enumerate(polynomial) if i]
    by_x = [c * leading.derivative() + p.derivative() for c, p in zip(top, lower, strict=True)]
    relation = first_dependency([*islice(multiples(by_y), len(top)), by_x])
    assert relation is not None, "there are more vectors than coordinates"
    slopes = list(islice(multiples([RationalFunction(c, relation[-1]) for c in relation[:-1]]), len(top) - 1))
    u = next(islice(multiples([_ZERO + 1, *[_ZERO] * (len(top) - 1)]), 1, None))
    while True:
        yield u
        u = [
            sum((u[i] * slope[j] * i for i, slope in enumerate(slopes, 1) if u[i]), c.derivative())
            for j, c in enumerate(u)
        ]


def algebraic_equations(polynomial: Sequence[Poly]) -> list[LocalEquation]:
    """The least homogeneous equation of all roots of a squarefree polynomial; then any inhomogeneous one."""
    homogeneous = LocalEquation(DifferentialOperator.annihilating(_derivatives(polynomial)), QQ.poly([]))
    return [homogeneous, *inhomogeneous_equations((dict(enumerate(u)) for u in _derivatives(polynomial)), 0)]


def _localized(polynomial: Sequence[Poly], point: sp.Expr) -> list[Poly]:
    if point is not sp.oo:
        return [c.shift(constant(point)) for c in polynomial]
    degree = max(c.degree for c in polynomial)
    return primitive([c.field.poly(c[degree - i] for i in range(degree + 1)) for c in polynomial])


class AlgebraicFunction(Germ):
    """One root of a squarefree polynomial."""

    def __init__(
        self, polynomial: Sequence[Poly], branch: Branch, variable: sp.Symbol, point: sp.Expr
    ) -> None:
        super().__init__(variable, point)
        self.polynomial, self._branch = list(polynomial), branch

    @property
    def is_power_series(self) -> bool:
        return self._branch.ramification == 1 and self._branch.start >= 0

    def order_for(self, count: int) -> int:
        """An order that shows about so many terms, and at least all that it shares with another branch."""
        return (self._branch.start + max(count - 1, self._branch.gap)) // self._branch.ramification + 1

    def expansion(self, order: Fraction | int) -> Expansion:
        return Expansion.plain(self._branch.series(order))

    def _annihilator(self) -> DifferentialOperator:
        equations = self._local_equations if self.point == 0 else algebraic_equations(self.polynomial)
        return equations[0].operator

    @cached_property
    def _local_equations(self) -> list[LocalEquation]:
        return algebraic_equations(_localized(self.polynomial, self.point))

    def local_equations(self) -> list[LocalEquation]:
        return self._local_equations

    def minimal_polynomial(self) -> list[Poly]:
        return self.polynomial

    def meets(self, conditions: Mapping[int, Element]) -> bool:
        """Whether the derivatives of these orders tend to these values."""
        last = max(conditions, default=-1)
        series = self._branch.series(last + 1)
        smooth = all(power >= 0 and power.denominator == 1 for power, _ in series.split(last)[0])
        return not conditions or (
            smooth and all(series.coefficient(k) * factorial(k) == v for k, v in conditions.items())
        )

    def radicals(self) -> sp.Expr:
        """The formula of a root of degree one or two."""
        x = self.variable
        if len(self.polynomial) == 2:
            return RationalFunction(-self.polynomial[0], self.polynomial[1]).factored(x)
        if len(self.polynomial) != 3 or self.point is sp.oo:
            raise Unsupported("the root is not written with radicals")
        c, b, a = _localized(self.polynomial, self.point)
        discriminant = b * b - a * c * 4
        square = QQ.poly([1])
        for factor, multiplicity in discriminant.factor():
            square *= factor ** (multiplicity // 2)
        radicand = discriminant / (square * square)
        radicand /= radicand[radicand.valuation]
        # 2ay + b is a constant times the square's root times the radical, which starts with 1.
        power = Fraction(discriminant.valuation, 2)
        terms = self._branch.series(power + 1).terms()
        lead = sum(2 * value * a[int(power - p)] for p, value in terms if (power - p) % 1 == 0 and p <= power)
        lead += b[int(power)] if power.denominator == 1 else 0
        parts = [*primitive([-b, square * lead / square[square.valuation], a * 2]), radicand]
        rest, weight, below, radicand = (part.shift(-constant(self.point)) for part in parts)
        if (scale := radicand.content()) != 1 and isinstance(scale, fmpq):
            radicand, weight = radicand / scale, weight * constant(sp.sqrt(to_sympy(scale)))
        root = weight.factored(x) * sp.sqrt(radicand.to_sympy(x))
        return (rest.to_sympy(x) + root) / below.factored(x)


def algebraic_functions(
    factors: Sequence[Sequence[Poly]],
    variable: sp.Symbol,
    point: sp.Expr = sp.S.Zero,
    conditions: Mapping[int, Element] | None = None,
) -> list[AlgebraicFunction]:
    """The roots of squarefree polynomials whose derivatives of these orders have these values there."""
    conditions = conditions or {}
    roots = (
        AlgebraicFunction(factor, branch, variable, point)
        for factor in factors
        for branch in branches(_localized(factor, point), conditions.get(0))
    )
    return [root for root in roots if root.meets(conditions)]
