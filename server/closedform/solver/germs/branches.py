"""The Puiseux series at t = 0 of all roots y of a polynomial in t and y.

Newton's polygon gives terms until the branches have parted, and Newton's iteration the rest (Kauers
and Paule, The Concrete Tetrahedron, section 6.3; Kung and Traub, All algebraic functions can be
computed fast, 1978).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from closedform.core.limits import DEGREE, TERMS
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.newton_polygon import edges
from closedform.solver.algebra.poly import Poly, over_one_field
from closedform.solver.algebra.towers import adjoin, root_values
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import simplest
from closedform.solver.expansions.puiseux import Puiseux
from closedform.solver.expansions.truncated import Truncated, truncated


def all_roots(polynomial: Poly) -> Iterator[tuple[Element, int]]:
    """Each root in a field of its own, with its multiplicity."""
    for factor, multiplicity in polynomial.factor():
        if factor.degree == 1:
            yield simplest(-factor[0]), multiplicity
        elif (values := root_values(factor)) is None:
            raise Unsupported("the expansion needs the roots of a polynomial that cannot be written out")
        else:
            yield from ((adjoin(factor, value), multiplicity) for value in values)


@dataclass(frozen=True)
class Branch:
    """y = s^start (head(s) + s^gap w), where s = t^(1/ramification) and Σ equation[i](s) w^i = 0."""

    equation: Sequence[Poly]
    head: Poly
    start: int = 0
    gap: int = 0
    ramification: int = 1

    def series(self, order: Fraction | int) -> Puiseux:
        """Up to t^order at least. The equation must have one simple root w that vanishes at 0."""
        length = max(ceil(order * self.ramification) - self.start, self.gap + 1)
        TERMS.check(length)
        tail = _small_root(self.equation, length - self.gap).shifted(self.gap, length)
        return Puiseux(truncated(self.head.coeffs(), length) + tail, self.start, self.ramification)

    def _continued(self, power: Fraction, root: Element) -> Branch:
        """With s^power (root + w) in the place of w."""
        p, q = power.numerator, power.denominator
        DEGREE.check(q * max(c.degree for c in self.equation))
        lowest = min(q * c.valuation + p * i for i, c in enumerate(self.equation) if c)
        shifted: list[Poly] = []
        for i, c in reversed(list(enumerate(self.equation))):  # Horner's rule at root + w
            scaled = _times_power(c.compose(QQ.x**q), p * i - lowest)
            shifted = [a + b * root for a, b in zip([scaled, *shifted], [*shifted, QQ.poly([])], strict=True)]
        start, gap = (self.start * q, self.gap * q + p) if self.head else (p, 0)
        head = self.head.compose(QQ.x**q) + QQ.x**gap * root
        return Branch(over_one_field(shifted), head, start, gap, self.ramification * q)


def _times_power(poly: Poly, power: int) -> Poly:
    return poly * QQ.x**power if power >= 0 else poly // QQ.x**-power


def _small_root(equation: Sequence[Poly], length: int) -> Truncated:
    if length == 1 or not equation[0]:
        return truncated([], length)
    w = truncated(_small_root(equation, (length + 1) // 2).coefficients(), length)
    value = slope = truncated([], length)
    for c in reversed(equation):
        value, slope = value * w + truncated(c.coeffs(), length), slope * w + value
    return w + (value * slope.inverse()).scaled(-1)


def branches(polynomial: Sequence[Poly], value: Element | None = None) -> list[Branch]:
    """The roots of Σ polynomial[i](t) y^i, squarefree in y. With a `value`, those that tend to it."""
    whole = Branch(over_one_field(polynomial), QQ.poly([]))
    if value is None:
        return list(_parted(whole, only_small=False))
    return list(_parted(whole._continued(Fraction(0), value) if value else whole, only_small=True))


def _parted(branch: Branch, only_small: bool) -> Iterator[Branch]:
    if not branch.equation[0]:
        yield branch
    points = {i: (c.valuation, c[c.valuation]) for i, c in enumerate(branch.equation) if c}
    for slope, polynomial in edges(points):
        if only_small and slope >= 0:
            return
        for root, multiplicity in all_roots(polynomial):
            following = branch._continued(-slope, root)
            yield from [following] if multiplicity == 1 else _parted(following, only_small=True)
