"""Generating functions, systems, convolutions and tables, with SymPy expressions in and out.

The functions that take recurrences describe them alike:

- `equations`: one `Eq` or expression that is zero, or one for each unknown. They are linear in shifts of
  the unknowns with rational or periodic coefficients, or hold sums over earlier terms and convolutions.
- `unknown`: the sequence asked for at its index, such as `a(n)`. Every undefined function is an unknown.
- `values`: given terms at any indices, as `{a(0): 1, b(0): 0}`.
- `start`: the least n for which the equations hold. By default each gives the terms that are not given.

They raise `Unsupported` where no method applies, and `NoSolution` if the values contradict the equations.

An equation of a table with two indices is `Eq(lhs, rhs)`, or a pair of one and its range, such as
`(Eq(a(n, 0), 1), n >= 0)`. Single values take precedence over edges, and edges over the rule.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.errors import Unsupported
from closedform.solver.generating import strategy
from closedform.solver.generating.closed_form import minimal_polynomial
from closedform.solver.generating.convolutions import ConvolutionProblem
from closedform.solver.generating.unrolling import Unrolling
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.partial.closed_form import closed_form
from closedform.solver.partial.generating import generating_function as bivariate
from closedform.solver.partial.quadrant import Quadrant
from closedform.solver.partial.rules import TableEntry, TableEquation, read_rules
from closedform.solver.partial.table import Table
from closedform.solver.recurrences.problem import InitialValueProblem
from closedform.solver.recurrences.solving import Solution, solution_of
from closedform.solver.recurrences.systems import LinearSystem, Rule, term_condition
from closedform.solver.sums.strategy import finished

Equations: TypeAlias = sp.Basic | Sequence[sp.Basic]
TermValues = Mapping[sp.Expr, sp.Expr | int]


def generating_function(
    equations: Equations,
    unknown: sp.Expr,
    values: TermValues,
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
    return _summed(_solved(equations, unknown, values, start), x, exponential)


def generating_function_of(
    term: sp.Expr, n: sp.Symbol, x: sp.Symbol, *, exponential: bool = False, start: int = 0
) -> sp.Expr:
    """The same for a term that is given by a formula, summed from `start` on.

    >>> n, x = sp.symbols("n x")
    >>> generating_function_of(sp.harmonic(n), n, x)
    -log(1 - x)/(1 - x)
    """
    return _summed(InitialValueProblem.of(sequence_of(term, n, start)), x, exponential)


def generating_polynomial(
    equations: Equations,
    unknown: sp.Expr,
    values: TermValues,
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
    coeffs = minimal_polynomial(strategy.from_zero(_holonomic(_solved(equations, unknown, values, start))))
    if coeffs is None:
        raise Unsupported("no algebraic equation of the generating function was found")
    return sp.Add(*(c.to_sympy(x) * y**i for i, c in enumerate(coeffs)))


def solve_system(
    equations: Equations, unknown: sp.Expr, values: TermValues, *, start: int | None = None
) -> Solution:
    """The closed form of one sequence of a system, or of one that a convolution or cases define.

    >>> a, b, n = sp.Function("a"), sp.Function("b"), sp.Symbol("n")
    >>> system = [sp.Eq(a(n + 1), 2 * a(n) + b(n)), sp.Eq(b(n + 1), a(n) + 2 * b(n))]
    >>> solve_system(system, a(n), {a(0): 2, b(0): 0})
    Solution(expr=3**n + 1, start=0)
    """
    sequence, n = _holonomic(_solved(equations, unknown, values, start)), unknown.args[0]
    return finished(solution_of(InitialValueProblem.of(sequence), n), n)


def _solved(
    equations: Equations, unknown: sp.Expr, values: TermValues, start: int | None
) -> InitialValueProblem | ConvolutionProblem:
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
    return InitialValueProblem.of(LinearSystem(rules, unknowns, conditions).sequence(unknown.name))


def _holonomic(found: InitialValueProblem | ConvolutionProblem) -> HolonomicSequence:
    if (sequence := found.sequence) is None:
        raise Unsupported("the sequence is not known to be holonomic")
    return sequence


def _summed(source: InitialValueProblem | ConvolutionProblem, x: sp.Symbol, exponential: bool) -> sp.Expr:
    if (found := strategy.generating_function(source, x, exponential=exponential)) is None:
        raise Unsupported("no closed form of the generating function was found")
    return found.expr


TableEquations = Sequence[sp.Eq | tuple[sp.Eq, sp.Basic]]


def table_values(
    equations: TableEquations, unknown: sp.Expr, rows: int, columns: int
) -> list[list[sp.Expr | None]]:
    """The first entries, from index 0. None is an entry that the equations leave open.

    >>> a, (n, k) = sp.Function("a"), sp.symbols("n k")
    >>> paths = [sp.Eq(a(n, 0), 1), sp.Eq(a(0, k), 1), sp.Eq(a(n, k), a(n - 1, k) + a(n, k - 1))]
    >>> table_values(paths, a(n, k), 2, 3)
    [[1, 1, 1], [1, 2, 3]]
    """
    table = _table(equations, unknown)
    values = ((table.value(TableEntry(unknown.name, n, k)) for k in range(columns)) for n in range(rows))
    return [[None if value is None else to_sympy(value) for value in row] for row in values]


def solve_table(equations: TableEquations, unknown: sp.Expr) -> sp.Expr:
    """A formula for all entries that the equations determine, with both indices at least 0.

    >>> a, (n, k) = sp.Function("a"), sp.symbols("n k")
    >>> paths = [sp.Eq(a(n, 0), 1), sp.Eq(a(0, k), 1), sp.Eq(a(n, k), a(n - 1, k) + a(n, k - 1))]
    >>> solve_table(paths, a(n, k))
    binomial(k + n, k)
    """
    n, k = unknown.args
    return closed_form(Quadrant(_table(equations, unknown)), unknown.name, n, k, sp.Dummy("j"))


def table_generating_function(
    equations: TableEquations, unknown: sp.Expr, x: sp.Symbol, y: sp.Symbol
) -> sp.Expr:
    """The sum of a(n, k) x^n y^k, for rules with constant coefficients.

    >>> a, (n, k, x, y) = sp.Function("a"), sp.symbols("n k x y")
    >>> paths = [sp.Eq(a(n, 0), 1), sp.Eq(a(0, k), 1), sp.Eq(a(n, k), a(n - 1, k) + a(n, k - 1))]
    >>> table_generating_function(paths, a(n, k), x, y)
    1/(-x - y + 1)
    """
    return bivariate(Quadrant(_table(equations, unknown)), unknown.name, x, y)


def _table(equations: TableEquations, unknown: sp.Expr) -> Table:
    ranged = [(each[0], [each[1]]) if isinstance(each, tuple) else (each, []) for each in equations]
    names = {unknown.name, *(e.lhs.name for e, _ in ranged if isinstance(e.lhs, AppliedUndef))}
    return Table(
        read_rules([TableEquation(e.lhs, e.rhs, ranges, unknown.args) for e, ranges in ranged], names)
    )
