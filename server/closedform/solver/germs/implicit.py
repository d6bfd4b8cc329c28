"""Chooses the method for an equation that defines a function."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp

from closedform.solver.algebra.fields import Element
from closedform.solver.errors import NoSolution, Unsupported
from closedform.solver.expansions.constants import constant, is_finite
from closedform.solver.germs.algebraic import algebraic_functions, irreducible_factors
from closedform.solver.germs.germ import Germ
from closedform.solver.germs.linear_ode import (
    LinearODE,
    Solutions,
    local_solutions,
    power_series_solutions,
)
from closedform.solver.germs.undetermined import ImplicitSeries, linear_solutions


def solved(
    equation: sp.Expr, y: sp.Expr, point: sp.Expr, conditions: Mapping[int, Element]
) -> Solutions | Sequence[Germ]:
    """The solutions of `equation = 0` with these values of derivatives: a linear space, or finitely many."""
    if point == -sp.oo:
        raise Unsupported("an equation is not solved at -∞")
    if any(not order.is_Integer for d in equation.atoms(sp.Derivative) for _, order in d.variable_count):
        raise Unsupported("the order of a derivative is not a given number")
    varying = {*y.args, *(t for integral in equation.atoms(sp.Integral) for t in integral.variables)}
    if equation.has(sp.Subs) or any(call.free_symbols.isdisjoint(varying) for call in equation.atoms(y.func)):
        raise Unsupported("the equation holds values of the function at other places")
    equation = equation.replace(lambda e: isinstance(e, sp.Derivative), lambda e: e.doit(deep=False))
    equation, conditions = _without_integral(equation, y, point, conditions)
    if (linear := LinearODE.read(equation, y, point)) is not None:
        space = power_series_solutions(linear, conditions) if conditions else local_solutions(linear)
        return space if space.basis or space.particular is None else [space.particular]
    if not conditions and (general := linear_solutions(equation, y, point)):
        return general
    is_algebraic = equation.atoms(y.func) == {y} and not equation.has(sp.Derivative, sp.Integral)
    if not (is_algebraic and (factors := irreducible_factors(equation, y, y.args[0]))):
        return [ImplicitSeries(equation, y, point, conditions)]
    if not (roots := algebraic_functions(factors, y.args[0], point, conditions)):
        raise NoSolution("no root of the equation has the values given")
    return roots


def _without_integral(
    equation: sp.Expr, y: sp.Expr, point: sp.Expr, conditions: Mapping[int, Element]
) -> tuple[sp.Expr, Mapping[int, Element]]:
    """y = g + c ∫ from the point on, as y' = g' + c times the integrand, with the value g there."""
    (x,), integrals = y.args, equation.atoms(sp.Integral)
    if len(integrals) != 1 or conditions or equation.has(sp.Derivative):
        return equation, conditions
    (integral,), letters = integrals, sp.symbols("i y", cls=sp.Dummy)
    (t, *ends), flat = integral.limits[-1], equation.xreplace({integral: letters[0], y: letters[1]})
    weights = [flat.diff(letter) for letter in letters]
    is_plain = len(integral.limits) == 1 and ends == [point, x] and not integral.function.has(x)
    if not is_plain or flat.has(y.func) or any(w == 0 or w.has(x, *letters) for w in weights):
        return equation, conditions
    rest = flat.xreplace(dict.fromkeys(letters, sp.S.Zero))
    if not is_finite(value := -rest.subs(x, point) / weights[1]):
        return equation, conditions
    slope = weights[1] * y.diff(x) + weights[0] * integral.function.subs(t, x) + rest.diff(x)
    return slope, {0: constant(value)}
