"""Formulas for a power series that solves a quadratic, a first-order linear or a Riccati equation.

`coefficient` gives the terms of the series, which choose the root or the constant of integration.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

import sympy as sp

from closedform.solver.algebra.fields import QQ, Element, as_integer, to_sympy
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.truncated import truncated
from closedform.solver.generating.closed_form import closed_form
from closedform.solver.generating.equations import X
from closedform.solver.generating.series import begins_with
from closedform.solver.generating.writing import shortest, written
from closedform.solver.germs.coefficients import coefficient_recurrence
from closedform.solver.germs.formula import FormulaGerm
from closedform.solver.holonomic.conversion import HolonomicSeries
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import DifferentialOperator

_TERMS_COMPARED = (3, 8)


def tidy(expr: sp.Expr) -> sp.Expr:
    """As one fraction in lowest terms, with functions taken as indeterminates."""
    top, bottom = sp.fraction(sp.cancel(sp.together(expr)))
    signs = (1, -1)
    lead = bottom.xreplace({X: sp.Rational(1, 1000)})
    if lead.is_number and lead.is_real:
        signs = (1, 1) if lead > 0 else (-1, -1)
    return shortest(
        form(sign * top) / form(sign * bottom) for sign in signs for form in (sp.expand, sp.factor)
    )


def _the_one(candidates: Iterable[sp.Expr], coefficient: Callable[[int], Element]) -> sp.Expr:
    """Of the formulas among which the series must be, the only one that begins like it."""
    left = list(candidates)
    for count in _TERMS_COMPARED:
        left = [each for each in left if begins_with(each, X, [coefficient(n) for n in range(count)])]
        if len(left) == 1:
            return left[0]
    raise Unsupported("the solutions of the equation could not be told apart")


def quadratic_root(a: sp.Expr, b: sp.Expr, c: sp.Expr, coefficient: Callable[[int], Element]) -> sp.Expr:
    scale = sp.denom(sp.together(a + b * (y := sp.Dummy()) + c * y**2))
    a, b, c = (sp.expand(sp.cancel(each * scale)) for each in (a, b, c))
    root = sp.sqrt(sp.expand(b * b - 4 * a * c))
    return _the_one([(-b - root) / (2 * c), (-b + root) / (2 * c)], coefficient)


def coefficients(expr: sp.Expr, coefficient: Callable[[int], Element] | None = None) -> HolonomicSequence:
    """The sequence of the coefficients of a holonomic Laurent series: 1/(1 - 2x) gives 2^n."""
    formula = FormulaGerm(expr, X)
    operator, holds_from = coefficient_recurrence(formula)
    first = formula.series(1).first_index
    term = coefficient or (lambda n: formula.series(n + 1).coefficient(n))
    return HolonomicSequence(operator, first, term, holds_from)


def _integral(expr: sp.Expr) -> tuple[Element, sp.Expr]:
    """(c, g) such that c log x + g is an antiderivative, and the series g has no constant term."""
    if expr == 0:
        return QQ.zero, sp.S.Zero
    terms = coefficients(expr)
    if terms.start < -1:
        raise Unsupported("the equation of the generating function is irregular at 0")
    residue = terms[-1] if terms.start < 0 else QQ.zero
    return residue, closed_form(terms.shifted(-1).starting_at(1) * RationalFunction(QQ.x**0, QQ.x), X)


def linear_solution(rate: sp.Expr, source: sp.Expr, coefficient: Callable[[int], Element]) -> sp.Expr:
    """F' = rate·F + source, by variation of the constant."""
    residue, exponent = _integral(rate)
    power = as_integer(residue)
    if power is None:
        raise Unsupported("the integrating factor is no power series")
    growth = sp.exp(exponent)
    # The constant term of F over the homogeneous solution.
    damping = FormulaGerm(1 / growth, X).series(max(power, 0) + 1)
    constant = sum((coefficient(n) * damping.coefficient(power - n) for n in range(power + 1)), QQ.zero)
    logarithm, integral = _integral(source / (X**power * growth))
    if logarithm:
        raise Unsupported("the equation has no power series solution")
    found = X**power * growth * (to_sympy(constant) + integral)
    return shortest([found, sp.powsimp(sp.expand_mul(found))])


def riccati_solution(
    a: RationalFunction, b: RationalFunction, c: RationalFunction, coefficient: Callable[[int], Element]
) -> sp.Expr:
    """F' = a + bF + cF². Then u = exp(-∫ cF) solves a linear equation, and F = -u'/(cu)."""
    rate, lag = -c * QQ.x, (c * QQ.x).den.valuation

    @cache
    def slope(n: int) -> Element:
        """Of x^n in x u'/u."""
        length = n + lag + 1
        top = truncated(rate.num.coeffs(), length) * truncated([*map(coefficient, range(length))], length)
        return (top * truncated(rate.den.coeffs()[lag:], length).inverse())[n + lag]

    if any(slope(n) for n in range(-lag, 0)) or (first := as_integer(slope(0))) is None:
        raise Unsupported("the equation of the generating function is irregular at 0")

    @cache
    def u(n: int) -> Element:
        if n <= first:
            return QQ.one if n == first else QQ.zero
        return sum((slope(i) * u(n - i) for i in range(1, n - first + 1)), QQ.zero) / (n - first)

    operator = DifferentialOperator.cleared([a * c, -b - c.derivative() / c, 1])
    solution = closed_form(HolonomicSeries(operator, first, u).coefficients, X, hyper=False)
    quotient = -solution.diff(X) / (written(c, X) * solution)
    with_tangents = quotient.replace(sp.sin, lambda z: sp.tan(z) * sp.cos(z))
    with_tangents = with_tangents.replace(sp.sinh, lambda z: sp.tanh(z) * sp.cosh(z))
    return shortest(map(tidy, (quotient, with_tangents)))
