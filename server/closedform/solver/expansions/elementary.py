"""Powers, exponentials, logarithms and sines of expansions, on their principal branches."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil
from typing import Any

import sympy as sp

from closedform.core.limits import TERMS
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.expansions.constants import constant, imaginary_part, require_nonzero, simplest
from closedform.solver.expansions.expansion import PLAIN, Expansion, PrecisionLost, Scale, T
from closedform.solver.expansions.puiseux import Puiseux
from closedform.solver.expansions.truncated import Truncated, truncated
from closedform.solver.holonomic.records import rules

WAVES = (sp.sin, sp.cos, sp.sinh, sp.cosh)


class Elementary:
    """Arithmetic on expansions in which exact quantities enter with `length` terms."""

    def __init__(self, length: int) -> None:
        self.length = length

    def number(self, value: Element) -> Expansion:
        return Expansion.plain(Puiseux(truncated([value], self.length)))

    def constant(self, value: sp.Expr) -> Expansion:
        return self.number(constant(value))

    def split(self, u: Expansion) -> tuple[sp.Expr, Expansion]:
        """The terms that do not tend to 0, as an expression in T, and the rest."""
        if u.require_powers().precision <= 0:
            raise PrecisionLost
        head, rest = [], []
        for scale, series in u.parts.items():
            terms, tail = series.split(0)
            head += [to_sympy(c) * T ** sp.Rational(p) * sp.log(T) ** scale.logs for p, c in terms]
            rest.append((scale, tail))
        return sp.Add(*head), Expansion(rest)

    def terms_needed(self, small: Expansion) -> int:
        count = ceil(self.length / small.valuation) + 1
        TERMS.check(count)
        return count

    def compose(self, coefficients: Sequence[Element], small: Expansion) -> Expansion:
        """The power series that starts with these coefficients, at an argument that tends to 0."""
        error = Expansion.plain(Puiseux.error(len(coefficients) * small.valuation))
        if small.is_plain and len(terms := list(small.parts[PLAIN].terms())) == 1:
            return self._at_monomial(coefficients, *terms[0]) + small.scaled(0)
        total = self.number(coefficients[-1])
        for coefficient in reversed(coefficients[:-1]):
            total = total * small + self.number(coefficient) if coefficient else total * small
        return total + error

    def _at_monomial(self, coefficients: Sequence[Element], power: Fraction, factor: Element) -> Expansion:
        TERMS.check(len(coefficients) * power.numerator)
        body = truncated([c * factor**k for k, c in enumerate(coefficients)], len(coefficients))
        return Expansion.plain(Puiseux(body.inflated(power.numerator), 0, power.denominator))

    def _apply(self, function: Callable[[Truncated], Truncated], small: Expansion) -> Expansion:
        if not small.is_plain:
            t = truncated([QQ.zero, QQ.one], self.terms_needed(small))
            return self.compose(function(t).coefficients(), small)
        series = small.parts[PLAIN]
        length = series.start + series.body.length
        TERMS.check(length)
        return Expansion.plain(series.with_body(function(series.body.shifted(series.start, length)), 0))

    def _apply_to_unit(self, function: Callable[[Truncated], Truncated], unit: Expansion) -> Expansion:
        """For an expansion that starts with 1."""
        one = [QQ.one]
        return self._apply(lambda w: function(w + truncated(one, w.length)), self.split(unit)[1])

    def factored(self, u: Expansion) -> tuple[Element, Fraction, Scale, Expansion]:
        """(c, v, scale, unit) with u = c t^v scale unit, where the unit starts with 1."""
        scale, series = u.leading()
        if scale.logs:
            raise Unsupported("an expansion there needs more than whole powers of the logarithm")
        lead = simplest(series.body[0])
        require_nonzero(lead)
        unit = u.shifted(-series.valuation, Scale(0, -scale.exponent)).scaled(QQ.one / lead)
        return lead, series.valuation, scale, unit

    def is_real(self, u: Expansion) -> bool:
        """Whether the known terms are real, parameters taken as real."""
        terms = (c for series in u.parts.values() if series.body.field is not QQ for _, c in series.terms())
        return not any(map(imaginary_part, terms))

    def _is_below_cut(self, lead: Element, unit: Expansion) -> bool:
        """Whether lead·unit comes up to the negative axis from below, where its argument is near -π."""
        if not to_sympy(lead).is_negative:
            return False
        terms = [(p, -s.logs, c) for s, series in unit.parts.items() for p, c in series.terms()]
        ordered = sorted(terms, key=lambda term: term[:2])
        slopes = (imaginary_part(c) * (-1) ** logs for _, logs, c in ordered)
        return bool(next(filter(None, slopes), 0) > 0)

    def inverse(self, u: Expansion) -> Expansion:
        lead, valuation, scale, unit = self.factored(u)
        inverse = self._apply_to_unit(lambda s: s.inverse(), unit).scaled(QQ.one / lead)
        return inverse.shifted(-valuation, Scale(0, -scale.exponent))

    def power(self, u: Expansion, exponent: sp.Expr) -> Expansion:
        """For a constant exponent that is not whole."""
        lead, valuation, scale, unit = self.factored(u)
        if scale.exponent.has(sp.I):
            raise Unsupported("the base of a power crosses the branch cut again and again there")
        size = to_sympy(lead) ** exponent
        if self._is_below_cut(lead, unit):
            size *= sp.exp(-2 * sp.pi * sp.I * exponent)
        factor, power = constant(size), constant(exponent)
        body = self._apply_to_unit(lambda s: s.power(power), unit).scaled(factor)
        return _times_exp(body, exponent * (sp.Rational(valuation) * sp.log(T) + scale.exponent))

    def log(self, u: Expansion) -> Expansion:
        lead, valuation, _, unit = self.factored(u.require_powers())
        offset = sp.log(to_sympy(lead))
        if self._is_below_cut(lead, unit):
            offset -= 2 * sp.pi * sp.I
        total = self._apply_to_unit(lambda s: s.log(), unit)
        if offset:
            total += self.constant(offset)
        if valuation:
            total += self.constant(sp.Rational(valuation)).shifted(0, Scale(1))
        return total

    def exp(self, u: Expansion) -> Expansion:
        head, small = self.split(u)
        offset, singular = head.as_independent(T, as_Add=True)
        factor = constant(sp.exp(offset))
        return _times_exp(self._apply(lambda s: s.exp(), small).scaled(factor), singular)

    def wave(self, function: Any, u: Expansion) -> Expansion:
        """sin, cos, sinh or cosh, by the addition theorem."""
        head, small = self.split(u)
        circular = function in (sp.sin, sp.cos)
        if head.has(T):
            unit = sp.I if circular else sp.S.One
            rising = self.exp(u.scaled(constant(unit)))
            falling = self.inverse(rising)
            if function in (sp.cos, sp.cosh):
                return (rising + falling).scaled(QQ.one / 2)
            return (rising + falling.scaled(-1)).scaled(constant(1 / (2 * unit)))
        value, slope = constant(function(head)), constant(rules("derivative")[function](head))

        def near(w: Truncated) -> Truncated:
            if not circular:
                return w.exp().scaled((value + slope) / 2) + w.scaled(-1).exp().scaled((value - slope) / 2)
            if value and slope:
                return w.cos().scaled(value) + w.sin().scaled(slope)
            return w.cos().scaled(value) if value else w.sin().scaled(slope)

        return self._apply(near, small)


def _times_exp(u: Expansion, exponent: sp.Expr) -> Expansion:
    """Rational multiples of log t in the exponent become powers of t; the rest goes into the scale."""
    if not exponent:
        return u
    power, rest = sp.S.Zero, []
    for term in sp.Add.make_args(sp.expand_mul(exponent)):
        factor, shape = term.as_independent(T, as_Add=False)
        if shape == sp.log(T) and factor.is_Rational:
            power += factor
        elif shape == sp.log(T) or not shape.has(sp.log):
            rest.append(term)
        else:
            raise Unsupported("the function has an essential singularity there, so it has no expansion")
    return u.shifted(Fraction(power.p, power.q), Scale(0, sp.Add(*rest)))
