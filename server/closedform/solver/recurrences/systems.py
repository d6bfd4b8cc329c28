"""Systems of linear recurrences, and recurrences that change with the residue of the index.

A sequence that is defined modulo m is a system of its m sections. One unknown is uncoupled by
Euclid's algorithm on the rows of the operator matrix (Abramov and Zima, 1996).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import lcm

import sympy as sp

from closedform.core.limits import ORDER, TERMS
from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import Poly, past_roots, primitive
from closedform.solver.algebra.rational import common_denominator
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import Resolver
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.recurrences.conditions import Elimination
from closedform.solver.recurrences.equation import Condition, Forcing, Term, linear_parts

_K = sp.Dummy("k", integer=True)
_MOST_SECTIONS = 24

Row = dict[object, ShiftOperator]


@dataclass(frozen=True)
class Rule:
    """left = right, at the n from `start` on that meet a condition on their residue."""

    left: sp.Expr
    right: sp.Expr
    n: sp.Symbol
    start: int | None = None
    condition: sp.Basic = sp.true


@dataclass(frozen=True)
class _Equation:
    """Σ coeffs[name, c](k) name(modulus·k + c) = right, for k ≥ start."""

    coeffs: Mapping[Term, Poly]
    right: Forcing | None
    start: int
    head: Term | None  # the term that the author solves for


def term_condition(expr: sp.Expr, unknowns: Collection[sp.FunctionClass]) -> Condition:
    """`expr = 0`, which is linear in values of the unknowns at integers."""
    if (condition := Condition.read(expr, *unknowns, named=True)) is None:
        raise Unsupported("a condition is not linear in single terms")
    return condition


class LinearSystem:
    def __init__(
        self,
        rules: Sequence[Rule],
        unknowns: Collection[sp.FunctionClass],
        conditions: Sequence[Condition],
        resolve: Resolver | None = None,
    ) -> None:
        self._unknowns, self._conditions, self._resolve = unknowns, conditions, resolve
        self._given: set[Term] = {term for condition in conditions for term in condition.weights}
        self._least = min((rule.start for rule in rules if rule.start is not None), default=0)
        slopes = [self._slope(rule) for rule in rules]
        self.modulus = lcm(*(s * self._period(rule) for s, rule in zip(slopes, rules, strict=True)))
        if self.modulus * len(unknowns) > _MOST_SECTIONS:
            raise Unsupported("the system has too many unknowns")
        self._equations = [
            equation
            for slope, rule in zip(slopes, rules, strict=True)
            for equation in self._by_residue(rule, self.modulus // slope)
        ]
        if len(self._equations) != self.modulus * len(unknowns):
            raise Unsupported("the system does not have one equation for each unknown")

    def _slope(self, rule: Rule) -> int:
        calls = (rule.left - rule.right).atoms(*self._unknowns)
        slopes = {sp.diff(call.args[0], rule.n) if len(call.args) == 1 else sp.S.Zero for call in calls}
        if len(slopes) != 1 or not (slope := slopes.pop()).is_Integer or slope < 1:
            raise Unsupported("the indices of a rule do not move together")
        return int(slope)

    def _period(self, rule: Rule) -> int:
        expr = rule.left - rule.right
        parts = linear_parts(expr, self._unknowns)
        places = sp.Tuple(rule.condition, *(parts[0].values() if parts else [expr]))
        return lcm(*(_period(part, rule.n) for part in sp.preorder_traversal(places)))

    def _by_residue(self, rule: Rule, step: int) -> Iterator[_Equation]:
        for residue in range(step):
            index = {rule.n: step * _K + residue}
            if (applies := rule.condition.xreplace(index)) not in (sp.true, sp.false):
                raise Unsupported("a case depends on more than the residue of the index")
            if applies:
                stated = None if rule.start is None else -((residue - rule.start) // step)
                yield self._equation(rule.left.xreplace(index), rule.right.xreplace(index), stated)

    def _equation(self, left: sp.Expr, right: sp.Expr, stated: int | None) -> _Equation:
        if not (parts := linear_parts(left - right, self._unknowns)) or not parts[0]:
            raise Unsupported("a rule is not linear")
        tops, bottom = common_denominator([rational_function(c, _K) for c in parts[0].values()])
        coeffs: dict[Term, Poly] = defaultdict(lambda: QQ.poly([]))
        for call, top in zip(parts[0], tops, strict=True):
            coeffs[self._term(call)] += top
        head = self._term(left) if left.func in self._unknowns else None
        start = self._start(_Equation(dict(coeffs), None, 0, head), stated)
        if past_roots(bottom, start) > start:
            raise Unsupported("a coefficient divides by zero inside the range of the recurrence")
        forcing = (
            Forcing(-parts[1] * bottom.factored(_K), _K, start, self._resolve) if parts[1] != 0 else None
        )
        return _Equation(dict(coeffs), forcing, start, head)

    def _term(self, call: sp.Expr) -> Term:
        if not (offset := sp.expand(call.args[0]) - self.modulus * _K).is_Integer:
            raise Unsupported("an index is not a whole number")
        return call.name, int(offset)

    def _first(self, name: str) -> int:
        own = [i for each, i in self._given if each == name]
        return min(own or [i for _, i in self._given] or [self._least])

    def _start(self, equation: _Equation, stated: int | None) -> int:
        """A range that covers the initial values themselves is loosely written, not contradictory."""
        inside = max(-((offset - self._first(name)) // self.modulus) for name, offset in equation.coeffs)
        k = inside if stated is None else stated
        while (stated is None or k < inside) and self._gives_a_given_term(equation, k):
            k += 1
        return k

    def _gives_a_given_term(self, equation: _Equation, k: int) -> bool:
        head = equation.head
        return head is not None and (head[0], self.modulus * k + head[1]) in self._given

    # Terms.

    @cached_property
    def _lookahead(self) -> int:
        """Implicit equations can fix a term through this many later steps."""
        offsets = ([offset for _, offset in equation.coeffs] for equation in self._equations)
        return sum(max(each) - min(0, *each) for each in offsets) // self.modulus + 2

    @cached_property
    def _elimination(self) -> Elimination:
        elimination, self._next = Elimination(), min(equation.start for equation in self._equations)
        last = max((index for _, index in self._given), default=0) // self.modulus
        TERMS.check(100 * last)
        self._advance(elimination, last)
        for condition in sorted(self._conditions, key=lambda condition: condition.index):
            elimination.meet(condition)
        return elimination

    def _advance(self, elimination: Elimination, step: int) -> None:
        """Imposes all equations that can bear on the terms of this step."""
        TERMS.check(step + self._lookahead - self._next)
        while self._next <= step + self._lookahead:
            if any(map(elimination.impose, self._instances(self._next))):
                raise Unsupported("the equations cannot all hold")
            self._next += 1

    def check(self) -> None:
        """Raises `Inconsistent` if a condition disagrees with the equations and the earlier conditions."""
        assert self._elimination

    def _instances(self, k: int) -> Iterator[Condition]:
        for equation in self._equations:
            if k < equation.start:
                continue
            if (
                equation.head
                and self._gives_a_given_term(equation, k)
                and not equation.coeffs[equation.head](k)
            ):
                continue  # the value stands in the place of a singular equation
            weights = {(name, self.modulus * k + c): poly(k) for (name, c), poly in equation.coeffs.items()}
            yield Condition(weights, equation.right(k) if equation.right else QQ.zero)

    def _value(self, name: str, index: int) -> Element | None:
        self._advance(self._elimination, index // self.modulus)
        return self._elimination.value((name, index))

    def term(self, name: str, index: int) -> Element:
        if (value := self._value(name, index)) is None:
            raise Unsupported(f"the values given do not determine the term of {name} at index {index}")
        return value

    def first_free_term(self) -> Term | None:
        """The earliest term that the rules hold and that nothing determines."""
        first = min(equation.start for equation in self._equations)
        steps = range(first, first + self._lookahead)
        held = {term for k in steps for instance in self._instances(k) for term in instance.weights}
        return next((t for t in sorted(held, key=lambda t: t[::-1]) if self._value(*t) is None), None)

    def start(self, name: str) -> int:
        first, least = self._first(name), min((index for _, index in self._given), default=0)
        if self._given and first > least + 1 and self._value(name, least) is not None:
            return least  # a boundary condition
        nearby = range(first, first + self.modulus * self._lookahead)
        return next((index for index in nearby if self._value(name, index) is not None), first)

    # Recurrences.

    def sequence(self, name: str) -> HolonomicSequence:
        start, m = self.start(name), self.modulus
        sections = [self._section(name, residue, -((residue - start) // m)) for residue in range(m)]
        whole = sections[0] if m == 1 else HolonomicSequence.interlaced(sections, start)
        return minimized(whole, whole.size) if whole.operator.degree else whole

    def _section(self, name: str, residue: int, start: int) -> HolonomicSequence:
        rows, holds_from = self._rows()
        operator, holds_from = _uncoupled(rows, (name, residue), max(holds_from, start))
        return HolonomicSequence(
            operator, start, lambda k: self.term(name, self.modulus * k + residue), holds_from
        )

    def _rows(self) -> tuple[list[Row], int]:
        """The operator matrix, and the index from which all rows hold. A right side is one more unknown."""
        rows: list[Row] = []
        starts = []
        for position, equation in enumerate(self._equations):
            low = min(offset for _, offset in equation.coeffs) // self.modulus
            row: Row = defaultdict(lambda: ShiftOperator([]))
            for (name, offset), poly in equation.coeffs.items():
                shift, residue = divmod(offset, self.modulus)
                ORDER.check(shift - low)
                row[name, residue] += ShiftOperator([*[0] * (shift - low), poly.shift(-low)])
            starts.append(equation.start + low)
            if equation.right:
                if equation.right.sequence is None:
                    raise Unsupported("a right side is not known to be holonomic")
                right = equation.right.sequence.shifted(-low)
                row[position] = ShiftOperator([-1])
                rows.append({position: right.operator})
                starts.append(right.holds_from)
            rows.append({column: operator for column, operator in row.items() if operator})
        return rows, max(starts)


def _period(part: sp.Basic, n: sp.Symbol) -> int:
    if isinstance(part, sp.Mod):
        return abs(int(part.args[1])) if part.args[1].is_Integer and part.has(n) else 1
    if isinstance(part, sp.floor | sp.ceiling):
        turns = sp.diff(part.args[0], n)
    elif isinstance(part, sp.sin | sp.cos):
        turns = sp.diff(part.args[0], n) / (2 * sp.pi)
    elif isinstance(part, sp.Pow) and part.base == -1:
        turns = sp.diff(part.exp, n) / 2
    else:
        return 1
    return int(turns.q) if turns.is_Rational else 1


def _uncoupled(rows: list[Row], wanted: object, start: int) -> tuple[ShiftOperator, int]:
    others = dict.fromkeys(column for row in rows for column in row if column != wanted)
    pivots: list[Row] = []
    for column in (*sorted(others, key=lambda column: isinstance(column, int)), wanted):
        while len(pivots := sorted((r for r in rows if column in r), key=lambda r: r[column].order)) > 1:
            rows = [row for row in rows if column not in row] + pivots[:1]
            for row in pivots[1:]:
                reduced, removed = _reduced(row, pivots[0], column)
                rows.append(reduced)
                start = past_roots(removed, start)
        rows = [row for row in rows if column not in row]
    if not pivots:
        raise Unsupported("the equations of the system depend on each other")
    return pivots[0][wanted], start


def _reduced(row: Row, pivot: Row, column: object) -> tuple[Row, Poly]:
    """The row with its remainder in this column, and the common factor that was divided out of it."""
    scale, quotient, _ = row[column].right_divide(pivot[column])
    zero = ShiftOperator([])
    entries = {c: row.get(c, zero).__rmul__(scale) - quotient * pivot.get(c, zero) for c in {**row, **pivot}}
    entries = {c: operator for c, operator in entries.items() if operator}
    if not entries:
        return {}, scale
    polys = [poly for operator in entries.values() for poly in operator.coeffs]
    smaller = primitive(polys)
    supply = iter(smaller)
    reduced = {c: ShiftOperator(islice(supply, len(o.coeffs))) for c, o in entries.items()}
    return reduced, polys[-1] / smaller[-1]
