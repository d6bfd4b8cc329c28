"""Series that are not holonomic, but whose general terms have a name.

See the NIST Digital Library of Mathematical Functions, 4.13, 4.19, 4.33, 24.2 and 26.8.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import sympy as sp

from closedform.solver.holonomic.records import Z
from closedform.solver.series.formal import FormalSeries, K, PowerSum, at_index


class _Entry(NamedTuple):
    """function(Z) = Σ coefficient(K) Z^(step·K + offset) over K ≥ first."""

    function: sp.Expr
    coefficient: sp.Expr
    step: int
    offset: int
    first: int


@cache
def _entries() -> list[_Entry]:
    even, sign = sp.bernoulli(2 * K, 0, evaluate=False) / sp.factorial(2 * K), (-1) ** K
    each, tanh = sp.bernoulli(K, 0, evaluate=False) / sp.factorial(K), 4**K * (4**K - 1) * even
    euler = sp.euler(2 * K) / sp.factorial(2 * K)
    return [
        _Entry(sp.sec(Z), sign * euler, 2, 0, 0),
        _Entry(sp.sech(Z), euler, 2, 0, 0),
        _Entry(sp.tan(Z), -sign * tanh, 2, -1, 1),
        _Entry(sp.tanh(Z), tanh, 2, -1, 1),
        _Entry(sp.cot(Z), sign * 4**K * even, 2, -1, 0),
        _Entry(sp.coth(Z), 4**K * even, 2, -1, 0),
        _Entry(sp.csc(Z), -sign * (4**K - 2) * even, 2, -1, 0),
        _Entry(sp.csch(Z), -(4**K - 2) * even, 2, -1, 0),
        _Entry(1 / (sp.exp(Z) - 1), each, 1, -1, 0),
        _Entry(1 / (1 - sp.exp(Z)), -each, 1, -1, 0),
        _Entry(1 / (sp.exp(Z) + 1), (1 - 2**K) * each, 1, -1, 1),
        _Entry(sp.log(sp.cos(Z)), sign * tanh / (2 * K), 2, 0, 1),
        _Entry(sp.log(sp.cosh(Z)), tanh / (2 * K), 2, 0, 1),
        _Entry(sp.log(sp.sin(Z) / Z), sign * 4**K * even / (2 * K), 2, 0, 1),
        _Entry(sp.log(sp.sinh(Z) / Z), 4**K * even / (2 * K), 2, 0, 1),
        _Entry(sp.exp(sp.exp(Z) - 1), sp.bell(K) / sp.factorial(K), 1, 0, 0),
        _Entry(sp.LambertW(Z), (-K) ** (K - 1) / sp.factorial(K), 1, 0, 1),
    ]


def _powers_of_logarithm(expr: sp.Expr) -> Iterator[_Entry]:
    """Harmonic numbers write the square well, but no higher power."""
    if expr.is_Pow and expr.exp.is_Integer and (m := expr.exp) > 2:
        cycles = sp.Function("stirling1")(K, m)
        yield _Entry(
            sp.log(1 + Z) ** m, (-1) ** (K - m) * sp.factorial(m) * cycles / sp.factorial(K), 1, 0, int(m)
        )


_RECIPROCALS = {sp.sin: sp.csc, sp.sinh: sp.csch, sp.tan: sp.cot, sp.tanh: sp.coth}
_RECIPROCALS |= {sp.cos: sp.sec, sp.cosh: sp.sech}


def classical_series(expr: sp.Expr, t: sp.Symbol) -> FormalSeries | None:
    """The series of a function in the table, at an argument c·t^p."""
    if expr.is_Pow and expr.exp == -1 and expr.base.func in _RECIPROCALS:
        expr = _RECIPROCALS[expr.base.func](*expr.base.args)
    for argument, factor, power in _monomial_arguments(expr, t):
        for entry in (*_entries(), *_powers_of_logarithm(expr)):
            if entry.function.func is expr.func and entry.function.xreplace({Z: argument}) == expr:
                coefficient = entry.coefficient * factor ** (entry.step * K + entry.offset)
                offset = power * (entry.step * entry.first + entry.offset)
                return FormalSeries(
                    (), [PowerSum(at_index(coefficient, K + entry.first), power * entry.step, offset)]
                )
    return None


def _monomial_arguments(expr: sp.Expr, t: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr, Fraction]]:
    calls = (call for call in expr.atoms(sp.Function) if len(call.args) == 1)
    for argument in {call.args[0] - int(call.func is sp.log) for call in calls}:
        factor, power = argument.as_coeff_exponent(t)
        if not factor.has(t) and power.is_Rational and power > 0:
            yield argument, factor, Fraction(power.p, power.q)
