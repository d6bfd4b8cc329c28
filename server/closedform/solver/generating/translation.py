"""Turns a recurrence with convolutions into an equation for a generating function (Petkovšek 1991, ch. 2).

With a(n) = scale(n) b(n), the series F = Σ b(n) x^n is the ordinary generating function for the scale 1
and the exponential one for n!. A shift is a power of x, a polynomial factor an operator in xD, and a
convolution a product. What the first terms add is worked out from their values.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

import sympy as sp

from closedform.limits import ORDER
from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.errors import Unsupported
from closedform.solver.generating.closed_form import closed_form
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.holonomic.sequence import past_roots

N = sp.Dummy("n")
X = sp.Dummy("x")
_J = sp.Dummy("j")

Equation = dict[tuple[int, ...], sp.Expr]
"""A polynomial in F and its derivatives. The key (0, 0, 1) belongs to F²F'."""


class Convolution(NamedTuple):
    """Σ left(i) right(j) over i + j = N with i ≥ left_from and j ≥ right_from. Both are written in N."""

    left: sp.Expr
    right: sp.Expr
    left_from: int
    right_from: int


class _Part(NamedTuple):
    """weight(N) times a convolution, or times a(N + shift), or alone."""

    weight: sp.Expr
    core: Convolution | int | None


class NeedsScale(Unsupported):
    """A term of the unknown has a weight that is no polynomial, and this scale would make it one."""

    def __init__(self, scale: sp.Expr) -> None:
        super().__init__("the rule is no convolution")
        self.scale = scale


class Translation:
    def __init__(self, unrolling: Unrolling, scale: sp.Expr) -> None:
        self._terms, self.scale = unrolling, scale
        self.first = _regular_from(scale, max(0, unrolling.start))

    def coefficient(self, n: int) -> Element:
        """Of x^n in F."""
        return self._terms.term(n) / self._at(self.scale, n) if n >= self.first else QQ.zero

    def _at(self, expr: sp.Expr, n: int) -> Element:
        return self._terms.value(expr.xreplace({N: sp.Integer(n)}))

    def equation(self) -> Equation:
        terms = self._terms
        parts = list(self._parts(_with_factorials(terms.expr.xreplace({terms.n: N}))))
        unknown = [part for part in parts if part.core is not None]
        if not unknown:
            raise Unsupported("the rule does not hold the sequence")
        # Sums are taken first, since a wrong scale shows in them.
        series = [self._core_series(part.core) for part in unknown if part.core is not None]
        weights = [self._weight(part) for part in unknown]
        ratios = [_rational(weight / weights[0]) for weight in weights]
        polys = primitive(common_denominator(ratios)[0])
        factor = polys[0].factored(N) / weights[0]
        start = max(_regular_from(weight, terms.holds_from) for weight in (*weights, factor))
        known = sp.Add(*(_cancelled(part.weight * factor) for part in parts if part.core is None))
        pieces = (_from_index(start, poly, *each) for poly, each in zip(polys, series, strict=True))
        return _total([*pieces, self._known_series(known, start)])

    def _weight(self, part: _Part) -> sp.Expr:
        shifted = self.scale.xreplace({N: N + part.core}) if isinstance(part.core, int) else 1
        return part.weight * shifted

    def _parts(self, expr: sp.Expr) -> Iterator[_Part]:
        unknown = self._terms.unknown
        for term in _distributed(expr, lambda part: part.has(unknown)):
            weight, core = term.as_independent(unknown, as_Add=False)
            if core == 1 or term == 0:
                yield _Part(term, None)
            elif core.func == unknown and (shift := sp.expand(core.args[0] - N)).is_Integer:
                yield _Part(weight, int(shift))
            elif isinstance(core, sp.Sum):
                yield from (_Part(weight * outer, each) for outer, each in _convolutions(core))
            else:
                raise Unsupported("the rule is no convolution")

    def _core_series(self, core: Convolution | int) -> tuple[Equation, int, Callable[[int], Element]]:
        """Its generating function, the least power in that, and its coefficients."""
        if isinstance(core, int):
            return {(0,): X**-core}, self.first - core, lambda n: self.coefficient(n + core)

        def coefficient(n: int) -> Element:
            indices = range(core.left_from, n - core.right_from + 1)
            return sum((self._at(core.left, i) * self._at(core.right, n - i) for i in indices), QQ.zero)

        left, right = self._series(core.left, core.left_from), self._series(core.right, core.right_from)
        terms = ({tuple(sorted(m + k)): a * b} for (m, a), (k, b) in product(left.items(), right.items()))
        return _total(terms), core.left_from + core.right_from, coefficient

    def _series(self, expr: sp.Expr, start: int) -> Equation:
        """Σ expr(n) x^n from `start` on."""
        pieces = []
        for part in self._parts(expr):
            if part.core is None:
                pieces.append(self._known_series(part.weight, start))
                continue
            series, least, coefficient = self._core_series(part.core)
            pieces.append(_from_index(start, self._polynomial_weight(part), series, least, coefficient))
            if isinstance(part.core, int):  # the terms that F leaves out
                term = part.weight * self._terms.unknown(N + part.core)
                pieces += ({(): to_sympy(self._at(term, n)) * X**n} for n in range(start, least))
        return _total(pieces)

    def _polynomial_weight(self, part: _Part) -> Poly:
        try:
            weight = _rational(self._weight(part))
        except Unsupported:
            missing = 1 / self._weight(part)
        else:
            if weight.is_polynomial:
                return weight.num
            missing = weight.den.factored(N)
        if not isinstance(part.core, int):
            raise Unsupported("the rule is no convolution")
        raise NeedsScale(_cancelled(self.scale * missing.xreplace({N: N - part.core})))

    def _known_series(self, expr: sp.Expr, start: int) -> Equation:
        return {(): closed_form(sequence_of(expr, N, start, self._terms.resolve), X)} if expr != 0 else {}


