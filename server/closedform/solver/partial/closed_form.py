"""Closed forms of tables. A candidate is proved by induction: it obeys the rule of every cell."""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import to_sympy
from closedform.solver.algebra.towers import parameter
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import sequence_of
from closedform.solver.partial.generating import generating_function
from closedform.solver.partial.quadrant import Cell, Quadrant
from closedform.solver.partial.rules import K, Line, N, TableEntry, TableRule, line, placed_at, value_at
from closedform.solver.partial.table import Table
from closedform.solver.partial.terms import guess_term
from closedform.solver.terms.products import proper_formula, rational_part_formula
from closedform.solver.terms.proper import ProperTerm

_MOST_SUMS = 3
_J = sp.Dummy("j")


def closed_form(quadrant: Quadrant, name: str, n: sp.Symbol, k: sp.Symbol, j: sp.Symbol) -> sp.Expr:
    """A formula for every entry of the table with n, k ≥ 0. A sum in it runs over j."""
    for method in (_classical, _hypergeometric, _hypergeometric_triangle, _single_sum, _past_constant):
        try:
            if (found := method(quadrant, name)) is not None:
                return found.xreplace({N: n, K: k, _J: j})
        except Unsupported:
            continue
    raise Unsupported("the entries are no product of factorials, nor a known sum of them")


def _in_quadrant(quadrant: Quadrant, expr: sp.Expr) -> sp.Expr:
    return expr.xreplace({N: N + K}) if quadrant.is_triangle else expr


def _vanishes_on(expr: sp.Expr, cell: Cell, quadrant: Quadrant) -> bool:
    """Whether the formula is zero on the tail of a row or column."""
    t = sp.Symbol("_t")
    along = placed_at(expr, t if cell.n is None else cell.n, t if cell.k is None else cell.k)
    return along == 0 or bool(sequence_of(along, t, quadrant.cut).is_zero)


def _has_no_zero(expr: sp.Expr, least: int) -> bool:
    """Whether a polynomial is plainly not zero where both indices are at least `least`."""
    shifted = sp.Poly(placed_at(expr, N + least, K + least), N, K)
    first = shifted.coeff_monomial(1)
    return first != 0 and all((c / first).is_positive for c in shifted.coeffs())


def _is_regular(rule: TableRule, cut: int) -> bool:
    parts = [rule.lead, *(sp.denom(sp.together(c)) for c in rule.terms.values())]
    return all(part.is_polynomial(N, K) and _has_no_zero(part, cut) for part in parts)


def _hypergeometric(quadrant: Quadrant, name: str) -> sp.Expr | None:
    rules = {cell: rule for cell, rule in quadrant.rules.items() if cell.name == name}
    if any(shift.name != name for rule in rules.values() for shift in rule.terms):
        return None
    interior = rules.pop(Cell(name, None, None))
    if interior.forcing != 0 or (term := guess_term(quadrant, name)) is None:
        return None
    formula = _formula(term)
    local = _in_quadrant(quadrant, formula)
    wrong = [entry for entry in quadrant.corner(name) if not _agrees(quadrant, local, entry)]
    if wrong not in ([], [TableEntry(name, 0, 0)]) or not _solves_interior(quadrant, term, interior):
        return None
    for cell, rule in rules.items():
        inside = (
            s
            for s in rule.terms
            if all(i is None or i + d >= 0 for i, d in zip(cell[1:], s[1:], strict=True))
        )
        right = sum((rule.terms[s] * placed_at(local, N + s.n, K + s.k) for s in inside), rule.forcing)
        if not _vanishes_on(rule.lead * local - right, cell, quadrant):
            return None
    cases = []
    is_zero_past = term.factorials[line(1, -1, 0)] < 0 and not wrong and _is_entire(term)
    if (
        quadrant.is_triangle
        and not is_zero_past
        and quadrant.original.value(TableEntry(name, 1, 2)) is not None
    ):
        cases.append((0, K > N))
    if wrong:
        origin = sp.Eq(N, 0) if quadrant.is_triangle else sp.Eq(N, 0) & sp.Eq(K, 0)
        cases.append((to_sympy(quadrant.table.value(wrong[0])), origin))
    return sp.Piecewise(*cases, (formula, True)) if cases else formula


