"""The classical values of hypergeometric series (DLMF 15.4(ii), 15.4(iii) and 16.4(ii))."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations

import sympy as sp
from flint import fmpq

from closedform.solver.algebra.fields import QQ, Element, as_integer, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.sums.constants import gamma_product
from closedform.solver.terms.hypergeometric import HypergeometricTerm

_HALF = fmpq(1, 2)


def classical_sum(term: HypergeometricTerm) -> sp.Expr | None:
    """The sum of a convergent series from the term's start, if a theorem gives it."""
    ratio = term.ratio.shift(term.start)
    upper, lower = _parameters(ratio.num), _parameters(ratio.den)
    if upper is None or lower is None:
        return None
    # A series that begins late has the factorial (k + missing)!.
    for missing in sorted({0, *(j - 1 for b in lower if (j := as_integer(b)) and j > 0)}):
        tops, bottoms = [a - missing for a in upper], [b - missing for b in lower]
        if 1 in bottoms:
            bottoms.remove(1)
        else:
            tops.append(QQ.one)
        if not all(ratio.num(-j) and ratio.den(-j) for j in range(1, missing + 1)):
            continue
        first, skipped = term(term.start), QQ.zero
        for j in range(1, missing + 1):
            first /= ratio(-j)
            skipped += first
        for value in _values(tops, bottoms, ratio.num.leading):
            return to_sympy(first) * value - to_sympy(skipped)
    return None


def _parameters(poly: Poly) -> list[Element] | None:
    found = [-root for root, times in poly.roots() for _ in range(times)]
    return found if len(found) == poly.degree else None


def _quotient(above: Sequence[Element], below: Sequence[Element]) -> sp.Expr:
    if not any(to_sympy(z).free_symbols for z in (*above, *below)):
        return gamma_product([*((z, 1) for z in above), *((z, -1) for z in below)])
    top, bottom = (sp.Mul(*(sp.gamma(sp.expand(to_sympy(z))) for z in side)) for side in (above, below))
    return top / bottom


def _values(upper: list[Element], lower: list[Element], z: Element) -> Iterator[sp.Expr]:
    if (len(upper), len(lower)) == (2, 1):
        for a, b in permutations(upper):
            yield from _second_order(a, b, lower[0], z)
    elif (len(upper), len(lower)) == (3, 2) and z == 1:
        for a, b, c in permutations(upper):
            for d, e in permutations(lower):
                yield from _third_order(a, b, c, d, e)


def _second_order(a: Element, b: Element, c: Element, z: Element) -> Iterator[sp.Expr]:
    if z == 1:  # Gauss
        yield _quotient([c, c - a - b], [c - a, c - b])
    if z == -1 and c == 1 + a - b:  # Kummer
        yield _quotient([c, 1 + a / 2], [1 + a, 1 + a / 2 - b])
    if z == _HALF and 2 * c == a + b + 1:  # Gauss's second theorem
        yield _quotient([_HALF, c], [(a + 1) / 2, (b + 1) / 2])
    if z == _HALF and a + b == 1:  # Bailey
        yield _quotient([c / 2, (c + 1) / 2], [(c + a) / 2, (c + b) / 2])


def _third_order(a: Element, b: Element, c: Element, d: Element, e: Element) -> Iterator[sp.Expr]:
    if d == 1 + a - b and e == 1 + a - c:  # Dixon
        h = 1 + a / 2
        yield _quotient([h, d, e, h - b - c], [1 + a, h - b, h - c, d - c])
    if 2 * d == a + b + 1 and e == 2 * c:  # Watson
        p, q = (1 - a) / 2, (1 - b) / 2
        yield _quotient([_HALF, c + _HALF, d, c + 1 - d], [1 - p, 1 - q, c + p, c + q])
    if a + b == 1 and d + e == 2 * c + 1:  # Whipple
        halves = [(x + y) / 2 for x in (a, b) for y in (d, e)]
        yield 2 ** to_sympy(1 - 2 * c) * _quotient([_HALF, _HALF, d, e], halves)
