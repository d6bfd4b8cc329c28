"""The general terms of a holonomic function's series, from its recurrence.

This is the algorithm of Teguia Tabuguia, Power series representations of hypergeometric type and
non-holonomic functions in computer algebra (2020), chapters 7 and 8. Each power of the logarithm, and
each exponential, has a series of its own. Its coefficients in t^(1/p) satisfy a recurrence, which is
made least and split by the index modulo m; closed forms are then fitted past the last singular index.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial, reduce
from math import ceil, comb, floor, gcd, lcm
from operator import add

import sympy as sp

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import past_roots
from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.expansions.expansion import PLAIN, Scale, T
from closedform.solver.germs.frobenius import ramified
from closedform.solver.germs.germ import Germ
from closedform.solver.holonomic.conversion import coefficient_recurrence
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.problem import InitialValueProblem
from closedform.solver.series.formal import FormalSeries, K, PowerSum

_FIRST_TERMS = 8
_MOST_STRAY_TERMS = 40
_LARGEST_RECURRENCE = 100  # order times degree
_MOST_UNKNOWNS = 48
_MODULI = (2, 3, 4, 6, 5, 8)
_MOST_SECTIONS = 4
_PERIODIC = (sp.I, sp.cos, sp.sin, sp.Piecewise, sp.Mod, sp.floor, sp.RootSum)


def tractable(sequence: HolonomicSequence) -> InitialValueProblem:
    """The sequence as a problem to solve. A long recurrence is refused: a search would only waste time."""
    if sequence.order > 1 and sequence.order * sequence.operator.degree > _LARGEST_RECURRENCE:
        raise Unsupported("the recurrence of the coefficients is too large to solve")
    return InitialValueProblem.of(sequence)


def is_plain(series: FormalSeries) -> bool:
    """Whether the general terms do without roots of unity, cases and inner sums."""
    formulas = (each.coefficient.as_independent(K, as_Add=False)[1] for each in series.sums)
    return not any(map(_is_periodic, formulas)) and not is_nested(series)


def _is_periodic(formula: sp.Expr) -> bool:
    return bool(formula.replace(sp.rf, lambda *_: K).has(*_PERIODIC, sp.CRootOf))


def is_nested(series: FormalSeries) -> bool:
    return any(each.coefficient.has(sp.Sum) for each in series.sums)


def holonomic_series(function: Germ, *, two_terms: bool = False) -> FormalSeries:
    """With `two_terms`, only if each sum has a single hypergeometric term."""
    total = FormalSeries()
    for scale, ramification, sequence in components(function):
        step = Fraction(1, ramification)
        found = _summed(sequence.shifted(sequence.start), sequence.start * step, step, two_terms)
        total += found.times(sp.S.One, by=scale)
    return total


class _Coefficients:
    """The coefficients of a function, by scale and power, as far as they are asked for."""

    def __init__(self, function: Germ) -> None:
        self._function, self.expansion = function, function.expansion(_FIRST_TERMS)

    def reach(self, power: Fraction) -> None:
        if self.expansion.precision <= power:
            self.expansion = self._function.expansion(floor(power) + _FIRST_TERMS)

    def at(self, scale: Scale, ramification: int, n: int) -> Element:
        self.reach(power := Fraction(n, ramification))
        return self.expansion.parts[scale].coefficient(power) if scale in self.expansion.parts else QQ.zero


def components(function: Germ) -> Iterator[tuple[Scale, int, HolonomicSequence]]:
    """Each scale, with p and the coefficients of t^(n/p) in its series."""
    equations, known = function.local_equations(), _Coefficients(function)
    for exponent in dict.fromkeys(scale.exponent for scale in known.expansion.parts):
        parts = [series for scale, series in known.expansion.parts.items() if scale.exponent == exponent]
        roots = (power.exp.q for power in exponent.atoms(sp.Pow) if power.base == T)
        p = lcm(*(series.ramification for series in parts), *roots)
        first = min(ceil(series.valuation * p) for series in parts)
        operator = ramified(equations[0].operator, p)
        if exponent:
            slope = sp.expand_mul(exponent.diff(T).subs(T, T**p) * p * T ** (p - 1))
            operator = operator.twisted(-rational_function(slope, T))
        recurrence = coefficient_recurrence(operator)[0]
        # A logarithm can enter as late as the last exponent.
        known.reach(Fraction(past_roots(recurrence.leading, first) + recurrence.order, p))
        logs = max(scale.logs for scale in known.expansion.parts if scale.exponent == exponent)
        holds_from = first
        if p == 1 and known.expansion.is_plain and equations[-1].right_side:
            recurrence, offset = coefficient_recurrence(equations[-1].operator)
            holds_from = max(first, equations[-1].right_side.degree - offset + 1)
        higher: list[HolonomicSequence] = []
        for j in range(logs, -1, -1):
            term = partial(known.at, Scale(j, exponent), p)
            higher.insert(0, _beside_logarithm(recurrence, holds_from, first, term, j, p, higher))
            yield Scale(j, exponent), p, higher[0]


def plain_component(function: Germ) -> tuple[int, HolonomicSequence]:
    """p and the coefficients of t^(n/p), in the part of the series that has no logarithm."""
    for scale, ramification, sequence in components(function):
        if scale == PLAIN and sequence.order:
            places = (n for n, c in enumerate(sequence.initial_values, sequence.start) if c)
            step = gcd(ramification, *places, *(i for i, c in enumerate(sequence.operator.coeffs) if c))
            return ramification // step, sequence.section(step) if step > 1 else sequence
    raise Unsupported("nearly all terms of the series have a logarithm")


def _beside_logarithm(
    recurrence: ShiftOperator,
    holds_from: int,
    first: int,
    term: Callable[[int], Element],
    logs: int,
    ramification: int,
    higher: list[HolonomicSequence],
) -> HolonomicSequence:
    """The higher powers of the logarithm give a right side, through the recurrence's derivatives in n."""
    coeffs, right = list(recurrence.coeffs), []
    for i, sequence in enumerate(higher, 1):
        coeffs = [c.derivative() * ramification for c in coeffs]
        if any(coeffs):
            right.append(sequence.transformed(coeffs) * QQ(comb(logs + i, i)))
    if right:
        forcing = reduce(add, right)
        recurrence, holds_from = forcing.operator * recurrence, max(holds_from, forcing.holds_from)
    return _least(HolonomicSequence(recurrence, first, term, holds_from))


