"""Ranges of letters that linear conditions cut out, decided by Fourier-Motzkin elimination.

Every answer errs on one side: a region may be empty without that being seen, but never the reverse.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

import sympy as sp

_MOST_INEQUALITIES = 200


class _Inequality(NamedTuple):
    """Σ slope·letter + offset ≥ 0, or > 0."""

    slopes: frozenset[tuple[sp.Symbol, Fraction]]
    offset: Fraction
    is_strict: bool


@lru_cache(maxsize=1024)
def linear_terms(expr: sp.Expr) -> dict[sp.Expr, Fraction] | None:
    """The coefficients of the letters and of 1, if the formula is linear over the rationals."""
    if any(power.base.free_symbols for power in expr.atoms(sp.Pow)) or expr.atoms(sp.Function):
        return None
    terms = sp.expand(expr).as_coefficients_dict()
    if not all((part.is_Symbol or part == 1) and c.is_Rational for part, c in terms.items()):
        return None
    return {part: Fraction(c.p, c.q) for part, c in terms.items() if c}


@dataclass(frozen=True)
class Region:
    """The points at which all `conditions` hold. Those that are not linear are kept but not used."""

    integers: frozenset[sp.Symbol]
    conditions: tuple[sp.Basic, ...] = ()

    def where(self, *conditions: sp.Basic) -> Region:
        parts = (part for condition in conditions for part in sp.And.make_args(condition))
        return replace(self, conditions=(*self.conditions, *parts))

    def with_integer(self, letter: sp.Symbol) -> Region:
        return replace(self, integers=self.integers | {letter})

    @cached_property
    def is_empty(self) -> bool:
        if sp.false in self.conditions:
            return True
        for i, condition in enumerate(self.conditions):
            if isinstance(condition, sp.Ne) and linear_terms(condition.lhs - condition.rhs):
                rest = replace(self, conditions=self.conditions[:i] + self.conditions[i + 1 :])
                return all(rest.where(side(*condition.args)).is_empty for side in (_below, _above))
        return self._is_contradictory({each for c in self.conditions for each in _inequalities(c)})

    def has_nonnegative(self, expr: sp.Expr) -> bool:
        return self.where(_below(expr, 0)).is_empty

    def has_positive(self, expr: sp.Expr) -> bool:
        return self.where(sp.Le(expr, 0, evaluate=False)).is_empty

    def least(self, letter: sp.Symbol) -> int | None:
        """A lower bound of a whole-number letter, the greatest that is seen."""
        system = {each for c in self.conditions for each in _inequalities(c)}
        for other in sorted(_letters(system) - {letter}, key=str):
            system = self._eliminated(system, other)
        bounds = (-each.offset / c for each in map(self._tightened, system) for _, c in each.slopes if c > 0)
        return max(map(math.ceil, bounds), default=None)

    def _is_contradictory(self, system: set[_Inequality]) -> bool:
        for letter in sorted(_letters(system), key=str):
            system = self._eliminated(system, letter)
        return any(each.offset < 0 or (each.is_strict and not each.offset) for each in system)

    def _eliminated(self, system: set[_Inequality], letter: sp.Symbol) -> set[_Inequality]:
        slopes = {each: dict(each.slopes).get(letter, 0) for each in map(self._tightened, system)}
        lower, upper = ([each for each, c in slopes.items() if sign * c > 0] for sign in (1, -1))
        kept = {each for each, c in slopes.items() if not c}
        if len(lower) * len(upper) > _MOST_INEQUALITIES:
            return kept
        return kept | {_combined(a, -slopes[b], b, slopes[a]) for a in lower for b in upper}

    def _tightened(self, given: _Inequality) -> _Inequality:
        """In whole numbers, 2n > 1 is n - 1 ≥ 0."""
        if not given.slopes or not all(letter in self.integers for letter, _ in given.slopes):
            return given
        slopes = [c for _, c in given.slopes]
        unit = Fraction(math.gcd(*(c.numerator for c in slopes)), math.lcm(*(c.denominator for c in slopes)))
        offset = math.ceil(given.offset / unit) - 1 if given.is_strict else math.floor(given.offset / unit)
        return _Inequality(frozenset((x, c / unit) for x, c in given.slopes), Fraction(offset), False)


def _below(left: sp.Expr, right: sp.Expr | int) -> sp.Basic:
    return sp.Lt(left, right, evaluate=False)


def _above(left: sp.Expr, right: sp.Expr | int) -> sp.Basic:
    return sp.Gt(left, right, evaluate=False)


def _letters(system: Iterable[_Inequality]) -> set[sp.Symbol]:
    return {letter for each in system for letter, _ in each.slopes}


def _combined(a: _Inequality, s: Fraction | int, b: _Inequality, t: Fraction | int) -> _Inequality:
    slopes = {letter: s * c for letter, c in a.slopes}
    for letter, c in b.slopes:
        slopes[letter] = slopes.get(letter, 0) + t * c
    kept = frozenset((letter, c) for letter, c in slopes.items() if c)
    return _Inequality(kept, s * a.offset + t * b.offset, a.is_strict or b.is_strict)


def _inequalities(condition: sp.Basic) -> Iterator[_Inequality]:
    """What follows from the condition and is linear."""
    if isinstance(condition, sp.Eq):
        gaps = [condition.lhs - condition.rhs, condition.rhs - condition.lhs]
    elif isinstance(condition, sp.Lt | sp.Le | sp.Gt | sp.Ge):
        small, large = condition.lts, condition.gts
        is_size = isinstance(small, sp.Abs)
        gaps = [large - small.args[0], large + small.args[0]] if is_size else [large - small]
    else:
        return
    for terms in map(linear_terms, gaps):
        if terms is not None:
            slopes = frozenset((letter, c) for letter, c in terms.items() if letter != 1)
            yield _Inequality(slopes, terms.get(sp.S.One, Fraction(0)), isinstance(condition, sp.Lt | sp.Gt))