def _hypergeometric_triangle(quadrant: Quadrant, name: str) -> sp.Expr | None:
    """A term for the entries with k ≤ n alone, which need not fit the zeros past the diagonal."""
    if quadrant.is_triangle:
        return None
    return _hypergeometric(Quadrant(quadrant.original, as_triangle=True), name)


def _past_constant(quadrant: Quadrant, name: str) -> sp.Expr | None:
    """A constant that solves the inhomogeneous rule, plus a term."""
    interior = quadrant.rules[Cell(name, None, None)]
    gap = sp.expand(interior.lead - sum(interior.terms.values()))
    if gap == 0 or interior.forcing == 0 or (constant := sp.factor(interior.forcing / gap)).has(N, K):
        return None
    rules = [
        replace(rule, forcing=sp.expand(rule.forcing - constant * (rule.lead - sum(rule.terms.values()))))
        for rule in quadrant.original.rules
    ]
    found = _hypergeometric(Quadrant(Table(rules)), name)
    return None if found is None else sp.piecewise_fold(found + constant)


def _formula(term: ProperTerm) -> sp.Expr:
    """The term's formula, with u^(N - K) (uv)^K for u^N v^K where that is shorter."""
    (u, _), (v, _) = term.powers
    both, single = (sp.count_ops(sp.factor(to_sympy(base))) for base in (u * v, v))
    if both < single or u == v == -1:
        term = replace(term, powers=((u, line(1, -1, 0)), (u * v, line(0, 1, 0))))
    return proper_formula(term)


def _is_natural(form: Line, least: int) -> bool:
    """Whether the form is not negative where both indices are at least `least`."""
    return bool(min(form.slope(0), form.slope(1), form.at((least, least))) >= 0)


def _is_entire(term: ProperTerm) -> bool:
    """Whether it has no pole at any n, k ≥ 0."""
    above = (form for form, exponent in term.factorials.items() if exponent > 0)
    below = sp.denom(rational_part_formula(term))
    return all(_is_natural(form, 0) for form in above) and _has_no_zero(below, 0)


def _agrees(quadrant: Quadrant, formula: sp.Expr, entry: TableEntry) -> bool:
    known = quadrant.table.value(entry)
    try:
        return known is None or bool(value_at(formula, entry.n, entry.k) == known)
    except Unsupported:  # a pole
        return False


def _solves_interior(quadrant: Quadrant, term: ProperTerm, rule: TableRule) -> bool:
    """An identity between meromorphic functions holds at the integers where none has a pole."""
    least = quadrant.cut - quadrant.reach
    above = [quadrant.form(form) for form, exponent in term.factorials.items() if exponent > 0]
    if not all(_is_natural(form, least) for form in above):
        return False
    if not (
        _has_no_zero(_in_quadrant(quadrant, sp.denom(rational_part_formula(term))), least)
        and _is_regular(rule, quadrant.cut)
    ):
        return False
    n, k, shear = parameter(N), parameter(K), int(quadrant.is_triangle)
    quotients = {s: term.quotient((n + k * shear, k), (s.n + s.k * shear, s.k)) for s in rule.terms}
    parts = (element(rule.terms[s]) * num / den for s, (num, den) in quotients.items())
    return bool(sum(parts) == element(rule.lead))


class _Triangle(NamedTuple):
    """T(n, k) = above T(n-1, k) + beside T(n-1, k-1) for n ≥ 1, with T(0, k) = [k = 0]."""

    above: sp.Expr
    beside: sp.Expr
    formula: sp.Expr
    columns: tuple[sp.Expr, ...]  # the first ones, for n ≥ 1
    diagonal: sp.Expr


_CYCLES, _SUBSETS = sp.Function("stirling1")(N, K), sp.Function("stirling2")(N, K)
_EULERIAN = sp.Sum((-1) ** _J * sp.binomial(N + 1, _J) * (K + 1 - _J) ** N, (_J, 0, K))
_DESCENTS = sp.Sum((-1) ** _J * sp.binomial(N + 1, _J) * (K - _J) ** N, (_J, 0, K))
_TRIANGLES = (
    _Triangle(K, 1, _SUBSETS, (0, 1), 1),
    _Triangle(K, K, sp.factorial(K) * _SUBSETS, (0, 1), sp.factorial(N)),
    _Triangle(N - 1, 1, _CYCLES, (0, sp.factorial(N - 1)), 1),
    _Triangle(1 - N, 1, (-1) ** (N - K) * _CYCLES, (0, (-1) ** (N - 1) * sp.factorial(N - 1)), 1),
    _Triangle(K + 1, N - K, _EULERIAN, (1,), 0),
    _Triangle(K, N - K + 1, _DESCENTS, (0, 1), 1),
)


