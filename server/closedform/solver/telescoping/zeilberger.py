"""Creative telescoping: polynomials p[i](n) and a G with Σ p[i] F(n + i, k) = G(n, k + 1) - G(n, k).

This is Zeilberger's algorithm (The method of creative telescoping, 1991). Its Gosper step is taken as
by Abramov and van Hoeij (Integration of solutions of linear functional equations, 1999): a rational
solution of the adjoint equation. So F may hold any holonomic sequence in k.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import Any

from closedform.solver.algebra.fields import Element
from closedform.solver.algebra.linear import Entry
from closedform.solver.algebra.rational import RationalFunction, common_denominator
from closedform.solver.algebra.towers import parameter
from closedform.solver.errors import Unsupported
from closedform.solver.operators.ore import ShiftOperator
from closedform.solver.operators.rational import rational_solutions
from closedform.solver.telescoping.summand import Summand

# The cost grows steeply with the order times the degree in k, and faster with parameters.
_LARGEST_SIZE = 180
_LARGEST_SIZE_WITH_PARAMETERS = 100
_HIGHEST_ORDER = 8
_SMALL_DEGREE = 7
_SHORT_CERTIFICATE = 12


@dataclass(frozen=True)
class Telescoping:
    """Σ operator[i](n) F(n + i, k) is the difference in k of G = kernel(n, k) Σ certificate[t](k) u(k + t).

    Here u is the summand's sequence, or 1. This is an identity of rational functions: for what it says
    about values, see `boundary`.
    """

    summand: Summand
    operator: ShiftOperator
    certificate: tuple[RationalFunction, ...]

    def antidifference(self) -> Any:
        """G, as a formula."""
        return self.summand.antidifference(self.certificate)


def telescoped_combination(
    operator: ShiftOperator, weights: Sequence[Entry], highest_root: float = inf
) -> tuple[tuple[Element, ...], list[RationalFunction]] | None:
    """(c, q) with Σ c[i] weights[i] w = Δ Σ q[t] w(k + t) for every solution w, and c not zero."""
    order, coeffs = operator.order, operator.coeffs
    adjoint = operator.adjoint().at_shift(-order)
    for found in rational_solutions(adjoint, weights, highest_root=highest_root):
        if any(found.constants):
            products = [found.y.shift(order) * c for c in coeffs]
            tails = ([products[j].shift(t - j) for j in range(t + 1, order + 1)] for t in range(order))
            return found.constants, [-sum(tail[1:], tail[0]) for tail in tails]
    return None


def short_telescoping(summand: Summand) -> Telescoping:
    """Rather a higher order than a huge certificate: C(100 - m, k) C(m, n - k) has order 0 and degree 100."""
    if summand.has_number_above(_SHORT_CERTIFICATE):
        with suppress(Unsupported):
            return creative_telescoping(summand, _SHORT_CERTIFICATE)
    return creative_telescoping(summand)


def creative_telescoping(summand: Summand, highest_root: float = inf) -> Telescoping:
    """The telescoper of least order, among those that `polynomial_solutions` keeps."""
    n = parameter(summand.n)
    k = n.field.x

    def quotient(n_step: int, k_step: int) -> RationalFunction:
        num, den = summand.term.quotient((n, k), (n_step, k_step))
        return RationalFunction.of(num) / RationalFunction.of(den)

    in_k = ShiftOperator([-1, 1]) if summand.sequence is None else summand.sequence.operator
    if in_k.order == 0:
        raise Unsupported("the summand ends in zeros")
    step, shifts = quotient(0, 1), [summand.rational(0)]
    has_parameters = any(p != summand.n for p in step.field.join(shifts[0].field).parameters)
    # One system holds all lower orders too, and a small one costs less than two failures.
    is_small = not has_parameters and step.den.degree + shifts[0].num.degree + in_k.order <= _SMALL_DEGREE
    for order in range(2 if is_small else 0, _HIGHEST_ORDER + 1):
        shifts += [summand.rational(i) * quotient(i, 0) for i in range(len(shifts), order + 1)]
        weights, den = common_denominator(shifts)
        size = order * (max(w.degree for w in weights) + step.den.degree + order)
        if size > (_LARGEST_SIZE_WITH_PARAMETERS if has_parameters else _LARGEST_SIZE):
            break
        # The denominator goes into the term, where it cancels against the kernel.
        ratio = step * RationalFunction(den, den.shift())
        if found := telescoped_combination(in_k.twisted(ratio), weights, highest_root):
            constants, parts = found
            operator = ShiftOperator.cleared([summand.in_n(c) for c in constants])
            scale = RationalFunction.of(operator.leading(n) / constants[operator.order]) / den
            certificate = []
            for t, part in enumerate(parts):
                scale = scale * ratio.shift(t - 1) if t else scale
                certificate.append(part * scale)
            return Telescoping(summand, operator, tuple(certificate))
    raise Unsupported("creative telescoping found no recurrence of low order")
