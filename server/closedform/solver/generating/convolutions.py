"""Solves a recurrence with convolutions, or over its full history, through its generating function.

The equation of that function is solved if it is polynomial, linear with rational coefficients, linear
of the first order, or a Riccati equation. A holonomic solution gives a recurrence for the terms.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, cached_property

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element, as_integer, to_sympy
from closedform.solver.algebra.ore import DifferentialOperator
from closedform.solver.algebra.poly import Poly, primitive
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.errors import Unsupported
from closedform.solver.generating.algebraic import operator_of_root
from closedform.solver.generating.closed_form import closed_form
from closedform.solver.generating.series import begins_with
from closedform.solver.generating.translation import Equation, N, NeedsScale, Translation, X
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.generating.writing import shortest, written
from closedform.solver.holonomic import conversion
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.holonomic.series import HolonomicSeries
from closedform.solver.series.coefficients import coefficient_recurrence
from closedform.solver.series.coordinates import Coordinates
from closedform.solver.series.formula import Formula
from closedform.solver.series.truncated import truncated

_SCALES_TRIED = 3
_TERMS_COMPARED = (3, 8)


class ConvolutionProblem:
    def __init__(self, terms: Unrolling) -> None:
        self.terms = terms

    @cached_property
    def _translated(self) -> tuple[Translation, Equation] | None:
        scale = sp.S.One
        for _ in range(_SCALES_TRIED):
            translation = Translation(self.terms, scale)
            try:
                return translation, _without_zeros(translation.equation())
            except NeedsScale as need:
                scale = _plain_scale(need.scale) if scale == 1 else need.scale
            except Unsupported:
                if scale != 1:
                    break
                scale = sp.factorial(N)
        return None

    def _with_scale(self, scale: sp.Expr) -> bool:
        found = self._translated
        return found is not None and found[0].scale == scale and found[0].first == max(0, self.terms.start)

    def generating_function(self, x: sp.Symbol, *, exponential: bool) -> sp.Expr | None:
        """Where the equation was solved by a formula. A holonomic `sequence` has its own."""
        if self._with_scale(sp.factorial(N) if exponential else sp.S.One) and self._formula is not None:
            return self._formula.xreplace({X: x})
        return None

    def differential_equation(self, f: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
        """An expression that vanishes if f is the ordinary generating function."""
        if not (self._with_scale(sp.S.One) and self._polynomials and any(map(any, self._polynomials))):
            return None
        terms = self._polynomials.items()
        return sp.Add(*(sp.Mul(written(c, x), *(f.diff(x, order) for order in m)) for m, c in terms))

    @cached_property
    def _polynomials(self) -> dict[tuple[int, ...], Poly] | None:
        """The equation, if its coefficients are rational."""
        if not self._translated or not (equation := self._translated[1]):
            return None
        try:
            functions = [rational_function(c, X) for c in equation.values()]
        except Unsupported:
            return None
        return dict(zip(equation, primitive(common_denominator(functions)[0]), strict=True))

    @cached_property
    def sequence(self) -> HolonomicSequence | None:
        if (
            self._translated is None
            or (scaled := self._scaled_sequence(self._translated[0].coefficient)) is None
        ):
            return None
        translation = self._translated[0]
        whole = scaled.starting_at(translation.first)
        if translation.scale != 1:
            whole = whole * sequence_of(translation.scale, N, translation.first)
        whole = minimized(whole, (whole.order + 1) * (whole.operator.degree + 2))
        return whole.starting_at(self.terms.start, self.terms.term)

    def _scaled_sequence(self, coefficient: Callable[[int], Element]) -> HolonomicSequence | None:
        if (polys := self._polynomials) and all(len(monomial) < 2 for monomial in polys):
            orders = range(max(max(m, default=0) for m in polys) + 1)
            operator = DifferentialOperator(polys.get((i,), 0) for i in orders)
            recurrence, offset = conversion.coefficient_recurrence(operator)
            return HolonomicSequence(recurrence, 0, coefficient, polys.get((), QQ.x * 0).degree - offset + 1)
        if polys and not any(map(any, polys)):
            coeffs = [polys.get((0,) * i, QQ.poly([])) for i in range(max(map(len, polys)) + 1)]
            return HolonomicSeries(operator_of_root(coeffs, coefficient), 0, coefficient).coefficients
        try:
            return None if self._formula is None else _coefficients(self._formula, coefficient)
        except Unsupported:
            return None

    @cached_property
    def _formula(self) -> sp.Expr | None:
        if self._translated is None:
            return None
        translation, equation = self._translated
        a, b, c, d = (equation.get(monomial, sp.S.Zero) for monomial in ((), (0,), (0, 0), (1,)))
        if equation.keys() - {(), (0,), (0, 0), (1,)} or equation.keys() <= {()}:
            return None
        coefficient = translation.coefficient
        try:
            if d == 0:
                return _tidy(-a / b) if c == 0 else _quadratic_root(a, b, c, coefficient)
            if c == 0:
                return _linear_solution(_tidy(-b / d), _tidy(-a / d), coefficient)
            return _riccati_solution(*(rational_function(-each / d, X) for each in (a, b, c)), coefficient)
        except Unsupported:
            return None


def _plain_scale(scale: sp.Expr) -> sp.Expr:
    """Without a constant factor."""
    return scale.as_independent(N, as_Add=False)[1]


def _without_zeros(equation: Equation) -> Equation:
    coordinates = Coordinates(X, sp.S.Zero)

    def is_zero(expr: sp.Expr) -> bool:
        try:
            return not coordinates.of(expr)
        except Unsupported:
            return False

    return {monomial: c for monomial, c in equation.items() if not is_zero(c)}


def _tidy(expr: sp.Expr) -> sp.Expr:
    """As one fraction in lowest terms, with functions taken as indeterminates."""
    top, bottom = sp.fraction(sp.cancel(sp.together(expr)))
    signs = (1, -1)
    lead = bottom.xreplace({X: sp.Rational(1, 1000)})
    if lead.is_number and lead.is_real:
        signs = (1, 1) if lead > 0 else (-1, -1)
    return shortest(
        form(sign * top) / form(sign * bottom) for sign in signs for form in (sp.expand, sp.factor)
    )


def _first_terms(coefficient: Callable[[int], Element], count: int) -> list[Element]:
    return [coefficient(n) for n in range(count)]


def _the_one(candidates: Iterable[sp.Expr], coefficient: Callable[[int], Element]) -> sp.Expr:
    """Of the formulas among which the series must be, the only one that begins like it."""
    left = list(candidates)
    for count in _TERMS_COMPARED:
        left = [each for each in left if begins_with(each, X, _first_terms(coefficient, count))]
        if len(left) == 1:
            return left[0]
    raise Unsupported("the solutions of the equation could not be told apart")


def _quadratic_root(a: sp.Expr, b: sp.Expr, c: sp.Expr, coefficient: Callable[[int], Element]) -> sp.Expr:
    scale = sp.denom(sp.together(a + b * N + c * N**2))
    a, b, c = (sp.expand(sp.cancel(each * scale)) for each in (a, b, c))
    root = sp.sqrt(sp.expand(b * b - 4 * a * c))
    return _the_one([(-b - root) / (2 * c), (-b + root) / (2 * c)], coefficient)


def _coefficients(expr: sp.Expr, coefficient: Callable[[int], Element] | None = None) -> HolonomicSequence:
    """Of a holonomic Laurent series."""
    formula = Formula(expr, X)
    operator, holds_from = coefficient_recurrence(formula)
    first = formula.series(1).first_index
    term = coefficient or (lambda n: formula.series(n + 1).coefficient(n))
    return HolonomicSequence(operator, first, term, holds_from)


def _integral(expr: sp.Expr) -> tuple[Element, sp.Expr]:
    """(c, g) such that c log x + g is an antiderivative, and the series g has no constant term."""
    if expr == 0:
        return QQ.zero, sp.S.Zero
    terms = _coefficients(expr)
    if terms.start < -1:
        raise Unsupported("the equation of the generating function is irregular at 0")
    residue = terms[-1] if terms.start < 0 else QQ.zero
    return residue, closed_form(terms.shifted(-1).starting_at(1) * RationalFunction(QQ.x**0, QQ.x), X)


def _linear_solution(rate: sp.Expr, source: sp.Expr, coefficient: Callable[[int], Element]) -> sp.Expr:
    """F' = rate·F + source, by variation of the constant."""
    residue, exponent = _integral(rate)
    power = as_integer(residue)
    if power is None:
        raise Unsupported("the integrating factor is no power series")
    growth = sp.exp(exponent)
    # The constant term of F over the homogeneous solution.
    damping = Formula(1 / growth, X).series(max(power, 0) + 1)
    constant = sum((coefficient(n) * damping.coefficient(power - n) for n in range(power + 1)), QQ.zero)
    logarithm, integral = _integral(source / (X**power * growth))
    if logarithm:
        raise Unsupported("the equation has no power series solution")
    found = X**power * growth * (to_sympy(constant) + integral)
    return shortest([found, sp.powsimp(sp.expand_mul(found))])


