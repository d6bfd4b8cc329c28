"""Generating functions, systems and convolutions, with SymPy expressions in and out.

The functions that take recurrences describe them alike:

- `equations`: one `Eq` or expression that is zero, or one for each unknown. They are linear in shifts of
  the unknowns with rational or periodic coefficients, or hold sums over earlier terms and convolutions.
- `unknown`: the sequence asked for at its index, such as `a(n)`. Every undefined function is an unknown.
- `values`: given terms at any indices, as `{a(0): 1, b(0): 0}`.
- `start`: the least n for which the equations hold. By default each gives the terms that are not given.

They raise `Unsupported` where no method applies, and `NoSolution` if the values contradict the equations.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.solver.api.recurrences import Solution
from closedform.solver.errors import Unsupported
from closedform.solver.generating.closed_form import closed_form, minimal_polynomial, over_factorials
from closedform.solver.generating.convolutions import ConvolutionProblem
from closedform.solver.generating.systems import LinearSystem, Rule, term_condition
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.c_finite import as_c_finite
from closedform.solver.recurrences.problem import InitialValueProblem

Equations: TypeAlias = sp.Basic | Sequence[sp.Basic]
Values = Mapping[sp.Expr, sp.Expr | int]


def generating_function(
    equations: Equations,
    unknown: sp.Expr,
    values: Values,
    x: sp.Symbol,
    *,
    exponential: bool = False,
    start: int | None = None,
) -> sp.Expr:
    """Σ a(n) x^n, or Σ a(n) x^n/n!, over the terms of the sequence with n ≥ 0.

    >>> b, (n, k, x) = sp.Function("b"), sp.symbols("n k x")
    >>> bell = sp.Eq(b(n + 1), sp.Sum(sp.binomial(n, k) * b(k), (k, 0, n)))
    >>> generating_function(bell, b(n), {b(0): 1}, x, exponential=True)
    exp(exp(x) - 1)
    """
    found = _solved(equations, unknown, values, start)
    if isinstance(found, ConvolutionProblem) and found.sequence is None:
        if (formula := found.generating_function(x, exponential=exponential)) is None:
            raise Unsupported("no closed form of the generating function was found")
        return formula
    return _summed(_holonomic(found), x, exponential)


def generating_function_of(
    term: sp.Expr, n: sp.Symbol, x: sp.Symbol, *, exponential: bool = False, start: int = 0
) -> sp.Expr:
    """The same for a term that is given by a formula, summed from `start` on.

    >>> n, x = sp.symbols("n x")
    >>> generating_function_of(sp.harmonic(n), n, x)
    -log(1 - x)/(1 - x)
    """
    return _summed(sequence_of(term, n, start), x, exponential)


def generating_polynomial(
    equations: Equations,
    unknown: sp.Expr,
    values: Values,
    x: sp.Symbol,
    y: sp.Symbol,
    *,
    start: int | None = None,
) -> sp.Expr:
    """The irreducible polynomial that vanishes where y is the ordinary generating function at x.

    >>> c, (n, x, y) = sp.Function("c"), sp.symbols("n x y")
    >>> generating_polynomial((n + 2) * c(n + 1) - (4 * n + 2) * c(n), c(n), {c(0): 1}, x, y)
    x*y**2 - y + 1
    """
    coeffs = minimal_polynomial(_from_zero(_holonomic(_solved(equations, unknown, values, start))))
    if coeffs is None:
        raise Unsupported("no algebraic equation of the generating function was found")
    return sp.Add(*(c.to_sympy(x) * y**i for i, c in enumerate(coeffs)))


def solve_system(
    equations: Equations, unknown: sp.Expr, values: Values, *, start: int | None = None
) -> Solution:
    """The closed form of one sequence of a system, or of one that a convolution or cases define.

    >>> a, b, n = sp.Function("a"), sp.Function("b"), sp.Symbol("n")
    >>> system = [sp.Eq(a(n + 1), 2 * a(n) + b(n)), sp.Eq(b(n + 1), a(n) + 2 * b(n))]
    >>> solve_system(system, a(n), {a(0): 2, b(0): 0})
    Solution(expr=3**n + 1, start=0)
    """
    sequence = _holonomic(_solved(equations, unknown, values, start))
    found = ladder.closed_form(InitialValueProblem.of(sequence))
    return Solution(found.expr(unknown.args[0]), found.start)


def _solved(
    equations: Equations, unknown: sp.Expr, values: Values, start: int | None
) -> HolonomicSequence | ConvolutionProblem:
    if not isinstance(unknown, AppliedUndef) or len(unknown.args) != 1 or not unknown.args[0].is_Symbol:
        raise ValueError("the unknown must be a function of one symbol, such as a(n)")
    whole = sp.Tuple(*(equations if isinstance(equations, Sequence) else [equations]))
    sides = (each.args if isinstance(each, sp.Eq) else (each, sp.S.Zero) for each in whole)
    rules = [Rule(left, right, unknown.args[0], start) for left, right in sides]
    unknowns = {unknown.func, *(call.func for call in whole.atoms(AppliedUndef))}
    conditions = [term_condition(term - value, unknowns) for term, value in values.items()]
    if any(total.has(*unknowns) for total in whole.atoms(sp.Sum)):
        terms = Unrolling(rules, unknowns, conditions)
        terms.check()
        return ConvolutionProblem(terms, unknown.name)
    return LinearSystem(rules, unknowns, conditions).sequence(unknown.name)


def _holonomic(found: HolonomicSequence | ConvolutionProblem) -> HolonomicSequence:
    if (sequence := found.sequence if isinstance(found, ConvolutionProblem) else found) is None:
        raise Unsupported("the sequence is not known to be holonomic")
    return sequence


def _from_zero(sequence: HolonomicSequence) -> HolonomicSequence:
    return sequence.starting_at(max(0, sequence.start))


def _summed(sequence: HolonomicSequence, x: sp.Symbol, exponential: bool) -> sp.Expr:
    if exponential and (constant := as_c_finite(sequence)):
        return constant.egf(x)
    return closed_form(over_factorials(sequence) if exponential else _from_zero(sequence), x)
