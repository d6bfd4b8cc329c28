"""The growth of a holonomic sequence: which formal solutions it holds, and how much of each.

The rate and the exponents are exact. The constants are fitted to far terms at two places, and the digits
on which both fits agree are kept (Kauers and Paule, The Concrete Tetrahedron, section 7.6). That is good
evidence but no proof, least of all that a larger solution is absent.

LLL lattice reduction then seeks a formula for each constant, mostly a radical times a power of π over a
value of Γ. A formula is taken only if the constant has far more digits than it could match by chance.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cmp_to_key
from itertools import groupby
from math import factorial, log10

import sympy as sp
from flint import acb, acb_mat, arb, ctx, fmpz_mat

from closedform.solver.algebra.embeddings import Embedding, ball, is_close
from closedform.solver.algebra.fields import Element
from closedform.solver.asymptotics.estimate import POWER, SELF_POWER, SHOWN_DIGITS, NoEstimate, Term, turn_of
from closedform.solver.asymptotics.frobenius import FormalSolution, formal_solutions
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.far_terms import terms_at
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator

_BITS = 400
_MOST_BITS = 200_000
_DEPTH = 30
_PLACES = (300, 2400)
_FARTHEST = 20_000
_LARGEST_ORDER = 16
_FEWEST_DIGITS, _ENOUGH_DIGITS, _MOST_DIGITS = 8, 30, 50
_ABSENT = 1e-12  # of the terms' size

Share = tuple[FormalSolution, acb, int]
"""A solution, its coefficient, and the number of digits of that which are known."""
_FEWEST_FOR_A_FORMULA = 24
_SPARE_DIGITS = 14
_LARGEST_EXPONENT = 48
_POWERS_OF_PI = sorted((sp.Rational(k, 2) for k in range(-7, 5)), key=abs)
_GENERATORS = (sp.E, sp.pi, sp.Integer(2), sp.Integer(3), sp.Integer(5))


def dominant_terms(sequence: HolonomicSequence) -> tuple[list[Term], int]:
    """The largest formal solutions in the sequence with their constants, and the digits known of those."""
    if any(parameter.free_symbols for parameter in sequence.field.parameters):
        raise Unsupported("the growth depends on the values of the parameters")
    if sequence.order > _LARGEST_ORDER:
        raise Unsupported("the order of the recurrence is too high for its growth to be found")
    if sequence.order == 0:
        raise NoEstimate("the sequence is eventually zero")
    with ctx.workprec(_BITS):
        solutions = formal_solutions(sequence.operator, _DEPTH)
        solutions.sort(key=_by_size, reverse=True)
        shares: list[Share] = []
        for place in _PLACES:
            if (first := sequence.regular_from + place + 4 * _reach(sequence.operator)) < _FARTHEST:
                shares = _dominant(sequence, solutions, first) or shares
            if shares and min(digits for *_, digits in shares) >= _ENOUGH_DIGITS:
                break
        if not shares:
            raise Unsupported("the terms do not settle on an estimate early enough")
        for solution, *_ in shares if len(shares) > 1 else ():
            turn_of(solution.embedding(solution.part.base))  # before the work of naming them
        digits = min(digits for *_, digits in shares)
        return [named_term(solution, value, digits) for solution, value, _ in shares], digits


def _reach(operator: ShiftOperator) -> int:
    """About the size of the coefficients' roots, within which the series say nothing."""
    image = Embedding()
    polys = [image.poly(c) for c in operator.coeffs if c.degree > 0]
    return int(min(max((float(p.root_bound()) for p in polys), default=0), _FARTHEST))


def _compare(a: FormalSolution, b: FormalSolution) -> int:
    left, right = a.size(), b.size()
    for key in sorted({*left, *right}, reverse=True):
        if abs(gap := left.get(key, 0) - right.get(key, 0)) > 1e-12:
            return 1 if gap > 0 else -1
    return 0


_by_size = cmp_to_key(_compare)


def _dominant(sequence: HolonomicSequence, solutions: list[FormalSolution], first: int) -> list[Share]:
    """The largest solutions that the sequence holds; none if the two fits leave that in doubt."""
    near, far = (_fit(sequence, solutions, place) for place in (first, first * 5 // 4 + 1))
    rows = zip(solutions, near, far, strict=True)
    for _, tier in groupby(rows, key=lambda row: _by_size(row[0])):
        shares = []
        for solution, (rough, _), (value, weight) in tier:
            if (digits := _agreeing_digits(rough, value)) >= _FEWEST_DIGITS:
                shares.append((solution, value, digits))
            elif not weight < _ABSENT:
                return []
        if shares:
            return shares
    return []


def _agreeing_digits(a: acb, b: acb) -> int:
    gap = abs(a - b)
    return next((k for k in range(_MOST_DIGITS, 0, -1) if gap * 10**k < abs(b)), 0)


def _fit(
    sequence: HolonomicSequence, solutions: Sequence[FormalSolution], first: int
) -> list[tuple[acb, acb]]:
    """Each solution's coefficient, and its part in the size of the terms there."""
    terms = [_accurate(term) for term in terms_at(sequence, first)]
    values = [[solution(first + i) for solution in solutions] for i in range(sequence.order)]
    sizes = [abs(value).mid() for value in values[0]]
    matrix = acb_mat([[(v / size).mid() for v, size in zip(row, sizes, strict=True)] for row in values])
    shares = matrix.solve(acb_mat([[term] for term in terms]), algorithm="approx").entries()
    largest = max(abs(share).mid() for share in shares)
    if not largest > 0:
        raise NoEstimate("the sequence is eventually zero")
    return [((share / size).mid(), abs(share) / largest) for share, size in zip(shares, sizes, strict=True)]


def _accurate(term: Element) -> acb:
    """A term such as p + q/e of a recessive solution loses most of its digits."""
    bits = _BITS
    while bits < _MOST_BITS:
        with ctx.workprec(bits):
            value = Embedding()(term)
        if not term or value.rel_accuracy_bits() > _BITS - 40:
            return value.mid()
        bits *= 4
    raise Unsupported("the terms cancel too far for their size to be found")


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
    for candidate in _candidates(size, digits - 2, base, power) if digits >= _FEWEST_FOR_A_FORMULA else ():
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
