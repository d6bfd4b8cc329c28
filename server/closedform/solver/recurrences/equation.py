"""Linear recurrences and conditions on their terms, and how both are read from SymPy expressions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.core.limits import ORDER
from closedform.solver.algebra.border import element, rational_function
from closedform.solver.algebra.fields import QQ, Element
from closedform.solver.algebra.poly import Poly, past_roots
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import Resolver, sequence_of, value_at
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator

_LATEST_START = 6  # how far past its poles a formula is tried for a first value


@dataclass(frozen=True)
class Forcing:
    """The right side of a recurrence: a formula in n, wanted from `start` on."""

    expr: sp.Expr
    n: sp.Symbol
    start: int
    resolve: Resolver | None = None

    @cached_property
    def sequence(self) -> HolonomicSequence | None:
        try:
            return sequence_of(self.expr, self.n, self.start, self.resolve)
        except Unsupported:
            return None

    @cached_property
    def names_a_sequence(self) -> bool:
        return bool(self.expr.has(AppliedUndef))

    def convolved(self, kernel: Callable[[sp.Symbol], sp.Expr], first: int, n: sp.Symbol) -> sp.Expr:
        """The sum of kernel(n - k) times the right side at k, over first ≤ k < n."""
        k = sp.Dummy("k")
        return sp.Sum(kernel(n).xreplace({n: n - k}) * self.expr.xreplace({self.n: k}), (k, first, n - 1))

    def __call__(self, index: int) -> Element:
        if not self.names_a_sequence:
            return value_at(self.expr, self.n, index)
        if self.sequence is None:
            raise Unsupported("the right side is not known to be holonomic")
        return self.sequence[index]


@dataclass(frozen=True)
class LinearRecurrence:
    """`operator` applied to the sequence is `forcing`, or else zero, at every n ≥ start."""

    operator: ShiftOperator
    start: int
    forcing: Forcing | None = None

    @property
    def order(self) -> int:
        return self.operator.order

    @cached_property
    def regular_from(self) -> int:
        """From here on each equation determines its last term."""
        return past_roots(self.operator.leading, self.start)

    @cached_property
    def characteristic(self) -> Poly | None:
        """The characteristic polynomial, if the coefficients are constant but for a common factor."""
        operator = self.operator.primitive()
        return operator.field.poly(c[0] for c in operator.coeffs) if operator.degree == 0 else None

    @cached_property
    def stride(self) -> int:
        """The greatest m such that each equation links only indices that are congruent modulo m."""
        return gcd(*(i for i, c in enumerate(self.operator.coeffs) if c))

    def on_class(self, residue: int) -> LinearRecurrence:
        """The recurrence of the terms at stride·n + residue."""
        m, forcing = self.stride, self.forcing
        start = -((residue - self.start) // m)
        if forcing:
            expr = forcing.expr.xreplace({forcing.n: m * forcing.n + residue})
            forcing = replace(forcing, expr=expr, start=start)
        coeffs = (c.compose(QQ.poly([residue, m])) for c in self.operator.coeffs[::m])
        return LinearRecurrence(ShiftOperator(coeffs), start, forcing)

    def right_side(self, n: int) -> Element:
        return self.forcing(n) if self.forcing else QQ.zero


@dataclass(frozen=True)
class LinearRule:
    """A recurrence that has no range yet. Its n is the author's index plus `offset`."""

    operator: ShiftOperator
    right: sp.Expr
    n: sp.Symbol
    offset: int
    denominator: Poly  # by which the author's equation was multiplied
    resolve: Resolver | None = None

    def from_index(self, start: int) -> LinearRecurrence:
        if any(pole >= start and self.operator.leading(pole) for pole in self.denominator.integer_roots()):
            raise Unsupported("a coefficient divides by zero inside the range of the recurrence")
        if past_poles(self.right, self.n, start) > start:
            raise Unsupported("the right side divides by zero inside the range of the recurrence")
        forcing = Forcing(self.right, self.n, start, self.resolve) if self.right != 0 else None
        return LinearRecurrence(self.operator, start, forcing)

    def natural_start(self) -> int:
        """The first n ≥ 0 from which the equation makes sense."""
        return first_defined(self.right, self.n, past_roots(self.denominator, 0), self.resolve)


Term = tuple[str, int]
"""The name of a sequence, and an index."""


def index_of(term: Term | int) -> int:
    return term[1] if isinstance(term, tuple) else term


