"""Recurrence operators, with SymPy expressions in and out.

An operator is written as applied to the unknown: `a(n + 1) - n*a(n)` is S - n. Its coefficients are
rational functions of the index, and it has no shift below `a(n)`. Anything else raises `Unsupported`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce

import sympy as sp

from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.errors import Unsupported
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences.equation import linear_rule
from closedform.solver.recurrences.hypergeometric import families_of

_ONE = QQ.poly([1])


def right_divide(operator: sp.Expr, divisor: sp.Expr, unknown: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(Q, R) with operator = Q · divisor + R, and R of lower order than the divisor.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> right_divide(a(n + 2) - a(n), a(n + 1) - n * a(n), a(n))
    ((n + 1)*a(n) + a(n + 1), (n**2 + n - 1)*a(n))
    """
    (top, top_scale), (bottom, bottom_scale) = _read(operator, unknown), _read(divisor, unknown)
    scale, quotient, rest = top.right_divide(bottom)
    quotient, scale = quotient * ShiftOperator([bottom_scale]), scale * top_scale
    return _written(quotient, unknown, scale), _written(rest, unknown, scale)


def gcrd(operators: Sequence[sp.Expr], unknown: sp.Expr) -> sp.Expr:
    """The greatest common right divisor, whose solutions are those that all the operators share.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> gcrd([a(n + 2) - a(n), a(n + 3) - a(n)], a(n))
    -a(n) + a(n + 1)
    """
    return _written(reduce(ShiftOperator.gcrd, _read_all(operators, unknown)), unknown)


def lclm(operators: Sequence[sp.Expr], unknown: sp.Expr) -> sp.Expr:
    """The least common left multiple, whose solutions are the sums of theirs.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> lclm([a(n + 1) - a(n), a(n + 1) - 2 * a(n)], a(n))
    2*a(n) - 3*a(n + 1) + a(n + 2)
    """
    return _written(ShiftOperator.lclm(*_read_all(operators, unknown)), unknown)


def symmetric_product(operators: Sequence[sp.Expr], unknown: sp.Expr) -> sp.Expr:
    """The least operator that kills every product of one solution of each.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> symmetric_product([a(n + 2) - a(n + 1) - a(n)] * 2, a(n))
    a(n) - 2*a(n + 1) - 2*a(n + 2) + a(n + 3)
    """
    return _written(reduce(ShiftOperator.symmetric_product, _read_all(operators, unknown)), unknown)


def adjoint(operator: sp.Expr, unknown: sp.Expr) -> sp.Expr:
    """S^r Σ S^-i p[i], for the operator Σ p[i] S^i of order r.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> adjoint(a(n + 1) - n * a(n), a(n))
    (-n - 1)*a(n + 1) + a(n)
    """
    cleared, scale = _read(operator, unknown)
    return _sum(
        (RationalFunction(c, scale.shift(i)) for i, c in enumerate(cleared.adjoint().coeffs)), unknown
    )


def factor_operator(operator: sp.Expr, unknown: sp.Expr) -> list[sp.Expr]:
    """Operators whose product, from left to right, is this one.

    All factors of first order over the coefficients' field are split off at both ends, those on the left
    through the adjoint. What stays between them is irreducible if its order is at most 3.

    >>> a, n = sp.Function("a"), sp.Symbol("n")
    >>> factor_operator(a(n + 2) - (n + 1) * (a(n + 1) + a(n)), a(n))
    [a(n) + a(n + 1), (-n - 1)*a(n) + a(n + 1)]
    """
    left: list[sp.Expr] = []
    right: list[sp.Expr] = []
    middle, scale = _read(operator, unknown)  # what is not yet split is middle / scale
    while middle.order > 1:
        if factor := _right_factor(middle):
            extra, middle, _ = middle.right_divide(factor)
            right.insert(0, _written(factor, unknown))
            scale *= extra
        elif mirror := _right_factor(middle.adjoint()):
            # extra · middle* = rest · mirror, and the adjoint turns a product round.
            extra, rest, _ = middle.adjoint().right_divide(mirror)
            order = middle.order
            left.append(_written(mirror.adjoint().at_shift(-1), unknown, scale))
            coeffs = [
                RationalFunction(c, extra.shift(i)).shift(-order) for i, c in enumerate(rest.adjoint().coeffs)
            ]
            cleared, scale = common_denominator(coeffs)
            middle = ShiftOperator(cleared)
        else:
            break
    return [*left, _written(middle, unknown, scale), *right]


def _right_factor(operator: ShiftOperator) -> ShiftOperator | None:
    ratios = (family.terms[0].ratio for family in families_of(operator, 0) if not family.steps)
    return next(map(ShiftOperator.first_order, ratios), None)


def _read(operator: sp.Expr, unknown: sp.Expr) -> tuple[ShiftOperator, Poly]:
    """The operator times a polynomial that clears its denominators, and that polynomial."""
    rule = linear_rule(operator, unknown.func, unknown.args[0])
    if rule is None or rule.right != 0 or rule.offset < 0:
        raise Unsupported(f"{operator} is not a recurrence operator applied to {unknown}")
    shifted = rule.operator.at_shift(rule.offset)
    return ShiftOperator([*[0] * rule.offset, *shifted.coeffs]), rule.denominator.shift(rule.offset)


def _read_all(operators: Sequence[sp.Expr], unknown: sp.Expr) -> list[ShiftOperator]:
    if not operators:
        raise Unsupported("no operator is given")
    return [_read(operator, unknown)[0] for operator in operators]


def _written(operator: ShiftOperator, unknown: sp.Expr, denominator: Poly = _ONE) -> sp.Expr:
    return _sum((RationalFunction(c, denominator) for c in operator.coeffs), unknown)


def _sum(coeffs: Iterable[RationalFunction], unknown: sp.Expr) -> sp.Expr:
    n = unknown.args[0]
    return sp.Add(*(c.factored(n) * unknown.func(n + i) for i, c in enumerate(coeffs) if c))
