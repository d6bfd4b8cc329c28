"""The real points at which a formula may pass to another branch.

Between two of them it is analytic, so an identity proved near one point holds on that whole interval.
"""

from __future__ import annotations

import sympy as sp
from flint import fmpq
from sympy.core.relational import Relational

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.poly import Poly
from closedform.solver.errors import Unsupported
from closedform.solver.germs.formula import Formula

_MEROMORPHIC = (sp.exp, sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc, sp.erf, sp.erfc, sp.erfi)
_HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)
# The finite real values of the argument at which a function has a branch point.
_CRITICAL = {
    **dict.fromkeys((sp.atan, sp.asinh), ()),
    **dict.fromkeys((sp.log, sp.acot, sp.acsch, sp.Abs, sp.sign), (0,)),
    **dict.fromkeys((sp.asin, sp.acos, sp.acosh, sp.atanh), (-1, 1)),
}
_ANY_OTHER = (-1, 0, 1)


def branch_points(expr: sp.Expr, x: sp.Symbol) -> list[fmpq]:
    """Close approximations of them all, and perhaps of more. The arguments must be algebraic in x."""
    arguments: set[tuple[sp.Expr, tuple[int, ...]]]
    arguments = {(p.base, (0,)) for p in expr.atoms(sp.Pow) if p.base.has(x) and not p.exp.is_Integer}
    for call in expr.atoms(sp.Function):
        if call.has(x) and not isinstance(call, (*_MEROMORPHIC, *_HYPERBOLIC)):
            if isinstance(call, sp.floor | sp.ceiling | sp.Mod | sp.Piecewise) or sp.Tuple(
                *call.args[:-1]
            ).has(x):
                raise Unsupported("the formula may jump")
            arguments.add((call.args[-1], _CRITICAL.get(call.func, _ANY_OTHER)))
    return [point for argument, values in arguments for point in _preimages(argument, values, x)]


def boundary_points(condition: sp.Basic, x: sp.Symbol) -> list[fmpq]:
    """Close approximations of all points at which a condition on x alone may turn from true to false."""
    gaps = [relation.lhs - relation.rhs for relation in condition.atoms(Relational)]
    points = []
    while gaps:
        gap = gaps.pop()
        if size := next(iter(gap.atoms(sp.Abs)), None):
            gaps += [gap.xreplace({size: sign * size.args[0]}) for sign in (1, -1)]
        elif gap.has(sp.oo, -sp.oo):
            continue
        elif gap.free_symbols <= {x} and gap.is_rational_function(x):
            points += [root for part in gap.as_numer_denom() for root in _real_roots(_rounded(part, x))]
        else:
            raise Unsupported("the ends of the range are not known")
    return points


def _rounded(polynomial: sp.Expr, x: sp.Symbol) -> Poly:
    coeffs = [c if c.is_Rational else c.evalf(30) for c in reversed(sp.Poly(polynomial, x).all_coeffs())]
    if not all(c.is_Number and c.is_finite for c in coeffs):
        raise Unsupported("the ends of the range are not real")
    return QQ.poly([fmpq(c.p, c.q) for c in map(sp.Rational, coeffs)])


def _preimages(argument: sp.Expr, values: tuple[int, ...], x: sp.Symbol) -> list[fmpq]:
    """Where the argument takes one of the values, or has a pole."""
    if argument.free_symbols != {x}:
        raise Unsupported("the branch points depend on a parameter")
    coeffs = Formula(argument, x).minimal_polynomial()
    at_values = (sum((c * value**i for i, c in enumerate(coeffs)), QQ.poly([])) for value in values)
    return [root for poly in (coeffs[-1], *at_values) for root in _real_roots(poly)]


def _real_roots(poly: Poly) -> list[fmpq]:
    if poly.field is not QQ:
        raise Unsupported("the branch points are not known")
    middles = (
        root.real.mid().man_exp() for root, _ in poly.components()[0].complex_roots() if root.imag == 0
    )
    return [mantissa * fmpq(2) ** int(exponent) for mantissa, exponent in middles]