@dataclass(frozen=True, eq=False)
class Condition:
    """Σ weights[term] · term = value. A term is a `Term`, or its index where there is only one sequence."""

    weights: Mapping[Any, Element]
    value: Element

    @staticmethod
    def read(expr: sp.Expr, *unknowns: sp.FunctionClass, named: bool = False) -> Condition | None:
        """`expr = 0` if it is linear in terms at integers: a(0) + 2a(3) - 5 has the weights {0: 1, 3: 2}."""
        parts = linear_parts(expr, unknowns)
        if not parts or not parts[0] or not all(len(v.args) == 1 and v.args[0].is_Integer for v in parts[0]):
            return None
        terms = ((v.name, int(v.args[0])) if named else int(v.args[0]) for v in parts[0])
        return Condition(dict(zip(terms, map(element, parts[0].values()), strict=True)), element(-parts[1]))

    @property
    def term(self) -> Any:
        """The term with the highest index."""
        return max(self.weights, key=index_of)

    @property
    def index(self) -> int:
        return index_of(self.term)


def past_poles(expr: sp.Expr, n: sp.Symbol, index: int) -> int:
    """The first index from this one on after which no polynomial in a denominator vanishes."""
    for power in expr.atoms(sp.Pow):
        if power.exp.is_negative and power.base.free_symbols == {n} and power.base.is_polynomial(n):
            index = past_roots(rational_function(power.base, n).num, index)
    return index


def first_defined(expr: sp.Expr, n: sp.Symbol, least: int, resolve: Resolver | None = None) -> int:
    """The first index from `least` on that lies past the formula's poles and gives it a value."""
    least = past_poles(expr, n, least)
    for index in range(least, least + _LATEST_START):
        try:
            Forcing(expr, n, index, resolve)(index)
        except Unsupported:
            continue
        return index
    return least


def linear_parts(
    expr: sp.Expr, unknowns: Collection[sp.FunctionClass]
) -> tuple[dict[sp.Expr, sp.Expr], sp.Expr] | None:
    """The coefficient of each value of an unknown, and the rest; None if they do not occur linearly."""
    shares: dict[sp.Expr, list[sp.Expr]] = defaultdict(list)

    def collect(part: sp.Expr, weight: sp.Expr) -> bool:
        if not part.has(*unknowns):
            shares[sp.S.One].append(weight * part)
        elif part.func in unknowns:
            shares[part].append(weight)
            return not any(argument.has(*unknowns) for argument in part.args)
        elif part.is_Add:
            return all(collect(term, weight) for term in part.args)
        else:
            varying = [factor for factor in part.args if factor.has(*unknowns)]
            known = (factor for factor in part.args if factor is not varying[0])
            return part.is_Mul and len(varying) == 1 and collect(varying[0], sp.Mul(weight, *known))
        return True

    if not collect(expr, sp.S.One):
        return None
    rest = sp.Add(*shares.pop(sp.S.One, ()))
    return {value: sp.Add(*weights) for value, weights in shares.items()}, rest


def linear_rule(
    expr: sp.Expr, unknown: sp.FunctionClass, n: sp.Symbol, resolve: Resolver | None = None
) -> LinearRule | None:
    """`expr = 0` as a recurrence, if it is linear in the unknown's shifts with rational coefficients."""
    if (parts := linear_parts(expr, [unknown])) is None:
        return None
    terms = []
    for value, coefficient in parts[0].items():
        if len(value.args) != 1 or not (shift := value.args[0] - n).is_Integer:
            return None
        try:
            terms.append((int(shift), rational_function(coefficient, n)))
        except Unsupported:
            return None
    return rule_of(terms, parts[1], n, resolve)


def rule_of(
    terms: Iterable[tuple[int, RationalFunction]], rest: sp.Expr, n: sp.Symbol, resolve: Resolver | None
) -> LinearRule | None:
    """Σ weight·a(n + shift) + rest = 0 from pairs of shift and weight; None if all terms cancel."""
    by_shift: dict[int, RationalFunction] = defaultdict(lambda: RationalFunction.of(0))
    for shift, weight in terms:
        by_shift[shift] = by_shift[shift] + weight if shift in by_shift else weight
    shifts = [shift for shift, coefficient in by_shift.items() if coefficient]
    if not shifts:
        return None
    low, high = min(shifts), max(shifts)
    ORDER.check(high - low)
    coeffs, denominator = common_denominator([by_shift[i].shift(-low) for i in range(low, high + 1)])
    right = -rest.xreplace({n: n - low}) if low and not rest.is_Number else -rest
    if right != 0 and denominator.degree:
        right = sp.Add(*(term * denominator.factored(n) for term in sp.Add.make_args(right)))
    return LinearRule(ShiftOperator(coeffs), right, n, low, denominator, resolve)
