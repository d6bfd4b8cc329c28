"""Writes a sum over the roots α of an irreducible polynomial, Σ c(α) αⁿ or Σ c(α) e^(αx), as a book would.

Quadratics get radicals. Complex roots are paired into cosines and sines if they are quadratic, or are
a real number times roots of unity. All other polynomials give a `RootSum`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp
from flint import acb, acb_poly, fmpq

from closedform.solver.algebra.fields import (
    QQ,
    Element,
    field_of,
    over_rationals,
    to_sympy,
)
from closedform.solver.algebra.poly import Poly, common_content
from closedform.solver.algebra.towers import radical_roots

Coordinates = Sequence[Poly]
"""The coefficient c(α) = Σ coordinates[j] α^j. Each coordinate is a polynomial in the variable."""

_OFFSETS = (0, 1, -1, 2, -2, 3)
_MOST_TURNS = 6


@dataclass(frozen=True)
class Mode:
    """The share `even` of a root, or the shares of a cosine and a sine for a root and its conjugate."""

    root: sp.Expr
    even: sp.Expr
    odd: sp.Expr = sp.S.Zero
    polar: tuple[sp.Expr, sp.Expr] | None = None  # the modulus and angle of a pair

    def at_power(self, n: sp.Expr) -> sp.Expr:
        if self.polar is None and self.even.is_Rational and self.root.is_Rational:
            return self.even * self.root**n
        if self.polar is None:
            content, rest = self.even.primitive()
            spare = 0 if self.root.is_number else rest.as_powers_dict().get(self.root, 0)
            return sp.Mul(content, rest / self.root**spare, self.root ** (n + spare))
        modulus, angle = self.polar
        return modulus**n * self._wave(angle * n)

    def at_exponential(self, x: sp.Expr) -> sp.Expr:
        if self.polar is None:
            return sp.Mul(*self.even.primitive(), sp.exp(self.root * x))
        modulus, angle = self.polar
        return sp.exp(modulus * sp.cos(angle) * x) * self._wave(modulus * sp.sin(angle) * x)

    def _wave(self, phase: sp.Expr) -> sp.Expr:
        return self.even * sp.cos(phase) + self.odd * sp.sin(phase)


def tidy(polynomial: Poly, x: sp.Expr) -> sp.Expr:
    """Factored if that is no longer."""
    if polynomial.degree < 1:
        return to_sympy(polynomial[0])
    factored = polynomial.factored(x)
    splits = all(factor.degree == 1 for factor, _ in polynomial.factor())
    return factored if splits else min(factored, polynomial.to_sympy(x), key=sp.count_ops)


def times_root(minimal: Poly, coordinates: Coordinates) -> list[Poly]:
    """The coordinates of α c(α)."""
    top = coordinates[-1]
    return [lower - top * minimal[j] for j, lower in enumerate([top * 0, *coordinates[:-1]])]


def _over_root(minimal: Poly, coordinates: Coordinates) -> list[Poly]:
    share = coordinates[0] / minimal[0]
    return [upper - share * minimal[j] for j, upper in enumerate([*coordinates[1:], share * 0], 1)]


def power_sum(minimal: Poly, coordinates: Coordinates, n: sp.Symbol) -> sp.Expr:
    """Σ c(α) αⁿ."""
    if minimal.degree == 2 and not _polar(minimal) and (binet := _binet(minimal, coordinates, n)):
        return binet
    if (found := modes(minimal, coordinates, n)) is not None:
        return sp.Add(*(mode.at_power(n) for mode in found))
    z = sp.Dummy("z")
    return root_sum(minimal, z, coefficient(coordinates, n, z) * z**n)


def exponential_sum(minimal: Poly, coordinates: Coordinates, x: sp.Symbol) -> sp.Expr:
    """Σ c(α) e^(αx)."""
    if (found := modes(minimal, coordinates, x)) is not None:
        return sp.Add(*(mode.at_exponential(x) for mode in found))
    z = sp.Dummy("z")
    return root_sum(minimal, z, coefficient(coordinates, x, z) * sp.exp(z * x))


def coefficient(coordinates: Coordinates, x: sp.Expr, root: sp.Expr) -> sp.Expr:
    """c(root), with the common factor of its coordinates in front."""
    common = common_content(coordinates)
    inner = sp.Add(*((c / common).to_sympy(x) * root**j for j, c in enumerate(coordinates)))
    return sp.Mul(to_sympy(common), inner, evaluate=not inner.is_Add or common == 1)


def root_sum(minimal: Poly, z: sp.Symbol, body: sp.Expr) -> sp.Expr:
    # The public constructor would factor the polynomial again.
    polynomial = sp.PurePoly(sp.expand((minimal / minimal.content()).to_sympy(z)), z)
    return sp.RootSum._new(polynomial, sp.Lambda(z, body), False)


def modes(minimal: Poly, coordinates: Coordinates, x: sp.Expr) -> list[Mode] | None:
    """The sum root by root, if the roots can be written out."""
    if minimal.degree == 1:
        return [Mode(to_sympy(-minimal[0]), tidy(coordinates[0], x))]
    if minimal.degree == 2:
        return _quadratic_modes(minimal, coordinates, x)
    if (circle := _on_a_circle(minimal)) is None:
        return None
    modulus, angles = circle
    return [_circular_mode(modulus, angle, coordinates, x) for angle in angles]


def _discriminant(quadratic: Poly) -> Poly:
    """z² - δ, where the roots of the quadratic are its centre ± √δ."""
    return quadratic.shift(-quadratic[1] / 2)


def _polar(quadratic: Poly) -> tuple[sp.Expr, sp.Expr] | None:
    """(ρ, θ) if the quadratic is z² - 2ρ cos θ z + ρ², as written or because its roots are not real."""
    if quadratic.field is QQ and quadratic[1] and quadratic[1] ** 2 > 4 * quadratic[0]:
        return None
    centre, norm = to_sympy(-quadratic[1] / 2), to_sympy(quadratic[0])
    if (written := _written_angle(centre, norm)) is not None:
        return written
    if centre == 0 and (sides := (quadratic.field.x**2 - quadratic[0]).roots()):
        return max((to_sympy(side) for side, _ in sides), key=_looks_positive), sp.pi / 2
    minus_delta = to_sympy(_discriminant(quadratic)[0])
    if not (minus_delta.is_number and minus_delta.is_positive and centre.is_real):
        return None
    angle = sp.acos(centre / sp.sqrt(norm))
    if isinstance(angle, sp.acos) and centre.is_positive:
        angle = sp.atan(sp.sqrt(minus_delta) / centre)
    return sp.sqrt(norm), angle


def _written_angle(centre: sp.Expr, norm: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(ρ, θ) with centre = ρ cos θ and norm = ρ², where θ is a small multiple of an angle that they hold."""
    for cosine in centre.atoms(sp.cos):
        (angle,) = cosine.args
        square = sp.expand(norm).subs(sp.sin(angle) ** 2, 1 - cosine**2)
        for m in range(1, _MOST_TURNS + 1):
            modulus = sp.cancel(centre / sp.chebyshevt(m, cosine))
            if sp.expand(modulus**2 - square) == 0:
                return modulus, m * angle
        half = sp.cancel(centre / (1 + cosine))
        if sp.expand(half**2 * 2 * (1 + cosine) - square) == 0:
            return 2 * half * sp.cos(angle / 2), angle / 2
    return None


