"""Hyperexponential series, exp ∫ r for a rational function r, integrated by partial fractions.

Hermite's reduction gives the rational part (Bronstein, Symbolic Integration I, section 2.2).
"""

from __future__ import annotations

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, as_integer, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.generating.series import GeneratingSeries
from closedform.solver.generating.writing import power_product, signed_root, written


def hyperexponential(series: GeneratingSeries, x: sp.Symbol) -> sp.Expr | None:
    """The series, if its equation has order 1 and the integral is written with logarithms and arctangents."""
    if series.operator.order != 1:
        return None
    first = next(n for n, term in enumerate(series.sequence.terms(series.decisive)) if term)
    rational, rest = _hermite_reduced(series.operator.ratio - RationalFunction(QQ.poly([first]), QQ.x))
    function = RationalFunction(QQ.x**first * series.sequence[first])
    rational -= rational(0)
    exponents = [rational.num.to_sympy(x) if rational.is_polynomial else written(rational, x)]
    powers: dict[Poly, Element] = {}
    for top, bottom in rest:
        residue = top[bottom.degree - 1] / bottom.derivative().leading
        if excess := top - bottom.derivative() * residue:
            if bottom.degree != 2:
                return None
            exponents.append(to_sympy(excess[0] / bottom[0]) * arctangent(bottom / bottom[0], x))
        if (whole := as_integer(residue)) is None:
            powers[bottom / bottom[0]] = residue
        else:
            function *= RationalFunction(bottom / bottom[0]) ** whole
    return power_product(function, powers, x) * sp.exp(sp.Add(*exponents))


def _hermite_reduced(function: RationalFunction) -> tuple[RationalFunction, list[tuple[Poly, Poly]]]:
    """g and fractions c/f with f irreducible, such that the function is g' plus their sum."""
    whole, fractions = function.partial_fractions()
    integral = RationalFunction(whole.integral())
    digits = {(factor, exponent): top for top, factor, exponent in fractions}
    simple = []
    for factor, multiplicity in function.den.factor():
        top, slope = QQ.poly([]), factor.derivative()
        for e in range(multiplicity, 1, -1):
            top += digits.get((factor, e), 0)
            share = top * slope.inverse_modulo(factor) % factor
            integral -= RationalFunction(share / (e - 1), factor ** (e - 1))
            top = (top - share * slope) / factor + share.derivative() / (e - 1)
        if top := top + digits.get((factor, 1), 0):
            simple.append((top, factor))
    return integral, simple


def arctangent(quadratic: Poly, x: sp.Symbol) -> sp.Expr:
    """The integral from 0 of 1/(1 + bx + cx²)."""
    negative, root = signed_root(quadratic[2] - quadratic[1] ** 2 / 4)
    function = sp.atanh if negative else sp.atan
    return function(root * written(RationalFunction(QQ.x, QQ.x * quadratic[1] / 2 + 1), x)) / root