def _from_index(
    start: int, weight: Poly, series: Equation, least: int, coefficient: Callable[[int], Element]
) -> Equation:
    """Σ weight(n) c(n) x^n from `start` on, given Σ c(n) x^n from `least` on."""
    pieces = [{(): -to_sympy(weight(n) * coefficient(n)) * X**n} for n in range(least, start)]
    total: list[Equation] = [*pieces]
    for c in weight.coeffs():
        total.append({monomial: to_sympy(c) * value for monomial, value in series.items()})
        series = _theta(series)
    return _total(total)


def _theta(equation: Equation) -> Equation:
    """x times the derivative."""
    pieces: list[Equation] = []
    for monomial, c in equation.items():
        pieces.append({monomial: X * c.diff(X)})
        for i, order in enumerate(monomial):
            pieces.append({tuple(sorted((*monomial[:i], order + 1, *monomial[i + 1 :]))): X * c})
    return _total(pieces)


def _total(pieces: Iterable[Equation]) -> Equation:
    terms: dict[tuple[int, ...], list[sp.Expr]] = defaultdict(list)
    for piece in pieces:
        for monomial, c in piece.items():
            terms[monomial].append(c)
    return {monomial: sp.Add(*each) for monomial, each in terms.items()}


def _distributed(expr: sp.Expr, opens: Callable[[sp.Expr], bool]) -> list[sp.Expr]:
    """The terms of the expression, with those brackets multiplied out that `opens` picks."""
    if expr.is_Add and opens(expr):
        return [term for arg in expr.args for term in _distributed(arg, opens)]
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and expr.exp > 0 and opens(expr.base):
        ORDER.check(10 * expr.exp)
        return list(sp.Add.make_args(sp.expand_multinomial(expr, deep=False)))
    terms = [sp.S.One]
    for factor in expr.args if expr.is_Mul else ():
        terms = [a * b for a, b in product(terms, _distributed(factor, opens))]
        ORDER.check(len(terms))
    return terms if expr.is_Mul else [expr]


def _convolutions(total: sp.Sum) -> Iterator[tuple[sp.Expr, Convolution]]:
    """The sum as a combination of convolutions, each with a factor in N."""
    *inner, (k, low, high) = total.limits
    if not (low.is_Integer and (gap := sp.expand(N - high)).is_Integer):
        raise Unsupported("the bounds of a sum are not those of a convolution")

    def in_difference(expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({N: k + _J}).replace(lambda e: e.is_Add and e.has(k), sp.expand_mul)

    def is_mixed(expr: sp.Expr) -> bool:
        return bool(expr.has_free(N) and expr.has_free(k) and in_difference(expr).has_free(k))

    for term in _distributed(_taken_out(total.function, inner), is_mixed):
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
    return [base**term for term in sp.Add.make_args(sp.expand(exponent))]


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
    f = sp.factorial
    return expr.replace(is_mixed, lambda b: f(b.args[0]) / (f(b.args[1]) * f(b.args[0] - b.args[1])))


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
