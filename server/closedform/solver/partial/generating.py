"""The generating function of a table with constant coefficients.

Summing the rule over each cell gives linear equations for the cells' series. A rule that looks one
line ahead leaves one unknown too many, which the kernel method removes: at the small root of its
coefficient, the interior drops out (Bousquet-Mélou and Petkovšek 2000).
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product

import sympy as sp

from closedform.core.affine import Affine
from closedform.core.limits import ORDER
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.poly import Poly
from closedform.solver.algebra.rational import common_denominator
from closedform.solver.algebra.towers import as_function_of, differentiate, parameter
from closedform.solver.errors import Unsupported
from closedform.solver.partial.quadrant import Cell, Quadrant
from closedform.solver.partial.rules import INDICES, K, N, TableEntry, TableRule, placed_at


def generating_function(quadrant: Quadrant, name: str, x: sp.Symbol, y: sp.Symbol) -> sp.Expr:
    """The sum of the entries times x^n y^k, over those in the table with n, k ≥ 0."""
    series = _CellSeries(quadrant, x, y)
    equations = {cell: series.equation(cell, rule) for cell, rule in quadrant.rules.items()}
    interiors = [cell for cell in equations if cell[1:] == (None, None)]
    extra = [each for cell in interiors if (each := series.kernel_equation(cell, equations))]
    whole = series.block(name, *[[(i, 1) for i in (*range(quadrant.cut), None)]] * 2)
    edges = [equation for cell, equation in equations.items() if cell not in interiors]
    total = _reduced(whole, [*edges, *extra, *(equations[cell] for cell in interiors)])
    if total.multiples:
        raise Unsupported("the kernel method leaves a section of the table unknown")
    expr = to_sympy(total.constant)
    return _tidied(expr.xreplace({y: x * y}) if quadrant.is_triangle else expr, x, y)


def _reduced(form: Affine[Cell], equations: Iterable[Affine[Cell]]) -> Affine[Cell]:
    """The form without the unknowns that Gaussian elimination of the equations removes."""
    rows = [*equations, form]
    while len(rows) > 1:
        row = rows.pop(0)
        if (pivot := next(iter(row.multiples), None)) is not None:
            rows = [r - row * (r.slope(pivot) / row.slope(pivot)) if r.slope(pivot) else r for r in rows]
    return rows[0]


class _CellSeries:
    def __init__(self, quadrant: Quadrant, x: sp.Symbol, y: sp.Symbol) -> None:
        self._quadrant, self._cut, self._symbols = quadrant, quadrant.cut, (x, y)
        self._x, self._y = parameter(x), parameter(y)

    def block(
        self, name: str, rows: list[tuple[int | None, int]], columns: list[tuple[int | None, int]]
    ) -> Affine[Cell]:
        """The series of the entries in some rows and columns, each with a sign."""
        total: Affine[Cell] = Affine(QQ.zero)
        for (n, sign), (k, other) in product(rows, columns):
            cell, weight = Cell(name, n, k), sign * other * self._x ** (n or 0) * self._y ** (k or 0)
            if min(n or 0, k or 0) < 0:
                continue
            if n is not None and k is not None:
                total += weight * (self._quadrant.table.value(TableEntry(name, n, k)) or QQ.zero)
            elif cell in self._quadrant.rules or max(n or 0, k or 0) >= self._cut:
                total += Affine(QQ.zero, {cell: weight})
        return total

    def _moved(self, index: int | None, step: int) -> list[tuple[int | None, int]]:
        if index is not None:
            return [(index + step, 1)]
        gained, lost = range(self._cut + step, self._cut), range(self._cut, self._cut + step)
        return [(None, 1), *((i, 1) for i in gained), *((i, -1) for i in lost)]

    def equation(self, cell: Cell, rule: TableRule) -> Affine[Cell]:
        def on_cell(expr: sp.Expr) -> sp.Expr:
            return placed_at(expr, N if cell.n is None else cell.n, K if cell.k is None else cell.k)

        total: Affine[Cell] = Affine(QQ.zero)
        for shift, written in {TableEntry(cell.name, 0, 0): -rule.lead, **rule.terms}.items():
            if (weight := on_cell(written)).has(N, K):
                raise Unsupported("the coefficients of the rule depend on the indices")
            block = self.block(shift.name, self._moved(cell.n, shift.n), self._moved(cell.k, shift.k))
            total += block * (element(weight) / (self._x**shift.n * self._y**shift.k))
        parts = sp.Add.make_args(sp.expand(sp.expand_func(on_cell(rule.forcing))))
        return sum((self._summed(part, cell) for part in parts if part), total)

    def _summed(self, term: sp.Expr, cell: Cell) -> Element:
        """The series on a cell of a monomial times powers with the indices as exponents."""
        total = QQ.one
        for index, symbol, fixed in zip(INDICES, self._symbols, cell[1:], strict=True):
            z = parameter(symbol)
            if fixed is not None:
                total *= z**fixed
                continue
            term, varying = term.as_independent(index, as_Add=False)
            power, degree = varying.as_coeff_exponent(index)
            base = sp.powsimp(sp.expand(power.xreplace({index: index + 1}) / power))
            if base.has(N, K) or (power.has(N) and power.has(K)) or not degree.is_Integer or degree < 0:
                raise Unsupported("an edge has no rational generating function")
            ORDER.check(degree)
            part = (
                element(power.xreplace({index: sp.Integer(self._cut)}))
                * z**self._cut
                / (1 - element(base) * z)
            )
            for _ in range(degree):
                part = z * differentiate(part, symbol)
            total *= part
        return total * element(term)

    def kernel_equation(self, interior: Cell, equations: dict[Cell, Affine[Cell]]) -> Affine[Cell] | None:
        shifts = self._quadrant.rules[interior].terms
        ahead = [max([0, *(s.n for s in shifts)]), max([0, *(s.k for s in shifts)])]
        if not any(ahead):
            return None
        if sum(ahead) > 1 or any(shift.name != interior.name for shift in shifts):
            raise Unsupported("the kernel method needs a rule that looks ahead by one step in one index")
        axis = ahead.index(1)
        z = self._symbols[axis]
        along = [e for cell, e in equations.items() if cell[1 + axis] is None and cell[2 - axis] is not None]
        equation = _reduced(equations[interior], along)
        if any(cell != interior and cell[1 + axis] is None for cell in equation.multiples):
            raise Unsupported("the kernel method leaves a section of the table unknown")
        kernel = as_function_of(equation.multiples[interior], z).num
        root = _small_root(kernel, self._symbols[1 - axis])
        values = {c: as_function_of(m, z)(root) for c, m in equation.multiples.items() if c != interior}
        constant = as_function_of(equation.constant, z)(root)
        return Affine(constant, {cell: value for cell, value in values.items() if value})


def _small_root(kernel: Poly, other: sp.Symbol) -> Element:
    """The root that is a power series in the other variable, without a constant term."""
    if kernel.degree == 1:
        return -kernel[0] / kernel[1]
    if kernel.degree != 2:
        raise Unsupported("the kernel has a degree above two")
    polys, _ = common_denominator([as_function_of(c, other) for c in kernel.coeffs()])
    if not polys[1][0]:
        raise Unsupported("the kernel has no single small root")
    c, b, a = (poly(parameter(other)) / polys[1][0] for poly in polys)
    return (element(sp.sqrt(sp.expand(to_sympy(b * b - 4 * a * c)))) - b) / (2 * a)


def _tidied(expr: sp.Expr, x: sp.Symbol, y: sp.Symbol) -> sp.Expr:
    """One fraction in factors, each with a positive lowest term."""
    roots = {p.base: sp.Dummy() for p in expr.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q == 2}
    hidden = expr.replace(
        lambda p: p.is_Pow and p.base in roots and not p.exp.is_Integer,
        lambda p: roots[p.base] ** (2 * p.exp),
    )
    factors = []
    for factor in sp.Mul.make_args(sp.factor(hidden)):
        base, exponent = factor.as_base_exp()
        if base.is_Add and base.has(x, y) and exponent.is_Integer:
            lowest = min(base.args, key=lambda t: (sp.total_degree(t, x, y), t.has(*roots.values())))
            if lowest.could_extract_minus_sign():
                factors += [sp.S.NegativeOne**exponent, (-base) ** exponent]
                continue
        factors.append(factor)
    return sp.Mul(*factors).xreplace({letter: sp.sqrt(base) for base, letter in roots.items()})
