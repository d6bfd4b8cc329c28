"""The generating function of a holonomic sequence in closed form, by the simplest method that applies.

Where no combination of named functions is found, changes of variable such as x = t² are tried.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from math import lcm

import sympy as sp

from closedform.solver.algebra.fields import QQ, as_rational, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.generating import algebraic
from closedform.solver.generating.atoms import HALF
from closedform.solver.generating.combination import combination
from closedform.solver.generating.first_order import hyperexponential
from closedform.solver.generating.hypergeometric import hypergeometric
from closedform.solver.generating.series import GeneratingSeries
from closedform.solver.generating.writing import power, shortest, with_exponentials, with_sines, written
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.singular_points import exponent_classes
from closedform.solver.recurrences.c_finite import as_c_finite

_LARGEST_EQUATION = 400  # coefficients of the recurrence
_HIGHEST_ROOT = 4
_HIGHEST_ORDER = 4
_MOST_ROOTS_TRIED = 4
_MOST_SINGULAR_FACTORS = 2


def is_searched(sequence: HolonomicSequence) -> bool:
    return sequence.size <= _LARGEST_EQUATION


@lru_cache(maxsize=8)
def series_of(sequence: HolonomicSequence) -> GeneratingSeries:
    """Shared, so that the closed form and the equations of one sequence are found together."""
    if not is_searched(sequence):
        raise Unsupported("the recurrence is too large to look for its generating function")
    return GeneratingSeries(sequence)


@lru_cache(maxsize=8)
def minimal_polynomial(sequence: HolonomicSequence) -> list[Poly] | None:
    """The coefficients of 1, f, f², ..., if the sum f from the index 0 on is proved to be algebraic."""
    return algebraic.algebraic_equation(series_of(sequence))


def closed_form(sequence: HolonomicSequence, x: sp.Symbol, *, hyper: bool = True) -> sp.Expr:
    """A formula that is proved to be Σ a(n) x^n, summed from the sequence's start, for small x > 0."""
    if (start := sequence.start) < 0:
        return closed_form(sequence.shifted(start), x, hyper=hyper) * x**start
    if sequence.order == 0:
        return sp.Add(*(to_sympy(c) * x**n for n, c in enumerate(sequence.initial_values, start)))
    if constant := as_c_finite(sequence):
        return written(constant.ogf(), x)
    if not (series := series_of(sequence)).converges:
        raise Unsupported("the generating function diverges")
    for method in (hyperexponential, combination):
        if (found := method(series, x)) is not None:
            return with_sines(found)
    equation = minimal_polynomial(sequence)
    nested = algebraic.in_radicals(series, equation, x) if equation else None
    if forms := [form for form in (nested, *substituted_forms(series, x)) if form is not None]:
        return with_exponentials(shortest(forms))
    if equation and len(equation) > 5 and (found := next(forms_over_a_root(series, x), None)) is not None:
        return found
    if (found := hypergeometric(sequence, x)) is not None and (hyper or not found.has(sp.hyper)):
        return found
    raise Unsupported("no closed form of the generating function was found")


def over_factorials(sequence: HolonomicSequence) -> HolonomicSequence:
    """a(n)/n!, from the index 0 on at the earliest."""
    inverse = HolonomicSequence(ShiftOperator([-1, QQ.x + 1]), 0, lambda _: QQ.one)
    return sequence * inverse


def substituted_forms(series: GeneratingSeries, x: sp.Symbol) -> Iterator[sp.Expr]:
    return _forms(series, _substitutions(series, x), x)


def forms_over_a_root(series: GeneratingSeries, x: sp.Symbol) -> Iterator[sp.Expr]:
    """For an algebraic series: radicals over a pure root of 1 - cx, or of (1 - cx)/(1 - dx)."""
    return _forms(series, islice(_pure_roots(series, x), _MOST_ROOTS_TRIED), x)


def _pure_roots(series: GeneratingSeries, x: sp.Symbol) -> Iterator[tuple[RationalFunction, sp.Expr]]:
    lines = [f for f in series.singular_factors if f.degree == 1]
    degrees = {f: _ramification(series, f) for f in lines}
    for factor in sorted(lines, key=lambda f: -degrees[f]):
        for k in (k for k in (3, 4, 2) if degrees[factor] % k == 0):
            for other in (QQ.x**0, *(f for f in lines if f != factor and degrees[f] % k == 0)):
                s, root = (1 - QQ.x) ** k, sp.root(factor.to_sympy(x) / other.to_sympy(x), k)
                yield RationalFunction(1 - s, s * other[1] - factor[1]), 1 - root


def _ramification(series: GeneratingSeries, factor: Poly) -> int:
    exponents = map(as_rational, exponent_classes(series.operator, factor))
    return lcm(*(int(e.q) for e in exponents if e is not None))


def _forms(
    series: GeneratingSeries, substitutions: Iterable[tuple[RationalFunction, sp.Expr]], x: sp.Symbol
) -> Iterator[sp.Expr]:
    for inner, inverse in substitutions:
        changed = series.substituted(inner)
        if (expr := hyperexponential(changed, x) or combination(changed, x)) is not None:
            yield expr.xreplace({x: inverse})


def _substitutions(series: GeneratingSeries, x: sp.Symbol) -> Iterator[tuple[RationalFunction, sp.Expr]]:
    """x as a function of the new variable, and that as a formula in x."""
    operator, factors, t = series.operator, series.singular_factors, QQ.x
    step = _ramification(series, series.field.x)
    if step == 1 and operator.order in (2, 3) and not factors:
        step = 2  # a Bessel function shows its root only at infinity
    if 1 < step <= _HIGHEST_ROOT:  # as in cosh √x
        yield RationalFunction(t**step), sp.root(x, step)
    if not 1 < operator.order <= _HIGHEST_ORDER or len(factors) > _MOST_SINGULAR_FACTORS:
        return
    for factor in (f for f in factors if f.degree == 1):
        classes, c = exponent_classes(operator, factor), -factor[1]
        if any(e + HALF in classes for e in classes):  # as in exp(1 - √(1 - 2x))
            yield RationalFunction((2 - t) * t / c), 1 - power(factor, HALF, x)
        elif sum(classes.values()) < operator.order:  # as in cos(x/(1 - x))
            yield RationalFunction(t, 1 + t * c), written(RationalFunction(t, factor), x)
