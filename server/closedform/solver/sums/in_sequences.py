"""A sum written in the sequence that it sums, as Σ F(k) = F(n + 2) - 1.

For a linear summand this is the summation of Abramov and van Hoeij (Kauers and Paule, The Concrete
Tetrahedron, section 7.5). For constant coefficients (section 4.5) an ansatz also finds powers and
convolutions. Every formula is proved by comparing holonomic sequences.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations_with_replacement, islice
from math import prod

import sympy as sp
from sympy.core.function import AppliedUndef

from closedform.solver.algebra.border import rational_function
from closedform.solver.algebra.fields import QQ, to_sympy
from closedform.solver.algebra.linear import first_dependency, solve
from closedform.solver.algebra.rational import RationalFunction
from closedform.solver.errors import Unsupported
from closedform.solver.holonomic.from_expression import Resolver, outermost, sequence_of, sifted
from closedform.solver.holonomic.records import rules
from closedform.solver.holonomic.sequence import HolonomicSequence
from closedform.solver.recurrences.equation import first_defined
from closedform.solver.telescoping.indefinite import Summed
from closedform.solver.telescoping.zeilberger import telescoped_combination
from closedform.solver.terms.reading import linear_form, term_ratio

_KINDS = (AppliedUndef, *rules("initial"))
_WINDOWS = (0, 1, 2, 3)
# The slope of the index, the degree in the sequence's terms and the degree in n, simplest first.
_SHAPES: tuple[tuple[int, int, int], ...]
_SHAPES = ((1, 1, 0), (2, 1, 0), (1, 2, 0), (1, 1, 1), (3, 1, 0), (2, 1, 1), (1, 1, 2), (1, 3, 0), (4, 1, 0))
_SHAPES += ((1, 2, 1), (1, 1, 3))
_MOST_UNKNOWNS = 24
_LATEST = 3  # how much later than the sum a formula may begin


def in_sequences(expr: sp.Expr, total: HolonomicSequence, n: sp.Symbol, resolve: Resolver) -> Summed | None:
    """The shortest formula found for a sum, whose values are `total`, in the one sequence that it holds."""
    calls = expr.atoms(*_KINDS)
    if len({(call.func, call.args[1:]) for call in calls}) != 1:
        return None
    call = min(calls, key=sp.default_sort_key)
    named = _Named(call, n, resolve)
    formulas = _by_ansatz(named, total)
    if not formulas and isinstance(expr, sp.Sum) and len(calls) == 1:
        with suppress(Unsupported):
            formulas = list(_by_telescoping(named, expr, total))
    for formula in sorted(formulas, key=lambda f: (len(f.atoms(*_KINDS)), sp.count_ops(f))):
        for start in range(total.start, total.start + _LATEST + 1):
            with suppress(Unsupported):
                if sequence_of(formula, n, start, resolve).first_difference(total.starting_at(start)) is None:
                    return Summed(formula, start)
    return None


class _Named:
    def __init__(self, call: sp.Expr, n: sp.Symbol, resolve: Resolver) -> None:
        self.call, self.n, self.resolve = call, n, resolve
        self.values = sequence_of(self(n), n, first_defined(self(n), n, 0, resolve), resolve)

    def __call__(self, index: sp.Expr) -> sp.Expr:
        return self.call.func(index, *self.call.args[1:])


def _by_ansatz(named: _Named, total: HolonomicSequence) -> list[sp.Expr]:
    """Polynomials in n and neighbouring terms; those of the simplest shape that fits."""
    has_constant_coefficients = not named.values.operator.degree
    for slope, power, degree in _SHAPES if has_constant_coefficients else _SHAPES[:1]:
        fits = []
        for window in _WINDOWS:
            if (fit := _fitted(named, total, slope, window, power, degree)) is not None:
                fits.append(fit)
            elif has_constant_coefficients:  # all windows span the same space
                break
        if fits:
            return fits
    return []


def _fitted(
    named: _Named, total: HolonomicSequence, slope: int, window: int, power: int, degree: int
) -> sp.Expr | None:
    a, n = named.values, named.n
    shifts = range(window, window + a.order)
    monomials = [(), *(m for e in sorted({1, power}) for m in combinations_with_replacement(shifts, e))]
    width = len(monomials) * (degree + 1)
    if width > _MOST_UNKNOWNS:
        return None
    first = max(total.regular_from, a.regular_from + 1, 0)
    indices = range(first, first + width + total.order + 2)
    values = [[prod((a[slope * i + t] for t in m), start=QQ.one) for m in monomials] for i in indices]
    rows = [
        [v * i**j for v in row for j in range(degree + 1)] for i, row in zip(indices, values, strict=True)
    ]
    weights = solve(rows, [total[i] for i in indices], width)
    if weights is None:
        return None
    field = QQ.holding(*weights)
    polys = (field.poly(weights[i : i + degree + 1]) for i in range(0, width, degree + 1))
    terms = (
        p.factored(n) * prod(named(slope * n + t) for t in m)
        for p, m in zip(polys, monomials, strict=True)
        if p
    )
    return sp.Add(*terms)


def _by_telescoping(named: _Named, expr: sp.Sum, total: HolonomicSequence) -> Iterator[sp.Expr]:
    body, (k, _, high) = outermost(expr)
    n, a, weight = named.n, named.values, body / named.call
    slope, offset = linear_form(named.call.args[0], k)
    if (
        body.has_free(n)
        or weight.has(*_KINDS)
        or slope != 1
        or not (offset.is_Integer and (high - n).is_Integer)
    ):
        return
    ratio = term_ratio(weight, k)
    found = telescoped_combination(a.operator.at_shift(int(offset)).twisted(ratio), [RationalFunction.of(1)])
    if found is None:
        return
    (scale,), parts = found
    # The sum is the weight at `high` times a combination of a(n + lowest), a(n + lowest + 1), ...
    step = int(high - n)
    lowest = step + 1 + int(offset)
    runs = (
        prod((ratio.shift(step + j) for j in range(t + 1)), start=1 / RationalFunction.of(scale))
        for t in range(a.order)
    )
    combination = [part.shift(step + 1) * run for part, run in zip(parts, runs, strict=True)]
    rational, rest = sifted(weight.xreplace({k: high}), lambda f: f.is_rational_function(n))
    factor = rational_function(rational, n)
    for window in _WINDOWS:
        coefficients = _in_window(a, [c * factor for c in combination], lowest, window)
        formula = sp.Add(
            *(rest * c.factored(n) * named(n + window + t) for t, c in enumerate(coefficients) if c)
        )
        first = first_defined(formula, n, max(total.regular_from, a.regular_from + 1), named.resolve)
        yield formula + to_sympy(total[first] - sequence_of(formula, n, first, named.resolve)[first])


def _in_window(
    a: HolonomicSequence, combination: list[RationalFunction], lowest: int, window: int
) -> list[RationalFunction]:
    """Σ combination[t](n) a(n + lowest + t), by a(n + window), a(n + window + 1), ..."""
    base = min(lowest, window)
    images = list(islice(a.operator.at_shift(base).images(), abs(lowest - window) + a.order))
    zero = RationalFunction.of(0)
    wanted = [
        sum((c * images[lowest - base + t][i] for t, c in enumerate(combination)), zero)
        for i in range(a.order)
    ]
    *weights, last = first_dependency([*images[window - base :][: a.order], wanted]) or [QQ.poly([1])]
    return [RationalFunction(-weight, last) for weight in weights]
