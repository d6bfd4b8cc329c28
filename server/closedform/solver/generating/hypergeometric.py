"""A series whose recurrence has two terms, as a polynomial plus generalised hypergeometric functions.

The parameters are read off the ratio of terms (Petkovšek, Wilf and Zeilberger, A = B, section 3.3).
"""

from __future__ import annotations

import sympy as sp

from closedform.solver.algebra.fields import QQ, to_sympy
from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.algebra.towers import radical_roots, written_roots
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence

_LONGEST_HEAD = 12
_MOST_PARAMETERS = 12


def hypergeometric(sequence: HolonomicSequence, x: sp.Symbol) -> sp.Expr | None:
    """The sum as a polynomial plus pFq; None if the recurrence has more than two terms or it diverges."""
    if any(sequence.operator.coeffs[1:-1]):
        sequence = minimized(sequence, 40)
    low, *between, high = sequence.operator.coeffs
    step, first = sequence.order, past_roots(low, sequence.regular_from)
    if any(between) or low.degree > high.degree or high.degree > _MOST_PARAMETERS or first > _LONGEST_HEAD:
        return None
    total = [to_sympy(sequence[n]) * x**n for n in range(sequence.start, first)]
    for n in range(first, first + step):
        if sequence[n]:
            ratio = RationalFunction(-low, high).compose(QQ.poly([n, step])) * (QQ.x + 1)
            upper, lower = (written_roots(p, radical_roots) for p in (ratio.num, ratio.den))
            if upper is None or lower is None:
                return None
            argument = to_sympy(ratio.num.leading) * x**step
            function = sp.hyper([-root for root in upper], [-root for root in lower], argument)
            total.append(to_sympy(sequence[n]) * x**n * _named(function, x))
    return sp.Add(*total)


def _named(function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    shape = len(function.ap), len(function.bq)
    if shape == (0, 0):
        return sp.exp(function.argument)
    if shape == (1, 0):
        return (1 - function.argument) ** -function.ap[0]
    return _bessel(function, x) if shape == (0, 1) else _gauss(function, x) if shape == (2, 1) else function


def _root(z: sp.Expr, x: sp.Symbol) -> tuple[bool, sp.Expr]:
    """Whether a monomial is negative, and the square root of its size."""
    negative = z.could_extract_minus_sign()
    scale, power = (-z if negative else z).as_coeff_exponent(x)
    return negative, sp.sqrt(scale) * x ** (power / 2)


def _bessel(function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    if sp.degree(function.argument, x) > 2:
        return function
    (b,), (negative, w) = function.bq, _root(function.argument, x)
    return sp.gamma(b) * w ** (1 - b) * (sp.besselj if negative else sp.besseli)(b - 1, 2 * w)


def _gauss(function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The ₂F₁ with a free parameter that are elementary (DLMF 15.4.7 to 15.4.18)."""
    (a, b), (c,), z = function.ap, function.bq, function.argument
    half, root = sp.S.Half, sp.sqrt(1 - z)
    if sp.expand(a - b) == half:
        a, b = b, a
    if sp.expand(b - a) == half and (gap := sp.expand(c - 2 * a)) in (0, 1):
        return (2 / (1 + root)) ** sp.expand(c - 1) / root ** (1 - gap)
    hyperbolic, sine = _root(z, x)
    even, odd, inverse = (sp.cosh, sp.sinh, sp.asinh) if hyperbolic else (sp.cos, sp.sin, sp.asin)
    turns = sp.expand(a - b)
    turns = -turns if turns.could_extract_minus_sign() else turns
    excess = sp.expand(a + b - c + half)
    if c not in (half, 3 * half) or excess not in (0, 1) or turns == 0:
        return function
    wave = even(turns * inverse(sine)) if c == half else odd(turns * inverse(sine)) / (turns * sine)
    return wave / root**excess
