"""Compares the two sides of a link at a point: by their values, or coefficient by coefficient."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from flint import fmpq

from closedform.analysis.claims.expander import SideExpander
from closedform.analysis.claims.expansions import Frame, is_truncated
from closedform.analysis.claims.links import Link
from closedform.analysis.claims.points import Point
from closedform.analysis.claims.valuation import KnownTerms, Valuation
from closedform.core.tree import Decimal, Mul, Neg, Node, Num, Pow, Relation, ungrouped
from closedform.evaluator import numbers
from closedform.evaluator.numbers import ZERO, Comparison, Value

_FEW_TERMS = 3
_ROUNDING = fmpq(1_000_001, 1_000_000)  # lets 0.999… be 1


@dataclass(frozen=True)
class Observation:
    """`power` is the exponent and the power of the logarithm, if the values are coefficients."""

    point: Point
    left: Value
    right: Value
    agrees: bool
    power: tuple[Value, int] | None = None

    @property
    def is_exact(self) -> bool:
        return numbers.is_exact(self.left) and numbers.is_exact(self.right)


class Comparer(Protocol):
    @property
    def valuation(self) -> Valuation: ...

    def observe(self, link: Link, point: Point, through: Value | None = None) -> list[Observation]:
        """What can be seen at the point; of a series, at least as far as the exponent `through`."""


class ByValues:
    def __init__(self, valuation: Valuation) -> None:
        self.valuation = valuation

    def observe(self, link: Link, point: Point, through: Value | None = None) -> list[Observation]:
        found = self.valuation.compare(link.left, link.right, point.values)
        if found is None:
            return []
        left, right, agrees = found
        if not link.equates:
            holds = self.valuation.holds(Relation(link.sides, (link.operator,)), point.values)
            return [] if holds is None else [Observation(point, left, right, holds)]
        if not agrees and (slack := max(map(last_place, link.sides))):
            agrees = bool(numbers.size(left - right) <= slack * _ROUNDING)
        if not agrees and point.region and not (_is_real(left) and _is_real(right)):
            return []  # beyond a branch point
        return [Observation(point, left, right, agrees)]


def _is_real(value: Value) -> bool:
    return numbers.is_exact(value) or bool(value.imag.contains(0))


def last_place(side: Node) -> Value:
    """The unit of a decimal's last digit, by which it may be rounded or cut off. For anything else 0."""
    match ungrouped(side):
        case Decimal(text):
            return fmpq(1, 10 ** len(text.partition(".")[2]))
        case Neg(operand):
            return last_place(operand)
        case Mul((Decimal() as digits, Pow(Num(10), exponent))):
            match ungrouped(exponent):
                case Num(places) if places < 1000:
                    return last_place(digits) * 10**places
                case Neg(Num(places)) if places < 1000:
                    return last_place(digits) / 10**places
    return ZERO


class ByCoefficients:
    def __init__(self, valuation: Valuation, frame: Frame) -> None:
        self.valuation, self._frame = valuation, frame
        self._known: dict[tuple[Node, str], KnownTerms | None] = {}

    def observe(self, link: Link, point: Point, through: Value | None = None) -> list[Observation]:
        order = self._frame.order if through is None else numbers.floor(through) + 1
        expander = SideExpander(self._frame, self.valuation, point.values)
        sides: dict[Node, KnownTerms] = {}
        # Printed terms show at little cost whether the frame is the wrong one.
        for side in sorted(link.sides, key=is_truncated, reverse=True):
            key = side, f"{order} {point.values}"
            if key not in self._known:
                self._known[key] = expander.terms(side, order)
            if (series := self._known[key]) is None:
                return []
            sides[side] = series
        (left, left_end), (right, right_end) = sides[link.left], sides[link.right]
        end = min(left_end, right_end)
        present = {power for power in (*left, *right) if power[0] < end}
        if len(present) < _FEW_TERMS:  # then it is the zeros that say something
            present |= {(fmpq(exponent), 0) for exponent in range(order) if exponent < end}
        powers = sorted(present, key=lambda power: (power[0], -power[1]))
        seen = []
        for power in powers:
            a, b = left.get(power, ZERO), right.get(power, ZERO)
            if (outcome := numbers.compare(a, b)) is Comparison.UNKNOWN:
                break
            seen.append(Observation(point, a, b, outcome is Comparison.EQUAL, power))
        return seen

    def is_exhaustive(self, link: Link, point: Point) -> bool:
        """Whether the printed terms end before the computed ones do."""
        expander = SideExpander(self._frame, self.valuation, point.values)
        sides = [expander.terms(side, self._frame.order) for side in sorted(link.sides, key=is_truncated)]
        whole, printed = sides
        return whole is not None and printed is not None and bool(printed.end < whole.end)
