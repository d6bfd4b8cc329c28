"""The equations of a table, each solved for the entry (N, K) on a polygon of indices."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.core.affine import Affine
from closedform.core.limits import ORDER
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import Element, as_integer
from closedform.solver.errors import Unsupported
from closedform.solver.terms.reading import affine_form

N, K = INDICES = sp.Dummy("n"), sp.Dummy("k")


class TableEntry(NamedTuple):
    """A place in the array `name` or, in a rule, a shift."""

    name: str
    n: int
    k: int


Line = Affine[int]
"""An affine form with whole coefficients in the positions of N and K. As a condition, it is not negative."""


def line(a: int, b: int, c: int) -> Line:
    """a N + b K + c."""
    return Affine.with_slopes(a, b, constant=c)


def _line_of(expr: sp.Expr) -> Line:
    with suppress(Unsupported):
        if (constant := as_integer((form := affine_form(expr, N, K)).constant)) is not None:
            return Affine(constant, form.multiples)
    raise Unsupported("an index or a range is not linear in the indices")


def is_diagonal(form: Line) -> bool:
    return bool(form.slope(0) * form.slope(1) < 0)


def sheared(form: Line) -> Line:
    """The form in the coordinates (N - K, K)."""
    return form + line(0, form.slope(0), 0)


def value_at(expr: sp.Expr, n: int, k: int) -> Element:
    return element(expr if expr.is_Atom and not expr.is_Dummy else placed_at(expr, n, k))


def placed_at(expr: sp.Expr, n: sp.Expr | int, k: sp.Expr | int) -> sp.Expr:
    return expr.xreplace({N: sp.S.Zero + n, K: sp.S.Zero + k})


class TableEquation(NamedTuple):
    """An equation as it was written, for all `variables` that meet the conditions."""

    lhs: sp.Expr
    rhs: sp.Expr
    conditions: Sequence[sp.Basic]
    variables: Collection[sp.Symbol]


@dataclass(frozen=True, eq=False)
class TableRule:
    """In the region, `lead` times an entry is `forcing` plus a combination of shifted entries."""

    name: str
    region: tuple[Line, ...]
    lead: sp.Expr
    terms: Mapping[TableEntry, sp.Expr]
    forcing: sp.Expr
    source: int  # the number of its statement

    def covers(self, n: int, k: int) -> bool:
        return all(form.at((n, k)) >= 0 for form in self.region)

    @property
    def is_zero(self) -> bool:
        return not self.terms and self.forcing == 0

    def has_pole(self, n: int, k: int) -> bool:
        return any(placed_at(c, n, k).has(sp.zoo, sp.nan) for c in self.terms.values() if not c.is_Atom)

    def sheared(self) -> TableRule:
        move = {N: N + K}
        terms = {TableEntry(s.name, s.n - s.k, s.k): c.xreplace(move) for s, c in self.terms.items()}
        region = tuple(map(sheared, self.region))
        lead, forcing = self.lead.xreplace(move), self.forcing.xreplace(move)
        return TableRule(self.name, region, lead, terms, forcing, self.source)


class _Placed(NamedTuple):
    rank: tuple[int, bool]
    source: int
    name: str
    region: tuple[Line, ...]
    zero: sp.Expr


def read_rules(statements: Sequence[TableEquation], names: Collection[str]) -> list[TableRule]:
    """In the order in which they take precedence: single values, edges, and then the rest."""
    placed = sorted((_placed(each, i, names) for i, each in enumerate(statements)), key=lambda p: p[:2])
    forms = [form for each in placed for form in each.region]
    ORDER.check(max((abs(form.constant) for form in forms), default=0))
    return [_rule(part, names) for each in placed for part in _without_running_sum(each, forms, names)]


def _calls(expr: sp.Expr, names: Collection[str]) -> list[sp.Expr]:
    return [call for call in expr.atoms(AppliedUndef) if call.name in names]


def _height(call: sp.Expr) -> tuple[sp.Expr, ...]:
    far = [arg.xreplace(dict.fromkeys(arg.free_symbols, sp.Integer(1000))) for arg in call.args]
    if not all(value.is_Integer for value in far):
        raise Unsupported("an index is not linear")
    return sum(far), *far


def _placed(statement: TableEquation, source: int, names: Collection[str]) -> _Placed:
    lhs, rhs, conditions, variables = statement
    calls = [*_calls(lhs, names), *_calls(rhs, names)]
    if not calls or any(len(call.args) != 2 for call in calls):
        raise Unsupported("an equation is not about entries with two indices")
    target = lhs if lhs in calls else max(calls, key=_height)
    letters: dict[sp.Symbol, sp.Expr] = {}
    region: list[Line] = []
    for index, written in zip(INDICES, target.args, strict=True):
        arg = written.xreplace(letters)
        new = [v for v in arg.free_symbols if v in variables]
        if len(new) == 1 and not (arg - new[0]).has(new[0]):
            letters[new[0]] = index - (arg - new[0])
        else:
            region += [_line_of(index - arg), _line_of(arg - index)]
    stated = [c.xreplace(letters) for c in conditions if c.free_symbols & letters.keys()]
    region += [form for condition in stated for form in _forms(condition)]
    if len(calls) > 1 and not stated:
        region += [line(1, 0, 0), line(0, 1, 0)]
    rank = len(letters), len(calls) > 1
    return _Placed(rank, source, target.name, tuple(region), (lhs - rhs).xreplace(letters))


def _forms(condition: sp.Basic) -> list[Line]:
    if isinstance(condition, sp.And):
        return [form for part in condition.args for form in _forms(part)]
    if isinstance(condition, sp.Eq):
        return [_line_of(condition.lhs - condition.rhs), _line_of(condition.rhs - condition.lhs)]
    if isinstance(condition, sp.Ge | sp.Le | sp.Gt | sp.Lt):
        return [_line_of(condition.gts - condition.lts - int(isinstance(condition, sp.Gt | sp.Lt)))]
    raise Unsupported("a range is not given by inequalities")


def _without_running_sum(placed: _Placed, forms: list[Line], names: Collection[str]) -> Iterator[_Placed]:
    """A sum up to an index is written out on the first lines, and differenced away on the others."""
    sums = [each for each in placed.zero.atoms(sp.Sum) if _calls(each, names)]
    if not sums:
        yield placed
        return
    total = sums[0]
    j, low, high = total.limits[0]
    index, (a, b) = (N, (1, 0)) if high.has(N) else (K, (0, 1))
    weight = sp.expand(placed.zero.xreplace({total: j})).coeff(j)
    is_running = len(sums) == len(total.limits) == 1 and low.is_Integer and (high - index).is_Integer
    if not is_running or total.function.has(index) or weight.has(index) or any(map(is_diagonal, forms)):
        raise Unsupported("the sum in the rule is not a running sum")
    rest = sp.expand(placed.zero - weight * total)
    last = max([int(low - high + index), *(abs(form.constant) + 1 for form in forms)])
    ORDER.check(max(last, abs(low), abs(high - index)))
    for i in range(last + 1):
        parts = (total.function.xreplace({j: sp.Integer(t)}) for t in range(low, high - index + i + 1))
        edge = line(a, b, -i), line(-a, -b, i)
        yield placed._replace(region=(*placed.region, *edge), zero=rest + weight * sp.Add(*parts))
    step = rest - rest.xreplace({index: index - 1}) + weight * total.function.xreplace({j: high})
    yield placed._replace(region=(*placed.region, line(a, b, -last - 1)), zero=step)


def _rule(placed: _Placed, names: Collection[str]) -> TableRule:
    lines = [f for f in placed.region if -f in placed.region]
    fixed: dict[sp.Expr, sp.Expr] = {}
    for form in lines:  # on an edge, an index that is written as a number is a shift too
        expr = (sp.S.Zero + form.at(INDICES)).xreplace(fixed)
        if index := next((i for i in (K, N) if expr.coeff(i) == 1), None):
            fixed = {i: v.xreplace({index: index - expr}) for i, v in fixed.items()} | {index: index - expr}
    unknowns: dict[TableEntry, sp.Symbol] = {}
    letters = {}
    for call in _calls(placed.zero, names):
        shift = [sp.expand((arg - i).xreplace(fixed)) for arg, i in zip(call.args, INDICES, strict=True)]
        if not all(step.is_Integer for step in shift):
            raise Unsupported("an entry in the rule is not at a fixed distance")
        ORDER.check(max(map(abs, shift)))
        letters[call] = unknowns.setdefault(TableEntry(call.name, *map(int, shift)), sp.Dummy())
    zero = placed.zero.xreplace(letters)
    weights = {shift: zero.diff(letter) for shift, letter in sorted(unknowns.items())}
    if any(weight.has(*unknowns.values()) or weight.atoms(AppliedUndef) for weight in weights.values()):
        raise Unsupported("the rule is not linear in the entries")
    forcing = -zero.xreplace(dict.fromkeys(unknowns.values(), sp.S.Zero))
    if forcing.atoms(AppliedUndef):
        raise Unsupported("the rule uses another sequence")
    lead = weights.pop(TableEntry(placed.name, 0, 0), sp.S.Zero)
    terms = {shift: -weight for shift, weight in weights.items()}
    return TableRule(placed.name, placed.region, lead, terms, forcing, placed.source)
