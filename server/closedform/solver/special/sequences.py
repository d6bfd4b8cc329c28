"""One sequence, or all solutions of a recurrence, in special functions.

Each solution satisfies the recurrence identically, so a combination that has two consecutive values of
the sequence, past the singular indices, is the sequence. Finite series are fitted exactly. For others
the constants come from Cramer's rule, and the determinant from a Wronskian where the table has one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import inf

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, Element, as_integer, to_sympy
from closedform.solver.algebra.linear import solve
from closedform.solver.algebra.poly import past_roots
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.holonomic.minimization import minimized
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.van_hoeij import hypergeometric_solutions
from closedform.solver.recurrences import ladder
from closedform.solver.recurrences.equation import LinearRecurrence
from closedform.solver.recurrences.families import ClosedForm, images_of, parts_of, value_of, without_constant
from closedform.solver.recurrences.formulas import printed_value
from closedform.solver.special.formulas import factored, summands, written
from closedform.solver.special.functions import Cylinder
from closedform.solver.special.solutions import Solver, SpecialSolution, are_independent

_HIGHEST_ORDER = 6
_LARGEST_FACTORED = 200  # order² · degree
_LATEST_END = 200
_LOW_ORDER = 2

Linear = dict[sp.Expr, Element]
"""A combination of values of a special function."""


def second_order_factor(operator: ShiftOperator) -> ShiftOperator | None:
    """The right factor of order 2 that is left when factors of order 1 are taken off on the left."""
    if operator.order > 2:
        if operator.order**2 * operator.degree > _LARGEST_FACTORED or operator.order > _HIGHEST_ORDER:
            return None
        if sum(each.dimension for each in hypergeometric_solutions(operator).classes) > operator.order - 2:
            return None
    while operator.order > 2:
        adjoint = operator.adjoint()
        rational = [each for each in hypergeometric_solutions(adjoint).classes if not each.steps]
        if not rational:
            return None
        c = rational[0].coefficients[0]
        ratio = rational[0].kernel * c.shift() / c
        operator = _without_left_factor(operator, ratio)
    return operator if operator.order == 2 else None


def _without_left_factor(operator: ShiftOperator, ratio: RationalFunction) -> ShiftOperator:
    """A solution of the adjoint is an integrating factor u: u·L = (S - 1)·u·R, and this is R."""
    coeffs = [RationalFunction.of(0)]
    for c in operator.coeffs[:0:-1]:
        coeffs.append(((coeffs[-1] + c) / ratio).shift(-1))
    return ShiftOperator.cleared(coeffs[:0:-1])


def special_basis(recurrence: LinearRecurrence, n: sp.Symbol) -> tuple[list[sp.Expr], int] | None:
    """Independent solutions of the homogeneous equation, and the index from which they hold."""
    if (factor := second_order_factor(recurrence.operator)) is None:
        return None
    if not (basis := Solver(factor, recurrence.start).basis()):
        return None
    formulas = [without_constant(written(summands(solution, n), n), n) for solution in basis]
    return formulas, max(solution.start for solution in basis)


def special_form(sequence: HolonomicSequence, n: sp.Symbol) -> tuple[sp.Expr, int] | None:
    """A formula for the sequence, and the index from which it holds."""
    if 2 < sequence.order <= _HIGHEST_ORDER:
        sequence = minimized(sequence)
    if sequence.order == 2:
        return _of_second_order(sequence, n)
    if (split := _without_terms(sequence)) is None or (found := _of_second_order(split[1], n)) is None:
        return None
    return split[0].expr(n) + found[0], found[1]


def _without_terms(sequence: HolonomicSequence) -> tuple[ClosedForm, HolonomicSequence] | None:
    """The sequence as hypergeometric terms plus a solution of a right factor of order 2."""
    if (factor := second_order_factor(sequence.operator)) is None:
        return None
    recurrence = LinearRecurrence(sequence.operator, sequence.holds_from)
    space = ladder.search(recurrence, ladder.HYPERGEOMETRIC, ())
    first = max(space.start, past_roots(sequence.operator.coeffs[0] * factor.leading, sequence.regular_from))
    if not space.families or first > sequence.start + _LATEST_END:
        return None
    window = range(first, first + sequence.order)
    rows = images_of(space.families, factor, window)
    weights = solve(rows, [factor.residual(sequence.__getitem__, index) for index in window], space.dimension)
    if weights is None:
        return None
    parts = tuple(parts_of(space.families, weights))

    def term(index: int) -> Element:
        return sequence[index] - value_of(parts, index)

    if not HolonomicSequence(sequence.operator, first, term, first).satisfies(factor, first):
        return None
    start = max(space.start, sequence.start)
    while first > start and not factor.residual(term, first - 1):
        first -= 1
    return ClosedForm(parts, start), HolonomicSequence(factor, start, term, first)


def _of_second_order(sequence: HolonomicSequence, n: sp.Symbol) -> tuple[sp.Expr, int] | None:
    regular = past_roots(sequence.operator.coeffs[0], sequence.regular_from)
    if regular > sequence.start + _LATEST_END:
        return None
    solver = Solver(sequence.operator, sequence.start)
    finite: list[SpecialSolution] = []
    for solution in solver.solutions(lambda base: base.terminates_from < inf):
        if found := _fitted([solution], sequence, regular, n):
            return found
        if all(are_independent(solution, other) for other in finite):
            finite.append(solution)
    if len(finite) > 1:
        return _fitted(finite[:2], sequence, regular, n)
    cylinders = list(solver.solutions(lambda base: isinstance(base.function, Cylinder)))
    pair = [*finite, *cylinders][:2] if cylinders else solver.basis()
    return _by_cramer(pair, sequence, n) if len(pair) == 2 else None


def _fitted(
    solutions: Sequence[SpecialSolution], sequence: HolonomicSequence, regular: int, n: sp.Symbol
) -> tuple[sp.Expr, int] | None:
    first = max(regular, *(solution.start for solution in solutions))
    rows = [[solution.value(index) for solution in solutions] for index in (first, first + 1)]
    if (weights := solve(rows, sequence.terms(2, first), len(solutions))) is None or not all(weights):
        return None
    pairs = list(zip(solutions, weights, strict=True))
    while first > sequence.start:
        values = [_early_value(solution, weight, first - 1, n) for solution, weight in pairs]
        if any(value is None for value in values) or sum(values) != sequence[first - 1]:
            break
        first -= 1
    return sp.Add(*(written(summands(solution, n, weight), n) for solution, weight in pairs)), first


def _early_value(solution: SpecialSolution, weight: Element, index: int, n: sp.Symbol) -> Element:
    """What the formula gives, also before the solution's start; None if it has no value there."""
    if index >= solution.start:
        return solution.value(index) * weight
    if any(max(base.defined_from, base.terminates_from) > index for _, base in solution.parts):
        return None
    parts = summands(solution, n, weight)
    common, weights = factored(parts, n)
    if (scale := printed_value(common, n, index)) is None:
        return None
    total = QQ.zero
    for polynomial, (_, function), (_, base) in zip(weights, parts, solution.parts, strict=True):
        value = base.value(index) if isinstance(function, sp.hyper) else printed_value(function, n, index)
        if value is None:
            return None
        total += printed_value(polynomial, n, index) * value
    return scale * total


