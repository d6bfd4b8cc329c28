"""Polynomial equations in generating functions and their derivatives, with any functions as coefficients."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product

import sympy as sp

from closedform.solver.errors import Unsupported
from closedform.solver.germs.coordinates import Coordinates

X = sp.Dummy("x")
_MOST_REDUCTIONS = 12
_MOST_MONOMIALS = 40

Monomial = tuple[tuple[str, int], ...]
"""The name and the order of derivation of each factor, sorted."""

Equation = dict[Monomial, sp.Expr]
"""The sum of coefficient times monomial. As an equation, it is zero."""


def total(pieces: Iterable[Equation]) -> Equation:
    terms: dict[Monomial, list[sp.Expr]] = defaultdict(list)
    for piece in pieces:
        for monomial, c in piece.items():
            terms[monomial].append(c)
    return {monomial: sp.Add(*each) for monomial, each in terms.items()}


def times(left: Equation, right: Equation) -> Equation:
    return total({tuple(sorted(m + k)): a * b} for (m, a), (k, b) in product(left.items(), right.items()))


def derivative(equation: Equation) -> Equation:
    pieces: list[Equation] = []
    for monomial, c in equation.items():
        pieces.append({monomial: c.diff(X)})
        for i, (name, order) in enumerate(monomial):
            pieces.append({tuple(sorted((*monomial[:i], (name, order + 1), *monomial[i + 1 :]))): c})
    return total(pieces)


def without_zeros(equation: Equation) -> Equation:
    coordinates = Coordinates(X, sp.S.Zero)

    def is_zero(expr: sp.Expr) -> bool:
        try:
            return not coordinates.of(expr)
        except Unsupported:
            return False

    return {monomial: c for monomial, c in equation.items() if not is_zero(c)}


def eliminated(equations: Sequence[Equation], wanted: str) -> Equation:
    """A consequence in which only one function occurs, by Ritt's reduction."""
    left = [equation for equation in equations if equation]
    while others := {name for equation in left for m in equation for name, _ in m} - {wanted}:
        name = min(sorted(others), key=lambda each: min(_rank(e, each) for e in left if _rank(e, each)[1]))
        for _ in range(_MOST_REDUCTIONS):
            pivot, *rest = sorted((e for e in left if _rank(e, name)[1]), key=lambda e: _rank(e, name))
            left = [equation for equation in left if not _rank(equation, name)[1]]
            if not rest:
                break
            left += [pivot, *filter(None, (_reduced(equation, pivot, name) for equation in rest))]
        else:
            raise Unsupported("the equations of the generating functions could not be uncoupled")
    if not left:
        raise Unsupported("the equations of the generating functions depend on each other")
    return left[0]


def _rank(equation: Equation, name: str) -> tuple[int, int]:
    """The highest derivative of the function, and the degree in that."""
    order = max((k for monomial in equation for each, k in monomial if each == name), default=0)
    return order, max(monomial.count((name, order)) for monomial in equation)


def _reduced(equation: Equation, pivot: Equation, name: str) -> Equation:
    """Without its leading term in the function."""
    order, degree = _rank(equation, name)
    for _ in range(order - _rank(pivot, name)[0]):
        pivot = without_zeros(derivative(pivot))
    leader, pivot_degree = (name, order), _rank(pivot, name)[1]

    def initial(each: Equation, power: int) -> Equation:
        return {tuple(f for f in m if f != leader): c for m, c in each.items() if m.count(leader) == power}

    multiple = times(initial(equation, degree), {(leader,) * (degree - pivot_degree): sp.S.NegativeOne})
    result = without_zeros(total([times(initial(pivot, pivot_degree), equation), times(multiple, pivot)]))
    if len(result) > _MOST_MONOMIALS:
        raise Unsupported("the equation of the generating function is too large")
    return {monomial: sp.cancel(c) for monomial, c in result.items()}
