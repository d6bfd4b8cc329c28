"""The generating function of a holonomic sequence in closed form, by the simplest method that applies."""

from __future__ import annotations

from functools import lru_cache

import sympy as sp

from closedform.solver.algebra.fields import QQ, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.errors import Unsupported
from closedform.solver.generating import algebraic
from closedform.solver.generating.combination import combination
from closedform.solver.generating.first_order import hyperexponential
from closedform.solver.generating.hypergeometric import hypergeometric
from closedform.solver.generating.series import GeneratingSeries
from closedform.solver.generating.substitutions import forms_over_a_root, substituted_forms
from closedform.solver.generating.writing import shortest, with_exponentials, with_sines, written
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences.c_finite import as_c_finite

_LARGEST_EQUATION = 400  # coefficients of the recurrence


def is_searched(sequence: HolonomicSequence) -> bool:
    return (sequence.order + 1) * (sequence.operator.degree + 1) <= _LARGEST_EQUATION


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
