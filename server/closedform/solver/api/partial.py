"""Tables with two indices, in SymPy's terms.

An equation is `Eq(lhs, rhs)`, or a pair of one and its range, such as `(Eq(a(n, 0), 1), n >= 0)`.
Single values take precedence over edges, and edges over the rule.
"""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from closedform.solver.algebra.fields import to_sympy
from closedform.solver.partial.closed_form import closed_form
from closedform.solver.partial.generating import generating_function
from closedform.solver.partial.quadrant import Quadrant
from closedform.solver.partial.rules import Entry, Statement, read_rules
from closedform.solver.partial.table import Table

Equations = Sequence[sp.Eq | tuple[sp.Eq, sp.Basic]]


def table_values(
    equations: Equations, unknown: sp.Expr, rows: int, columns: int
) -> list[list[sp.Expr | None]]:
    """The first entries, from index 0. None is an entry that the equations leave open.

    >>> a, (n, k) = sp.Function("a"), sp.symbols("n k")
    >>> paths = [sp.Eq(a(n, 0), 1), sp.Eq(a(0, k), 1), sp.Eq(a(n, k), a(n - 1, k) + a(n, k - 1))]
    >>> table_values(paths, a(n, k), 2, 3)
    [[1, 1, 1], [1, 2, 3]]
    """
    table = _table(equations, unknown)
    values = ((table.value(Entry(unknown.name, n, k)) for k in range(columns)) for n in range(rows))
    return [[None if value is None else to_sympy(value) for value in row] for row in values]


def solve_table(equations: Equations, unknown: sp.Expr) -> sp.Expr:
    """A formula for all entries that the equations determine, with both indices at least 0.

    >>> a, (n, k) = sp.Function("a"), sp.symbols("n k")
    >>> paths = [sp.Eq(a(n, 0), 1), sp.Eq(a(0, k), 1), sp.Eq(a(n, k), a(n - 1, k) + a(n, k - 1))]
    >>> solve_table(paths, a(n, k))
    binomial(k + n, k)
    """
    n, k = unknown.args
    return closed_form(Quadrant(_table(equations, unknown)), unknown.name, n, k, sp.Dummy("j"))


def table_generating_function(equations: Equations, unknown: sp.Expr, x: sp.Symbol, y: sp.Symbol) -> sp.Expr:
    """The sum of a(n, k) x^n y^k, for rules with constant coefficients.

    >>> a, (n, k, x, y) = sp.Function("a"), sp.symbols("n k x y")
    >>> paths = [sp.Eq(a(n, 0), 1), sp.Eq(a(0, k), 1), sp.Eq(a(n, k), a(n - 1, k) + a(n, k - 1))]
    >>> table_generating_function(paths, a(n, k), x, y)
    1/(-x - y + 1)
    """
    return generating_function(Quadrant(_table(equations, unknown)), unknown.name, x, y)


def _table(equations: Equations, unknown: sp.Expr) -> Table:
    ranged = [(each[0], [each[1]]) if isinstance(each, tuple) else (each, []) for each in equations]
    names = {
        unknown.name,
        *(e.lhs.name for e, _ in ranged if isinstance(e.lhs, sp.core.function.AppliedUndef)),
    }
    return Table(read_rules([Statement(e.lhs, e.rhs, ranges, unknown.args) for e, ranges in ranged], names))
