"""The order in which the methods for a sum in n are tried, for the editor and for Python alike."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.solver.errors import SolverError, Unsupported
from closedform.solver.holonomic.from_expression import Resolver
from closedform.solver.recurrences.equation import first_defined
from closedform.solver.recurrences.problem import InitialValueProblem
from closedform.solver.recurrences.solving import Solution, first_answer, solution_of
from closedform.solver.sums.general_bounds import evaluated, with_evident_sums
from closedform.solver.sums.in_sequences import in_sequences
from closedform.solver.telescoping.indefinite import simplified

_FEW = 4


class SumFormula(NamedTuple):
    """`expr` is the value from the index `start` on, wherever the `conditions` on the parameters hold."""

    expr: sp.Expr
    start: int
    conditions: tuple[sp.Expr, ...] = ()
    is_proved: bool = True


@lru_cache(maxsize=1)
def _attempt(problem: InitialValueProblem, n: sp.Symbol) -> Solution | SolverError:
    try:
        found = solution_of(problem, n)
    except SolverError as reason:
        return reason
    return Unsupported("an infinite sum or product was not evaluated") if found.expr.has(sp.oo) else found


def finite_solution(problem: InitialValueProblem, n: sp.Symbol) -> Solution:
    """The closed form, unless it has an infinite sum. The last outcome is kept, since several methods ask."""
    if isinstance(found := _attempt(problem, n), SolverError):
        raise found.with_traceback(None)
    return found


def finished(found: Solution, n: sp.Symbol) -> Solution:
    """The solution of a recurrence, with those of its sums done that can be done by inspection."""
    return Solution(with_evident_sums(found.expr, n, found.start), found.start)


@dataclass
class Summation:
    """An expression with sums or products, at n ≥ start. `problem` gives its recurrence, if one is needed."""

    expr: sp.Expr
    n: sp.Symbol
    start: int
    resolve: Resolver
    problem: Callable[[], InitialValueProblem | None]
    in_own_sequences: Solution | None = None
    """A formula in the sequences that are summed, if `closed_form` came across one."""

    def closed_form(self) -> SumFormula | None:
        """A formula without sums, such as 2^n for Σ C(n, k)."""
        return first_answer(
            self._telescoped, self._in_sequences, self._by_recurrence, self._by_general_bounds
        )

    def _telescoped(self) -> SumFormula | None:
        with suppress(Unsupported):  # The later methods know better why there is no formula.
            found = simplified(self.expr, self.n, self.start)
            ends_in_zeros = found.expr == 0 and found.start > self.start + _FEW  # More can then be said.
            if not found.expr.has(sp.Sum, sp.Product) and not ends_in_zeros:
                return SumFormula(found.expr, found.start)
        return None

    def _in_sequences(self) -> SumFormula | None:
        if (problem := self.problem()) is None or problem.sequence is None:
            return None
        if found := in_sequences(self.expr, problem.sequence.starting_at(self.start), self.n, self.resolve):
            if not found.expr.has(AppliedUndef):
                return SumFormula(found.expr, found.start)
            self.in_own_sequences = Solution(found.expr, found.start)
        return None

    def _by_recurrence(self) -> SumFormula | None:
        if (problem := self.problem()) is None or (found := finite_solution(problem, self.n)).expr.has(
            sp.Sum
        ):
            return None
        return SumFormula(*found)

    def _by_general_bounds(self) -> SumFormula | None:
        """Series, products that are not holonomic, and sums between two letters."""
        with suppress(Unsupported):
            if self.problem() is not None and not self.expr.has(sp.Product):
                return None
        found = evaluated(self.expr, self.resolve, [self.n])
        start, conditions = first_defined(found.expr, self.n, self.start), []
        for condition in found.conditions:
            if (first := _holds_from(condition, self.n, start)) is None:
                conditions.append(condition)
            else:
                start = first
        return SumFormula(found.expr, start, tuple(conditions), found.is_proved)


def _holds_from(inequality: sp.Expr, n: sp.Symbol, start: int) -> int | None:
    """The first index, from the start on, after which it never fails."""
    later = inequality.xreplace({n: start + sp.Dummy(integer=True, nonnegative=True)})
    if later == sp.false:
        raise Unsupported("the bounds are out of order, or leave the range of the formula")
    if later == sp.true:
        return start
    slack = (inequality.gts - inequality.lts).as_poly(n)
    if slack is None or not (slack.domain.is_ZZ or slack.domain.is_QQ) or slack.LC() <= 0:
        return None
    near = (int(sp.floor(root)) - step for root in slack.real_roots() for step in (0, 1))
    return max([start, *(i + 1 for i in near if not inequality.xreplace({n: sp.Integer(i)}))])