def _riccati_solution(
    a: RationalFunction, b: RationalFunction, c: RationalFunction, coefficient: Callable[[int], Element]
) -> sp.Expr:
    """F' = a + bF + cF². Then u = exp(-∫ cF) solves a linear equation, and F = -u'/(cu)."""
    rate, lag = -c * QQ.x, (c * QQ.x).den.valuation

    @cache
    def slope(n: int) -> Element:
        """Of x^n in x u'/u."""
        length = n + lag + 1
        top = truncated(rate.num.coeffs(), length) * truncated(_first_terms(coefficient, length), length)
        return (top * truncated(rate.den.coeffs()[lag:], length).inverse())[n + lag]

    if any(slope(n) for n in range(-lag, 0)) or (first := as_integer(slope(0))) is None:
        raise Unsupported("the equation of the generating function is irregular at 0")

    @cache
    def u(n: int) -> Element:
        if n <= first:
            return QQ.one if n == first else QQ.zero
        return sum((slope(i) * u(n - i) for i in range(1, n - first + 1)), QQ.zero) / (n - first)

    operator = DifferentialOperator.cleared([a * c, -b - c.derivative() / c, 1])
    solution = closed_form(HolonomicSeries(operator, first, u).coefficients, X, hyper=False)
    return _tidy(-solution.diff(X) / (written(c, X) * solution))
