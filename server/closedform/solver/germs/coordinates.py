"""Writes a formula in the differential algebra, on the branches that it has just right of a point.

Sines become exponentials and inverse functions logarithms, so that hidden relations cancel:
cos(4 arccos x) has the coordinates of a polynomial.
"""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

import sympy as sp

from closedform.core.functions.record import Ladder
from closedform.core.limits import DEGREE, EXPONENT, ORDER
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.expansions import tables
from closedform.solver.expansions.constants import constant, imaginary_part, simplest
from closedform.solver.expansions.elementary import WAVES
from closedform.solver.germs.differential_algebra import (
    Algebra,
    Combination,
    GeneratorProduct,
    NotHolonomic,
    Radical,
    Transcendental,
    exact_quotient,
)
from closedform.solver.holonomic.records import RECORDS, Z, instance, stated

Factors = list[tuple[Radical, Fraction | int]]


class Coordinates:
    """With `adjoin`, constants such as i and √2 enlarge K; else they are generators, which is faster."""

    def __init__(self, variable: sp.Symbol, point: sp.Expr, *, adjoin: bool = False) -> None:
        self._variable, self._point, self._adjoin = variable, point, adjoin
        self._algebra = Algebra(self._exp_of_constant)
        self._known = {variable: self._algebra.rational(QQ.x)}
        self._calls: list[tuple[object, Combination, Combination]] = []
        self._constant_radicals: dict[Radical, sp.Expr] = {}
        self.may_hide_relations = False

    def mixes_real_radicals(self, u: Combination) -> bool:
        """Whether constant generators other than i are more than a common factor of u and u'."""
        real = {radical for radical, base in self._constant_radicals.items() if base != -1}
        monomials = [*u.terms, *u.derivative().terms] if real else []
        return len({frozenset(item for item in m.powers if item[0] in real) for m in monomials}) > 1

    def of(self, expr: sp.Expr) -> Combination:
        if expr not in self._known:
            self._known[expr] = self._convert(expr)
        return self._known[expr]

    def _varies(self, expr: sp.Expr) -> bool:
        return self._variable in expr.free_symbols

    def _convert(self, expr: sp.Expr) -> Combination:
        if expr.is_Add:
            return reduce(add, map(self.of, expr.args))
        if expr.is_Mul:
            return self._quotient(expr.args)
        if not self._varies(expr):
            return self._constant(expr)
        if expr.is_Pow:
            spelled = _by_synonym(expr)
            return self._power(expr.base, expr.exp) if spelled == expr else self.of(spelled)
        if isinstance(expr, sp.Integral):
            return self._integral(expr)
        if expr.func in tables.SYNONYMS:
            return self.of(tables.SYNONYMS[expr.func](*expr.args))
        if not expr.is_Function or any(map(self._varies, expr.args[:-1])):
            raise NotHolonomic(f"has the variable in {tables.description(expr)}")
        return self._call(expr.func, expr.args[:-1], expr.args[-1])

    def _quotient(self, factors: tuple[sp.Expr, ...]) -> Combination:
        """Divisors come last, since one without a reciprocal may divide the rest."""
        if (spelled := tuple(map(_by_synonym, factors))) != factors:
            return self.of(sp.Mul(*spelled))
        divisors = [f for f in factors if f.is_Pow and f.exp.is_Integer and f.exp < 0]
        total = reduce(mul, (self.of(f) for f in factors if f not in divisors), self._algebra.one)
        for divisor in divisors:
            EXPONENT.check(-divisor.exp)
            base = self.of(divisor.base)
            if len({monomial.exponential for monomial in base.terms}) > 1:
                total = exact_quotient(total, base ** -int(divisor.exp))
            else:
                total *= self.of(divisor)
        return total

    def _constant(self, value: sp.Expr) -> Combination:
        base, exponent = value.as_base_exp()
        if isinstance(value, sp.exp) and exponent.has(sp.I):
            real, angle = sp.expand_mul(exponent).as_independent(sp.I, as_Add=True)
            angle = sp.expand_mul(angle / sp.I)
            if not angle.has(sp.I):
                return self.of(sp.exp(real) * (sp.cos(angle) + sp.I * sp.sin(angle)))
        if value.is_Pow and exponent.is_Integer:
            return self._power(base, exponent)
        if self._adjoin or not exponent.is_Rational or exponent.is_Integer or base is sp.E:
            return self._algebra.rational(constant(value))
        factors = sp.factorrat(base, limit=1000) if base.is_Rational else {base: 1}
        total = self._algebra.one
        for factor, multiplicity in factors.items():
            radical = self._algebra.radical(self.of(sp.S(factor)), bool(sp.S(factor).is_positive))
            self._constant_radicals[radical] = sp.S(factor)
            total *= self._algebra.power(radical, Fraction(exponent.p, exponent.q) * int(multiplicity))
        return total

    def _as_constant(self, u: Combination) -> sp.Expr | None:
        terms = []
        for monomial, c in u.terms.items():
            bases = [
                (self._constant_radicals.get(g), e) for g, e in monomial.powers if isinstance(g, Radical)
            ]
            if not (c.is_constant and monomial.is_algebraic) or any(base is None for base, _ in bases):
                return None
            terms.append(sp.Mul(to_sympy(c.num[0]), *(sp.Pow(base, e) for base, e in bases)))
        return sp.Add(*terms)

    def _exp_of_constant(self, u: Combination) -> Combination | None:
        value = self._as_constant(u)
        return None if value is None else self.of(sp.exp(value))

    def _positive(self, factor: Poly) -> tuple[Poly, Element]:
        """(p, c) with factor = c·p, where p is positive near the point."""
        if self._point.is_infinite:
            unit = QQ.one if self._point > 0 else (-QQ.one) ** factor.degree
            return factor / unit, unit
        local = factor.shift(constant(self._point))
        lead = simplest(local[local.valuation])
        value = to_sympy(lead)
        unit = QQ.one if value.is_positive else -QQ.one if value.is_negative else lead
        return factor / unit, unit

    def _factored(self, u: Combination) -> tuple[sp.Expr, Factors, Combination]:
        """(c, factors, w) with log u = log c + Σ m log(factor) + w on the principal branches."""
        algebra = self._algebra
        u, exponent = u.without_exponential()
        if exponent and not _is_real(exponent):
            raise NotHolonomic("takes a root or logarithm of a complex exponential")
        (monomial, c), *others = u.terms.items()
        roots = [(g, e) for g, e in monomial.powers if isinstance(g, Radical) and g.is_positive]
        if others or len(roots) < len(monomial.powers) or not (_is_real_poly(c.num) and _is_real_poly(c.den)):
            self.may_hide_relations = True
            return sp.S.One, [(algebra.radical(u), 1)], exponent
        scalar = c.num.leading
        for poly, sign in ((c.num, 1), (c.den, -1)):
            for factor, multiplicity in poly.factor():
                positive, unit = self._positive(factor)
                scalar *= unit ** (sign * multiplicity)
                roots.append((algebra.radical(algebra.rational(positive), True), sign * multiplicity))
        return to_sympy(scalar), roots, exponent

    def _log(self, u: Combination) -> Combination:
        scalar, factors, exponent = self._factored(u)
        return self.of(sp.log(scalar)) + self._sum_of_logs(factors) + exponent

    def _sum_of_logs(self, factors: Factors) -> Combination:
        logs = (self._algebra.logarithm(r).scaled(QQ(m.numerator) / m.denominator) for r, m in factors)
        return sum(logs, self._algebra.zero)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Combination:
        if exponent.is_Rational:
            EXPONENT.check(max(abs(exponent.p), exponent.q))
        if exponent.is_Integer:
            return self.of(base) ** int(exponent)
        if self._varies(exponent):
            return self._exp(self.of(exponent) * self.of(sp.log(base)))
        scalar, factors, rest = self._factored(self.of(base))
        return self.of(scalar**exponent) * self._exp(self.of(exponent) * (self._sum_of_logs(factors) + rest))

    def _exp(self, u: Combination) -> Combination:
        """Rational multiples of logarithms become radicals."""
        algebra, roots = self._algebra, self._algebra.one
        for monomial, c in list(u.terms.items()):
            if (radical := _argument_of_log(monomial)) and c.is_constant:
                multiple = c.field.rational_part(c.num[0])
                DEGREE.check(int(multiple.q))
                roots *= algebra.power(radical, Fraction(int(multiple.p), int(multiple.q)))
                u -= algebra.monomial(monomial).scaled(multiple)
        return roots * algebra.exponential(u)

    def _wave(self, function: Any, u: Combination) -> Combination:
        unit = sp.I if function in (sp.sin, sp.cos) else sp.S.One
        rising, falling = self._exp(u * self.of(unit)), self._exp(u * self.of(-unit))
        if function in (sp.cos, sp.cosh):
            return (rising + falling).scaled(QQ.one / 2)
        return (rising - falling) * self.of(1 / (2 * unit))

    def _at(self, formula: sp.Expr, argument: sp.Expr) -> Combination:
        return self.of(
            formula.subs(Z, argument) if formula.has(sp.Integral) else formula.xreplace({Z: argument})
        )

    def _call(self, function: Any, parameters: tuple[Any, ...], argument: sp.Expr) -> Combination:
        if function in tables.LOGARITHMIC:
            return self._at(instance(tables.LOGARITHMIC[function], ()), argument)
        u = self.of(argument)
        if function is sp.exp:
            return self._exp(u)
        if function is sp.log:
            return self._log(u)
        if function in WAVES:
            return self._wave(function, u)
        if function is sp.Abs and _is_real(u):
            return self._power(sp.Pow(argument, 2, evaluate=False), sp.S.Half)
        if function in tables.PRIMITIVES:
            return self._primitive((function, parameters), tables.derivative(function, parameters), argument)
        if not u.is_algebraic and function in (*tables.EQUATIONS, *tables.BY_DERIVATIVE):
            raise NotHolonomic(f"takes {function.__name__} of a transcendental function")
        if function in tables.BY_DERIVATIVE:
            other, a, b = (self._at(part, argument) for part in instance(tables.BY_DERIVATIVE[function], ()))
            return a * other + b * other.derivative() * u.derivative().inverse()
        if function in RECORDS and (ladder := RECORDS[function].ladder):
            return self._bessel(function, ladder, parameters[0], argument)
        if function in tables.EQUATIONS:
            self.may_hide_relations |= bool(parameters)
            return self._solution(function, parameters, argument)
        raise NotHolonomic(f"holds {function.__name__}")

    def _recalled(self, key: object, u: Combination) -> Combination | None:
        return next((value for name, known, value in self._calls if name == key and known == u), None)

    def _remember(self, key: object, u: Combination, value: Combination) -> None:
        self.may_hide_relations |= bool(self._calls)
        self._calls.append((key, u, value))

    def _primitive(self, key: object, derivative: sp.Expr, argument: sp.Expr) -> Combination:
        """F(argument), where F' is a formula in Z and `key` tells which of its primitives F is."""
        u = self.of(argument)
        if not (value := self._recalled(key, u)):
            value = self._algebra.generator(Transcendental(self._at(derivative, argument) * u.derivative()))
            self._remember(key, u, value)
        return value

    def _integral(self, integral: sp.Expr) -> Combination:
        self.may_hide_relations = True
        integrand, lower, upper = tables.integral_parts(integral, self._variable)
        if lower is None or not self._varies(lower):
            return self._primitive((integrand, lower), integrand, upper)
        if not self._varies(upper):
            return -self._primitive((integrand, upper), integrand, lower)
        slope = sum(
            (
                (self._at(integrand, end) * self.of(end).derivative()).scaled(s)
                for end, s in ((upper, 1), (lower, -1))
            ),
            self._algebra.zero,
        )
        return self._algebra.generator(Transcendental(slope))

    def _solution(self, function: Any, parameters: tuple[Any, ...], argument: sp.Expr) -> Combination:
        """The function and its first derivatives are generators; its equation gives the next one."""
        algebra, u = self._algebra, self.of(argument)
        if known := self._recalled((function, parameters), u):
            return known
        *lower, leading = (self._at(p, argument) for p in instance(tables.EQUATIONS[function], parameters))
        generators = [Transcendental(algebra.zero) for _ in lower]
        ys = [algebra.generator(g) for g in generators]
        top = -sum(map(mul, lower, ys), algebra.zero) * leading.inverse()
        for generator, following in zip(generators, [*ys[1:], top], strict=True):
            generator.derivative = following * u.derivative()
        self._remember((function, parameters), u, ys[0])
        return ys[0]

    def _bessel(self, function: Any, ladder: Ladder, order: sp.Expr, argument: sp.Expr) -> Combination:
        """Orders that differ by whole numbers share their generators."""
        steps = int(sp.floor(order.as_coeff_Add()[0]))
        ORDER.check(abs(steps))
        order -= steps
        if order == sp.S.Half:
            value = self._at(stated(RECORDS[function], ladder.half, order, Z), argument)
        else:
            value = self._solution(function, (order,), argument)
        u, direction = self.of(argument), 1 if steps > 0 else -1
        speed, reciprocal = u.derivative().inverse(), u.inverse()
        for k in range(0, steps, direction):
            value = value.derivative() * speed - value * reciprocal * self.of(direction * (order + k))
            value = value.scaled(ladder.down if steps < 0 else ladder.up)
        return value


def _by_synonym(factor: sp.Expr) -> sp.Expr:
    base, exponent = factor.as_base_exp()
    if base.func in tables.SYNONYMS and exponent.is_Integer and base.free_symbols:
        return tables.SYNONYMS[base.func](*base.args) ** exponent
    return factor


def _argument_of_log(monomial: GeneratorProduct) -> Radical | None:
    match list(monomial.powers):
        case [(Transcendental(argument=argument), 1)] if monomial.exponential is None:
            return argument
    return None


def _is_real_poly(poly: Poly) -> bool:
    return poly.field is QQ or not any(map(imaginary_part, poly.coeffs()))


def _is_real(u: Combination) -> bool:
    """Whether the function is visibly real near the point."""
    for monomial, c in u.terms.items():
        for generator, _ in monomial.powers:
            radical = generator if isinstance(generator, Radical) else generator.argument
            if not (radical and radical.is_positive):
                return False
        if monomial.exponential or not (_is_real_poly(c.num) and _is_real_poly(c.den)):
            return False
    return True
