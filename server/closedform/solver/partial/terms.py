"""Guesses a hypergeometric term in two indices from the entries of a table.

Both quotients of neighbours are fitted as rational functions. By the Ore-Sato theorem their linear
factors come from factorials of linear forms.
"""

from __future__ import annotations

from collections import Counter
from itertools import chain, islice, product
from math import gcd, lcm

from closedform.solver.algebra.fields import QQ, Element, as_rational
from closedform.solver.algebra.linear import nullspace
from closedform.solver.algebra.towers import as_function_of, parameter
from closedform.solver.errors import Unsupported
from closedform.solver.partial.quadrant import Quadrant
from closedform.solver.partial.rules import INDICES, K, Line, N, TableEntry, line
from closedform.solver.terms.hypergeometric import factor_counts
from closedform.solver.terms.proper import GammaFactor, ProperTerm, form_size, take_binomials
from closedform.solver.terms.reading import named_value

_SIDE = 9
_SPARE = 6
_MOST_CHOICES = 200
_HIGHEST_DEGREE = 4
_HIGHEST_WITH_PARAMETERS = 2

Values = dict[tuple[int, int], Element]


def guess_term(quadrant: Quadrant, name: str) -> ProperTerm | None:
    values: Values = {}
    for m, k in product(range(1, _SIDE + 1), repeat=2):
        n = m + k if quadrant.is_triangle else m
        if value := quadrant.original.value(TableEntry(name, n, k)):
            values[n, k] = value
    if len(values) < _SIDE**2 * 2 // 3:  # half of the quadrant is empty
        for n, k in product(range(1, 2 * _SIDE - 3), repeat=2):
            if value := quadrant.original.value(TableEntry(name, n, k)):
                values[n, k] = value
    if (down := _fitted(values, 1, 0)) is None or (across := _fitted(values, 0, 1)) is None:
        return None
    point, factorials = [parameter(index) for index in INDICES], Counter[Line]()

    def unexplained(axis: int) -> tuple[Element, Counter[Line]]:
        num, den = _term(factorials).quotient(point, (1 - axis, axis))
        return _linear_factors((down, across)[axis] * den / num)

    for axis in (0, 1):
        if (found := _factorials(unexplained(axis)[1], axis, values)) is None:
            return None
        factorials = Counter({**factorials, **found})
    (u, left), (v, other) = unexplained(0), unexplained(1)
    if left or other:
        return None
    kept, lines = _merged(factorials)
    rational = tuple((form.at(point), exponent) for form, exponent in lines.items())
    term = _term(kept) * ProperTerm(INDICES, rational, ((u, line(1, 0, 0)), (v, line(0, 1, 0))))
    value = term.value(place := max(values), named_value)
    return ProperTerm(INDICES, ((values[place] / value, 1),)) * term if value else None


def _term(factorials: Counter[Line]) -> ProperTerm:
    factors = (GammaFactor.of("factorial", [form], exponent) for form, exponent in factorials.items())
    return ProperTerm(INDICES, factors=tuple(factors))


def _fitted(values: Values, down: int, across: int) -> Element | None:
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
            monomials = [parameter(N) ** i * parameter(K) ** j for i, j in powers]
            terms = [c * monomial for c, monomial in zip(vector, monomials * 2, strict=True)]
            above, below = sum(terms[: len(powers)]), sum(terms[len(powers) :])
            return above / below if above and below else None
    return None


def _linear_factors(function: Element) -> tuple[Element, Counter[Line]]:
    """The constant and the primitive linear factors of a rational function in N and K."""
    lines: Counter[Line] = Counter()
    for axis in (1, 0):
        along = as_function_of(function, INDICES[axis])
        function = along.num.leading
        for factor, exponent in factor_counts(along).items():
            rest = as_function_of(factor[0], N)
            a, c = as_rational(rest.num[1]), as_rational(rest.num[0])
            if factor.degree > 1 or not rest.is_polynomial or rest.degree > 1 or a is None or c is None:
                raise Unsupported("the quotient of neighbours has a factor that is not linear")
            scale = lcm(int(a.q), int(c.q))
            lines[line(int(a * scale) if axis else scale, scale * axis, int(c * scale))] = exponent
            function /= QQ(scale) ** exponent
    return function, lines


def _factorials(lines: Counter[Line], axis: int, values: Values) -> dict[Line, int] | None:
    """The factorials that have these linear factors in their quotient along an axis."""
    factors: Counter[Line] = Counter()
    for form, exponent in lines.items():
        a, b = form.slope(0), form.slope(1)
        if gcd(a, b) > 1:  # 2n + 1 comes from (2n)!, whose quotient also holds 2(n + 1).
            if gcd(a, b) > 2 or not form.slope(axis):
                return None
            factors.update({line(a // 2, b // 2, (form.constant + 1) // 2): -exponent, form + 1: exponent})
        factors[-form if sum(map(form.at, values)) < 0 else form] += exponent
    found: dict[Line, int] = {}
    highest = max((form.constant for form in factors), default=0)
    while live := [form for form, exponent in factors.items() if exponent]:
        first = min(live, key=lambda form: (form.slope(0), form.slope(1), form.constant))
        step, exponent = first.slope(axis), factors[first]
        if not step or first.constant > highest:
            return None
        found[first - 1 + max(0, -step)] = exponent if step > 0 else -exponent
        factors.subtract({first + i: exponent for i in range(abs(step))})
    return found


def _merged(factorials: Counter[Line]) -> tuple[Counter[Line], Counter[Line]]:
    """The same product as factorials and linear factors, such that it prints shortest and has few poles."""
    groups: dict[Line, list[Line]] = {}
    for form in factorials:
        groups.setdefault(form - form.constant, []).append(form)
    choices = []
    for direction, forms in groups.items():
        net = sum(factorials[form] for form in forms)
        offsets = sorted({0, *(form.constant for form in forms)})
        picks = [(c,) * abs(net) for c in offsets] + [(c, c + 1) for c in offsets if abs(net) == 2]
        choices.append([[(direction + c, net // abs(net)) for c in pick] for pick in dict.fromkeys(picks)])
    return min((_moved(factorials, choice) for choice in islice(product(*choices), _MOST_CHOICES)), key=_cost)


def _moved(
    factorials: Counter[Line], choice: tuple[list[tuple[Line, int]], ...]
) -> tuple[Counter[Line], Counter[Line]]:
    """The chosen factorials, and the linear factors by which the given ones differ from them."""
    kept, lines = Counter[Line](), Counter[Line]()
    for form, sign in chain(*choice):
        kept[form] += sign
    for form, exponent in (*factorials.items(), *((form, -e) for form, e in kept.items())):
        c = form.constant
        lines.update({form - i: exponent if c > 0 else -exponent for i in range(min(c, 0), max(c, 0))})
    return kept, Counter({form: exponent for form, exponent in lines.items() if exponent})


def _cost(candidate: tuple[Counter[Line], Counter[Line]]) -> int:
    kept, lines = candidate
    has_pole = any(exponent < 0 and not form.constant for form, exponent in lines.items())
    take_binomials(left := Counter(kept), form_size, [1])
    shifted = sum(form.constant != 0 for form in kept)
    return 3 * len(lines) + 2 * has_pole + 3 * sum(map(abs, left.values())) + shifted
