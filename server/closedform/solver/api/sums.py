"""Sums, products and identities between sequences, with SymPy expressions in and out.

Symbols other than the indices are parameters with generic values. A sum whose upper bound lies below its
lower bound is empty. The functions raise `Unsupported` where no method applies, and `NoSolution` where
they have proved that there is no answer of the kind asked for.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import NoSolution, Unsupported
from closedform.solver.generating.strategy import least_recurrence
from closedform.solver.germs.equations import recurrence_expression
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.identities.sequences import prove_sequences
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences.problem import InitialValueProblem
from closedform.solver.recurrences.solving import Solution, first_answer
from closedform.solver.sums import general_bounds
from closedform.solver.sums.strategy import Summation
from closedform.solver.telescoping.definite import resolve_sums
from closedform.solver.telescoping.indefinite import simplified
from closedform.solver.telescoping.summand import Summand
from closedform.solver.telescoping.zeilberger import creative_telescoping, telescoped_combination
from closedform.solver.terms.reading import term_ratio


class SumValue(NamedTuple):
    """`expr` is the value wherever all `conditions` on the parameters hold.

    Unless it `is_proved`, it may fail where a letter is a whole number, or lie on another branch.
    """

    expr: sp.Expr
    conditions: tuple[sp.Expr, ...]
    is_proved: bool


class SumEquation(NamedTuple):
    """Σ coefficients[i]·S(n + i) = 0 for all n ≥ `start`. With the first `values`, it fixes the sum."""

    coefficients: tuple[sp.Expr, ...]
    start: int
    values: dict[int, sp.Expr]


class Telescoper(NamedTuple):
    """Σ coefficients[i]·F(n + i, k) = G(n, k + 1) - G(n, k), where G is `antidifference`."""

    coefficients: tuple[sp.Expr, ...]
    antidifference: sp.Expr


def sum_closed_form(expr: sp.Expr, n: sp.Symbol, *, start: int = 0) -> Solution:
    """A formula without sums for an expression with sums and products that depend on n.

    >>> n, k = sp.symbols("n k")
    >>> sum_closed_form(sp.Sum(sp.binomial(n, k) ** 2, (k, 0, n)), n)
    Solution(expr=binomial(2*n, n), start=0)
    """
    problem = cache(lambda: InitialValueProblem.of(sequence_of(expr, n, start, resolve_sums)))

    def proved() -> Solution | None:
        found = Summation(expr, n, start, resolve_sums, problem).closed_form()
        return Solution(*found[:2]) if found and found.is_proved and not found.conditions else None

    def with_products() -> Solution | None:
        found = simplified(expr, n, start)
        return None if found.expr.has(sp.Sum) else Solution(found.expr, found.start)

    if (answer := first_answer(proved, with_products)) is None:
        raise Unsupported("no closed form was found")
    return answer


def sum_recurrence(expr: sp.Expr, n: sp.Symbol, *, start: int = 0) -> SumEquation:
    """A proved homogeneous recurrence for the values of such an expression at n ≥ start.

    >>> n, k = sp.symbols("n k")
    >>> sum_recurrence(sp.Sum(sp.binomial(n, k), (k, 0, n)), n)
    SumEquation(coefficients=(-2, 1), start=0, values={0: 1})
    """
    problem = InitialValueProblem.of(sequence_of(expr, n, start, resolve_sums))
    operator, holds_from = least_recurrence(problem)
    sequence = HolonomicSequence(operator, start, problem.term, holds_from)
    values = {i: to_sympy(value) for i, value in enumerate(sequence.initial_values, start)}
    return SumEquation(tuple(c.factored(n) for c in sequence.operator.coeffs), sequence.holds_from, values)


def sum_value(expr: sp.Expr) -> SumValue:
    """The value of an expression with infinite sums and products, or with letters for both bounds.

    >>> k = sp.Symbol("k")
    >>> sum_value(sp.Sum(1 / k**2, (k, 1, sp.oo)))
    SumValue(expr=pi**2/6, conditions=(), is_proved=True)
    """
    found = general_bounds.evaluated(expr, resolve_sums)
    return SumValue(found.expr, found.conditions, found.is_proved)


def gosper(term: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """A hypergeometric term G with G(k + 1) - G(k) = term, wherever both are defined.

    >>> k = sp.Symbol("k")
    >>> gosper(k * sp.factorial(k), k)
    factorial(k)
    """
    ratio = term_ratio(term, k)
    found = telescoped_combination(ShiftOperator.first_order(ratio), [RationalFunction.of(1)])
    if found is None:
        raise (NoSolution if ratio.field.is_faithful else Unsupported)("the term does not telescope")
    (scale,), (certificate,) = found
    return (certificate / scale).factored(k) * term


def zeilberger(term: sp.Expr, n: sp.Symbol, k: sp.Symbol) -> Telescoper:
    """The telescoper of least order. For the recurrence of a sum with its bounds, see `sum_recurrence`.

    >>> n, k = sp.symbols("n k")
    >>> zeilberger(sp.binomial(n, k), n, k).coefficients
    (-2, 1)
    """
    found = creative_telescoping(Summand(term, n, (k, -sp.oo, sp.oo), resolve_sums))
    return Telescoper(tuple(c.factored(n) for c in found.operator.coeffs), found.antidifference())


@dataclass(frozen=True)
class SequenceProof:
    """Both sides begin with `values`, and make `recurrence` zero from `start` on, where it is regular."""

    recurrence: sp.Expr
    start: int
    values: tuple[sp.Expr, ...]


def prove_sequence_identity(
    left: sp.Expr, right: sp.Expr, unknown: sp.Expr, *, start: int = 0
) -> SequenceProof:
    """A proof that the sides agree at all n ≥ start, for generic parameters. `unknown` is such as u(n).

    Raises `Unsupported` if they differ or no proof is found.

    >>> n, k, u = sp.Symbol("n"), sp.Symbol("k"), sp.Function("u")
    >>> prove_sequence_identity(sp.Sum(sp.binomial(n, k), (k, 0, n)), 2**n, u(n))
    SequenceProof(recurrence=-2*u(n) + u(n + 1), start=0, values=(1,))
    """
    found, _ = prove_sequences(sp.S(left), sp.S(right), unknown.args[0], start, resolve_sums)
    values = tuple(map(to_sympy, found.values))
    return SequenceProof(recurrence_expression(found.operator, unknown), found.holds_from, values)