def _looks_positive(expr: sp.Expr) -> bool:
    return bool(expr.is_positive) if expr.is_number else not expr.could_extract_minus_sign()


def _times_radical(polynomial: Poly, radical: sp.Expr, square: Element, x: sp.Expr) -> sp.Expr:
    """The product, with the radical above or below the bar."""
    above = tidy(polynomial, x) * radical
    if field_of(square) is QQ:
        return above
    return min(above, tidy(polynomial * square, x) / radical, key=sp.count_ops)


def _over_one_bar(root: sp.Expr) -> sp.Expr:
    """(a + √D)/2, which SymPy would multiply out."""
    content, rest = root.primitive()
    return root if root.is_number or content == 1 else sp.Mul(content, rest, evaluate=False)


def _quadratic_modes(quadratic: Poly, coordinates: Coordinates, x: sp.Expr) -> list[Mode]:
    centre, centred = to_sympy(-quadratic[1] / 2), _discriminant(quadratic)
    even = coordinates[0] - coordinates[1] * quadratic[1] / 2
    for cosh in centre.atoms(sp.cosh):
        if sp.expand((modulus := centre / cosh) ** 2 - to_sympy(quadratic[0])) == 0:
            (t,) = cosh.args
            odd = _times_radical(coordinates[1], modulus * sp.sinh(t), -centred[0], x)
            return [Mode(modulus * sp.exp(sign * t), tidy(even, x) + sign * odd) for sign in (1, -1)]
    if (polar := _polar(quadratic)) is None:
        radical = (radical_roots(centred) or [])[0]
        odd = _times_radical(coordinates[1], radical, -centred[0], x)
        return [Mode(_over_one_bar(centre + sign * radical), tidy(even, x) + sign * odd) for sign in (1, -1)]
    height = polar[0] * sp.sin(polar[1])
    odd = _times_radical(coordinates[1] * -2, height, centred[0], x)
    return [Mode(centre + sp.I * height, tidy(even * 2, x), odd, polar)]


