"""The leading terms of a formula in n, from those of its parts.

Gamma functions go by Stirling's formula, harmonic numbers by that of Euler and Maclaurin, and sums by
comparison with an integral or a geometric series (Graham, Knuth and Patashnik, Concrete Mathematics,
chapter 9). Where leading terms cancel, the formula is expanded at infinity.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import product

import sympy as sp

from closedform.core.functions.record import Genus
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.asymptotics.estimate import (
    POWER,
    RATE,
    SELF_POWER,
    Key,
    Term,
    compare,
    dominant,
    same,
    sign_of,
)
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.local import LocalSeries, expansion_at
from closedform.solver.expansions.special import stirling_series
from closedform.solver.holonomic.from_expression import outermost
from closedform.solver.holonomic.records import RECORDS, Z, rules
from closedform.solver.recurrences.equation import past_poles
from closedform.solver.telescoping.indefinite import simplified

Resolver = Callable[[sp.Expr, sp.Symbol], sp.Expr]
"""An estimate of a part that the rules here do not reach. It may raise `Unsupported`."""

_CONSTANT: Key = (Fraction(0), 0)
_ONE = Term(sp.S.One)
_GAMMAS = (sp.gamma, sp.factorial, sp.binomial, sp.catalan)
_ORDERS = (2, 8)
_TAIL = 13  # The series of Stirling and of Euler and Maclaurin are cut at this power of 1/n.
_MOST_FACTORS = 16
_REWRITTEN = {head: rule for head, rule in rules("rewrite").items() if RECORDS[head].genus is Genus.FACTORIAL}
_REWRITTEN |= rules("generic")
_FOR_LARGE_ARGUMENTS = rules("leading")


def leading_terms(expr: sp.Expr, n: sp.Symbol, resolve: Resolver | None = None) -> list[Term]:
    """Terms of one size, whose sum differs from the formula by less than that size."""
    return _Leading(n, resolve).of(expr)


def expanded_terms(expr: sp.Expr, n: sp.Symbol) -> list[Term]:
    """The leading term of the expansion at infinity, or no term if the formula is o(1/n)."""
    expr = expr.replace(lambda e: e.func in _REWRITTEN and e.has(n), lambda e: _REWRITTEN[e.func](*e.args))
    return _Leading(n, None).first_term(expr, 2)


class _Leading:
    def __init__(self, n: sp.Symbol, resolve: Resolver | None) -> None:
        self._n, self._resolve = n, resolve

    def of(self, expr: sp.Expr) -> list[Term]:
        try:
            return self._by_rules(expr)
        except Unsupported:
            if self._resolve is None or expr.is_Mul or expr.is_Pow or expr == 0:
                raise
            return leading_terms(self._resolve(expr, self._n), self._n)

    def _by_rules(self, expr: sp.Expr) -> list[Term]:
        if self._n not in expr.free_symbols:
            if expr == 0 or expr.has(sp.oo, sp.zoo, sp.nan, sp.Sum, sp.Product):
                raise Unsupported("a constant of the formula is not known to be finite and nonzero")
            return [Term(expr)]
        if expr == self._n:
            return [Term(sp.S.One, exponent={POWER: sp.S.One})]
        if expr.is_Add:
            return dominant(term for part in expr.args for term in self.of(part)) or self._expanded(expr)
        if expr.is_Mul:
            return reduce(_times, map(self.of, expr.args))
        if isinstance(expr, sp.Pow | sp.exp):
            return self._power(*expr.as_base_exp())
        if isinstance(expr, sp.Sum):
            return self._sum(expr)
        return self._call(expr)

    def _call(self, expr: sp.Expr) -> list[Term]:
        if expr.func in _REWRITTEN:
            return self._by_rules(_REWRITTEN[expr.func](*expr.args))
        if isinstance(expr, sp.log):
            return self._logarithm(expr.args[0])
        is_unary = expr.is_Function and len(expr.args) == 1 and not isinstance(expr, sp.Piecewise)
        line = self._line(expr.args[0]) if is_unary else None
        if line and isinstance(expr, sp.cos | sp.sin):
            offset = line[1] - (sp.pi / 2 if isinstance(expr, sp.sin) else 0)
            return dominant(Term(sp.exp(i * offset) / 2, sp.exp(i * line[0])) for i in (sp.I, -sp.I))
        if line and isinstance(expr, sp.gamma) and sign_of(line[0]) > 0:
            return [stirling(*line)]
        if expr.func in _FOR_LARGE_ARGUMENTS and len(expr.args) == 1 and self._is_large(expr.args[0]):
            return self.of(_FOR_LARGE_ARGUMENTS[expr.func](expr.args[0]))
        return self._expanded(expr)

    def _line(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        slope = sp.diff(expr, self._n) if expr.is_polynomial(self._n) else self._n
        return None if slope.has(self._n) else (slope, expr.xreplace({self._n: sp.S.Zero}))

    def _is_large(self, expr: sp.Expr) -> bool:
        term, *others = self.of(expr)
        return (
            not others
            and compare(term, _ONE) > 0
            and bool(term.constant.is_positive and term.base.is_positive)
        )

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> list[Term]:
        if self._n in exponent.free_symbols:
            if self._n in base.free_symbols:
                base, exponent = sp.E, exponent * sp.log(base)
            return [self._exponential(base, exponent)]
        terms = self.of(base)
        if len(terms) == 1 and (exponent.is_Integer or terms[0].base.is_positive):
            return [terms[0] ** exponent]
        if exponent.is_Integer and 0 < exponent <= _MOST_FACTORS:
            return reduce(_times, [terms] * int(exponent))
        raise Unsupported("the power of an oscillating formula has no simple estimate")

    def _exponential(self, base: sp.Expr, exponent: sp.Expr) -> Term:
        line = self._line(exponent)
        parts = {RATE: line[0], _CONSTANT: line[1]} if line else self._series(exponent, 1)
        constant, rate = (base ** parts.pop(key, 0) for key in (_CONSTANT, RATE))
        rest = {key: c * sp.log(base) for key, c in parts.items() if key > _CONSTANT}
        if (
            base == 0
            or (rest and base.is_positive is False)
            or any(self._is_unknown(c) for c in (constant, rate, *rest.values()))
        ):
            raise Unsupported("the size of a power in the formula is not known")
        return Term(constant, rate, rest)

    def _logarithm(self, argument: sp.Expr) -> list[Term]:
        term, *others = self.of(argument)
        if others or term.base.is_positive is False or term.constant.is_positive is False:
            raise Unsupported("the logarithm of an oscillating formula has no simple estimate")
        parts = {key: c for key, c in {**term.exponent, RATE: sp.log(term.base)}.items() if c != 0}
        if parts:
            return [_monomial(max(parts), parts[max(parts)])]
        if term.logs != 0:
            raise Unsupported("an estimate would need an iterated logarithm")
        return self.of(argument - 1) if same(term.constant, sp.S.One) else [Term(sp.log(term.constant))]

    def _sum(self, expr: sp.Sum) -> list[Term]:
        body, (k, low, high) = outermost(expr)
        outside, summand = body.as_independent(k, as_Add=False)
        if summand.has(self._n) or low.free_symbols or low.is_infinite or not self._is_large(high):
            raise Unsupported("the size of this sum is not known")
        if low.is_Integer and past_poles(summand, k, int(low)) > low:
            raise Unsupported("a term of the sum has no value")
        terms = _Leading(k, self._resolve).of(summand)
        sums = [_summed(term) for term in terms]
        if len(terms) > 1 and sign_of(sp.log(terms[0].base)) == 0:
            raise Unsupported("the size of a sum of oscillating terms is not known")
        return self.of(
            outside * sp.Add(*(term.constant * term.scale(k) for term in sums)).xreplace({k: high})
        )

    def _expanded(self, expr: sp.Expr) -> list[Term]:
        for order in _ORDERS:
            if terms := self.first_term(expr, order):
                return terms
        raise Unsupported("the leading terms of the formula cancel")

    def first_term(self, expr: sp.Expr, order: int) -> list[Term]:
        if not (parts := self._series(expr, order)):
            return []
        if self._is_unknown(coefficient := parts[max(parts)]):
            raise Unsupported("the leading terms of the formula cancel")
        return [_monomial(max(parts), coefficient)]

    @staticmethod
    def _is_unknown(coefficient: sp.Expr) -> bool:
        """A dummy stands for the first coefficient that each truncated series leaves out."""
        return bool(coefficient.has(sp.Dummy))

    def _series(self, expr: sp.Expr, order: int) -> dict[Key, sp.Expr]:
        """The coefficients of n^p log(n)^k for p > -order."""
        if any(self._n in part.function.free_symbols for part in expr.atoms(sp.Sum)):
            raise Unsupported("the expansion of this sum is not known")
        if expr.has(sp.Sum):
            expr = expr.replace(
                lambda e: isinstance(e, sp.Sum) and e.free_symbols == {self._n}, self._worked_out
            )
        expr = expr.replace(lambda part: isinstance(part, sp.harmonic) and part.has(self._n), self._harmonic)
        expr = expr.replace(lambda part: isinstance(part, sp.log) and part.has(*_GAMMAS), self._log_gamma)
        series = LocalSeries.of(expansion_at(expr, self._n, sp.oo, order), sp.oo, order)
        found = {(-p, k): to_sympy(c) * (-1) ** k for (p, k), c in series.terms.items() if p < order}
        # The field does not know that ln 2π = ln 2 + ln π.
        return {key: c for key, c in found.items() if not c.has(sp.log) or sp.expand(c) != 0}

    def _worked_out(self, expr: sp.Sum) -> sp.Expr:
        body, (k, low, high) = outermost(expr)
        weight, power = body.as_coeff_exponent(k)
        if power.is_Rational and power.q > 1 and low == 1 and not weight.has(k):
            return weight * sp.harmonic(high, -power, evaluate=False)
        return simplified(expr, self._n, 1).expr

    def _log_gamma(self, logarithm: sp.Expr) -> sp.Expr:
        """With Stirling's series for each Γ among the factors of the argument."""
        argument = logarithm.args[0].replace(
            lambda e: isinstance(e, _GAMMAS[1:]), lambda e: _REWRITTEN[e.func](*e.args)
        )
        total, rest = sp.S.Zero, sp.S.One
        for factor, power in argument.as_powers_dict().items():
            if isinstance(factor, sp.gamma) and self._is_large(a := factor.args[0]):
                head = stirling_series(_TAIL).subs(Z, a) + (sp.log(2) + sp.log(sp.pi)) / 2
                total += power * (head + sp.Dummy("unknown") / a**_TAIL)
            else:
                rest *= factor**power
        return total + sp.log(rest)

    def _harmonic(self, expr: sp.Expr) -> sp.Expr:
        a, m = expr.args[0], expr.args[1] if len(expr.args) > 1 else sp.S.One
        if not (m.is_Rational and self._is_large(a)):
            raise Unsupported("the size of this harmonic number is not known")
        head = sp.log(a) + sp.EulerGamma if m == 1 else sp.zeta(m) + a ** (1 - m) / (1 - m)
        tail = (
            sp.bernoulli(k + 1) * sp.rf(m, k) / sp.factorial(k + 1) * a ** (-m - k)
            for k in range(1, _TAIL, 2)
        )
        return head + a**-m / 2 - sp.Add(*tail) + sp.Dummy("unknown") * a ** (-m - _TAIL)