def _by_cramer(
    pair: Sequence[SpecialSolution], sequence: HolonomicSequence, n: sp.Symbol
) -> tuple[sp.Expr, int]:
    first = max(solution.start for solution in pair)
    index = max(first, past_roots(sequence.operator.coeffs[0], sequence.regular_from))
    if all(isinstance(solution.origin.function, Cylinder) for solution in pair):
        order = as_integer(pair[0].parts[0][1].at(index)[0] - pair[0].origin.at(0)[0]) or 0
        if order > _LOW_ORDER:  # the lowest orders would come with long coefficients
            pair = [replace(solution, origin=solution.origin.moved([order])) for solution in pair]
    (f0, f1), (g0, g1) = ([_linear(solution, index + i) for i in (0, 1)] for solution in pair)
    y0, y1 = sequence.terms(2, index)
    # Both sides satisfy the recurrence from `first`, so they agree as far back as it can be run.
    while index > max(first, sequence.holds_from) and sequence.operator.coeffs[0](index - 1):
        index -= 1
    for solution, values in zip(pair, ((f0, f1), (g0, g1)), strict=True):
        # The initial values may themselves be values of the function.
        if not sequence.field.is_faithful and (weight := _multiple(values, (y0, y1))) is not None:
            return written(summands(solution, n, weight), n), index
    origin = pair[0].origin
    if isinstance(origin.function, Cylinder) and origin.function.wronskian:
        f, g = origin.written(sp.S.Zero), _state(pair[1])[1]
        scale = f0[f] * g1[g] - f1[f] * g0[g]
        determinant = origin.function.wronskian(to_sympy(origin.at(0)[0]), to_sympy(origin.z))
    else:
        scale = QQ.one
        determinant = sp.factor_terms(sp.expand_mul(_sum(f0) * _sum(g1) - _sum(f1) * _sum(g0)))
    constants = (_combined(g1, y0 / scale, g0, -y1 / scale), _combined(f0, y1 / scale, f1, -y0 / scale))
    total = sp.Add(
        *(c * written(summands(solution, n), n) for c, solution in zip(constants, pair, strict=True))
    )
    return sp.factor_terms(total) / determinant, index


def _multiple(values: Sequence[Linear], terms: Sequence[Element]) -> Element:
    """The constant that turns the values into the terms, or None."""
    found = solve([[element(_sum(value))] for value in values], terms, 1)
    return found[0] if found and found[0] else None


def _state(solution: SpecialSolution) -> list[sp.Expr]:
    origin = solution.origin
    return [origin.moved([step]).written(sp.S.Zero) for step in (0, 1)]


def _linear(solution: SpecialSolution, index: int) -> Linear:
    """The value at an index. A cylinder function is brought to the two orders of the origin."""
    total: Linear = defaultdict(lambda: QQ.zero)
    origin = solution.origin
    for term, base in solution.parts:
        if isinstance(function := base.function, Cylinder):
            path = function.path(
                origin.at(0), [as_integer(base.at(index)[0] - origin.at(0)[0]) or 0], base.z, QQ.one
            )
            for value, weight in zip(_state(solution), (path.a, path.b), strict=True):
                total[value] += term(index) * weight / path.den
        elif base.terminates_from <= index:
            total[sp.S.One] += term(index) * base.value(index)
        else:
            total[base.written(sp.Integer(index))] += term(index)
    return total


def _sum(linear: Linear) -> sp.Expr:
    return sp.Add(*(to_sympy(weight) * value for value, weight in linear.items()))


def _combined(first: Linear, s: Element, second: Linear, t: Element) -> sp.Expr:
    total = _sum({value: first[value] * s + second[value] * t for value in {**first, **second}})
    return (
        sp.collect(sp.expand_mul(total), total.atoms(sp.erf), sp.factor_terms) if total.has(sp.erf) else total
    )
