"""A recurrence that gives each term as any function of those before, and its terms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.core.limits import ORDER
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.errors import Unsupported

_LARGEST_FORMULA = 60  # operations
_LARGEST_NESTING = 9  # operations, where the terms do not simplify
_HIGHEST_DEGREE = 32
_LARGEST_NUMBER = 3_000  # bits


class Pole(Unsupported):
    def __init__(self, index: int) -> None:
        super().__init__(f"the rule divides by zero for the term at {index}")
        self.index = index


@dataclass(frozen=True)
class NonlinearRecurrence:
    """The term at n is `step`, in which `before` stand for the terms at n - order, ..., n - 1."""

    step: sp.Expr
    n: sp.Symbol
    before: tuple[sp.Symbol, ...]
    start: int
    values: tuple[sp.Expr, ...]  # from the start on; at least as many as the order
    ranged_from: int | None  # the first index of a term that the rule is said to give
    is_solved: bool  # whether the rule was written with the term alone on its left

    @staticmethod
    def read(
        lhs: sp.Expr, rhs: sp.Expr, unknown: sp.Expr, values: Mapping[int, sp.Expr], least: int | None
    ) -> NonlinearRecurrence:
        """`least` is the first n for which the equation holds, if that is stated."""
        (n,) = unknown.args
        shifts = {
            call: call.args[0] - n for call in (lhs - rhs).atoms(AppliedUndef) if call.func == unknown.func
        }
        if len(shifts) < 2 or not all(shift.is_Integer for shift in shifts.values()):
            raise Unsupported("the rule does not give a term by those just before it")
        top, order = max(shifts.values()), int(max(shifts.values()) - min(shifts.values()))
        ORDER.check(order)
        letters = [sp.Dummy("x") for _ in range(order + 1)]
        zero = (lhs - rhs).xreplace({call: letters[order + shift - top] for call, shift in shifts.items()})
        if zero.atoms(AppliedUndef):
            raise Unsupported("the rule uses other terms than those just before")
        is_solved = shifts.get(lhs) == top and not rhs.has(lhs)
        step = letters[-1] - zero if is_solved else _solved(zero, letters[-1])
        if not values:  # letters such as x_0 stand in
            lowest = 0 if least is None else max(0, least + int(top) - order)
            values = {i: sp.Symbol(f"{unknown.name}_{i}") for i in range(lowest, lowest + order)}
        start = min(values)
        stop = start + len(values)
        if (
            len(values) < order
            or set(values) != set(range(start, stop))
            or (least is not None and least + top > stop)
        ):
            raise Unsupported("the rule needs its first terms")
        known = tuple(values[i] for i in range(start, stop))
        ranged = None if least is None else least + int(top)
        return NonlinearRecurrence(
            step.xreplace({n: n - top}), n, tuple(letters[:-1]), start, known, ranged, is_solved
        )

    @property
    def order(self) -> int:
        return len(self.before)

    @property
    def first(self) -> int:
        """The index of the first term that the rule uses."""
        return self.start + len(self.values) - self.order

    def contradiction(self) -> tuple[int, sp.Expr] | None:
        """The index of a given number in the rule's stated range, and the other one that the rule gives."""
        for i in range(self.order, len(self.values)):
            if self.ranged_from is not None and self.start + i >= self.ranged_from:
                known = dict(zip(self.before, self.values[i - self.order : i], strict=True))
                forced = self.step.xreplace({self.n: sp.Integer(self.start + i), **known})
                if forced.is_Rational and self.values[i].is_Rational and forced != self.values[i]:
                    return self.start + i, forced
        return None

    def terms(self) -> Iterator[sp.Expr]:
        """As long as they are of a size to be read."""
        terms = list(self.values)
        yield from terms
        is_rational = self.step.is_rational_function(*self.before)
        largest = _LARGEST_FORMULA if is_rational else _LARGEST_NESTING
        for index in count(self.start + len(terms)):
            known = dict(zip(self.before, terms[-self.order :], strict=True))
            if any(
                _is_tower(power, known)
                for power in self.step.atoms(sp.Pow, sp.factorial, sp.binomial, sp.gamma)
            ):
                return
            term = self.step.xreplace({self.n: sp.Integer(index), **known})
            if term is sp.nan and not self.is_solved:  # 0 = 0, as in an identity such as Cassini's
                raise Unsupported(f"the rule leaves the term at {index} open")
            if term.has(sp.zoo, sp.nan):
                raise Pole(index)
            term = _normal(term, index) if is_rational else term
            sizes = (max(abs(r.p), r.q).bit_length() for r in term.atoms(sp.Rational))
            is_long = index > self.start + 2 and sp.count_ops(term) > largest
            if is_long or max(sizes, default=0) > _LARGEST_NUMBER:
                return
            terms.append(term)
            yield term


def _is_tower(part: sp.Expr, known: Mapping[sp.Symbol, sp.Expr]) -> bool:
    size = (part.exp if part.is_Pow else part.args[0]).xreplace(known)
    if not size.is_Rational:
        return False
    inner = part.args[0].xreplace(known)
    degree = max((abs(p.exp) for p in inner.atoms(sp.Pow) if p.exp.is_Rational), default=1)
    return bool(abs(size) > _LARGEST_NUMBER if inner.is_Rational else abs(size) * degree > _HIGHEST_DEGREE)


def _normal(term: sp.Expr, index: int) -> sp.Expr:
    if term.is_Rational or term.has(sp.Float):
        return term
    if not element(sp.denom(sp.together(term))):
        raise Pole(index)
    return to_sympy(element(term))


def _solved(zero: sp.Expr, last: sp.Symbol) -> sp.Expr:
    above = sp.numer(sp.together(zero))
    if (slope := above.diff(last)).has(last) or slope == 0:
        raise Unsupported("the rule is not linear in its last term")
    return -above.xreplace({last: sp.S.Zero}) / slope