def stirling(slope: sp.Expr, offset: sp.Expr) -> Term:
    """Γ(slope·n + offset)."""
    power = offset - sp.S.Half
    return Term(
        sp.sqrt(2 * sp.pi) * slope**power, slope**slope * sp.exp(-slope), {SELF_POWER: slope, POWER: power}
    )


def _monomial(key: Key, coefficient: sp.Expr) -> Term:
    return Term(coefficient, exponent={POWER: sp.Rational(key[0])}, logs=sp.Integer(key[1]))


def _times(left: list[Term], right: list[Term]) -> list[Term]:
    terms = [a * b for a, b in product(left, right)]
    if len(terms) > 1 and not (terms := dominant(terms)):
        raise Unsupported("the leading terms of the formula cancel")
    return terms


def _summed(term: Term) -> Term:
    """The partial sums, if they diverge."""
    keys = {key for key, c in term.exponent.items() if c != 0}
    if compare(term, _ONE) > 0 and max([RATE, *keys]) > RATE:
        return term
    if max([RATE, *keys]) == RATE and sign_of(sp.log(term.base)) > 0:
        return replace(term, constant=term.constant * term.base / (term.base - 1))
    if keys <= {POWER} and same(term.base, sp.S.One):
        if sign_of(power := term[POWER] + 1) > 0:
            return Term(term.constant / power, exponent={POWER: power}, logs=term.logs)
        if power == 0 and sign_of(term.logs + 1) > 0:
            return Term(term.constant / (term.logs + 1), logs=term.logs + 1)
    raise Unsupported("the limit of the sum is not known")
