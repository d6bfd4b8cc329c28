"""Turns a recurrence with convolutions into an equation for a generating function (Petkovšek 1991, ch. 2).

With a(n) = scale(n) b(n), the series F = Σ b(n) x^n is the ordinary generating function for the scale 1
and the exponential one for n!. A shift is a power of x, a polynomial factor an operator in xD, and a
convolution a product. What the first terms add is worked out from their values.
A sum is first taken apart into convolutions: factors in k, factors in n - k, and factors in n.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly, past_roots, primitive
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.errors import Unsupported
from closedform.solver.generating.closed_form import closed_form
from closedform.solver.generating.equations import Equation, X, derivative, times, total
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.holonomic.from_expression import distributed, sequence_of, sifted
from closedform.solver.recurrences.systems import Rule
from closedform.solver.terms.reading import as_factorials, indicator, with_indicator

N = sp.Dummy("n")
_J = sp.Dummy("j")


class _Shift(NamedTuple):
    name: str
    step: int


class _Part(NamedTuple):
    """weight(N) times a convolution, or times a shifted sequence, or alone."""

    weight: sp.Expr
    core: Convolution | _Shift | None


class NeedsScale(Unsupported):
    """A term of the unknown has a weight that is no polynomial, and this scale would make it one."""

    def __init__(self, scale: sp.Expr) -> None:
        super().__init__("the rule is no convolution")
        self.scale = scale


class Translation:
    def __init__(self, unrolling: Unrolling, scale: sp.Expr) -> None:
        self._terms, self.scale = unrolling, scale

    def first(self, name: str) -> int:
        """The least power in the generating function of this sequence."""
        return _regular_from(self.scale, max(0, self._terms.start(name)))

    def coefficient(self, name: str, n: int) -> Element:
        return self._terms.term(name, n) / self._at(self.scale, n) if n >= self.first(name) else QQ.zero

    def _at(self, expr: sp.Expr, n: int) -> Element:
        return self._terms.value(expr.xreplace({N: sp.Integer(n)}))

    def equation(self, rule: Rule) -> Equation:
        parts = list(self._parts(_with_factorials((rule.left - rule.right).xreplace({rule.n: N}))))
        unknown = [part for part in parts if part.core is not None]
        if not unknown:
            raise Unsupported("the rule does not hold the sequence")
        # Sums are taken first, since a wrong scale shows in them.
        series = [self._core_series(part.core) for part in unknown if part.core is not None]
        weights = [self._weight(part) for part in unknown]
        ratios = [_rational(weight / weights[0]) for weight in weights]
        polys = primitive(common_denominator(ratios)[0])
        factor = polys[0].factored(N) / weights[0]
        start = max(_regular_from(weight, self._terms.holds_from(rule)) for weight in (*weights, factor))
        known = sp.Add(*(_cancelled(part.weight * factor) for part in parts if part.core is None))
        pieces = (_from_index(start, poly, *each) for poly, each in zip(polys, series, strict=True))
        return total([*pieces, self._known_series(known, start)])

    def _weight(self, part: _Part) -> sp.Expr:
        shifted = self.scale.xreplace({N: N + part.core.step}) if isinstance(part.core, _Shift) else 1
        return part.weight * shifted

    def _parts(self, expr: sp.Expr) -> Iterator[_Part]:
        unknowns = self._terms.unknowns
        for term in distributed(expr, lambda part: part.has(*unknowns)):
            core, weight = sifted(term, lambda f: f.has(*unknowns))
            if core == 1:
                yield _Part(term, None)
            elif core.func in unknowns and (shift := sp.expand(core.args[0] - N)).is_Integer:
                yield _Part(weight, _Shift(core.name, int(shift)))
            elif isinstance(core, sp.Sum):
                yield from (_Part(weight * outer, each) for outer, each in convolutions(core))
            else:
                raise Unsupported("the rule is no convolution")

    def _core_series(self, core: Convolution | _Shift) -> tuple[Equation, int, Callable[[int], Element]]:
        """Its generating function, the least power in that, and its coefficients."""
        if isinstance(core, _Shift):
            name, step = core
            return (
                {((name, 0),): X**-step},
                self.first(name) - step,
                lambda n: self.coefficient(name, n + step),
            )

        def coefficient(n: int) -> Element:
            indices = range(core.left_from, n - core.right_from + 1)
            return sum((self._at(core.left, i) * self._at(core.right, n - i) for i in indices), QQ.zero)

        left, right = self._series(core.left, core.left_from), self._series(core.right, core.right_from)
        return times(left, right), core.left_from + core.right_from, coefficient

    def _series(self, expr: sp.Expr, start: int) -> Equation:
        """Σ expr(n) x^n from `start` on."""
        pieces = []
        for part in self._parts(expr):
            if part.core is None:
                pieces.append(self._known_series(part.weight, start))
                continue
            series, least, coefficient = self._core_series(part.core)
            pieces.append(_from_index(start, self._polynomial_weight(part), series, least, coefficient))
            if isinstance(part.core, _Shift):  # the terms that F leaves out
                term = part.weight * sp.Function(part.core.name)(N + part.core.step)
                pieces += ({(): to_sympy(self._at(term, n)) * X**n} for n in range(start, least))
        return total(pieces)

    def _polynomial_weight(self, part: _Part) -> Poly:
        try:
            weight = _rational(self._weight(part))
        except Unsupported:
            missing = 1 / self._weight(part)
        else:
            if weight.is_polynomial:
                return weight.num
            missing = weight.den.factored(N)
        if not isinstance(part.core, _Shift):
            raise Unsupported("the rule is no convolution")
        raise NeedsScale(_cancelled(self.scale * missing.xreplace({N: N - part.core.step})))

    def _known_series(self, expr: sp.Expr, start: int) -> Equation:
        return {(): closed_form(sequence_of(expr, N, start, self._terms.resolve), X)} if expr != 0 else {}


def _from_index(
    start: int, weight: Poly, series: Equation, least: int, coefficient: Callable[[int], Element]
) -> Equation:
    """Σ weight(n) c(n) x^n from `start` on, given Σ c(n) x^n from `least` on."""
    pieces: list[Equation] = [{(): -to_sympy(weight(n) * coefficient(n)) * X**n} for n in range(least, start)]
    for c in weight.coeffs():
        pieces.append({monomial: to_sympy(c) * value for monomial, value in series.items()})
        series = times({(): X}, derivative(series))
    return total(pieces)


def _cancelled(expr: sp.Expr) -> sp.Expr:
    """With factorials of N + c and powers c^(N + d) cancelled against each other."""
    factors = [part for factor in sp.Mul.make_args(expr) for part in _split_power(factor)]
    expr = sp.Mul(*factors)
    shifts = {f: c for f in expr.atoms(sp.factorial) if (c := f.args[0] - N).is_Integer}
    low = min(shifts.values(), default=0)
    rising = {f: sp.Mul(*(N + i for i in range(low + 1, c + 1))) for f, c in shifts.items()}
    return sp.powsimp(expr.xreplace({f: sp.factorial(N + low) * rising[f] for f in shifts}), combine="exp")


def _rational(expr: sp.Expr) -> RationalFunction:
    return rational_function(_cancelled(expr), N)


def _regular_from(expr: sp.Expr, least: int) -> int:
    """An index from which a product of factorials, powers and polynomials is finite and not zero."""
    for factor in sp.Mul.make_args(expr):
        base = factor.base if factor.is_Pow else factor
        if isinstance(base, sp.factorial) and (shift := base.args[0] - N).is_Integer:
            least = max(least, -int(shift))
        elif base.has(N) and base.is_polynomial(N):
            least = past_roots(rational_function(base, N).num, least)
    return least


class Convolution(NamedTuple):
    """Σ left(i) right(j) over i + j = N with i ≥ left_from and j ≥ right_from. Both are written in N."""

    left: sp.Expr
    right: sp.Expr
    left_from: int
    right_from: int


def convolutions(total: sp.Sum) -> Iterator[tuple[sp.Expr, Convolution]]:
    """The sum as a combination of convolutions, each with a factor in N."""
    *inner, (k, low, high) = total.limits
    body = with_indicator(_taken_out(total.function, inner))
    if isinstance(high, sp.floor) and (step := 1 / high.args[0].diff(N)).is_Integer:
        body = body.xreplace({k: k / step}) * indicator(sp.Eq(sp.Mod(k, step), 0))
        low, high = low * step, sp.expand(high.args[0] * step)
    if not (low.is_Integer and (gap := sp.expand(N - high)).is_Integer):
        raise Unsupported("the bounds of a sum are not those of a convolution")

    def in_difference(expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({N: k + _J}).replace(lambda e: e.is_Add and e.has(k), sp.expand_mul)

    def is_mixed(expr: sp.Expr) -> bool:
        return bool(expr.has_free(N) and expr.has_free(k) and in_difference(expr).has_free(k))

    for term in distributed(body, is_mixed):
        outer, left, right = sp.S.One, sp.S.One, sp.S.One
        for whole in sp.Mul.make_args(term):
            for factor in _split_power(whole) if is_mixed(whole) else [whole]:
                if not factor.has_free(k):
                    outer *= factor
                elif not factor.has_free(N):
                    left *= factor.xreplace({k: N})
                elif not is_mixed(factor):
                    right *= in_difference(factor).xreplace({_J: N})
                else:
                    raise Unsupported("the rule is no convolution")
        yield outer, Convolution(left, right, int(low), int(gap))


def _split_power(expr: sp.Expr) -> list[sp.Expr]:
    base, exponent = expr.as_base_exp()
    return [base**term for term in (sp.Add.make_args(sp.expand(exponent)) if base != 0 else [exponent])]


def _taken_out(body: sp.Expr, limits: list[sp.Tuple]) -> sp.Expr:
    """Nested sums, with every factor as far out as it can stand."""
    for limit in limits:
        outside, inside = body.as_independent(limit[0], as_Add=False)
        body = outside * sp.Sum(inside, limit)
    return body


def _with_factorials(expr: sp.Expr) -> sp.Expr:
    """Binomial coefficients that mix the index with one of summation are split."""

    def is_mixed(part: sp.Basic) -> bool:
        return isinstance(part, sp.binomial) and len(part.free_symbols & indices) > 1

    indices = {N, *(k for total in expr.atoms(sp.Sum) for k in total.variables)}
    return expr.replace(is_mixed, as_factorials)
