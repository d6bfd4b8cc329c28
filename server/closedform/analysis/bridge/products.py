"""A product as a textbook arranges it: one sign, one fraction bar, sums with tidy coefficients.

Every step keeps the value, also for complex arguments.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import sympy as sp


class RaisedFactor(NamedTuple):
    base: sp.Expr
    exponent: sp.Expr


def is_negative(term: sp.Expr) -> bool:
    """Whether the term is written with a minus sign."""
    number = term.args[0] if term.is_Mul else term
    return bool(number.is_Number and (number.p < 0 if number.is_Rational else number.is_extended_negative))


def scaled(expr: sp.Expr, factor: sp.Rational) -> sp.Expr:
    """The product, taken term by term and without multiplying out what is factored."""
    terms = []
    for term in sp.Add.make_args(expr):
        number, rest = term.as_coeff_Mul()
        number *= factor
        if rest is sp.S.One or number is sp.S.One:
            terms.append(number if rest is sp.S.One else rest)
        else:
            terms.append(sp.Mul(number, *sp.Mul.make_args(rest), evaluate=False))
    return sp.Add(*terms, evaluate=False)


def denominators(expr: sp.Expr) -> list[int]:
    return [term.as_coeff_Mul(rational=True)[0].q for term in expr.args]


def _logarithm(number: int, base: int) -> int:
    """The exponent if `number` is a power of `base`, or else 0."""
    exponent = round(math.log(number, base))
    return exponent if base**exponent == number else 0


@dataclass
class WrittenQuotient:
    """`coefficient * above / below`."""

    coefficient: Fraction = Fraction(1)
    above: list[RaisedFactor] = field(default_factory=list)
    below: list[RaisedFactor] = field(default_factory=list)

    def multiply(self, expr: sp.Expr) -> None:
        if expr.is_Rational:
            self.coefficient *= Fraction(expr.p, expr.q)
        elif expr.is_Mul:
            for factor in expr.args:
                self.multiply(factor)
        elif expr.is_Number and is_negative(expr):
            self.coefficient *= -1
            self.multiply(-expr)
        elif isinstance(expr, sp.exp) and expr.args[0] is sp.S.NegativeOne:
            self.below.append(RaisedFactor(sp.E, sp.S.One))
        elif isinstance(expr, sp.exp):
            self.above.append(RaisedFactor(sp.E, expr.args[0]))
        elif expr.is_Pow:
            self._multiply_power(*expr.args)
        else:
            self.above.append(RaisedFactor(expr, sp.S.One))

    def _multiply_power(self, base: sp.Expr, exponent: sp.Expr) -> None:
        if base.is_Rational and base.p == 1 and base.q > 1:
            base, exponent = sp.Integer(base.q), -exponent
        terms = [term for term in sp.Add.make_args(exponent) if not (exponent.is_Add and term.is_Number)]
        if all(map(is_negative, terms)) and base is not sp.S.Zero:
            self.below.append(RaisedFactor(base, -exponent))
        else:
            self.above.append(RaisedFactor(base, exponent))

    def rescale(self, side: list[RaisedFactor], position: int, factor: int) -> None:
        """Multiply a sum that stands to a whole power by `factor`, at the coefficient's expense."""
        base, exponent = side[position]
        side[position] = RaisedFactor(scaled(base, sp.Integer(factor)), exponent)
        self.coefficient *= Fraction(factor) ** (-exponent.p if side is self.above else exponent.p)

    def absorb_coefficient(self) -> None:
        """Write 2 * 2^n as 2^(n+1), and sqrt(5) n / 5 as n / sqrt(5)."""
        for side, direction in ((self.above, 1), (self.below, -1)):
            for position, (base, exponent) in enumerate(side):
                if base.is_Integer and base.p > 1 and not exponent.is_number and self.coefficient:
                    shift = _logarithm(abs(self.coefficient.numerator), base.p)
                    shift -= _logarithm(self.coefficient.denominator, base.p)
                    side[position] = RaisedFactor(base, exponent + direction * shift)
                    self.coefficient /= Fraction(base.p) ** shift
        root = RaisedFactor(sp.Integer(self.coefficient.denominator), sp.S.Half)
        if root in self.above and len(self.above) + len(self.below) > 1:
            self.above.remove(root)
            self.below.append(root)
            self.coefficient *= self.coefficient.denominator

    def absorb_sign(self) -> None:
        """Write -(-1)^n as (-1)^(n+1)."""
        for position, (base, exponent) in enumerate(self.above):
            if base is sp.S.NegativeOne and self.coefficient < 0:
                step = -1 if exponent.as_coeff_Add()[0] > 0 else 1
                self.above[position] = RaisedFactor(base, exponent + step)
                self.coefficient *= -1

    def join_roots(self) -> None:
        """Write sqrt(2) sqrt(pi) sqrt(n) under one root. All radicands but one must be positive."""
        for side in (self.above, self.below):
            roots = [power for power in side if power.exponent is sp.S.Half and power.base.is_Atom]
            joined = [root for root in roots if root.base.is_number and root.base.is_positive]
            joined += [root for root in roots if root.base.is_Symbol][:1]
            if len(joined) > 1:
                side[:] = [power for power in side if power not in joined]
                side.append(RaisedFactor(sp.Mul(*[root.base for root in joined]), sp.S.Half))
