"""Guesses a hypergeometric term in two indices from the entries of a table.

Both quotients of neighbours are fitted as rational functions. By the Ore-Sato theorem their linear
factors come from factorials of linear forms.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from itertools import combinations, product
from math import gcd

import sympy as sp

from closedform.solver.algebra.border import element
from closedform.solver.algebra.fields import QQ, Element, to_sympy
from closedform.solver.algebra.linear import nullspace
from closedform.solver.partial.quadrant import Quadrant
from closedform.solver.partial.rules import Entry, Form, K, N
from closedform.solver.partial.table import value_at

_SIDE = 9
_SPARE = 6
_HIGHEST_DEGREE = 4
_HIGHEST_WITH_PARAMETERS = 2

Values = dict[tuple[int, int], Element]


@dataclass(frozen=True)
class Term:
    """`rational` times `bases[0]^N bases[1]^K` times powers of the factorials of forms."""

    rational: sp.Expr
    bases: tuple[sp.Expr, sp.Expr]
    factorials: dict[Form, int]

    def quotient(self, n: int, k: int) -> sp.Expr:
        """The term at (N + n, K + k), divided by the term."""
        parts = [self.rational.xreplace({N: N + n, K: K + k}) / self.rational]
        parts += [_rising(f.expr + 1, f.a * n + f.b * k) ** e for f, e in self.factorials.items()]
        return sp.Mul(self.bases[0] ** n, self.bases[1] ** k, *parts)

    def formula(self) -> sp.Expr:
        """With binomial coefficients where three factorials make one."""
        left, parts = Counter(self.factorials), []
        while triple := _binomial(left):
            top, bottom, other = triple
            left.update({top: -1, bottom: 1, other: 1})
            parts.append(sp.binomial(top.expr, bottom.expr))
        parts += [sp.factorial(form.expr) ** exponent for form, exponent in left.items()]
        u, v = self.bases
        both = sp.factor(u * v)
        is_shorter = sp.count_ops(both) < sp.count_ops(v) or u == v == -1
        powers = u ** (N - K) * both**K if is_shorter else u**N * v**K
        return sp.Mul(self.rational, powers, *parts)


def _rising(base: sp.Expr, count: int) -> sp.Expr:
    return sp.Mul(*(base + i for i in range(count))) / sp.Mul(*(base + i for i in range(count, 0)))


def _binomial(factorials: Counter[Form]) -> tuple[Form, Form, Form] | None:
    below = sorted((f for f, e in factorials.items() if e < 0), key=lambda f: (abs(f.a), abs(f.b), abs(f.c)))
    for first, second in combinations(below, 2):
        top = Form(*(i + j for i, j in zip(first, second, strict=True)))
        if factorials[top] > 0:
            return top, first, second
    return None


def guess_term(quadrant: Quadrant, name: str) -> Term | None:
    values: Values = {}
    for m, k in product(range(1, _SIDE + 1), repeat=2):
        n = m + k if quadrant.is_triangle else m
        if value := quadrant.original.value(Entry(name, n, k)):
            values[n, k] = value
    if len(values) < _SIDE**2 * 2 // 3:  # half of the quadrant is empty
        for n, k in product(range(1, 2 * _SIDE - 3), repeat=2):
            if value := quadrant.original.value(Entry(name, n, k)):
                values[n, k] = value
    if (down := _fitted(values, 1, 0)) is None or (across := _fitted(values, 0, 1)) is None:
        return None
    term = Term(sp.S.One, (sp.S.One, sp.S.One), {})
    for axis, (step, quotient) in enumerate((((1, 0), down), ((0, 1), across))):
        found = _factorials(sp.factor(quotient / term.quotient(*step)), axis, values)
        if found is None:
            return None
        term = replace(term, factorials=term.factorials | found)
    u, v = (sp.factor(q / term.quotient(*step)) for q, step in ((down, (1, 0)), (across, (0, 1))))
    if u.has(N, K) or v.has(N, K):
        return None
    term = _merged(replace(term, bases=(u, v)))
    place = max(values)
    constant = to_sympy(values[place] / value_at(term.formula(), *place))
    return replace(term, rational=constant * term.rational)


def _fitted(values: Values, down: int, across: int) -> sp.Expr | None:
    """The quotient of neighbours as a rational function of the least degree."""
    pairs = {
        (n, k): values[n + down, k + across] / v
        for (n, k), v in values.items()
        if (n + down, k + across) in values
    }
    is_plain = QQ.holding(*pairs.values()) is QQ
    for degree in range((_HIGHEST_DEGREE if is_plain else _HIGHEST_WITH_PARAMETERS) + 1):
        powers = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
        if len(pairs) < 2 * len(powers) + _SPARE:
            break
        rows = [
            [*(QQ(n**i * k**j) for i, j in powers), *(-q * (n**i * k**j) for i, j in powers)]
            for (n, k), q in pairs.items()
        ]
        for vector in nullspace(rows, 2 * len(powers)):
            terms = [to_sympy(c) * N**i * K**j for c, (i, j) in zip(vector, powers * 2, strict=True)]
            return sp.Add(*terms[: len(powers)]) / sp.Add(*terms[len(powers) :])
    return None


def _factorials(quotient: sp.Expr, axis: int, values: Values) -> dict[Form, int] | None:
    """The factorials that have these linear factors in their quotient along an axis."""
    factors: Counter[Form] = Counter()
    for factor in sp.Mul.make_args(quotient):
        base, exponent = factor.as_base_exp()
        if base.has(N, K):
            form = Form.of(base)
            if gcd(form.a, form.b) > 1:  # 2n + 1 comes from (2n)!, whose quotient also holds 2(n + 1)
                half = Form(form.a // 2, form.b // 2, (form.c + 1) // 2)
                if gcd(form.a, form.b) > 2 or not form[axis]:
                    return None
                factors.update({half: -int(exponent), form._replace(c=form.c + 1): int(exponent)})
            is_negative = sum(form.at(*place) for place in values) < 0
            factors[Form(-form.a, -form.b, -form.c) if is_negative else form] += int(exponent)
    found: dict[Form, int] = {}
    highest = max((form.c for form in factors), default=0)
    while live := [form for form, exponent in factors.items() if exponent]:
        first = min(live)
        step, exponent = first[axis], factors[first]
        if not step or first.c > highest:
            return None
        found[first._replace(c=first.c - 1 + max(0, -step))] = exponent if step > 0 else -exponent
        factors.subtract({first._replace(c=first.c + i): exponent for i in range(abs(step))})
    return found


def _merged(term: Term) -> Term:
    """The way to move factorials into the rational part that prints shortest and has few poles."""
    groups: dict[tuple[int, int], list[Form]] = {}
    for form in term.factorials:
        groups.setdefault(form[:2], []).append(form)
    choices = []
    for (a, b), forms in groups.items():
        net = sum(term.factorials[form] for form in forms)
        offsets = sorted({0, *(form.c for form in forms)})
        picks = [(c,) * abs(net) for c in offsets] + [(c, c + 1) for c in offsets if abs(net) == 2]
        choices.append([(a, b, net, pick) for pick in dict.fromkeys(picks)])
    candidates = (
        _with_factorials(term, choice) for _, choice in zip(range(200), product(*choices), strict=False)
    )
    return min(candidates, key=_cost)


def _with_factorials(term: Term, choice: tuple[tuple[int, int, int, tuple[int, ...]], ...]) -> Term:
    kept: Counter[Form] = Counter()
    for a, b, net, offsets in choice:
        for c in offsets:
            kept[Form(a, b, c)] += 1 if net > 0 else -1
    moved = Counter(term.factorials)
    moved.subtract(kept)
    rational = sp.Mul(*(_rising(f.expr - f.c + 1, f.c) ** e for f, e in moved.items()))
    return Term(rational, term.bases, dict(kept))


def _cost(term: Term) -> int:
    above, below = sp.fraction(term.rational)
    linear = sum(len(sp.Mul.make_args(part)) for part in (above, below) if part != 1)
    has_pole = not element(below.xreplace({N: sp.S.Zero, K: sp.S.Zero}))
    left = Counter(term.factorials)
    while triple := _binomial(left):
        left.update(dict(zip(triple, (-1, 1, 1), strict=True)))
    return (
        3 * linear + 2 * has_pole + 3 * sum(map(abs, left.values())) + sum(f.c != 0 for f in term.factorials)
    )
