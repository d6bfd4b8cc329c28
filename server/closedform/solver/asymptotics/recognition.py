"""A formula for a constant that is known by its digits, found by LLL lattice reduction.

The constants of singularity analysis are mostly radicals times a power of π, over a value of Γ. A formula
is taken only if the constant has far more digits than the formula could match by chance.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial, log10

import sympy as sp
from flint import acb, arb, fmpz_mat

from closedform.solver.algebra.embeddings import ball, is_close
from closedform.solver.asymptotics.estimate import POWER, SELF_POWER, SHOWN_DIGITS, Term
from closedform.solver.asymptotics.frobenius import FormalSolution

_FEWEST_DIGITS = 24
_SPARE_DIGITS = 14
_LARGEST_EXPONENT = 48
_POWERS_OF_PI = sorted((sp.Rational(k, 2) for k in range(-7, 5)), key=abs)
_GENERATORS = (sp.E, sp.pi, sp.Integer(2), sp.Integer(3), sp.Integer(5))


def named_term(solution: FormalSolution, coefficient: acb, digits: int) -> Term:
    """The leading term of this multiple of a formal solution, with formulas for its numbers."""
    part, name = solution.part, solution.embedding.name
    power = solution.embedding.name_of_root(solution.minimal, solution.power)
    factorials = sp.Rational(part.factorials.numerator, part.factorials.denominator)
    exponent = {SELF_POWER: factorials, POWER: power}
    exponent |= {(e, 0): name(s) for e, s in part.stretched}
    constant = constant_for(coefficient / factorial(solution.logs), digits, name(part.base), power)
    return Term(constant, name(part.base) * sp.exp(-factorials), exponent, sp.Integer(solution.logs))


def constant_for(value: acb, digits: int, base: sp.Expr, power: sp.Expr) -> sp.Expr:
    """A formula, or else a decimal, for the coefficient of baseⁿ n^power."""
    real, imaginary = (
        sp.S.Zero if abs(part) * 10 ** (digits - 2) < abs(value) else _real(part, digits, base, power)
        for part in (value.real, value.imag)
    )
    return real + sp.I * imaginary


def _real(value: arb, digits: int, base: sp.Expr, power: sp.Expr) -> sp.Expr:
    sign, size = (1, value) if value > 0 else (-1, -value)
    for candidate in _candidates(size, digits - 2, base, power) if digits >= _FEWEST_DIGITS else ():
        if is_close(ball(candidate), acb(size), 10.0 ** (3 - digits)):
            return sign * candidate
    shown = min(digits - 1, SHOWN_DIGITS)
    return sp.Float(value.str(shown, radius=False), shown)


def _candidates(value: arb, digits: int, base: sp.Expr, power: sp.Expr) -> Iterator[sp.Expr]:
    factors = [sp.pi**k for k in _POWERS_OF_PI]
    if power.is_Rational and power.q > 2:
        factors = [factor / sp.gamma(power % 1) for factor in factors[:5]] + factors[:5]
    scaled = [(factor, value / ball(factor).real) for factor in factors]
    for degree, roots in ((1, (1, 2)), (2, (1,))):
        yield from _radicals(scaled, degree, roots, digits)
    logarithms = [value.log(), *(ball(generator).real.log() for generator in _GENERATORS)]
    found = _relation(logarithms, digits)
    if found and found[0] and max(map(abs, found)) <= _LARGEST_EXPONENT:
        yield sp.Mul(*(g ** sp.Rational(-e, found[0]) for g, e in zip(_GENERATORS, found[1:], strict=True)))
    yield from _radicals(scaled, 2, (2, 4), digits)
    if power.is_Rational and len(generators := base.atoms(sp.CRootOf)) == 1:
        yield from _in_field(value, generators.pop(), power, digits)


def _in_field(value: arb, root: sp.CRootOf, power: sp.Rational, digits: int) -> Iterator[sp.Expr]:
    """At an algebraic singularity, the constant times Γ(power) is mostly a radical over the rate's field."""
    gamma = sp.gamma(power % 1) if power.q > 1 else sp.S.One
    basis = [root**k for k in range(root.poly.degree())]
    numbers = [(value * ball(gamma).real) ** power.q, *(ball(member).real for member in basis)]
    if (found := _relation(numbers, digits)) and found[0]:
        inside = sp.Add(*(sp.Rational(-c, found[0]) * b for c, b in zip(found[1:], basis, strict=True)))
        yield sp.root(sp.factor_terms(inside), power.q) / gamma


def _radicals(
    scaled: Sequence[tuple[sp.Expr, arb]], degree: int, roots: Sequence[int], digits: int
) -> Iterator[sp.Expr]:
    """Each factor, times a root of a number of this degree over Q."""
    for root in roots:
        for factor, value in scaled:
            match _relation([value ** (root * k) for k in range(degree + 1)], digits):
                case [c, b] if b and c:
                    yield factor * sp.root(sp.Rational(-c, b), root)
                case [c, b, a] if a and b * b > 4 * a * c:
                    for sign in (1, -1):
                        yield factor * sp.root((sign * sp.sqrt(b * b - 4 * a * c) - b) / (2 * a), root)


def _relation(numbers: Sequence[arb], digits: int) -> list[int] | None:
    """Small integers that combine the numbers to zero."""
    count, scale = len(numbers), 10**digits / max(abs(number).mid() for number in numbers)
    column = [(number * scale).mid().floor().unique_fmpz() for number in numbers]
    if any(abs(entry) < 10**_SPARE_DIGITS for entry in column):
        return None
    rows = [[*(int(i == j) for j in range(count)), entry] for i, entry in enumerate(column)]
    shortest = [int(entry) for entry in fmpz_mat(rows).lll().tolist()[0]]
    return shortest[:-1] if count * log10(max(map(abs, shortest))) < digits - _SPARE_DIGITS else None
