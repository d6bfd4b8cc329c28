"""The recurrences of named sequences, and of special functions in their index (from their records)."""

from __future__ import annotations

from math import floor
from typing import Any

from closedform.core.functions.record import Function
from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.holonomic.records import over_field, record_of
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.terms.reading import linear_form

n = QQ.x


def named_sequence(expr: Any, index: Any, start: int) -> tuple[HolonomicSequence, Any] | None:
    """(y, m) with expr = y(m) for index ≥ start, if the expression is a named sequence such as F(2n + 1)."""
    record = record_of(expr)
    if record is None or any(arg.has(index) for arg in expr.args[1:]):
        return None
    argument, *rest = expr.args
    if record.name == "harmonic" and (not rest or rest[0].is_Integer):
        power = int(rest[0]) if rest else 1
        return HolonomicSequence.rational(RationalFunction(n) ** -power, 1).partial_sums(), argument
    if record.initial:
        args = (n, *map(element, rest))
        coeffs, values = (over_field(record, text, *args) for text in (record.recurrence, record.initial))
        return HolonomicSequence.from_values(ShiftOperator(coeffs), 0, values), argument
    return _of_any_order(record, expr, index, start) if record.recurrence else None


def _of_any_order(record: Function, expr: Any, index: Any, start: int) -> tuple[HolonomicSequence, Any]:
    """A function like J(n + 1/3, z). Its seeds are the same for each shift of n, so that shifts compare."""
    order, *rest = expr.args
    offset = linear_form(order, index)[1]
    base = offset - floor(offset.as_coeff_Add()[0])
    operator = ShiftOperator(over_field(record, record.recurrence, n + element(base), *map(element, rest)))
    values = [element(expr.func(base + i, *rest)) for i in range(operator.order)]
    first = (order - base).subs(index, start)
    first = min(0, int(first)) if first.is_Integer else 0
    for m in range(-1, first - 1, -1):
        low, *others = (c(m) for c in operator.coeffs)
        values = [-sum(c * value for c, value in zip(others, values, strict=True)) / low, *values[:-1]]
    return HolonomicSequence.from_values(operator, first, values), order - base