def _classical(quadrant: Quadrant, name: str) -> sp.Expr | None:
    """The numbers of Stirling and Euler, which their rules define."""
    interior = quadrant.rules[Cell(name, None, None)]
    for triangle in _TRIANGLES:
        terms = {
            TableEntry(name, -1, 0): sp.S.One * triangle.above,
            TableEntry(name, -1, -1): sp.S.One * triangle.beside,
        }
        model = TableRule(name, (), sp.S.One, terms, sp.S.Zero, 0)
        if _is_same(interior, model.sheared() if quadrant.is_triangle else model):
            edges = ((c, r) for c, r in quadrant.rules.items() if c.name == name and r is not interior)
            if all(_is_edge(quadrant, triangle, *edge) for edge in edges) and _has_corner(quadrant, model):
                return triangle.formula
    return None


def _is_same(rule: TableRule, model: TableRule) -> bool:
    if rule.forcing != 0 or rule.lead.has(N, K) or rule.terms.keys() != model.terms.keys():
        return False
    return all(sp.expand(c - rule.lead * model.terms[shift]) == 0 for shift, c in rule.terms.items())


def _is_edge(quadrant: Quadrant, triangle: _Triangle, cell: Cell, rule: TableRule) -> bool:
    if cell.k is not None:
        known = triangle.columns[cell.k] if cell.k < len(triangle.columns) else None
    else:
        known = 0 if not quadrant.is_triangle else triangle.diagonal if cell.n == 0 else None
    if known is None or rule.terms:
        return False
    return _vanishes_on(rule.lead * _in_quadrant(quadrant, sp.S.One * known) - rule.forcing, cell, quadrant)


def _has_corner(quadrant: Quadrant, model: TableRule) -> bool:
    above, beside = model.terms.values()
    row, size = {0: element(sp.S.One)}, 2 * quadrant.cut
    for n in range(size):
        entries = (quadrant.original.value(TableEntry(model.name, n, k)) for k in range(size))
        if any(value is not None and value != row.get(k, 0) for k, value in enumerate(entries)):
            return False
        row = {
            k: value_at(above, n + 1, k) * row.get(k, 0) + value_at(beside, n + 1, k) * row.get(k - 1, 0)
            for k in range(n + 2)
        }
    return True


def _single_sum(quadrant: Quadrant, name: str) -> sp.Expr | None:
    """The multinomial theorem, for a generating function with the denominator 1 - u - v - w."""
    x, y = sp.Dummy("x"), sp.Dummy("y")
    function = generating_function(quadrant, name, x, y)
    if not function.is_rational_function(x, y) or not sp.denom(function).as_coeff_Mul()[1].is_Add:
        return None
    above, below = (sp.Poly(part, x, y).as_dict() for part in sp.fraction(function))
    constant = below.pop((0, 0))
    if len(below) != 3 or len(above) > _MOST_SUMS:
        return None
    for u, v, w in sorted(permutations(below), key=lambda steps: (-sum(steps[2]), steps[1])):
        if abs(determinant := u[0] * v[1] - u[1] * v[0]) != 1:
            continue
        sums = []
        for (i, j), weight in above.items():
            n, k = N - i - w[0] * _J, K - j - w[1] * _J
            first, second = (
                sp.expand((n * v[1] - k * v[0]) * determinant),
                sp.expand((k * u[0] - n * u[1]) * determinant),
            )
            if (slope := -second.coeff(_J)) <= 0:
                break
            powers = (
                (-below[step] / constant) ** count for step, count in ((u, first), (v, second), (w, _J))
            )
            summand = sp.Mul(sp.binomial(first + second + _J, first), sp.binomial(second + _J, _J), *powers)
            last = second.xreplace({_J: sp.S.Zero})
            sums.append(
                weight / constant * sp.Sum(summand, (_J, 0, last if slope == 1 else sp.floor(last / slope)))
            )
        else:
            return sp.Add(*sums)
    return None
