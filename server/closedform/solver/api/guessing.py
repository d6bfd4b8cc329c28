"""Equations guessed from terms, with SymPy expressions in and out.

A guess is None if no equation fits with at least four terms to spare, and is never a proof.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import Element
from closedform.solver.germs.equations import algebraic_expression, combination, recurrence_expression
from closedform.solver.guessing import recurrences, series


class Guess(NamedTuple):
    """`expr` is zero as far as the terms go. `spare` of them were not needed to find it, and confirm it."""

    expr: sp.Expr
    spare: int


def guess_recurrence(terms: Sequence[sp.Expr | int], unknown: sp.Expr, *, start: int = 0) -> Guess | None:
    """A linear recurrence with polynomial coefficients, for terms that begin at the index `start`.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> guess_recurrence([1, 1, 2, 5, 14, 42, 132, 429, 1430], a(n))
    Guess(expr=(n + 2)*a(n + 1) - 2*(2*n + 1)*a(n), spare=5)
    """
    if (found := recurrences.guess_recurrence(_elements(terms), start)) is None:
        return None
    return Guess(recurrence_expression(found.operator, unknown), found.spare)


def guess_ode(terms: Sequence[sp.Expr | int], unknown: sp.Expr) -> Guess | None:
    """A linear differential equation of Σ terms[n] xⁿ. It may be inhomogeneous.

    >>> f, x = sp.Function("f"), sp.Symbol("x")
    >>> guess_ode([1 / sp.factorial(n) for n in range(8)], f(x))
    Guess(expr=-f(x) + Derivative(f(x), x), spare=6)
    """
    if (found := series.guess_ode(_elements(terms))) is None:
        return None
    (x,) = unknown.args
    derivatives = [unknown.diff(x, i) for i in range(len(found.coeffs) - 1)]
    return Guess(combination(zip(found.coeffs, [1, *derivatives], strict=True), x), found.spare)


def guess_algebraic_equation(terms: Sequence[sp.Expr | int], unknown: sp.Expr) -> Guess | None:
    """A polynomial in x and Σ terms[n] xⁿ.

    >>> f, x = sp.Function("f"), sp.Symbol("x")
    >>> guess_algebraic_equation([1, 1, 2, 5, 14, 42, 132, 429, 1430], f(x))
    Guess(expr=x*f(x)**2 - f(x) + 1, spare=4)
    """
    if (found := series.guess_algebraic(_elements(terms))) is None:
        return None
    return Guess(algebraic_expression(found.coeffs, unknown), found.spare)


def _elements(terms: Sequence[sp.Expr | int]) -> list[Element]:
    return [element(sp.sympify(term, strict=True)) for term in terms]
