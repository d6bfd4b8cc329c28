"""The base equations. Each row reads candidates for its parameters off the invariants of a recurrence.

The rows for Bessel's, Whittaker's and Gauss's functions with one moving parameter follow Cha, van Hoeij
and Levy (2010). The others rest on one fact: a hypergeometric equation is reducible where a, b, c - a or
c - b is an integer, so a form s·n + t among these gives the |s| singularities -(t + j)/s, each of spread 1.
Where two meet they add up or cancel.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from flint import fmpq

from closedform.solver.algebra.fields import QQ, Element, as_integer, is_negative, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import as_function_of, parameter
from closedform.solver.special import functions
from closedform.solver.special.bases import HALF, Base
from closedform.solver.special.functions import GAUSS, KUMMER, PARABOLIC, TRICOMI
from closedform.solver.special.invariants import Invariants
from closedform.solver.special.numbers import modulo_one, quadratic_roots, square_root

n = QQ.x

_KUMMER_DIRECTIONS = ((1, 0), (0, 1), (2, 0), (1, 2), (2, 1), (1, 3), (3, 1), (3, 2))  # the slopes of a and c
_STEEPEST = 5  # of the exponent differences of Gauss's equation
_MOST_CANCELLED = 2


class Candidate(NamedTuple):
    """A base equation, and its solutions on demand. Each inner list holds forms of one solution."""

    base: Base
    solutions: Callable[[Base], list[list[Base]]]


def _offsets(spreads: Counter[Element], slopes: Sequence[int]) -> Iterator[tuple[Element, ...]]:
    """The t modulo Z for which the forms slope·n + t have these singularities; any where a slope is 0."""
    cancelled = sum(map(abs, slopes)) - spreads.total()
    if cancelled not in range(0, _MOST_CANCELLED + 1, 2):
        return
    # A form that is cancelled altogether lies at a singularity of another.
    places = {t + fmpq(j, s) for t in spreads for s in slopes if cancelled for j in range(abs(s))} | {
        *spreads
    }
    chosen: list[tuple[tuple[Element, ...], Counter[Element]]] = [((), Counter())]
    for s in slopes:
        offsets = sorted({modulo_one(t * s) for t in places}, key=str)
        forms = [(t, Counter(modulo_one((t + j) / s) for j in range(abs(s)))) for t in offsets]
        longer = (((*so_far, t), total + points) for so_far, total in chosen for t, points in forms)
        chosen = [(each, total) for each, total in longer if (total - spreads).total() <= cancelled]
    yield from (each for each, total in chosen if all(c % 2 == 0 for c in (total - spreads).values()))


def bessel(data: Invariants) -> Iterator[Candidate]:
    if data.degree not in (-2, -4) or data.spreads != Counter():
        return
    k = -data.degree // 2
    for quarter, half in product(quadratic_roots(n**k - data.leading * k ** (2 * k)), (0, HALF)):
        is_modified = is_negative(quarter)
        z = 2 * square_root(-quarter if is_modified else quarter)
        function = functions.BESSEL_I if is_modified else functions.BESSEL_J
        yield Candidate(Base.near_zero(function, [k * n - data.drift / 2 + half], z), _bessel_solutions)


def _bessel_solutions(base: Base) -> list[list[Base]]:
    is_modified, (v,) = base.function is functions.BESSEL_I, base.parameters
    found = [[base], [Base(functions.BESSEL_K if is_modified else functions.BESSEL_Y, (v,), base.z)]]
    if is_modified and v[0] == HALF:  # the Bessel polynomials
        found += [[Base(TRICOMI, (HALF - v, HALF + v), sign / (2 * base.z))] for sign in (-1, 1)]
    return found


def hermite(data: Invariants) -> Iterator[Candidate]:
    if data.degree == 1 and data.spreads:
        for (v,) in _offsets(data.spreads, [1]):
            x = square_root(-1 / (2 * data.leading))
            yield Candidate(Base.near_zero(PARABOLIC, [n + v], x), _hermite_solutions)


def _hermite_solutions(base: Base) -> list[list[Base]]:
    found = [[base], [Base(PARABOLIC, base.parameters, -base.z)]]
    if not base.parameters[0][0]:
        found.insert(0, [Base.near_zero(TRICOMI, [-n / 2, (1 - n) / 2], 1 / base.z**2)])
    return found


def kummer(data: Invariants) -> Iterator[Candidate]:
    for k, m in _KUMMER_DIRECTIONS:
        if data.degree != -m or (m == 0 and not (data.has_double_root and data.drift)) or not data.spreads:
            continue
        for a, rest in _offsets(data.spreads, [k, m - k]):
            scale = fmpq(k**k * (-1) ** m, m ** (2 * m)) / fmpq(k - m) ** (k - m)
            for z in quadratic_roots(n**m - data.leading / scale) if m else [-data.drift / k]:
                hidden = -(data.drift + rest) / 2 - z
                for each in [a] if k else [hidden, hidden + HALF]:
                    base = Base.near_zero(KUMMER, [k * n + each, m * n + each + rest], z)
                    yield Candidate(base, _kummer_solutions)


def _kummer_solutions(base: Base) -> list[list[Base]]:
    (a, c), z, make = base.parameters, base.z, Base.near_zero
    return [
        [make(KUMMER, [a, c], z), make(KUMMER, [c - a, c], -z)],
        [make(KUMMER, [a - c, -c], z), make(KUMMER, [-a, -c], -z)],
        [make(TRICOMI, [a, a - c], -1 / z)],
        [make(TRICOMI, [-a, c - a], 1 / z)],
    ]


def legendre(data: Invariants) -> Iterator[Candidate]:
    """₂F₁(a, a + 1/2; c; z), where a moves by half steps. The forms are 2a and 2c - 2a."""
    if not (data.has_distinct_roots and data.spreads):
        return
    for k, m in product((1, 3), range(3)):
        offsets = list(_offsets(data.spreads, [-k, k + 2 * m]))
        arguments = _arguments(data, (-k * HALF, -k * HALF, fmpq(m))) if offsets else []
        for first, second in offsets:
            a, c = (first - k * n) / 2, m * n + (first + second) / 2
            for z, half in product(arguments, (0, HALF)):
                yield Candidate(Base.near_zero(GAUSS, [a, a + HALF, c + half], z), _gauss_solutions)


def gauss(data: Invariants) -> Iterator[Candidate]:
    if not (data.has_distinct_roots and data.spreads):
        return
    for k, slope, m in _gauss_directions():
        offsets = list(_offsets(data.spreads, [k, slope, m - k, m - slope]))
        arguments = _arguments(data, (fmpq(k), fmpq(slope), fmpq(m))) if offsets else []
        for a, b, c_less_a, c_less_b in offsets if arguments else ():
            if slope == m == 0:
                c = a + c_less_a
                gaps = (data.exponent_gap, -data.exponent_gap)
                choices = [((c + gap) / 2 + half, c) for gap in gaps for half in (0, HALF)]
            elif slope == 0:
                choices = [(a + c_less_a - c_less_b, a + c_less_a)]
            else:
                is_balanced = as_integer(a + c_less_a - b - c_less_b) is not None
                choices = [(b, a + c_less_a)] if is_balanced else []
            for z, (second, third) in product(arguments, choices):
                base = Base.near_zero(GAUSS, [k * n + a, slope * n + second, m * n + third], z)
                yield Candidate(base, _gauss_solutions)


@cache
def _gauss_directions() -> list[tuple[int, int, int]]:
    """The slopes of a, b and c, one for each set of slopes p ≥ q ≥ r of the exponent differences."""
    triples = [
        (p, q, r)
        for p in range(1, _STEEPEST + 1)
        for q in range(p + 1)
        for r in range(q + 1)
        if (p + q + r) % 2 == 0
    ]
    return [((p + q + r) // 2, (q + r - p) // 2, r) for p, q, r in sorted(triples, key=sum)]


def _arguments(data: Invariants, slopes: tuple[fmpq, fmpq, fmpq]) -> list[Element]:
    w = _gauss_invariant(slopes)
    roots = quadratic_roots(w.den if data.degree else w.num - w.den * data.leading)
    return [z for z in roots if z and z != 1]


@cache
def _gauss_invariant(slopes: tuple[fmpq, fmpq, fmpq]) -> RationalFunction:
    """The limit of w, as a function of z.

    For large n, θ acts as nτ with τ (τ + m) = z (τ + k)(τ + l), and each step as a multiple of τ + slope.
    """
    z, tau, (k, slope, m) = parameter("z"), n, slopes
    modulus = (tau * (tau + m) - (tau + k) * (tau + slope) * z).monic()
    conjugate = -tau - modulus[1]
    powers = [(k, k + slope)] if k == slope else [(k, k), (slope, slope)]
    growth = modulus.field.poly([1])
    for shift, power in (*powers, (m, -m)):
        growth = growth * ((tau if power > 0 else conjugate) + shift) ** abs(int(power)) % modulus
    other = growth.compose(conjugate)
    return as_function_of((growth * other % modulus)[0] / (growth + other)[0] ** 2, *z.field.parameters)


def _gauss_solutions(base: Base) -> list[list[Base]]:
    """Kummer's 24 solutions: the exponent differences at 0, 1 and ∞ in any order and with any signs."""
    (a, b, c), z = base.parameters, base.z
    differences: list[Poly] = [1 - c, c - a - b, a - b]
    arguments = [z, z / (z - 1), 1 - z, 1 - 1 / z, 1 / (1 - z), 1 / z]
    groups: dict[tuple[int, int], list[Base]] = {}
    for (i, j, k), argument in zip(permutations(range(3)), arguments, strict=True):
        for first, second in product((1, -1), repeat=2):
            at_zero, at_one, at_infinity = differences[i] * first, differences[j] * second, differences[k]
            middle = (1 - at_zero - at_one) / 2
            parameters = [middle + at_infinity / 2, middle - at_infinity / 2, 1 - at_zero]
            groups.setdefault((i, first), []).append(Base.near_zero(GAUSS, parameters, argument))
    return list(groups.values())


def awkwardness(base: Base) -> tuple[int, ...]:
    """Finite series come first, then those with few and slow parameters, and a short argument."""
    slopes = [abs(QQ(p[1])) for p in base.parameters]
    is_finite = base.terminates_from < float("inf")
    lower = slopes[-1] if base.function in (GAUSS, KUMMER) else 0
    is_jacobi = base.function is GAUSS and is_finite and not (base.parameters[0] + base.parameters[1])[1]
    size = len(str(to_sympy(base.z))) if isinstance(base.function, functions.HypergeometricFunction) else 0
    is_mirrored = is_jacobi and is_negative(1 - 2 * base.z)
    return (
        not is_finite,
        base.is_truncated,
        int(lower),
        not is_jacobi,
        int(2 * sum(slopes)),
        is_mirrored,
        size,
    )


TABLE: tuple[Callable[[Invariants], Iterator[Candidate]], ...] = (bessel, hermite, kummer, legendre, gauss)