def _binet(quadratic: Poly, coordinates: Coordinates, n: sp.Symbol) -> sp.Expr | None:
    """A multiple of α^(n+k) ± β^(n+k) for a small k, as in Binet's formulas."""
    for offset in _OFFSETS if quadratic[1] else ():
        moved = coordinates
        for _ in range(abs(offset)):
            moved = (_over_root if offset > 0 else times_root)(quadratic, moved)
        if moved[1] and moved[0] * 2 != moved[1] * quadratic[1]:
            continue
        first, second = _quadratic_modes(quadratic, moved, n)
        sign = -1 if moved[1] else 1
        powers = first.root ** (n + offset) + sign * second.root ** (n + offset)
        return first.even * powers
    return None


def _on_a_circle(minimal: Poly) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """The modulus and the angles in [0, π] of the roots, if a power of them is one rational number."""
    if (f := over_rationals(minimal)) is None:
        return None
    power, exponent = QQ.x, 1
    while power.degree:
        if exponent > 6 * f.degree:  # no root of unity of a degree below 5760 has a larger order
            return None
        power, exponent = power * QQ.x % f, exponent + 1
    size = acb(abs(power[0])).root(exponent)
    turns = (fmpq(t, exponent) for t in range(int(power[0] < 0), exponent + 1, 2))
    chosen = [t for t in turns if acb_poly(f.coeffs())(size * acb(t).exp_pi_i()).contains(0)]
    if sum(1 if t.q == 1 else 2 for t in chosen) != f.degree:
        return None
    return sp.root(to_sympy(abs(power[0])), exponent), [to_sympy(t) * sp.pi for t in chosen]


def _circular_mode(modulus: sp.Expr, angle: sp.Expr, coordinates: Coordinates, x: sp.Expr) -> Mode:
    def share(wave: sp.FunctionClass) -> sp.Expr:
        weights = [modulus**j * wave(j * angle) for j in range(len(coordinates))]
        powers = range(max(c.degree for c in coordinates) + 1)
        columns = ((to_sympy(c[i]) * w for c, w in zip(coordinates, weights, strict=True)) for i in powers)
        return sp.Add(*(sp.expand_mul(sp.Add(*column)) * x**i for i, column in enumerate(columns)))

    root = modulus * sp.cos(angle) + sp.I * modulus * sp.sin(angle)
    if angle in (0, sp.pi):
        return Mode(root, share(sp.cos))
    return Mode(root, 2 * share(sp.cos), -2 * share(sp.sin), (modulus, angle))