def _least(sequence: HolonomicSequence) -> HolonomicSequence:
    """A general term that is short enough to print has a short recurrence."""
    size = (sequence.order + 1) * (sequence.operator.degree + 2)
    return minimized(sequence, min(size, _MOST_UNKNOWNS // (2 if sequence.field.parameters else 1)))


def _summed(sequence: HolonomicSequence, offset: Fraction, step: Fraction, two_terms: bool) -> FormalSeries:
    """Σ sequence[n] t^(offset + step·n), for a sequence from 0 with its least recurrence."""

    def stray(count: int) -> FormalSeries:
        terms = FormalSeries(((PLAIN, offset + step * n), sequence[n]) for n in range(count))
        if len(terms.terms) > _MOST_STRAY_TERMS:
            raise Unsupported("too many terms stand outside any sum")
        return terms

    if sequence.order == 0:
        return stray(sequence.regular_from)
    if (zeros := next(n for n, value in enumerate(sequence.initial_values) if value)) > 0:
        return _summed(sequence.starting_at(zeros).shifted(zeros), offset + step * zeros, step, two_terms)
    if (symmetry := gcd(*(i for i, c in enumerate(sequence.operator.coeffs) if c))) > 1:
        return _by_sections(sequence, symmetry, offset, step, two_terms)
    if two_terms and sequence.order > 1:
        raise Unsupported("the recurrence has more than two terms")
    found = ladder.closed_form(tractable(sequence))
    general = PowerSum(found.expr(K), step, offset).from_index(found.start)
    series = stray(found.start) + FormalSeries((), [general])
    if _is_periodic(general.coefficient) and sequence.order > 1 and not is_nested(series):
        return _without_roots_of_unity(sequence, offset, step) or series
    return series


def _by_sections(
    sequence: HolonomicSequence, modulus: int, offset: Fraction, step: Fraction, two_terms: bool
) -> FormalSeries:
    sections = (_least(sequence.section(modulus, r)) for r in range(modulus))
    parts = (_summed(each, offset + step * r, step * modulus, two_terms) for r, each in enumerate(sections))
    return reduce(add, parts)


def _without_roots_of_unity(
    sequence: HolonomicSequence, offset: Fraction, step: Fraction
) -> FormalSeries | None:
    """As a few sums of one hypergeometric term each, by the index modulo m."""
    for modulus in _MODULI if sequence.order <= _MOST_SECTIONS else ():
        try:
            series = _by_sections(sequence, modulus, offset, step, two_terms=True)
        except SolverError:
            continue
        return series if len(series.sums) <= _MOST_SECTIONS else None
    return None
